## The members of a range: `lower`, and each `step` after it up to `upper`.
module []

import Prim
import Wide
import Convert

Bound : [Exclusive, Inclusive]

is_empty : Num a, Num a, Num a, Bound -> Bool
is_empty = |lower, upper, step, bound| !(Num.is_positive(step) and is_within(lower, upper, bound))

is_within : Num a, Num a, Bound -> Bool
is_within = |n, upper, bound|
    when bound is
        Exclusive -> Num.is_lt(n, upper)
        Inclusive -> Num.is_lte(n, upper)

## An integer's bits with its sign extended, or a `Dec`'s units.
bits : Num a -> U128
bits = |n|
    when Prim.kind(n) is
        Dec -> Wide.cast(n)
        _ -> Convert.widen(n)

## How many steps lead to the last member of a range that has one. Not for floats.
step_count : Num a, Num a, Num a, Bound -> U128
step_count = |lower, upper, step, bound|
    span = Wide.sub(bits(upper), bits(lower))
    when bound is
        Exclusive -> Wide.div(Wide.sub(span, 1), bits(step))
        Inclusive -> Wide.div(span, bits(step))

length : Num a, Num a, Num a, Bound -> [Known U64, Unknown]
length = |lower, upper, step, bound|
    if is_empty(lower, upper, step, bound) then
        Known(0)
    else
        when Prim.kind(lower) is
            F32 | F64 -> Unknown
            _ ->
                steps = step_count(lower, upper, step, bound)
                if Wide.less(steps, 0xFFFF_FFFF_FFFF_FFFF) then Known(Prim.low_half(steps) + 1) else Unknown

first : Num a, Num a, Num a, Bound -> Result (Num a) [NoMore]
first = |lower, upper, step, bound| if is_empty(lower, upper, step, bound) then Err(NoMore) else Ok(lower)

last : Num a, Num a, Num a, Bound -> Result (Num a) [NoMore]
last = |lower, upper, step, bound|
    if is_empty(lower, upper, step, bound) then
        Err(NoMore)
    else
        when Prim.kind(lower) is
            # A range of floats cannot be turned round.
            F32 | F64 -> Err(NoMore)
            Dec -> Ok(Wide.cast(last_bits(lower, upper, step, bound)))
            _ -> Ok(Convert.to_integer(last_bits(lower, upper, step, bound), lower))

last_bits : Num a, Num a, Num a, Bound -> U128
last_bits = |lower, upper, step, bound|
    Wide.add(bits(lower), Wide.mul(step_count(lower, upper, step, bound), bits(step)))

## A float range ends where a step no longer changes the number.
after : Num a, Num a, Num a, Bound -> Result (Num a) [NoMore]
after = |n, upper, step, bound|
    when Num.add_checked(n, step) is
        Ok(next) if is_within(next, upper, bound) and Num.is_gt(next, n) -> Ok(next)
        _ -> Err(NoMore)

before : Num a, Num a, Num a -> Result (Num a) [NoMore]
before = |n, lower, step|
    when Num.sub_checked(n, step) is
        Ok(next) if Num.is_gte(next, lower) and Num.is_lt(next, n) -> Ok(next)
        _ -> Err(NoMore)
