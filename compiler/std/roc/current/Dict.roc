## Dictionaries. Entries keep the order of insertion, but the last fills the place of one removed.

Dict(k, v) :: { entries : List((k, v)), table : List(U64) }.{
	is_eq : Dict(k, v), Dict(k, v) -> Bool where [k.is_eq : k, k -> Bool, k.to_hash : k, Hasher -> Hasher, v.is_eq : v, v -> Bool]
	is_eq = |a, b| len(a) == len(b) and List.all(a.entries, |entry| has_entry(b, entry))

	to_hash : Dict(k, v), Hasher -> Hasher where [k.to_hash : k, Hasher -> Hasher, v.to_hash : v, Hasher -> Hasher]
	to_hash = |dict, hasher| hash_in_any_order(hasher, dict.entries, |(key, value)| Prim.mul(hash_of(key), Prim.bit_or(hash_of(value), 1)))

	empty : () -> Dict(_k, _v)
	empty = || { entries: [], table: [] }

	with_capacity : U64 -> Dict(_k, _v)
	with_capacity = |count| { entries: [], table: Shared.Table.grow([], count) }

	capacity : Dict(_k, _v) -> U64
	capacity = |dict| Shared.Table.capacity(List.len(dict.table))

	reserve : Dict(k, v), U64 -> Dict(k, v) where [k.to_hash : k, Hasher -> Hasher]
	reserve = |dict, spare| { ..dict, table: Shared.Table.grow(dict.table, len(dict).plus_saturated(spare)) }

	release_excess_capacity : Dict(k, v) -> Dict(k, v) where [k.to_hash : k, Hasher -> Hasher]
	release_excess_capacity = |dict| indexed(dict.entries)

	clear : Dict(k, v) -> Dict(k, v)
	clear = |dict| { entries: [], table: List.repeat(0, List.len(dict.table)) }

	single : k, v -> Dict(k, v) where [k.is_eq : k, k -> Bool, k.to_hash : k, Hasher -> Hasher]
	single = |key, value| insert(empty(), key, value)

	len : Dict(_k, _v) -> U64
	len = |dict| List.len(dict.entries)

	is_empty : Dict(_k, _v) -> Bool
	is_empty = |dict| List.is_empty(dict.entries)

	subscript : Dict(k, v), k -> Try(v, [KeyNotFound, ..]) where [k.is_eq : k, k -> Bool, k.to_hash : k, Hasher -> Hasher]
	subscript = |dict, key| get(dict, key)

	contains : Dict(k, _v), k -> Bool where [k.is_eq : k, k -> Bool, k.to_hash : k, Hasher -> Hasher]
	contains = |dict, key| Try.is_ok(get(dict, key))

	to_list : Dict(k, v) -> List((k, v))
	to_list = |dict| dict.entries

	iter : Dict(k, v) -> Iter((k, v))
	iter = |dict| List.iter(dict.entries)

	iter_rev : Dict(k, v) -> Iter((k, v))
	iter_rev = |dict| List.iter_rev(dict.entries)

	from_list : List((k, v)) -> Dict(k, v) where [k.is_eq : k, k -> Bool, k.to_hash : k, Hasher -> Hasher]
	from_list = |entries| List.fold(entries, empty(), |dict, (key, value)| insert(dict, key, value))

	from_iter : Iter((k, v)) -> Dict(k, v) where [k.is_eq : k, k -> Bool, k.to_hash : k, Hasher -> Hasher]
	from_iter = |entries| from_list(List.from_iter(entries))

	keys : Dict(k, _v) -> List(k)
	keys = |dict| List.map(dict.entries, |(key, _)| key)

	values : Dict(_k, v) -> List(v)
	values = |dict| List.map(dict.entries, |(_, value)| value)

	fold : Dict(k, v), state, (state, k, v -> state) -> state
	fold = |dict, start, step| List.fold(dict.entries, start, |state, (key, value)| step(state, key, value))

	fold_until : Dict(k, v), state, (state, k, v -> [Continue(state), Break(state)]) -> state
	fold_until = |dict, start, step| List.fold_until(dict.entries, start, |state, (key, value)| step(state, key, value))

	keep_if : Dict(k, v), ((k, v) -> Bool) -> Dict(k, v) where [k.to_hash : k, Hasher -> Hasher]
	keep_if = |dict, test| indexed(List.keep_if(dict.entries, test))

	drop_if : Dict(k, v), ((k, v) -> Bool) -> Dict(k, v) where [k.to_hash : k, Hasher -> Hasher]
	drop_if = |dict, test| indexed(List.drop_if(dict.entries, test))

	map : Dict(k, a), (k, a -> b) -> Dict(k, b)
	map = |dict, transform| { entries: List.map(dict.entries, |(key, value)| (key, transform(key, value))), table: dict.table }

	join_map : Dict(a, b), (a, b -> Dict(x, y)) -> Dict(x, y) where [x.is_eq : x, x -> Bool, x.to_hash : x, Hasher -> Hasher]
	join_map = |dict, transform| fold(dict, empty(), |joined, key, value| insert_all(joined, transform(key, value)))

	insert_all : Dict(k, v), Dict(k, v) -> Dict(k, v) where [k.is_eq : k, k -> Bool, k.to_hash : k, Hasher -> Hasher]
	insert_all = |dict, more| fold(more, dict, insert)

	keep_shared : Dict(k, v), Dict(k, v) -> Dict(k, v) where [k.is_eq : k, k -> Bool, k.to_hash : k, Hasher -> Hasher, v.is_eq : v, v -> Bool]
	keep_shared = |dict, other| keep_if(dict, |entry| has_entry(other, entry))

	remove_all : Dict(k, v), Dict(k, _w) -> Dict(k, v) where [k.is_eq : k, k -> Bool, k.to_hash : k, Hasher -> Hasher]
	remove_all = |dict, unwanted| fold(unwanted, dict, |rest, key, _| remove(rest, key))

	get : Dict(k, v), k -> Try(v, [KeyNotFound, ..]) where [k.is_eq : k, k -> Bool, k.to_hash : k, Hasher -> Hasher]
	get = |Dict.{ entries, table }, key| match slot_of(table, entries, key, stamp_of(key)) {
		0 => Err(KeyNotFound)
		slot => Ok(Prim.list_get(entries, Shared.Table.position(slot)).1)
	}

	insert : Dict(k, v), k, v -> Dict(k, v) where [k.is_eq : k, k -> Bool, k.to_hash : k, Hasher -> Hasher]
	insert = |Dict.{ entries, table }, key, value| {
		(stamp, count) = (stamp_of(key), List.len(entries) + 1)
		match slot_of(table, entries, key, stamp) {
			0 => { entries: List.append(entries, (key, value)), table: Shared.Table.insert(Shared.Table.grow(table, count), stamp + count) }
			slot => { entries: Prim.list_set(entries, Shared.Table.position(slot), (key, value)), table }
		}
	}

	remove : Dict(k, v), k -> Dict(k, v) where [k.is_eq : k, k -> Bool, k.to_hash : k, Hasher -> Hasher]
	remove = |Dict.{ entries, table }, key| match slot_of(table, entries, key, stamp_of(key)) {
		0 => { entries, table }
		slot => {
			(position, count) = (Shared.Table.position(slot), List.len(entries))
			last = stamp_of(Prim.list_get(entries, count - 1).0) + count
			vacated = Shared.Table.remove(table, slot)
			{ entries: List.drop_swap(entries, position), table: if last == slot vacated else Shared.Table.move(vacated, last, position) }
		}
	}

	update : Dict(k, v), k, (Try(v, [Missing]) -> Try(v, [Missing])) -> Dict(k, v) where [k.is_eq : k, k -> Bool, k.to_hash : k, Hasher -> Hasher]
	update = |dict, key, alter| match alter(Try.map_err(get(dict, key), |_| Missing)) {
		Ok(value) => insert(dict, key, value)
		Err(Missing) => remove(dict, key)
	}

	parser_for = |encoding| |state| map_value(read_entries(encoding, state), from_list)

	encoder_for = |encoding| |dict, state| write_entries(to_list(dict), encoding, state)
}

stamp_of : k -> U64 where [k.to_hash : k, Hasher -> Hasher]
stamp_of = |key| Prim.bit_and(hash_of(key), 0xFFFF_FFFF_0000_0000)

## 0 if the key has none.
slot_of : List(U64), List((k, v)), k, U64 -> U64 where [k.is_eq : k, k -> Bool]
slot_of = |table, entries, key, stamp| Shared.Table.search(table, stamp, |position| shared_bool(Prim.list_get(entries, position).0 == key))

has_entry : Dict(k, v), (k, v) -> Bool where [k.is_eq : k, k -> Bool, k.to_hash : k, Hasher -> Hasher, v.is_eq : v, v -> Bool]
has_entry = |dict, (key, value)| Try.map_ok(Dict.get(dict, key), |found| found == value) ?? False

## Of entries with different keys.
indexed : List((k, v)) -> Dict(k, v) where [k.to_hash : k, Hasher -> Hasher]
indexed = |entries| {
	add = |table, (key, _), position| Shared.Table.insert(table, stamp_of(key) + position + 1)
	{ entries, table: List.fold_with_index(entries, Shared.Table.grow([], List.len(entries)), add) }
}
