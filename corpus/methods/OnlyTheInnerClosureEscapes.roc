# `finish` shows only region 3 of the method in its type. Each use must still reach region 1.

Prefix := Str.{
	stages : Prefix -> (Str -> (() -> Str))
	stages = |Prefix.(prefix)| |text| || prefix.concat(text)
}

Repeat := U64.{
	stages : Repeat -> (Str -> (() -> Str))
	stages = |Repeat.(count)| |text| || text.repeat(count)
}

finish : a -> (() -> Str) where [a.stages : a -> (Str -> (() -> Str))]
finish = |worker| worker.stages()("ab")

expect [finish(Prefix.(">")), finish(Repeat.(2))].map(|last| last()) == [">ab", "abab"]
