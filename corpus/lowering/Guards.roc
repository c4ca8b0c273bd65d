# A failed guard goes on to the next branch, with the subject still whole.
module [main]

describe : List Str, I64 -> Str
describe = |words, limit|
    when words is
        [first, .. as rest] if Num.to_i64(List.len(rest)) > limit -> Str.join_with(rest, first)
        ["stop", ..] -> "stopped"
        [.., last] if last != "" -> last
        [_] | [_, _] -> "short"
        _ -> "other"

main = [
    describe(["-", "a", "b"], 1),
    describe(["stop", "a"], 1),
    describe(["x", "y"], 1),
    describe(["x", ""], 1),
    describe([], 1),
]

expect main == ["a-b", "stopped", "y", "short", "other"]
