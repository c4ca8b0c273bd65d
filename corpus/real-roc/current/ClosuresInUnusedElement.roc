# Roc at commit 0e2eec10: Panics: "nested function site was lowered outside its checked lexical
# evidence scope", on closures in a tuple that is matched at once.
module [main]

main = (if Bool.true then (|_| "") else |_| "", 0).1

expect main == 0
