module [main]

Scaled a := (Num a, U8)
Tagged a : [Whole (Int a), Nothing]

keep : List a, Num a -> Num a
keep = |_, n| n

half : Frac b, List b -> Frac b where b implements Eq
half = |x, rest| if rest == [] then x / 2 else x

unwrap : Scaled c -> Num c
unwrap = |@Scaled((n, _))| n

whole : Tagged _
whole = Whole(7)

pass = |items| Num.to_str(keep(items, 300))

main = (keep([], 1u8), half(1.5, []), unwrap(@Scaled((2, 3))), whole, pass([]))
