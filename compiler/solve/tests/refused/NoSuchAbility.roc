module []

Pet implements
    name : p -> Str where p implements Pet

Callback := ({} -> {}) implements [Eq]

a = name("text")
b = |f| [|x| f(x)] == []
