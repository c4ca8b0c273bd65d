module [main]

Void implements
    make : {} -> v where v implements Void
    use : v -> ({} -> U8) where v implements Void

# The variable shows only in a lambda set.
hidden = |{}| use(make({}))

main = 1
