module []

extend : a -> List { x : I64 }a
extend = |_| []

with_tag = extend(Tag(1))

with_anything : b -> U64
with_anything = |value| List.len(extend(value))
