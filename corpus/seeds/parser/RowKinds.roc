module [main]

Named r : { name : Str }r
Sealed e := [Shut]e implements [Eq, Inspect]

others : a, Named a -> a
others = |rest, _| rest

first : (U8, Str)t, List t -> U8
first = |tuple, _| tuple.0

seal : e, [Shut]e -> Sealed e
seal = |_, tag| @Sealed(tag)

main = (others({ age: 3 }, { name: "n", age: 4 }), first((1, "s", 2), []), seal(Open, Shut))
