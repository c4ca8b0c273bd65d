# --generalize typed
# Instances of one computed function meet in a set, and give lambdas to the set of a weak one.
module [main]

keep = |kept| kept

gather = |outer, text|
    weak = { call: outer }
    hold = keep(|held| if text == "" then weak.call else |{}| Inspect.to_str((held, text)))
    plain = keep(|{}| Str.concat(text, "!"))
    List.map([hold(1u8), hold("one"), hold(plain), plain, weak.call], |thunk| thunk({}))

main = gather(|{}| "outer", "t")

expect main == ["(1, \"t\")", "(\"one\", \"t\")", "(<function>, \"t\")", "t!", "outer"]
expect gather(|{}| "o", "") == ["o", "o", "o", "!", "o"]
