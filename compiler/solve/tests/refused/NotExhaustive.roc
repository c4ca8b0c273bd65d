module []

a : [Red, Green], List U8 -> U8
a = |light, list|
    when (light, list) is
        (Red, _) -> 0
        (Green, []) -> 1
        (Green, [x, ..]) if x > 1 -> 2

b = |[only]| only
