# Roc at commit 0e2eec10: Panics in reference counting: "negative ownership balance", on a closure
# that returns its capture after putting it in a tuple.
module [main]

score_coin = |parts|
    |_|
        fields = parts
        _ = (parts, 0).1
        fields

main = score_coin("")(0)

expect main == ""
