## Sets. Their signatures ask only for equality, so they are lists.

Set(item) :: { items : List(item) }.{
	is_eq : Set(a), Set(a) -> Bool where [a.is_eq : a, a -> Bool]
	is_eq = |a, b| len(a) == len(b) and is_empty(difference(a, b))

	to_hash : Set(a), Hasher -> Hasher where [a.to_hash : a, Hasher -> Hasher]
	to_hash = |set, hasher| hash_in_any_order(hasher, set.items, hash_of)

	empty : () -> Set(_item)
	empty = || { items: [] }

	single : item -> Set(item)
	single = |item| { items: [item] }

	len : Set(_item) -> U64
	len = |set| List.len(set.items)

	is_empty : Set(_item) -> Bool
	is_empty = |set| List.is_empty(set.items)

	contains : Set(a), a -> Bool where [a.is_eq : a, a -> Bool]
	contains = |set, item| List.contains(set.items, item)

	insert : Set(a), a -> Set(a) where [a.is_eq : a, a -> Bool]
	insert = |set, item| { items: List.append(remove(set, item).items, item) }

	remove : Set(a), a -> Set(a) where [a.is_eq : a, a -> Bool]
	remove = |set, item| if contains(set, item) drop_if(set, |other| other == item) else set

	to_list : Set(a) -> List(a)
	to_list = |set| set.items

	fold : Set(a), state, (state, a -> state) -> state
	fold = |set, start, step| List.fold(set.items, start, step)

	iter : Set(a) -> Iter(a)
	iter = |set| List.iter(set.items)

	iter_rev : Set(a) -> Iter(a)
	iter_rev = |set| List.iter_rev(set.items)

	from_list : List(a) -> Set(a) where [a.is_eq : a, a -> Bool]
	from_list = |list| { items: List.fold(list, [], |items, item| if List.contains(items, item) items else List.append(items, item)) }

	keep_if : Set(a), (a -> Bool) -> Set(a)
	keep_if = |set, test| { items: List.keep_if(set.items, test) }

	drop_if : Set(a), (a -> Bool) -> Set(a)
	drop_if = |set, test| { items: List.drop_if(set.items, test) }

	union : Set(a), Set(a) -> Set(a) where [a.is_eq : a, a -> Bool]
	union = |set, more| fold(more, set, insert)

	intersection : Set(a), Set(a) -> Set(a) where [a.is_eq : a, a -> Bool]
	intersection = |set, other| keep_if(set, |item| contains(other, item))

	difference : Set(a), Set(a) -> Set(a) where [a.is_eq : a, a -> Bool]
	difference = |set, other| drop_if(set, |item| contains(other, item))

	map : Set(a), (a -> b) -> Set(b) where [b.is_eq : b, b -> Bool]
	map = |set, transform| from_list(List.map(set.items, transform))

	parser_for = |encoding| |state| map_value(read_list(encoding, state), from_list)

	encoder_for = |encoding| |set, state| write_value(to_list(set), encoding, state)
}
