# Roc at commit 0e2eec10: Panics: "instantiation unified two different primitive types", on a local
# function that is used at two types and joins two closures.
module [main]

main =
    helper : b -> Str
    helper = |_|
        _ =
            if Bool.true then
                h : List b -> Str
                h = |_| ""
                h
            else
                |items| Num.to_str(List.len(items))
        ""
    "${helper(0)}${helper(0u16)}"

expect main == ""
