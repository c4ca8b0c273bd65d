module [main]

overwrite = |turn, items, kept|
    if turn == 3 then
        kept
    else
        next = if turn == 2 then items else kept
        overwrite(turn + 1, List.set(items, 0, turn), next)

main = overwrite(0, [9], [])
