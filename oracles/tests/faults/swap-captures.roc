module [main]

main =
    items = [[]]
    items3 = []
    helper = |_|
        _ = List.walk(items3, 0, |_, items6| List.walk(items6, 0, |_, _| 0))
        items
    helper([])
