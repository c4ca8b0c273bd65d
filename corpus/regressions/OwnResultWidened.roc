module [main]

# Each annotated function uses its own result at a union with more tags.
climb : U8 -> Result U8 [TooHigh]
climb = |floor|
    next = |at| if at == 4 then Err(Resting) else Ok(climb(at - 1)? + 1)
    if floor == 0 then Ok(0) else if floor > 9 then Err(TooHigh) else Ok(next(floor) ?? 10)

# It returns its parameter, which closes that union. The errors can still be widened.
steer : [Left, Right], U8 -> Result [Left, Right] [Stuck]
steer = |way, turns| if turns == 0 then Ok(way) else Ok(try_turn(turns) ?? way)

try_turn = |turns| if turns == 2 then Err(Blocked) else Ok(steer(Right, turns - 1)?)

# Each round adds a closure to the set of `then_do`, so the rounds must share it.
unwind : U8, (U8 -> U8) -> Result U8 [Empty]
unwind = |n, then_do|
    deeper = |{}| if n > 50 then Err(Full) else Ok(unwind(n - 1, |x| then_do(x + n))?)
    if n == 0 then Ok(then_do(0)) else Result.map_err(deeper({}), |_| Empty)

main = (climb(3), climb(6), steer(Left, 1), steer(Left, 2), unwind(4, |x| x * 2))

expect main == (Ok(3), Ok(12), Ok(Right), Ok(Left), Ok(20))
