# Unspecialized lambdas of one method stay apart over two variables.

Twice := {}.{
	repeat : Twice, a -> (() -> List(a))
	repeat = |_, item| || [item, item]
}

Once := {}.{
	repeat : Once, a -> (() -> List(a))
	repeat = |_, item| || [item]
}

either : Bool, a, b -> (() -> List(Str))
	where [a.repeat : a, Str -> (() -> List(Str)), b.repeat : b, Str -> (() -> List(Str))]
either = |is_first, first, second| if is_first first.repeat("x") else second.repeat("y")

expect either(Bool.True, Twice.{}, Once.{})() == ["x", "x"]
expect either(Bool.False, Twice.{}, Once.{})() == ["y"]
expect either(Bool.False, Once.{}, Twice.{})() == ["y", "y"]
