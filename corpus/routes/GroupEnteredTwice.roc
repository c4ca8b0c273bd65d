# A recursive group is entered at each of its functions, whose signatures reach different sets.
module [main]

ping : (I64 -> I64), I64 -> I64
ping = |f, n| if n <= 0 then f(0) else pong(|s| Str.concat(s, "!"), n - 1) + f(n)

pong : (Str -> Str), I64 -> I64
pong = |g, n|
    width = Num.to_i64(Str.count_utf8_bytes(g("ab")))
    if n <= 0 then width else ping(|x| x + width, n - 1)

main = (ping(|x| x * 100, 3), pong(|s| Str.concat(s, s), 2))

expect main == (307, 8)
