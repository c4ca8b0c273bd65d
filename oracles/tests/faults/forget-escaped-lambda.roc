module [main]

main =
    items = []
    h2 = |_| List.walk(items, 0, |_, g2| g2(|_| 0))
    h2
