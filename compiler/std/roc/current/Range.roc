## Ranges of numbers, built-in or not.

Range(num) :: { lower : num, upper : num, step : num, upper_bound : [Exclusive, Inclusive], direction : [To, From], len_if_known : Size }.{
	custom : { lower : num, upper : num, step : num, upper_bound : [Exclusive, Inclusive], direction : [To, From], len_if_known : [Known(U64), Unknown] } -> Range(num)
	custom = |fields| Range.(fields)

	size_hint : Range(num) -> [Known(U64), Unknown]
	size_hint = |range| range.len_if_known

	step_by : Range(num), num -> Range(num) where [num.range_len_if_known : num, num, num, [Exclusive, Inclusive] -> [Known(U64), Unknown]]
	step_by = |range, step| { ..range, step, len_if_known: range.lower.range_len_if_known(range.upper, step, range.upper_bound) }

	iter : Range(num) -> Iter(num) where [num.range_iter : num, num, num, [Exclusive, Inclusive], [To, From], [Known(U64), Unknown] -> Iter(num)]
	iter = |range| range.lower.range_iter(range.upper, range.step, range.upper_bound, range.direction, range.len_if_known)

	iter_rev : Range(num) -> Iter(num)
		where [
			num.range_exclusive_to : num, num -> Range(num),
			num.range_inclusive_to : num, num -> Range(num),
			num.range_exclusive_from : num, num -> Range(num),
			num.range_inclusive_from : num, num -> Range(num),
			num.range_len_if_known : num, num, num, [Exclusive, Inclusive] -> [Known(U64), Unknown],
			num.range_iter : num, num, num, [Exclusive, Inclusive], [To, From], [Known(U64), Unknown] -> Iter(num),
		]
	iter_rev = |range| {
		reversed = match (range.direction, range.upper_bound) {
			(To, Exclusive) => range.upper.range_exclusive_from(range.lower)
			(To, Inclusive) => range.upper.range_inclusive_from(range.lower)
			(From, Exclusive) => range.lower.range_exclusive_to(range.upper)
			(From, Inclusive) => range.lower.range_inclusive_to(range.upper)
		}
		iter(step_by(reversed, range.step))
	}
}

by_ones : Num(a), Num(a), [Exclusive, Inclusive], [To, From] -> Range(Num(a))
by_ones = |lower, upper, upper_bound, direction| {
	{ lower, upper, step: 1, upper_bound, direction, len_if_known: Shared.Steps.length(lower, upper, 1, upper_bound) }
}

members : Num(a), Num(a), Num(a), [Exclusive, Inclusive], [To, From], Size -> Iter(Num(a))
members = |lower, upper, step, bound, direction, size| match direction {
	To => successors(Shared.Steps.first(lower, upper, step, bound), size, |n| Shared.Steps.after(n, upper, step, bound))
	From => successors(Shared.Steps.last(lower, upper, step, bound), size, |n| Shared.Steps.before(n, lower, step))
}

successors : Try(a, [NoMore]), Size, (a -> Try(a, [NoMore])) -> Iter(a)
successors = |first, size, advance| {
	size,
	step: || match first {
		Ok(item) => One({ item, rest: successors(advance(item), size_after(size, 1), advance) })
		Err(NoMore) => Done
	},
}
