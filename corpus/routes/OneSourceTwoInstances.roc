# One source lambda is in a set at two instances, which differ only inside the body.
module [main]

ceiling : Int a -> ({} -> Str)
ceiling = |sample| |{}| Num.to_str(Num.sub_wrap(Num.sub_wrap(sample, sample), 1))

main = List.map([ceiling(1u8), ceiling(1i8)], |f| f({}))

expect main == ["255", "-1"]
