# Roc at commit 0e2eec10: Panics: "active Monotype TypeId requested for an unresolved instantiation
# graph node".
module [main]

score_coin = |_|
    if Bool.true then
        { cost: 0u16, kind: "" }
    else if Bool.false then
        fields = { cost: 0u16, kind: "" }
        { fields & kind: weigh_coin(0u8).kind }
    else
        { cost: 0u16, kind: weigh_coin(0u8).kind }

weigh_coin = |_|
    _ = score_coin({})
    { cost: 0u16, kind: "" }

main = weigh_coin(1u8)

expect main == {cost: 0, kind: ""}
