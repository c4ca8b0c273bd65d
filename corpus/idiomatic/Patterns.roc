# Regular expressions that compile to closures, in continuation-passing style.

Pattern := [One(U8 -> Bool), Sequence(List(Pattern)), Either(Pattern, Pattern), Repeated(Pattern), Captured(Pattern)]

State : { rest : List(U8), groups : List(Str) }

Matcher : State -> Try(List(Str), [NoMatch])

compile : Pattern, Matcher -> Matcher
compile = |pattern, next| match pattern {
	One(test) => |state| match state.rest {
		[byte, .. as rest] if test(byte) => Ok(next({ ..state, rest })?)
		_ => Err(NoMatch)
	}
	Sequence(parts) => parts.fold_rev(next, compile)
	Either(left, right) => {
		(first, second) = (compile(left, next), compile(right, next))
		|state| first(state).on_err(|_| second(state))
	}
	Repeated(inner) => |state| {
		again = |later| if later.rest.len() < state.rest.len() compile(pattern, next)(later) else Err(NoMatch)
		compile(inner, again)(state).on_err(|_| next(state))
	}
	Captured(inner) => |state| {
		close = |later| {
			taken = state.rest.drop_last(List.len(later.rest))
			Ok(next({ ..later, groups: List.append(later.groups, Str.from_utf8_lossy(taken)) })?)
		}
		Ok(compile(inner, close)(state)?)
	}
}

Read : Try((Pattern, List(U8)), [Unclosed(U8), NothingToRepeat])

alternatives : List(U8) -> Read
alternatives = |bytes| match sequence(bytes, [])? {
	(left, ['|', .. as after]) => alternatives(after).map_ok(|(right, rest)| (Either(left, right), rest))
	whole => Ok(whole)
}

sequence : List(U8), List(Pattern) -> Read
sequence = |bytes, parts| {
	change_last = |rest, change| {
		last = parts.last() ? |_| NothingToRepeat
		sequence(rest, parts.drop_last(1).append(change(last)))
	}
	match bytes {
		[] | ['|', ..] | [')', ..] => Ok((Sequence(parts), bytes))
		['*', .. as rest] => change_last(rest, |last| Pattern.Repeated(last))
		['+', .. as rest] => change_last(rest, |last| Sequence([last, Repeated(last)]))
		['?', .. as rest] => change_last(rest, |last| Either(last, Sequence([])))
		['.', .. as rest] => sequence(rest, parts.append(One(|_| True)))
		['(', .. as inside] => match alternatives(inside)? {
			(inner, [')', .. as rest]) => sequence(rest, parts.append(Captured(inner)))
			_ => Err(Unclosed('('))
		}
		['[', .. as inside] => {
			{ before, after } = inside.split_first(']') ? |_| Unclosed('[')
			sequence(after, parts.append(One(class(before))))
		}
		['\\', escaped, .. as rest] => sequence(rest, parts.append(One(class([escaped]))))
		[wanted, .. as rest] => sequence(rest, parts.append(One(|byte| byte == wanted)))
	}
}

class : List(U8) -> (U8 -> Bool)
class = |bytes| match bytes {
	[] => |_| False
	['^', .. as rest] => {
		inner = class(rest)
		|byte| !inner(byte)
	}
	[low, '-', high, .. as rest] => any_of(|byte| low <= byte and byte <= high, class(rest))
	[only, .. as rest] => any_of(|byte| byte == only, class(rest))
}

any_of = |first, second| |value| first(value) or second(value)

matcher = |source| {
	(pattern, _) = alternatives(Str.to_utf8(source))?
	run = compile(pattern, |state| if state.rest.is_empty() Ok(state.groups) else Err(NoMatch))
	Ok(|text| run({ rest: Str.to_utf8(text), groups: [] }))
}

accepted = |source, texts| {
	run = matcher(source)?
	Ok(List.keep_if(texts, |text| run(text).is_ok()))
}

expect accepted("a(b|cd)*e?", ["a", "abcdb", "ace", "abe", ""]) == Ok(["a", "abcdb", "abe"])
expect accepted("[^0-9]+\\.[a-cx]", ["file.c", "f1.c", "y.x", "y.d"]) == Ok(["file.c", "y.x"])
expect accepted("(a*)*b", ["aaab", "aaa"]) == Ok(["aaab"])
expect accepted("(ab", []) == Err(Unclosed('('))
expect accepted("*", []) == Err(NothingToRepeat)

expect {
	date = matcher("([0-9]+)-([0-9]+)(-.*)?")?
	(date("12-345"), date("1-2-end"), date("1-")) == (Ok(["12", "345"]), Ok(["1", "2", "-end"]), Err(NoMatch))
}

expect accepted("", ["", "a"]) == Ok([""])
expect accepted("[a", []) == Err(Unclosed('['))
