module []

# `get` is generalized, but not over the type of what it captures.
hold = |value|
    get = |_| value
#   ^^^
    (get(1u8), get(""))
