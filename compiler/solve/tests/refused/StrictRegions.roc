module []

# With --strict-regions.
Feed implements
    name : f -> Str where f implements Feed
    pipe : (f -> out) -> (f -> out) where f implements Feed

Radio := {} implements [Feed { name: radio_name, pipe: radio_pipe }]
radio_name = |@Radio({})| "radio"
radio_pipe = |f| f

Wire := {} implements [Feed { name: wire_name, pipe: wire_pipe }]
wire_name = |@Wire({})| "wire"
wire_pipe = |f| f

wrapped = |{}| pipe(name)

main = (wrapped({})(@Radio({})), wrapped({})(@Wire({})))
