# --generalize typed
# The log shows when each definition is computed, and how often.
module [main]

noisy = |word, function|
    dbg(word)
    function

early = |fails|
    found = if fails then Err(Missing) else Ok(|item| [item])
    once = noisy("before `?`", found?)
    Ok((once(1u8), once(2)))

main =
    each = noisy("each mention", |item| item)
    fixed = noisy("nothing to generalize", Str.trim)
    unused = noisy(crash("never computed"), |item| item)
    { part } = noisy("taken apart", { part: |item| item })
    dbg("defined")
    captures = |item| each(item)
    mapped = List.map([1u8, 2, 3], each)
    (mapped, captures("a"), captures("b"), fixed(" c"), fixed("d "), part(4u8), part(5), early(Bool.true), early(Bool.false))
