# `double` has one type in its group, so `countdown` makes it a function of `U8` for everyone.
# `describe` is annotated in full, so `both` uses it at two types.

double = |n| if n == 0 countdown(0) else n + n

countdown : U8 -> U8
countdown = |n| if n == 0 0 else double(n)

describe : a, U8 -> Str where [a.to_str : a -> Str]
describe = |item, depth| if depth == 0 item.to_str() else both(depth - 1)

both = |depth| "${describe(1.5.Dec, depth)} and ${describe(7.I8, 0)}"

expect double(4).to_str() == "8"
expect both(1) == "1.5 and 7 and 7"
