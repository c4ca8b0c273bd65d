# No definition names itself. The cycle closes through `size` on a type variable, and shares its sets.

Many(a) := List(a).{
	size : Many(a) -> (U64 -> U64) where [a.size : a -> (U64 -> U64)]
	size = |Many.(items)| items.fold(|n| n, |before, item| |n| item.size()(before(n)))
}

Folder := [File(U64), Inside(Many(Folder))].{
	size : Folder -> (U64 -> U64)
	size = |folder| match folder {
		File(bytes) => |n| n + bytes
		Inside(many) => many.size()
	}
}

home : Folder
home = Inside(Many.([File(1), Inside(Many.([File(20), File(300)]))]))

expect home.size()(4000) == 4321
