# Neither `Rule` nor `Check` has a parameter, but each use has its own set.

Check : Str -> Bool

Rule :: { check : Check }.{
	of : Check -> Rule
	of = |check| { check, }

	both : Rule, Rule -> Rule
	both = |a, b| of(|text| a.allows(text) and b.allows(text))

	allows : Rule, Str -> Bool
	allows = |rule, text| (rule.check)(text)
}

longer_than : U64 -> Rule
longer_than = |size| Rule.of(|text| text.count_utf8_bytes() > size)

starting : Str -> Rule
starting = |prefix| Rule.of(|text| text.starts_with(prefix))

expect longer_than(2).allows("abc")
expect ["ab", "abc", "xbc"].map(|text| starting("a").both(longer_than(2)).allows(text)) == [False, True, False]
