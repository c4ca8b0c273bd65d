# A recursive union with functions in it, built both unrolled and by recursion.
module [main]

Stream : [End, More I64 ({} -> Stream)]

from : I64 -> Stream
from = |n| More(n, |{}| from(n + 1))

scale : Stream, I64 -> Stream
scale = |stream, by|
    when stream is
        End -> End
        More(head, tail) -> More(head * by, |{}| scale(tail({}), by))

take : Stream, U64 -> List I64
take = |stream, count|
    when stream is
        More(head, tail) if count > 0 -> List.prepend(take(tail({}), count - 1), head)
        _ -> []

second : Stream -> I64
second = |stream|
    when stream is
        End -> 0
        More(_, tail) ->
            when tail({}) is
                End -> 0
                More(head, _) -> head

main =
    short = More(1, |{}| More(2, |{}| End))
    (take(scale(scale(from(1), 2), 5), 3), second(short), second(from(8)))

expect main == ([10, 20, 30], 2, 9)
