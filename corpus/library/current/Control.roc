# Assignments, loops and early exits, which the compiler lowers and the reference runs as written.

first_pair : List(U8), U8 -> Try((U8, U8), [NoPair])
first_pair = |items, total| {
	for a in items {
		for b in items {
			if a + b == total and a < b {
				return Ok((a, b))
			}
		}
	}
	Err(NoPair)
}

## Each closure keeps the value that the variable had when it was made.
snapshots = |count| {
	var $n = 0.U8
	var $closures = []
	while True {
		if $n == count { break }
		$closures = $closures.append(|| $n)
		$n = $n + 1
	}
	$closures.map(|read| read())
}

in_order = || {
	var $n = 1.U8
	pair = ($n, {
		$n = $n * 10
		$n
	}, $n + 1)
	(pair, $n)
}

sum_of = |texts| {
	var $sum = 0
	for text in texts {
		$sum = $sum + (U8.from_str(text) ? |_| NotANumber(text))
	}
	Ok($sum)
}

expect first_pair([5, 1, 4, 2], 6) == Ok((1, 5))
expect first_pair([3], 6) == Err(NoPair)
expect snapshots(3) == [0, 1, 2]
expect in_order() == ((1, 10, 11), 10)
expect sum_of(["1", "2"]) == Ok(3)
expect sum_of(["1", "two", "x"]) == Err(NotANumber("two"))
