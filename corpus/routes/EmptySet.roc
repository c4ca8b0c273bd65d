# No function ever reaches the call, so its set is empty.
module [main]

run_all : List (I64 -> Str) -> List Str
run_all = |functions| List.map(functions, |f| f(1))

main = run_all([])

expect main == []
