module []

apply_to_self = |f| f(f)
