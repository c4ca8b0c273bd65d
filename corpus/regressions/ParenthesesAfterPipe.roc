# The first pair of parentheses after a pipe only marks where its target ends.
minus : I8, I8 -> I8
minus = |left, right| left - right

less : I8 -> (I8 -> I8)
less = |amount| |number| number - amount

main = (9 |> (minus(2)), 9 |> ((less(3))))

expect main == (7, 6)
