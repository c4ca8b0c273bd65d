## Truth values. The shared modules have a `Bool` of their own.

Bool := [False, True].{
	not : Bool -> Bool
	not = |value| if value False else True

	is_eq : Bool, Bool -> Bool
	is_eq = |a, b| if a b else not(b)

	to_hash : Bool, Hasher -> Hasher
	to_hash = |value, hasher| Hasher.write_bool(hasher, value)

	hidden_inspect : Bool -> Str
	hidden_inspect = |value| if value "True" else "False"
}

shared_bool = |value| if value Shared.Bool.true else Shared.Bool.false

## A test as the shared modules take it.
shared_test = |test| |item| shared_bool(test(item))
