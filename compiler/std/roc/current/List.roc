## Lists.

List(_item) :: [].{
	len : List(_item) -> U64
	len = Shared.List.len

	is_empty : List(_item) -> Bool
	is_empty = Shared.List.is_empty

	concat : List(item), List(item) -> List(item)
	concat = Shared.List.concat

	join : List(List(item)) -> List(item)
	join = Shared.List.join

	join_map : List(a), (a -> List(b)) -> List(b)
	join_map = Shared.List.join_map

	intersperse : List(a), a -> List(a)
	intersperse = Shared.List.intersperse

	with_capacity : U64 -> List(item)
	with_capacity = Shared.List.with_capacity

	reserve : List(item), U64 -> List(item)
	reserve = Shared.List.reserve

	release_excess_capacity : List(item) -> List(item)
	release_excess_capacity = Shared.List.release_excess_capacity

	append : List(a), a -> List(a)
	append = Shared.List.append

	append_if_ok : List(a), Try(a, err) -> List(a)
	append_if_ok = Shared.List.append_if_ok

	prepend_if_ok : List(a), Try(a, err) -> List(a)
	prepend_if_ok = Shared.List.prepend_if_ok

	prepend : List(a), a -> List(a)
	prepend = Shared.List.prepend

	first : List(item) -> Try(item, [ListWasEmpty, ..])
	first = Shared.List.first

	last : List(item) -> Try(item, [ListWasEmpty, ..])
	last = Shared.List.last

	get : List(item), U64 -> Try(item, [OutOfBounds, ..])
	get = Shared.List.get

	subscript : List(item), U64 -> Try(item, [OutOfBounds, ..])
	subscript = Shared.List.get

	rev : List(item) -> List(item)
	rev = Shared.List.reverse

	map : List(a), (a -> b) -> List(b)
	map = Shared.List.map

	map_with_index : List(a), (a, U64 -> b) -> List(b)
	map_with_index = Shared.List.map_with_index

	map2 : List(a), List(b), (a, b -> c) -> List(c)
	map2 = Shared.List.map2

	map3 : List(a), List(b), List(c), (a, b, c -> d) -> List(d)
	map3 = Shared.List.map3

	map4 : List(a), List(b), List(c), List(d), (a, b, c, d -> e) -> List(e)
	map4 = Shared.List.map4

	keep_oks : List(before), (before -> Try(after, _err)) -> List(after)
	keep_oks = Shared.List.keep_oks

	keep_errs : List(before), (before -> Try(_ok, after)) -> List(after)
	keep_errs = Shared.List.keep_errs

	map_try : List(a), (a -> Try(b, err)) -> Try(List(b), err)
	map_try = Shared.List.map_try

	fold_try : List(item), state, (state, item -> Try(state, err)) -> Try(state, err)
	fold_try = Shared.List.walk_try

	fold : List(item), state, (state, item -> state) -> state
	fold = Shared.List.walk

	fold_with_index : List(item), state, (state, item, U64 -> state) -> state
	fold_with_index = Shared.List.walk_with_index

	fold_until : List(item), state, (state, item -> [Continue(state), Break(state)]) -> state
	fold_until = Shared.List.walk_until

	fold_with_index_until : List(item), state, (state, item, U64 -> [Continue(state), Break(state)]) -> state
	fold_with_index_until = Shared.List.walk_with_index_until

	single : item -> List(item)
	single = Shared.List.single

	drop_at : List(a), U64 -> List(a)
	drop_at = Shared.List.drop_at

	sublist : List(a), { start : U64, len : U64 } -> List(a)
	sublist = Shared.List.sublist

	chunks_of : List(a), U64 -> List(List(a))
	chunks_of = Shared.List.chunks_of

	take_first : List(a), U64 -> List(a)
	take_first = Shared.List.take_first

	take_last : List(a), U64 -> List(a)
	take_last = Shared.List.take_last

	drop_first : List(a), U64 -> List(a)
	drop_first = Shared.List.drop_first

	drop_last : List(a), U64 -> List(a)
	drop_last = Shared.List.drop_last

	split_at : List(a), U64 -> { before : List(a), others : List(a) }
	split_at = Shared.List.split_at

	repeat : a, U64 -> List(a)
	repeat = Shared.List.repeat

	keep_if : List(a), (a -> Bool) -> List(a)
	keep_if = |list, test| Shared.List.keep_if(list, shared_test(test))

	drop_if : List(a), (a -> Bool) -> List(a)
	drop_if = |list, test| Shared.List.drop_if(list, shared_test(test))

	count_if : List(a), (a -> Bool) -> U64
	count_if = |list, test| Shared.List.count_if(list, shared_test(test))

	any : List(a), (a -> Bool) -> Bool
	any = |list, test| Shared.List.any(list, shared_test(test))

	all : List(a), (a -> Bool) -> Bool
	all = |list, test| Shared.List.all(list, shared_test(test))

	find_first : List(a), (a -> Bool) -> Try(a, [NotFound, ..])
	find_first = |list, test| Shared.List.find_first(list, shared_test(test))

	find_last : List(a), (a -> Bool) -> Try(a, [NotFound, ..])
	find_last = |list, test| Shared.List.find_last(list, shared_test(test))

	find_first_index : List(a), (a -> Bool) -> Try(U64, [NotFound, ..])
	find_first_index = |list, test| Shared.List.find_first_index(list, shared_test(test))

	find_last_index : List(a), (a -> Bool) -> Try(U64, [NotFound, ..])
	find_last_index = |list, test| Shared.List.find_last_index(list, shared_test(test))

	iter : List(item) -> Iter(item)
	iter = |list| items_from(list, 0)

	iter_rev : List(item) -> Iter(item)
	iter_rev = |list| items_below(list, len(list))

	from_iter : Iter(item) -> List(item)
	from_iter = |items| Iter.fold(items, [], append)

	## Equal items end up in reverse order, as they do in Roc, whose documents leave that open.
	sort_with : List(item), (item, item -> [LT, EQ, GT]) -> List(item)
	sort_with = |list, compare| Shared.List.sort_with(rev(list), compare)

	is_eq : List(item), List(item) -> Bool where [item.is_eq : item, item -> Bool]
	is_eq = |a, b| len(a) == len(b) and stands_at(b, a, 0)

	to_hash : List(item), Hasher -> Hasher where [item.to_hash : item, Hasher -> Hasher]
	to_hash = |list, hasher| fold(list, Hasher.write_u64(hasher, len(list)), |so_far, item| item.to_hash(so_far))

	hidden_inspect : List(item) -> Str
	hidden_inspect = |list| "[${Str.join_with(map(list, |item| item.hidden_inspect()), ", ")}]"

	append_sublist : List(a), List(a), { start : U64, len : U64 } -> List(a)
	append_sublist = |list, other, range| concat(list, sublist(other, range))

	get_wrap : List(item), U64 -> Try(item, [ListWasEmpty, ..])
	get_wrap = |list, index| if is_empty(list) Err(ListWasEmpty) else Ok(Prim.list_get(list, index % len(list)))

	set : List(a), U64, a -> Try(List(a), [OutOfBounds, ..])
	set = |list, index, item| if index < len(list) Ok(Prim.list_set(list, index, item)) else Err(OutOfBounds)

	replace : List(a), U64, a -> Try({ list : List(a), prev : a }, [OutOfBounds, ..])
	replace = |list, index, item| Try.map_ok(get(list, index), |prev| { list: Prim.list_set(list, index, item), prev })

	update : List(a), U64, (a -> a) -> Try(List(a), [OutOfBounds, ..])
	update = |list, index, change| if index < len(list) Ok(Shared.List.update(list, index, change)) else Err(OutOfBounds)

	swap : List(a), U64, U64 -> Try(List(a), [OutOfBounds, ..])
	swap = |list, i, j| if i < len(list) and j < len(list) Ok(Prim.list_swap(list, i, j)) else Err(OutOfBounds)

	insert : List(a), U64, a -> Try(List(a), [OutOfBounds, ..])
	insert = |list, index, item| if index > len(list) Err(OutOfBounds) else Ok(concat(append(take_first(list, index), item), drop_first(list, index)))

	keep_if_try : List(a), (a -> Try(Bool, err)) -> Try(List(a), err)
	keep_if_try = |list, test| fold_try(list, [], |kept, item| Ok(if test(item)? append(kept, item) else kept))

	fold_rev : List(item), state, (item, state -> state) -> state
	fold_rev = |list, start, step| Shared.List.walk_backwards(list, start, |state, item| step(item, state))

	starts_with : List(a), List(a) -> Bool where [a.is_eq : a, a -> Bool]
	starts_with = |list, prefix| stands_at(prefix, list, 0)

	ends_with : List(a), List(a) -> Bool where [a.is_eq : a, a -> Bool]
	ends_with = |list, suffix| stands_at(suffix, list, len(list).minus_saturated(len(suffix)))

	contains : List(a), a -> Bool where [a.is_eq : a, a -> Bool]
	contains = |list, wanted| any(list, |item| item == wanted)

	drop_swap : List(a), U64 -> List(a)
	drop_swap = |list, index| if index < len(list) drop_last(Prim.list_swap(list, index, len(list) - 1), 1) else list

	clear : List(a) -> List(a)
	clear = |list| take_first(list, 0)

	split_on : List(a), a -> List(List(a)) where [a.is_eq : a, a -> Bool]
	split_on = |list, separator| split_if(list, |item| item == separator)

	split_if : List(a), (a -> Bool) -> List(List(a))
	split_if = |list, test| split_where(list, 1, |index| test(Prim.list_get(list, index)))

	split_on_list : List(a), List(a) -> List(List(a)) where [a.is_eq : a, a -> Bool]
	split_on_list = |list, separator| if is_empty(separator) [list] else split_where(list, len(separator), |index| stands_at(separator, list, index))

	split_first : List(a), a -> Try({ before : List(a), after : List(a) }, [NotFound, ..]) where [a.is_eq : a, a -> Bool]
	split_first = |list, separator| Shared.List.split_around(list, find_first_index(list, |item| item == separator))

	split_last : List(a), a -> Try({ before : List(a), after : List(a) }, [NotFound, ..]) where [a.is_eq : a, a -> Bool]
	split_last = |list, separator| Shared.List.split_around(list, find_last_index(list, |item| item == separator))

	sum : List(item) -> item where [item.plus : item, item -> item, item.default : () -> item]
	sum = |list| Shared.List.reduce(list, |a, b| a + b) ?? default_value()

	min : List(a) -> Try(a, [ListWasEmpty, ..]) where [a.min : a, a -> a]
	min = |list| Shared.List.reduce(list, |a, b| a.min(b))

	max : List(a) -> Try(a, [ListWasEmpty, ..]) where [a.max : a, a -> a]
	max = |list| Shared.List.reduce(list, |a, b| a.max(b))

	append_range_within : List(a), U64, U64 -> Try(List(a), [OutOfBounds, ..])
	append_range_within = |var $list, start, count| {
		if count > 0 and start >= len($list) { return Err(OutOfBounds) }
		for offset in 0..<count {
			item = Prim.list_get($list, start + offset)
			$list = append($list, item)
		}
		Ok($list)
	}

	copy_range_within : List(a), U64, U64, U64 -> Try(List(a), [OutOfBounds, ..])
	copy_range_within = |list, target, source, count| {
		if count > len(list).minus_saturated(target.max(source)) { return Err(OutOfBounds) }
		copied = sublist(list, { start: source, len: count })
		Ok(fold_with_index(copied, list, |changed, item, offset| Prim.list_set(changed, target + offset, item)))
	}

	decode : src, fmt -> (Try(List(item), err), src)
		where [
			fmt.decode_list : fmt, src, (src, fmt -> (Try(item, err), src)) -> (Try(List(item), err), src),
			item.decode : src, fmt -> (Try(item, err), src),
		]
	decode = |source, format| {
		Item : item
		format.decode_list(source, Item.decode)
	}

	parser_for = |encoding| |state| read_list(encoding, state)

	encoder_for : encoding -> (List(item), state -> Try(state, err))
		where [
			item.encoder_for : encoding -> (item, state -> Try(state, err)),
			encoding.encode_list : state, U64, (container_state, (container_state, (state -> Try(state, err)) -> Try(container_state, err)) -> Try(container_state, err)) -> Try(state, err),
		]
	encoder_for = |encoding| |list, state| {
		Encoding : encoding
		write_items = |start, write| fold_try(list, start, |container, item| write(container, writer_of(item, encoding)))
		Encoding.encode_list(state, len(list), write_items)
	}
}

## Whether `part` is in `list` from `offset` on.
stands_at : List(a), List(a), U64 -> Bool where [a.is_eq : a, a -> Bool]
stands_at = |part, list, offset| {
	if offset + List.len(part) > List.len(list) { return False }
	var $index = 0
	while $index < List.len(part) {
		if Prim.list_get(list, offset + $index) != Prim.list_get(part, $index) { return False }
		$index = $index + 1
	}
	True
}

## Cuts out `width` items at each index that passes the test.
split_where : List(a), U64, (U64 -> Bool) -> List(List(a))
split_where = |list, width, is_separator| {
	(var $parts, var $start, var $index) = ([], 0, 0)
	while $index < List.len(list) {
		if is_separator($index) {
			$parts = List.append($parts, Prim.list_sublist(list, $start, $index - $start))
			$index = $index + width
			$start = $index
		} else {
			$index = $index + 1
		}
	}
	List.append($parts, List.drop_first(list, $start))
}

items_from : List(item), U64 -> Iter(item)
items_from = |list, index| {
	size: Known(Prim.sub(Prim.list_len(list), index)),
	step: || if Prim.less(index, Prim.list_len(list)) One({ item: Prim.list_get(list, index), rest: items_from(list, Prim.add(index, 1)) }) else Done,
}

items_below : List(item), U64 -> Iter(item)
items_below = |list, end| {
	size: Known(end),
	step: || if end > 0 One({ item: Prim.list_get(list, end - 1), rest: items_below(list, end - 1) }) else Done,
}

default_value : () -> a where [a.default : () -> a]
default_value = || {
	Value : a
	Value.default()
}
