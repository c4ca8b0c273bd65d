# The state of such a loop is `{}`, and no second type for the empty tuple.
main = {
	while False {}
}

expect main == {}
