# The open end that `.?age` asks for takes over what the literal left out, and is closed like any other.

nobody = {}

age = match nobody.?age {
	Ok(years) => years
	Err(MissingField) => 33
}

fallback : { age ?: U8 }
fallback = {}

expect Str.inspect((age, fallback)) == "(33.0, { age: <missing> })"
