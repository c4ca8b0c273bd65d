## The index of a `Dict`: a hash table with linear probing, from keys to positions in a list.
module []

import Prim

## A power of two of slots, or none. A slot is 0 when free; otherwise its high half is that of a
## key's hash, and its low half is the key's position plus one.
Table : List U64

## Multiplies and folds at each word. The seed is fixed, so that every run is the same.
Mixer := U64 implements [Hasher { add_bytes, add_u8, add_u16, add_u32, add_u64, add_u128, complete }]

seed : Mixer
seed = @Mixer(1)

add_u64 : Mixer, U64 -> Mixer
add_u64 = |@Mixer(state), word|
    product = Prim.bit_xor(state, word) * 0x9E37_79B9_7F4A_7C15
    @Mixer(Prim.bit_xor(product, Prim.shift_right(product, 29)) + 1)

add_u8 : Mixer, U8 -> Mixer
add_u8 = |mixer, n| add_u64(mixer, Prim.convert(n))

add_u16 : Mixer, U16 -> Mixer
add_u16 = |mixer, n| add_u64(mixer, Prim.convert(n))

add_u32 : Mixer, U32 -> Mixer
add_u32 = |mixer, n| add_u64(mixer, Prim.convert(n))

add_u128 : Mixer, U128 -> Mixer
add_u128 = |mixer, n| add_u64(add_u64(mixer, Prim.high_half(n)), Prim.low_half(n))

add_bytes : Mixer, List U8 -> Mixer
add_bytes = |mixer, bytes| add_u64(mixer, fold_bytes(Prim.list_len(bytes), bytes, 0))

fold_bytes : U64, List U8, U64 -> U64
fold_bytes = |word, bytes, index|
    if index < Prim.list_len(bytes) then
        fold_bytes(word * 0x100_0000_01B3 + Prim.convert(Prim.list_get(bytes, index)), bytes, index + 1)
    else
        word

complete : Mixer -> U64
complete = |@Mixer(state)| state * 0xD6E8_FEB8_6659_FD93

## The high half of a key's hash, where a slot has it.
stamp : k -> U64 where k implements Hash
stamp = |key| Prim.bit_and(complete(Hash.hash(@Mixer(1), key)), 0xFFFF_FFFF_0000_0000)

position : U64 -> U64
position = |slot| Prim.bit_and(slot, 0xFFFF_FFFF) - 1

## Where the search for a stamp, or for the key of a slot, starts.
home : Table, U64 -> U64
home = |table, slot| wrap(table, Prim.shift_right(slot, 32))

wrap : Table, U64 -> U64
wrap = |table, index| Prim.bit_and(index, Prim.list_len(table) - 1)

## How many keys fit in so many slots.
capacity : U64 -> U64
capacity = |size| (size * 4) // 5

## The slot of a key, or 0.
find : Table, List (k, v), k, U64 -> U64 where k implements Eq
find = |table, entries, key, key_stamp|
    if Prim.list_len(table) == 0 then 0 else find_from(table, home(table, key_stamp), entries, key, key_stamp)

find_from : Table, U64, List (k, v), k, U64 -> U64 where k implements Eq
find_from = |table, index, entries, key, key_stamp|
    slot = Prim.list_get(table, index)
    if slot == 0 or (slot - key_stamp <= 0xFFFF_FFFF and Bool.is_eq(Prim.list_get(entries, position(slot)).0, key)) then
        slot
    else
        find_from(table, wrap(table, index + 1), entries, key, key_stamp)

## The same, where `is_key` says whether the key is at a position.
search : Table, U64, (U64 -> Bool) -> U64
search = |table, key_stamp, is_key|
    if Prim.list_len(table) == 0 then 0 else search_from(table, home(table, key_stamp), key_stamp, is_key)

search_from : Table, U64, U64, (U64 -> Bool) -> U64
search_from = |table, index, key_stamp, is_key|
    slot = Prim.list_get(table, index)
    if slot == 0 or (slot - key_stamp <= 0xFFFF_FFFF and is_key(position(slot))) then
        slot
    else
        search_from(table, wrap(table, index + 1), key_stamp, is_key)

## The first index from this one on that holds exactly `slot`.
locate : Table, U64, U64 -> U64
locate = |table, index, slot|
    if Prim.list_get(table, index) == slot then index else locate(table, wrap(table, index + 1), slot)

## For a table with room.
insert : Table, U64 -> Table
insert = |table, slot|
    index = locate(table, home(table, slot), 0)
    Prim.list_set(table, index, slot)

## Says that the key of a slot has moved to another position.
move : Table, U64, U64 -> Table
move = |table, slot, to|
    index = locate(table, home(table, slot), slot)
    Prim.list_set(table, index, slot - position(slot) + to)

remove : Table, U64 -> Table
remove = |table, slot|
    gap = locate(table, home(table, slot), slot)
    next = wrap(table, gap + 1)
    close_gap(table, gap, next)

## Moves back each later slot that a search would not reach across the gap.
close_gap : Table, U64, U64 -> Table
close_gap = |table, gap, index|
    slot = Prim.list_get(table, index)
    next = wrap(table, index + 1)
    if slot == 0 then
        Prim.list_set(table, gap, 0)
    else if wrap(table, index - home(table, slot)) >= wrap(table, index - gap) then
        close_gap(Prim.list_set(table, gap, slot), index, next)
    else
        close_gap(table, gap, next)

## With room for `count` keys in all.
grow : Table, U64 -> Table
grow = |table, count| if count <= capacity(Prim.list_len(table)) then table else resize(table, count)

## The smallest table for `count` keys, with the slots of this one.
resize : Table, U64 -> Table
resize = |table, count| insert_from(List.repeat(0, size_for(count, 8)), table, 0)

size_for : U64, U64 -> U64
size_for = |count, size| if count <= capacity(size) or size > 0xFFFF_FFFF then size else size_for(count, size * 2)

insert_from : Table, Table, U64 -> Table
insert_from = |table, old, index|
    if index < Prim.list_len(old) then
        slot = Prim.list_get(old, index)
        insert_from(if slot == 0 then table else insert(table, slot), old, index + 1)
    else
        table
