module [main]

# `keep` puts a lambda over its own variable into an outer set, and is still used at two types.
main =
    fallback = Box.unbox(Box.box(|{}| "none"))
    keep = |wanted, value| if wanted then |{}| Inspect.to_str(value) else fallback
    [keep(Bool.true, 1u8)({}), keep(Bool.true, Bool.true)({}), keep(Bool.false, "")({})]

expect main == ["1", "Bool.true", "none"]
