module [main]

# `count` and `start` share one scheme. The number's variable is in only one of their types.
start = Later(|{}| count(0))

count = |_| start

main =
    when start is
        Later(_) -> "waiting"

expect main == "waiting"
