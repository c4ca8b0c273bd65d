# `Result`, `Box` and `Bool`.
module []

good : Result U8 Str
good = Ok(2)

bad : Result U8 Str
bad = Err("7")

expect Result.is_ok(good) and Result.is_err(bad) and !Result.is_ok(bad) and !Result.is_err(good)
expect (Result.with_default(good, 0), Result.with_default(bad, 0)) == (2, 0)
expect (Result.map_ok(good, Num.to_str), Result.map_ok(bad, Num.to_str)) == (Ok("2"), Err("7"))
expect (Result.map_err(good, Wrapped), Result.map_err(bad, Wrapped)) == (Ok(2), Err(Wrapped("7")))
expect List.map([good, bad], |result| Result.map_both(result, Left, Right)) == [Ok(Left(2)), Err(Right("7"))]
expect (Result.map2(good, good, Num.add), Result.map2(bad, Err("second"), Num.add)) == (Ok(4), Err("7"))
expect (Result.on_err(good, Str.to_u8), Result.on_err(bad, Str.to_u8)) == (Ok(2), Ok(7))
expect (Result.try(good, |_| bad), Result.try(bad, |_| good)) == (bad, bad)
expect Box.unbox(Box.box([good])) == [good]
expect Bool.not(Bool.false) and Bool.is_not_eq(good, bad) and Bool.is_eq(Bool.true, Bool.true)
