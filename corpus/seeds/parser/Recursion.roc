module [main]

walk : [Up, Down], U8 -> Result [Up, Down] [Lost]
walk = |way, n|
    next = |m| if m == 7 then Err(Tired) else Ok(walk(way, m - 1)?)
    if n == 0 then Ok(way) else Ok(next(n) ?? Up)

even : a, U8 -> [Yes] where a implements Eq
even = |x, n| if x == x and n > 0 then odd(n - 1) else Yes

odd = |n| even("", n)

main =
    inner : Num b, { go ? Bool } -> Str
    inner = |n, { go ?? Bool.false }| if go then inner(1.5, {}) else Num.to_str(n)
    (walk(Down, 2), even({}, 3), inner(1u8, { go: Bool.true }))
