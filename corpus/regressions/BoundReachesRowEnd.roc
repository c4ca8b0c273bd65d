module [main]

# A rigid row end takes the bounds that the body needs, and hands them on to its callers.
is_stop : [Stop]a -> Bool
is_stop = |signal| signal == Stop

either_stops : [Go, Stop]b, [Go, Stop]b -> Bool
either_stops = |first, second| is_stop(first) or is_stop(second)

shown : { id : U8 }* -> Str
shown = |record| Inspect.to_str(record)

main = (is_stop(Wait(3)), either_stops(Blink("amber"), Stop), shown({ id: 1, on: Bool.true }))

expect main == (Bool.false, Bool.true, "{id: 1, on: Bool.true}")
