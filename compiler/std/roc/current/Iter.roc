## Iterators: a step is a closure that gives an item and the iterator after it.

Size : [Known(U64), Unknown]

Iter(item) :: { size : Size, step : () -> [One({ item : item, rest : Iter(item) }), Skip({ rest : Iter(item) }), Done] }.{
	iter : Iter(item) -> Iter(item)
	iter = |items| items

	next : Iter(item) -> [One({ item : item, rest : Iter(item) }), Skip({ rest : Iter(item) }), Done]
	next = |items| (items.step)()

	size_hint : Iter(item) -> [Known(U64), Unknown]
	size_hint = |items| items.size

	single : item -> Iter(item)
	single = |item| List.iter([item])

	prepended : Iter(item), item -> Iter(item)
	prepended = |rest, item| { size: sum_of_sizes(rest.size, Known(1)), step: || One({ item, rest }) }

	append : Iter(item), item -> Iter(item)
	append = |items, item| concat(items, single(item))

	drop_if : Iter(a), (a -> Bool) -> Iter(a)
	drop_if = |items, test| keep_if(items, |item| !test(item))

	step_by : Iter(item), U64 -> Iter(item)
	step_by = |items, stride| if stride == 0 List.iter([]) else each_after(items, 0, stride)

	drop_first : Iter(item), U64 -> Iter(item)
	drop_first = |items, count| if count == 0 items else each_after(items, count, 1)

	sum : Iter(item) -> item where [item.plus : item, item -> item, item.default : () -> item]
	sum = |items| reduce_items(items, |a, b| a + b) ?? default_value()

	product : Iter(item) -> Try(item, [IterWasEmpty, ..]) where [item.times : item, item -> item]
	product = |items| reduce_items(items, |a, b| a * b)

	min : Iter(item) -> Try(item, [IterWasEmpty, ..]) where [item.min : item, item -> item]
	min = |items| reduce_items(items, |a, b| a.min(b))

	max : Iter(item) -> Try(item, [IterWasEmpty, ..]) where [item.max : item, item -> item]
	max = |items| reduce_items(items, |a, b| a.max(b))

	custom : state, [Known(U64), Unknown], (state -> Try((item, state), [NoMore])) -> Iter(item)
	custom = |state, size, advance| {
		size,
		step: || match advance(state) {
			Ok((item, later)) => One({ item, rest: custom(later, size_after(size, 1), advance) })
			Err(NoMore) => Done
		},
	}

	concat : Iter(item), Iter(item) -> Iter(item)
	concat = |items, others| {
		size: sum_of_sizes(items.size, others.size),
		step: || match next(items) {
			One({ item, rest }) => One({ item, rest: concat(rest, others) })
			Skip({ rest }) => Skip({ rest: concat(rest, others) })
			Done => next(others)
		},
	}

	map : Iter(a), (a -> b) -> Iter(b)
	map = |items, transform| {
		size: items.size,
		step: || match next(items) {
			One({ item, rest }) => One({ item: transform(item), rest: map(rest, transform) })
			Skip({ rest }) => Skip({ rest: map(rest, transform) })
			Done => Done
		},
	}

	keep_if : Iter(a), (a -> Bool) -> Iter(a)
	keep_if = |items, test| {
		size: Unknown,
		step: || match next(items) {
			One({ item, rest }) => if test(item) One({ item, rest: keep_if(rest, test) }) else Skip({ rest: keep_if(rest, test) })
			Skip({ rest }) => Skip({ rest: keep_if(rest, test) })
			Done => Done
		},
	}

	take_first : Iter(item), U64 -> Iter(item)
	take_first = |items, count| {
		size: if count == 0 Known(0) else map_size(items.size, |size| size.min(count)),
		step: || if count == 0 Done else match next(items) {
			One({ item, rest }) => One({ item, rest: take_first(rest, count - 1) })
			Skip({ rest }) => Skip({ rest: take_first(rest, count) })
			Done => Done
		},
	}

	fold : Iter(a), acc, (acc, a -> acc) -> acc
	fold = |items, so_far, combine| match next(items) {
		One({ item, rest }) => fold(rest, combine(so_far, item), combine)
		Skip({ rest }) => fold(rest, so_far, combine)
		Done => so_far
	}

	collect : Iter(item) -> output where [output.from_iter : Iter(item) -> output]
	collect = |items| {
		Output : output
		Output.from_iter(items)
	}
}

## Skips `gap` items, and then yields one in each `stride`.
each_after : Iter(item), U64, U64 -> Iter(item)
each_after = |items, gap, stride| {
	size: map_size(size_after(items.size, gap), |size| size.div_ceil_by(stride)),
	step: || match Iter.next(items) {
		One({ item, rest }) if gap == 0 => One({ item, rest: each_after(rest, stride - 1, stride) })
		One({ rest, .. }) => Skip({ rest: each_after(rest, gap - 1, stride) })
		Skip({ rest }) => Skip({ rest: each_after(rest, gap, stride) })
		Done => Done
	},
}

reduce_items : Iter(item), (item, item -> item) -> Try(item, [IterWasEmpty, ..])
reduce_items = |items, combine| match Iter.next(items) {
	One({ item, rest }) => Ok(Iter.fold(rest, item, combine))
	Skip({ rest }) => reduce_items(rest, combine)
	Done => Err(IterWasEmpty)
}

map_size : Size, (U64 -> U64) -> Size
map_size = |size, change| match size {
	Known(count) => Known(change(count))
	Unknown => Unknown
}

size_after : Size, U64 -> Size
size_after = |size, taken| match size {
	Known(count) => Known(if Prim.less(count, taken) 0 else Prim.sub(count, taken))
	Unknown => Unknown
}

sum_of_sizes : Size, Size -> Size
sum_of_sizes = |first, second| match (first, second) {
	(Known(a), Known(b)) if !Prim.add_overflows(a, b) => Known(a + b)
	_ => Unknown
}
