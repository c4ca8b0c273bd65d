# What the bindings call, besides the library.

halves = |{ before, after }| (before, after)
parted = |{ before, others }| (before, others)

half : U8 -> Try(U8, U8)
half = |n| if n % 2 == 0 Ok(n // 2) else Err(n)

below : U8 -> (U8 -> Bool)
below = |limit| |n| n < limit

up_to = |last| |seen, x| if x == last Break(List.append(seen, x)) else Continue(List.append(seen, x))

## At most twelve items, and whether the size that the iterator claims is true of them.
drained = |items| {
	first = List.from_iter(Iter.take_first(items, 12))
	match items.size_hint() {
		Known(size) => (first, size.min(12) == first.len())
		Unknown => (first, Bool.True)
	}
}

ranged = |(is_inclusive, is_backwards), low, high, step| {
	range = (if is_inclusive == 1.U8 low..=high else low..<high).step_by(step)
	drained(if is_backwards == 1.U8 range.iter_rev() else range.iter())
}

# The codes are those of `adapt` in the model.
adapted : List(U8), List((U8, U8)) -> Iter(U8)
adapted = |start, steps| steps.fold(
	start.iter(),
	|items, (code, n)| match code {
		0 => items.map(|item| item.plus_wrap(n))
		1 => items.keep_if(below(n))
		2 => items.drop_if(below(n))
		3 => items.take_first(n.to_u64())
		4 => items.drop_first(n.to_u64())
		5 => items.step_by(n.to_u64())
		6 => items.append(n)
		7 => items.prepended(n)
		8 => items.concat(start.iter_rev())
		9 => Iter.single(n).concat(items.iter())
		_ => items.concat(Iter.custom(n, Known(n.to_u64()), |left| if left == 0 Err(NoMore) else Ok((left, left - 1))))
	},
)

stepped = |items, seen| match Iter.next(items) {
	One({ item, rest }) => stepped(rest, List.append(seen, item))
	Skip({ rest }) => stepped(rest, seen)
	Done => seen
}

# Keys with few hashes, which therefore stand in long runs of slots.
Colliding := U64.{
	is_eq : _

	to_hash : Colliding, Hasher -> Hasher
	to_hash = |Colliding.(n), hasher| (n % 5).to_hash(hasher)
}

# The codes are those of `edit` in the model.
edited = |steps, key_of, number_of| {
	step = |dict, (code, n, others)| {
		other = Dict.from_list(List.map(others, |m| (key_of(m), U64.rem_by(m, 3))))
		divides = |(key, value)| (number_of(key) + value) % (n % 9 + 2) == 0.U64
		match U8.plus(code, 0) {
			0 | 1 | 2 => Dict.insert(dict, key_of(n), n % 3)
			3 | 4 => dict.remove(key_of(n))
			5 => dict.update(key_of(n), |old| if old == Ok(0) Err(Missing) else Ok((old ?? 3) - 1))
			6 => dict.insert_all(other)
			7 => dict.remove_all(other)
			8 => dict.drop_if(divides).reserve(n)
			9 => dict.keep_if(|entry| !divides(entry)).release_excess_capacity()
			10 => dict.keep_shared(other)
			11 => dict.map(|key, value| (number_of(key) + value) % 3)
			12 => dict.join_map(|key, value| Dict.single(key_of(number_of(key) // 2), value))
			_ => dict.clear()
		}
	}
	last = List.fold(steps, Dict.empty(), step)
	found = steps.map(|(_, n, _)| (last.get(key_of(n)) ?? 9, last.contains(key_of(n))))
	(last.to_list().map(|(key, value)| (number_of(key), value)), found, last.len(), last.is_empty())
}

sorted = |set| Set.to_list(set).sort_with(U8.compare)

Sample : { name : Str, numbers : List(I64), pair : (Bool, U8), note : Try(Str, [Missing]) }

sample : Str, List(U32), U8 -> Sample
sample = |name, numbers, n| { name, numbers: numbers.map(|it| it.to_i64() - 9), pair: (n.is_odd(), n), note: if n < 128 Ok(name) else Err(Missing) }

read_sample : Str -> Try((Str, List(I64), (Bool, U8), Try(Str, [Missing])), [Invalid])
read_sample = |text| {
	parsed : Try(Sample, _)
	parsed = Json.parse(text)
	{ name, numbers, pair, note } = parsed ? |_| Invalid
	Ok((name, numbers, pair, note))
}

## Whether any value can be skipped, as that of a field that nobody wants.
is_json = |text, parse| {
	parsed : Try({}, _)
	parsed = parse("{\"skipped\":${text}}")
	parsed.is_ok()
}

