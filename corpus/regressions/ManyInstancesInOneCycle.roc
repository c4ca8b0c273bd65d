module [main]

# One cycle of lambda sets holds many instances of each lambda. It must be interned in little memory.

Measure implements
    score : U8, a, b, (b -> U64), (a -> U64) -> a where a implements Measure
    weigh : U8, a, b, (b -> U64), (a -> U64) -> a where a implements Measure

Stone a := Str -> a implements [Measure { score: score_stone, weigh: weigh_stone }]

mix = |old, new| Num.add_wrap(Num.mul_wrap(old, 31), Num.int_cast(new))

score_stone = |fuel, @Stone(f), x, g, h|
    if fuel == 0 then
        dbg (g(x) |> mix(h(@Stone(|word| f(word)))))
        @Stone(|_| f("be"))
    else
        weigh(fuel - 1, @Stone(f), x, g, |stone| h(stone))

weigh_stone = |fuel, @Stone(f), x, g, h|
    if fuel == 0 then
        dbg (g(x) |> Num.sub_wrap(h(@Stone(|text| f(text)))))
        @Stone(f)
    else
        score(fuel - 1, @Stone(f), x, g, |@Stone(f2)| h(@Stone(f2)))

adjust : U8, a, (U64 -> U128) -> U128 where a implements Measure
adjust = |fuel, x, f|
    if fuel == 0 then
        x7 = score(
            2,
            x,
            x,
            |y|
                z2 = weigh(
                    2,
                    weigh(1, y, y, |_| 18446744073709551615u64, |_| 7),
                    71u64,
                    |n| n,
                    |_| 5,
                )
                z3 = score(
                    2,
                    z2,
                    |{}| y,
                    |g|
                        x3 = g({})
                        6,
                    |_| 4294967297,
                )
                mix(5, f(7)),
            |x4|
                z5 = score(2, score(2, x4, x, |_| 25, |_| 8), x, |_| 14, |_| 4961563845575514426)
                z6 = weigh(2, z5, x4, |_| 18446744073709551615u64, |_| 9)
                2147483649,
        )
        g2 = |y7|
            h : U128, a -> U64
            h = |m, _| mix(64, m)
            y8 = score(3, y7, h, |f2| mix(2, f2(23, y7)), |_| 5)
            x10 = weigh(1, score(2, y8, x, |_| 28, |_| 9223372036854775807), x, |_| 7u64, |_| 35)
            3
        h4 = |y10|
            h2 : U128, a -> U64
            h2 = |k, _| mix(0, k)
            y11 = score(2, y10, h2, |f3| Num.sub_wrap(22, f3(92u128, x)), |_| 4)
            g3 : a, Bool -> Str
            g3 = |_, flag|
                text = if flag then "yes" else "no"
                "reed/${text}"
            y12 = score(
                1,
                y11,
                g3,
                |h3| Str.walk_utf8(h3(x, Bool.false), 74, mix),
                |_| 9223372036854775807,
            )
            f4 : U128, a -> U64
            f4 = |n2, _| mix(4, n2)
            y13 = weigh(2, y12, f4, |g4| mix(32767, g4(4, x)), |_| 128)
            42
        g5 = |z16|
            y18 = score(3, weigh(3, z16, z16, |_| 256, |_| 47), x, |_| 9, |_| 33)
            y19 = score(2, y18, x, |_| 97, |_| 18446744073709551615u64)
            73
        z19 = weigh(
            3,
            score(1, x7, x, g2, h4),
            [x],
            |items|
                k2 = List.walk(
                    items,
                    255u64,
                    |total, z13|
                        f5 = |table|
                            m2 = List.walk(
                                Dict.to_list(table),
                                18446744073709551614u64,
                                |total2, parts|
                                    fields = parts.0
                                    x14 = parts.1
                                    mix(mix(total2, fields.cost), fields.depth) |> mix(fields.right),
                            )
                            mix(47u64, m2)
                        z14 = score(
                            1,
                            z13,
                            Dict.from_list(
                                [
                                    (
                                        {
                                            cost: 32768u64,
                                            depth: 18446744073709551614u64,
                                            right: 18446744073709551615u64,
                                        },
                                        x,
                                    ),
                                ],
                            ),
                            f5,
                            |_| 18253691637648661106u64,
                        )
                        y16 = weigh(2, weigh(3, z14, x, |_| 3, |_| 56), z13, |_| 7, |_| 62)
                        total,
                )
                mix(76, k2),
            g5,
        )
        f(0) // 3
    else
        m3 = blend(fuel - 1, x, |n3| f(n3))
        f16 : Stone a -> U64
        f16 = |stone|
            h5 : a -> U64
            h5 = |x20|
                x21 = weigh(
                    3,
                    x20,
                    [x20, x],
                    |items2| Num.sub_wrap(26, List.walk(items2, 6u64, |total3, _| total3)),
                    |_| 97,
                )
                z22 = score(
                    3,
                    weigh(1, x21, x20, |_| 9223372036854775807, |_| 2147483649),
                    x20,
                    |_| 92,
                    |_| 7,
                )
                mix(9, m3)
            stone5 = score(
                3,
                stone,
                h5,
                |f6| f6(x),
                |stone2|
                    @Stone(g6) = stone2
                    stone4 = weigh(
                        3,
                        stone2,
                        g6("a"),
                        |_| 0,
                        |stone3|
                            @Stone(h6) = stone3
                            y23 = h6("reed")
                            9,
                    )
                    @Stone(f7) = stone
                    h7 = |@Stone(g7)|
                        x24 = g7("twenty-three bytes long")
                        18446744073709551615u64
                    @Stone(f8) = weigh(2, stone4, f7(""), |_| 256, h7)
                    @Stone(g8) = stone
                    x25 = score(2, f8("be"), g8("be"), |_| 4157964350634343268u64, |_| 9)
                    8,
            )
            g9 = |y25|
                f9 = |@Stone(h8)|
                    x26 = h8("be")
                    32u64
                z26 = weigh(
                    3,
                    weigh(1, y25, "oak", |word| Str.walk_utf8(word, 129, mix), |_| 3u64),
                    @Stone(|_| x),
                    f9,
                    |_| 986386492119839918,
                )
                y27 = weigh(
                    1,
                    z26,
                    "reed",
                    |word2| Str.walk_utf8(word2, 88, mix),
                    |_| 18446744073709551614u64,
                )
                79
            stone9 = weigh(
                3,
                stone5,
                x,
                g9,
                |stone6|
                    f10 = |stone7|
                        @Stone(h9) = stone7
                        z27 = h9("reed")
                        7
                    stone8 = weigh(
                        1,
                        score(3, stone6, { kind: x, size: 2u64 }, |fields2| fields2.size, f10),
                        1u64,
                        |k3| k3,
                        |@Stone(g10)|
                            x28 = g10("a")
                            3,
                    )
                    g11 = |@Stone(f11)|
                        z28 = f11("reed")
                        60u64
                    @Stone(h11) = weigh(
                        1,
                        stone8,
                        |{}| x,
                        |h10|
                            y28 = h10({})
                            18,
                        g11,
                    )
                    x29 = h11("x y")
                    9,
            )
            @Stone(f12) = stone
            @Stone(h15) = score(
                3,
                stone9,
                f12(""),
                |y29|
                    @Stone(g12) = stone
                    z30 = score(
                        2,
                        score(
                            3,
                            y29,
                            f(18446744073709551614u64),
                            |n4| mix(18446744073709551614u64, n4),
                            |_| 73,
                        ),
                        g12("oak"),
                        |_| 4294967295,
                        |_| 18446744073709551615u64,
                    )
                    f13 = |h12|
                        x31 = h12(8)
                        6
                    z31 = weigh(3, z30, |_| x, f13, |_| 3u64)
                    96,
                |stone10|
                    @Stone(g13) = stone10
                    stone11 = weigh(
                        2,
                        stone10,
                        g13("be"),
                        |_| 18293880230726159578u64,
                        |@Stone(h13)|
                            y32 = h13("")
                            55,
                    )
                    @Stone(f14) = stone
                    stone12 = score(
                        2,
                        stone11,
                        f14("reed"),
                        |_| 128,
                        |@Stone(g14)|
                            x33 = g14("river")
                            18446744073709551614u64,
                    )
                    f15 = |stone13|
                        @Stone(h14) = stone13
                        z33 = h14("reed")
                        15430809979276258920u64
                    @Stone(g15) = score(1, stone12, x, |_| 81, f15)
                    x34 = g15("be")
                    65537,
            )
            y34 = h15("oak")
            64
        g16 = f16
        k4 = dbg(m3)
        mix(k4, g16(@Stone(|_| x)))

blend : U8, a, (U64 -> U128) -> U128 where a implements Measure
blend = |fuel2, z34, h16|
    if fuel2 == 0 then
        x36 = score(2, score(3, z34, 4u64, |n5| n5, |_| 12), z34, |_| 8, |_| 4)
        x37 = score(2, x36, z34, |_| 84, |_| 91)
        h16(18446744073709551615u64)
    else
        parts2 = (
            [18446744073709551615u64, 14],
            [4u64],
            { kind: 18446744073709551615u64, right: 18446744073709551615u64, size: 1 },
        )
        flag2 = parts2 == ([7, 13, 6], parts2.1, parts2.2)
        fields3 = { cost: 32768u64, depth: 18446744073709551615u64 }
        flag3 = fields3 == { cost: 4294967297, depth: fields3.depth }
        adjust(fuel2 - 1, z34, h16)

main : U128
main =
    stone = dbg(@Stone(|text| text))
    adjust(3, stone, |n| mix(59, n)) // 13

expect main == 1363640081141144681671
