## A value or an error. To a format, `Err(Null)` is its null.

Try(ok, err) := [Ok(ok), Err(err)].{
	is_ok : Try(_ok, _err) -> Bool
	is_ok = |result| match result {
		Ok(_) => True
		Err(_) => False
	}

	is_err : Try(_ok, _err) -> Bool
	is_err = |result| Bool.not(is_ok(result))

	from_interpolation : Str, Iter((interpolated, Str)) -> Try(ok, err) where [ok.from_interpolation : Str, Iter((interpolated, Str)) -> Try(ok, err)]
	from_interpolation = |first, rest| {
		Inner : ok
		Inner.from_interpolation(first, rest)
	}

	ok_or : Try(ok, _err), ok -> ok
	ok_or = |result, fallback| result ?? fallback

	err_or : Try(_ok, err), err -> err
	err_or = |result, fallback| match result {
		Ok(_) => fallback
		Err(error) => error
	}

	map_ok : Try(a, err), (a -> b) -> Try(b, err)
	map_ok = |result, transform| Ok(transform(result?))

	map_err : Try(ok, a), (a -> b) -> Try(ok, b)
	map_err = |result, transform| Ok(result ? transform)

	map_both : Try(a, b), (a -> c), (b -> d) -> Try(c, d)
	map_both = |result, of_ok, of_err| Ok(of_ok(result ? of_err))

	map2 : Try(a, err), Try(b, err), (a, b -> c) -> Try(c, err)
	map2 = |first, second, combine| Ok(combine(first?, second?))

	on_err : Try(ok, a), (a -> Try(ok, b)) -> Try(ok, b)
	on_err = |result, recover| match result {
		Ok(value) => Ok(value)
		Err(error) => recover(error)
	}

	catch : Try(ok, err), (err -> a), (ok -> a) -> a
	catch = |result, of_err, of_ok| match result {
		Ok(value) => of_ok(value)
		Err(error) => of_err(error)
	}

	collapse : Try(a, a) -> a
	collapse = |result| match result {
		Ok(value) => value
		Err(value) => value
	}

	is_eq : Try(ok, err), Try(ok, err) -> Bool where [ok.is_eq : ok, ok -> Bool, err.is_eq : err, err -> Bool]
	is_eq = |first, second| match (first, second) {
		(Ok(a), Ok(b)) => a == b
		(Err(a), Err(b)) => a == b
		_ => False
	}

	to_hash : Try(ok, err), Hasher -> Hasher where [ok.to_hash : ok, Hasher -> Hasher, err.to_hash : err, Hasher -> Hasher]
	to_hash = |result, hasher| match result {
		Ok(value) => value.to_hash(Hasher.write_u8(hasher, 1))
		Err(error) => error.to_hash(Hasher.write_u8(hasher, 0))
	}

	hidden_inspect : Try(ok, err) -> Str
	hidden_inspect = |result| match result {
		Ok(value) => "Ok(${value.hidden_inspect()})"
		Err(error) => "Err(${error.hidden_inspect()})"
	}

	parser_for = |encoding| |state| match encoding.parse_null(state) {
		Ok(rest) => Try.Ok({ value: null(), rest })
		Err(error) => Try.map_err(map_value(read_value(encoding, state), |value| Ok(value)), |own| second_of(error, own))
	}

	encoder_for = |encoding| |result, state| match nullable(result) {
		Ok(value) => write_value(value, encoding, state)
		Err(Null) => write_null(encoding, state)
	}
}

null : () -> Try(ok, [Null])
null = || Err(Null)

nullable : Try(ok, [Null]) -> Try(ok, [Null])
nullable = |result| result

## Gives two values one type.
second_of : a, a -> a
second_of = |_, second| second
