module [main]

main =
    items = [[]]
    _ = List.set(items, 0, [0])
    items
