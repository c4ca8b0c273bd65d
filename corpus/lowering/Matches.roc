# Nested patterns over tags, numbers of each kind and strings.
module [main]

classify : ([Small U8, Wide U128, Real F64, Text Str, Nothing], Bool) -> I64
classify = |pair|
    when pair is
        (Small(0), _) | (Wide(0), _) -> 0
        (Small(1), flag) if flag -> 1
        (Small(2), _) -> 2
        (Small(3), _) -> 3
        (Wide(18446744073709551616), _) -> 4
        (Real(0.5), _) -> 5
        (Text("six"), _) -> 6
        (Small(n), _) -> 100 + Num.to_i64(n)
        _ -> -1

main =
    [Wide(0), Small(1), Small(2), Small(3), Wide(18446744073709551616), Real(0.5), Text("six"), Nothing]
    |> List.map(|subject| classify((subject, Bool.false)))

expect main == [0, 101, 2, 3, 4, 5, 6, -1]
