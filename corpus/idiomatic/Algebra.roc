# Matrices and polynomials over any type that has the operators.

Ratio :: { top : I64, bottom : I64 }.{
	is_eq : _

	of : I64, I64 -> Ratio
	of = |top, bottom| {
		divisor = gcd(top.abs(), bottom.abs()) * (if bottom < 0 -1 else 1)
		{ top: top // divisor, bottom: bottom // divisor }
	}

	from_numeral : Numeral -> Try(Ratio, [InvalidNumeral(Str)])
	from_numeral = |numeral| I64.from_numeral(numeral).map_ok(|top| { top, bottom: 1 })

	plus : Ratio, Ratio -> Ratio
	plus = |a, b| of(a.top * b.bottom + b.top * a.bottom, a.bottom * b.bottom)

	minus : Ratio, Ratio -> Ratio
	minus = |a, b| a + of(-b.top, b.bottom)

	times : Ratio, Ratio -> Ratio
	times = |a, b| of(a.top * b.top, a.bottom * b.bottom)

	div_by : Ratio, Ratio -> Ratio
	div_by = |a, b| of(a.top * b.bottom, a.bottom * b.top)

	to_inspect : Ratio -> Str
	to_inspect = |{ top, bottom }| if bottom == 1 top.to_str() else "${top.to_str()}/${bottom.to_str()}"
}

gcd : I64, I64 -> I64
gcd = |a, b| if b == 0 a else gcd(b, a % b)

## Arithmetic modulo 1,000,003.
Residue := U64.{
	is_eq : _

	plus : Residue, Residue -> Residue
	plus = |Residue.(a), Residue.(b)| Residue.((a + b) % 1_000_003)

	times : Residue, Residue -> Residue
	times = |Residue.(a), Residue.(b)| Residue.((a * b) % 1_000_003)
}

Matrix(a) := { rows : List(List(a)) }.{
	columns : Matrix(a) -> List(List(a))
	columns = |matrix| {
		start = (matrix.rows.first() ?? []).map(|_| [])
		matrix.rows.fold(start, |so_far, row| so_far.map2(row, List.append))
	}

	times : Matrix(a), Matrix(a) -> Matrix(a) where [a.plus : a, a -> a, a.times : a, a -> a]
	times = |left, right| { rows: left.rows.map(|row| right.columns().map(|column| dot(row, column))) }

	map : Matrix(a), (a -> b) -> Matrix(b)
	map = |matrix, change| { rows: matrix.rows.map(|row| row.map(change)) }
}

dot : List(a), List(a) -> a where [a.plus : a, a -> a, a.times : a, a -> a]
dot = |left, right| match left.map2(right, |x, y| x * y) {
	[first, .. as others] => others.fold(first, |sum, term| sum + term)
	[] => crash "a matrix has a column"
}

power : a, U64 -> a where [a.times : a, a -> a]
power = |base, exponent| match exponent {
	1 => base
	_ if exponent.is_even() => power(base * base, exponent // 2)
	_ => base * power(base, exponent - 1)
}

## Gauss and Jordan's elimination, on rows that end with their right-hand side.
solve : List(List(Ratio)) -> Try(List(Ratio), [Singular, OutOfBounds, ListWasEmpty])
solve = |var $rows| {
	for at in 0..<$rows.len() {
		offset = $rows.drop_first(at).find_first_index(|row| row.get(at) != Ok(0)) ? |_| Singular
		$rows = $rows.swap(at, at + offset)?
		leading = $rows.get(at)?.get(at)?
		pivot = $rows.get(at)?.map(|entry| entry / leading)
		$rows = $rows.map_with_index(
			|row, index| if index == at pivot else row.map2(pivot, |entry, above| entry - (row.get(at) ?? 0) * above),
		)
	}
	$rows.map_try(List.last)
}

polynomial = |coefficients, zero| |x| List.fold_rev(coefficients, zero, |coefficient, sum| sum * x + coefficient)

fibonacci : Matrix(U64)
fibonacci = { rows: [[1, 1], [1, 0]] }

expect power(fibonacci, 50).rows.last() == Ok([12586269025, 7778742049])
expect power(fibonacci.map(|n| Residue.(n)), 50).rows.last() == Ok([Residue.(231267), Residue.(718715)])
expect Str.inspect(power(Ratio.of(-2, 6), 3)) == "-1/27"
expect Str.inspect(solve([[0, 2, 1], [3, 1, 2]])) == "Ok([1/2, 1/2])"
expect solve([[1, 2, 3], [2, 4, 6]]) == Err(Singular)
expect polynomial([1, 0, 2], 0)(Ratio.of(1, 2)) == Ratio.of(3, 2)
expect [1.5, -1].map(polynomial([1, 0, 2], 0.F64)) == [5.5, 3]
expect Str.inspect(Matrix.{ rows: [[Ratio.of(1, 2), 2]] } * { rows: [[4], [Ratio.of(1, 3)]] }) == "{ rows: [[8/3]] }"
expect Matrix.{ rows: [["a", "b"], ["c", "d"]] }.columns() == [["a", "c"], ["b", "d"]]
