# The `{}` of a loop or an `if` with no `else` meets a nominal type.
Done := {}.{
	code = |_| 7.U8
}

finish : Bool -> Done
finish = |flag| if flag { dbg 1.U8 } else Done.({})

main = finish(True).code()

expect main == 7
