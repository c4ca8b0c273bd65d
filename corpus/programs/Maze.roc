# Breadth-first search over a grid: sets and dictionaries of records, early returns and open errors.
module [shortest_path]

Point : { x : I64, y : I64 }
Grid : Dict Point U8

parse : Str -> Result Grid [EmptyMaze, BadCell U8 Point]
parse = |text|
    rows = text |> Str.trim |> Str.split_on("\n") |> List.map(Str.to_utf8)
    if List.all(rows, List.is_empty) then
        return Err(EmptyMaze)
    else
        rows
        |> List.map_with_index(
            |row, y|
                List.map_with_index(row, |cell, x| ({ x: Num.to_i64(x), y: Num.to_i64(y) }, cell)),
        )
        |> List.join
        |> List.map_try(
            |(point, cell)|
                when cell is
                    '#' | '.' | 'S' | 'E' -> Ok((point, cell))
                    other -> Err(BadCell(other, point)),
        )
        |> Result.map_ok(Dict.from_list)

locate = |grid, wanted|
    Dict.walk_until(grid, Err(Missing(wanted)), |state, point, cell| if cell == wanted then Break(Ok(point)) else Continue(state))

neighbours = |{ x, y }| [(1, 0), (-1, 0), (0, 1), (0, -1)] |> List.map(|(dx, dy)| { x: x + dx, y: y + dy })

shortest_path : Str -> Result U64 _
shortest_path = |text|
    grid = parse(text)?
    start = locate(grid, 'S')?
    goal = locate(grid, 'E') ? |_| NoExit
    search = |queue, seen|
        when queue is
            [] -> Err(Unreachable)
            [(point, steps), ..] if point == goal -> Ok(steps)
            [(point, steps), .. as rest] ->
                fresh =
                    neighbours(point)
                    |> List.drop_if(|next| Set.contains(seen, next) or (Dict.get(grid, next) ?? '#') == '#')
                search(
                    List.concat(rest, List.map(fresh, |next| (next, steps + 1))),
                    List.walk(fresh, seen, Set.insert),
                )
    search([(start, 0)], Set.single(start))

expect
    maze =
        """
        S.#.
        .##.
        ...E
        """
    shortest_path(maze) == Ok(5)

expect shortest_path("S#E") == Err(Unreachable)
expect shortest_path("S.") == Err(NoExit)
expect shortest_path(".E") == Err(Missing('S'))
expect shortest_path(" ") == Err(EmptyMaze)
expect shortest_path("S?") == Err(BadCell('?', { x: 1, y: 0 }))

expect
    row = Str.repeat(".", 40)
    middle = Str.repeat("${row}.\n", 38)
    shortest_path("S${row}\n${middle}${row}E") == Ok(79)
