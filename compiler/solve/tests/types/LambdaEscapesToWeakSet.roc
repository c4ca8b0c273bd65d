module []

# `keep` puts a lambda over its own variable into `fallback`'s set, and is generalized all the same.
main =
    fallback = Box.unbox(Box.box(|{}| "none"))
#   ^^^^^^^^
    keep = |value| if Bool.true then |{}| Inspect.to_str(value) else fallback
    (keep(1u8)({}), keep("one")({}))
