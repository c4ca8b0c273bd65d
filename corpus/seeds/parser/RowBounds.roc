module [main]

same : [X]a -> Bool
same = |tag| tag == tag

show : { x : U8 }r -> Str
show = |record| Inspect.to_str(record)

count : List [Y]b -> U64 where b implements Hash & Eq
count = |tags| Set.len(Set.from_list(tags))

outer : [X, Z]* -> Bool
outer = |tag|
    inner = |{}| same(tag)
    inner({})

main = (same(W(1)), show({ x: 1, f: |y| y }), count([Y, V("")]), outer(Z))
