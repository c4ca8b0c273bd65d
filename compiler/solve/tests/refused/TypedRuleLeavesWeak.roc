module [pick]

# --generalize typed

empty : List a
empty = List.reverse([])

pick = |found|
    same =
        dbg(found?)
        |item| item
    Ok((same(1u8), same("a")))
