module [main]

Pair a : (a, a)
Step a e : a -> Result a [Stop]e
Chain a : [End, Link a (Chain a)]
Keys k := Set k
Unused a := Str

pair : {} -> Pair [On, Off]
pair = |{}| (On, Off)

step : Step [Go] []
step = |Go| Ok(Go)

size : Keys k, Unused (Int w), Chain w -> U64
size = |@Keys(keys), _, _| Set.len(keys)

main = (pair({}), step(Go), size(@Keys(Set.single("k")), @Unused(""), End))
