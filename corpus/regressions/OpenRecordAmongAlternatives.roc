# One alternative has `..`, and the others have not.
size = |box| match box {
	{ size: 1 } | { size: 2, .. } => 10.U8
	{ size: other } => other
}

main = (size({ size: 2.U8 }), size({ size: 3 }))

expect main == (10, 3)
