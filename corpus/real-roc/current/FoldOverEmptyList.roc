# Roc at commit 0e2eec10: Under `--opt=size`, panics: "known constructor match had no matching
# branch", on a fold over an empty list that ignores its elements.
module [main]

main = List.walk([], 0, |_, _| 0)

expect main == 0
