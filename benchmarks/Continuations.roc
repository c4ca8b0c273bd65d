# A sum in continuation-passing style: a recursive lambda set, built on the heap and then unwound.
module [main]

size = 80_000u64

sum_to : U64, (U64 -> U64) -> U64
sum_to = |n, continue|
    if n == 0 then
        continue(0)
    else
        sum_to(n - 1, |total| continue(Num.add_wrap(Num.mul_wrap(total, 31), n)))

repeat = |left, total, step| if left == 0 then total else repeat(left - 1, step(total), step)

main : U64
main = repeat(size, 1, |seed| sum_to(500, |total| Num.add_wrap(total, Num.mul_wrap(seed, 3))))
