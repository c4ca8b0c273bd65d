# Both branches flow into one set, whose members capture different things.
module [main]

greeter : Bool, Str -> (Str -> Str)
greeter = |formal, title|
    if formal then |name| Str.concat(title, name) else |name| name

main = [greeter(Bool.true, "Dr ")("Who"), greeter(Bool.false, "Dr ")("No")]

expect main == ["Dr Who", "No"]
