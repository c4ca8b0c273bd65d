module []

limit = 10
half = 0.5
mask = 0xFF
identity = |x| x
first = .first
thunk = |{}| []

Parser a := Str -> Result a [NoMatch]
never = @Parser(|_| Err(NoMatch))

main = (limit + 1u8, limit + 1f32, half * 2dec, identity("a"), identity(limit + 0i8))
