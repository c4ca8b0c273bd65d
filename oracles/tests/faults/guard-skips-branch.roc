module [main]

main =
    when {} is
        _ if Bool.false -> 0
        _ -> 1
        _ -> 0
