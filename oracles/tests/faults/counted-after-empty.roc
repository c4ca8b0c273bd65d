module [main]

hold = |empty, items| (|{}| (empty, items), items)

main =
    (get, items) = hold({}, [1])
    (get({}), items)
