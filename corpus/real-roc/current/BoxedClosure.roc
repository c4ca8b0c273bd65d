# Roc at commit 0e2eec10: Under `--opt=speed`, calling a closure that was boxed gives a wrong
# number. With strings it is a segfault.
module [main]

main = Box.unbox(Box.box(|_| 0))(0)

expect main == 0
