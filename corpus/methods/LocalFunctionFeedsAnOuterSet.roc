# `or_show` puts a closure over its own variable into the set of `fallback`, and stays polymorphic.

Cat := {}.{
	sound : Cat -> Str
	sound = |_| "mew"
}

Dog := U64.{
	sound : Dog -> Str
	sound = |Dog.(times)| "wuf".repeat(times)
}

sounds : (() -> Str), Bool -> List(Str)
sounds = |fallback, is_quiet| {
	or_show = |animal| if is_quiet fallback else || animal.sound()
	[or_show(Cat.{})(), or_show(Dog.(2))()]
}

expect sounds(|| "...", False) == ["mew", "wufwuf"]
expect sounds(|| "...", True) == ["...", "..."]
