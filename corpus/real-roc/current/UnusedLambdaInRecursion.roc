# Roc at commit 0e2eec10: Panics: "local procedure binder had two declaration contexts", on an
# unused lambda in a recursive local function.
module [main]

main =
    helper = |_|
        if Bool.true then
            ""
        else
            h = |_| ""
            helper(0u8)
    _ = helper(0)
    0

expect main == 0
