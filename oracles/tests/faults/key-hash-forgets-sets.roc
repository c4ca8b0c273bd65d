module [main]

apply = |f| f({})

main = (apply(|{}| "a"), apply(|{}| "b"))
