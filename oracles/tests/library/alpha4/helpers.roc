# What the bindings call, besides the library.

parts = |{ sign, exponent, fraction }| (sign, exponent, fraction)
halves = |{ before, after }| (before, after)
parted = |{ before, others }| (before, others)
replaced = |{ list, value }| (list, value)

half : U8 -> Result U8 U8
half = |n| if n % 2 == 0 then Ok(n // 2) else Err(n)

below : U8 -> (U8 -> Bool)
below = |limit| |n| n < limit

until = |last| |seen, x| if x == last then Break(List.append(seen, x)) else Continue(List.append(seen, x))

start_of = |(skipped, n)| if skipped == 1u8 then After(n) else At(n)

end_of = |(kind, count), n|
    when kind is
        0u8 -> At(n)
        1 -> Before(n)
        _ -> Length(count)

# Keys with few hashes, which therefore stand in long runs of slots.
Colliding := U64 implements [Eq, Hash { hash: hash_colliding }]

hash_colliding : hasher, Colliding -> hasher where hasher implements Hasher
hash_colliding = |hasher, @Colliding(n)| Hash.add_u64(hasher, n % 5)

# The codes are those of `Operation` in the model.
dict_operations : List (U8, U64, List U64), (U64 -> k), (k -> U64) -> List (List U64) where k implements Hash & Eq
dict_operations = |operations, key_of, number_of|
    contents = |dict| List.join_map(Dict.to_list(dict), |(key, value)| [number_of(key), value])
    step = |(dict, seen), (code, n, others)|
        key = key_of(n)
        other = Dict.from_list(List.map(others, |m| (key_of(m), m % 3)))
        divides = |(k, value)| (number_of(k) + value) % (n % 9 + 2) == 0
        next =
            when code is
                0 -> Dict.insert(dict, key, List.len(seen) % 3)
                1 -> Dict.remove(dict, key)
                2 -> Dict.update(dict, key, |old| if old == Ok(0) then Err(Missing) else Ok((old ?? 3) - 1))
                3 -> Dict.insert_all(dict, other)
                4 -> Dict.remove_all(dict, other)
                5 -> Dict.drop_if(dict, divides)
                6 -> Dict.keep_if(dict, |entry| !divides(entry))
                7 -> Dict.keep_shared(dict, other)
                8 -> Dict.map(dict, |k, value| (number_of(k) + value) % 3)
                9 -> Dict.join_map(dict, |k, value| Dict.single(key_of(number_of(k) // 2), value))
                10 -> Dict.reserve(dict, n)
                11 -> Dict.release_excess_capacity(dict)
                _ -> Dict.clear(dict)
        facts = [Dict.len(next), Num.from_bool(Dict.is_empty(next)), Num.from_bool(Dict.contains(next, key)), Dict.get(next, key) ?? 9]
        (next, List.append(seen, if code < 3 then facts else List.concat(facts, contents(next))))
    (last, all) = List.walk(operations, (Dict.empty({}), []), step)
    walked = Dict.walk(last, [], |list, key, value| List.concat(list, [number_of(key), value]))
    before_zero = Dict.walk_until(last, [], |list, key, value| if value == 0 then Break(list) else Continue(List.append(list, number_of(key))))
    List.concat(all, [List.map(Dict.keys(last), number_of), Dict.values(last), walked, before_zero])

set_operations : List (U8, U64, List U64), (U64 -> k), (k -> U64) -> List (List U64) where k implements Hash & Eq
set_operations = |operations, key_of, number_of|
    step = |(set, seen), (code, n, others)|
        key = key_of(n)
        other = Set.from_list(List.map(others, key_of))
        divides = |k| number_of(k) % (n % 9 + 2) == 0
        next =
            when code is
                0 -> Set.insert(set, key)
                1 -> Set.remove(set, key)
                2 -> if Set.contains(set, key) then Set.remove(set, key) else Set.insert(set, key)
                3 -> Set.union(set, other)
                4 -> Set.difference(set, other)
                5 -> Set.drop_if(set, divides)
                6 -> Set.keep_if(set, |k| !divides(k))
                7 -> Set.intersection(set, other)
                8 -> Set.map(set, |k| key_of(number_of(k) // 2))
                9 -> Set.join_map(set, |k| Set.single(key_of(number_of(k) // 2)))
                10 -> Set.reserve(set, n)
                11 -> Set.release_excess_capacity(set)
                _ -> Set.empty({})
        facts = [Set.len(next), Num.from_bool(Set.is_empty(next)), Num.from_bool(Set.contains(next, key))]
        (next, List.append(seen, if code < 3 then facts else List.concat(facts, List.map(Set.to_list(next), number_of))))
    (last, all) = List.walk(operations, (Set.empty({}), []), step)
    walked = Set.walk(last, [], |list, key| List.append(list, number_of(key)))
    before_even = Set.walk_until(last, [], |list, key| if number_of(key) % 2 == 0 then Break(list) else Continue(List.append(list, number_of(key))))
    List.concat(all, [walked, before_even])

# Keeps the width and the bits of each number that it is given.
Recorder := List (U8, U128) implements [Hasher { add_bytes, add_u8, add_u16, add_u32, add_u64, add_u128, complete }]

recorded = |@Recorder(words)| words
record = |@Recorder(words), width, word| @Recorder(List.append(words, (width, word)))
add_bytes = |recorder, bytes| List.walk(bytes, recorder, |r, byte| record(r, 8, Num.to_u128(byte)))
add_u8 = |recorder, n| record(recorder, 8, Num.to_u128(n))
add_u16 = |recorder, n| record(recorder, 16, Num.to_u128(n))
add_u32 = |recorder, n| record(recorder, 32, Num.to_u128(n))
add_u64 = |recorder, n| record(recorder, 64, Num.to_u128(n))
add_u128 = |recorder, n| record(recorder, 128, n)
complete = |@Recorder(words)| List.walk(words, 0, |sum, (_, word)| Num.add_wrap(sum, Num.to_u64(word)))
