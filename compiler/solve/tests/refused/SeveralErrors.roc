module []

a = Str.concat("a", 1)
b = { x: 1 }.y
c = List.len([], [])
d = if "yes" then 1 else 2
