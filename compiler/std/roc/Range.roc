## The numbers of `List.range`. A range ends, without a crash, where its type does.
module []

import Prim

End a : [At (Num a), Before (Num a), Length U64]

## A step of 0 stands for 1 toward the end, which an unsigned type could not spell.
numbers : [At (Num a), After (Num a)], End a, Num a -> List (Num a)
numbers = |start, end, step|
    from =
        when start is
            At(n) | After(n) -> n
    rising =
        when end is
            At(to) | Before(to) -> if Num.is_zero(step) then Num.is_lt(from, to) else Num.is_positive(step)
            Length(_) -> Bool.true
    first =
        when start is
            At(_) -> Ok(from)
            After(_) -> advance(from, step, rising)
    fill([], first, end, step, rising)

advance : Num a, Num a, Bool -> Result (Num a) [Overflow]
advance = |n, step, rising|
    if !Num.is_zero(step) then Num.add_checked(n, step) else if rising then Num.add_checked(n, 1) else Num.sub_checked(n, 1)

fill : List (Num a), Result (Num a) [Overflow], End a, Num a, Bool -> List (Num a)
fill = |out, next, end, step, rising|
    when next is
        Ok(n) ->
            inside =
                when end is
                    At(to) -> if rising then Num.is_lte(n, to) else Num.is_gte(n, to)
                    Before(to) -> if rising then Num.is_lt(n, to) else Num.is_gt(n, to)
                    Length(count) -> Prim.list_len(out) < count
            if inside then fill(Prim.list_append(out, n), advance(n, step, rising), end, step, rising) else out

        Err(_) ->
            when end is
                Length(count) if Prim.list_len(out) < count ->
                    crash("List.range: failed to generate enough elements to fill the range before overflowing the numeric type")

                _ -> out
