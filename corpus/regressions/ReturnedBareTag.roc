module [main]

# The result of `pick` is a value in one instance and a constructor in the other.
pick = |first| if first then Heads else Tails

main = (pick(Bool.true), pick(Bool.false)(3u8), List.map([1u8], pick(Bool.true)))

expect main == (Heads, Tails(3), [Heads(1)])
