# Parser combinators, and a reader of configuration files that is built from them.

Parser(a) :: { run : List(U8) -> Try({ value : a, rest : List(U8) }, [Expected(Str)]) }.{
	succeed : a -> Parser(a)
	succeed = |value| { run: |rest| Ok({ value, rest }) }

	byte_if : Str, (U8 -> Bool) -> Parser(U8)
	byte_if = |label, test| {
		run: |input| match input {
			[value, .. as rest] if test(value) => Ok({ value, rest })
			_ => Err(Expected(label))
		},
	}

	word : Str -> Parser(Str)
	word = |text| {
		run: |input| {
			bytes = text.to_utf8()
			if input.starts_with(bytes) {
				Ok({ value: text, rest: input.drop_first(bytes.len()) })
			} else {
				Err(Expected(text))
			}
		},
	}

	map : Parser(a), (a -> b) -> Parser(b)
	map = |parser, change| map2(parser, succeed({}), |value, _| change(value))

	map2 : Parser(a), Parser(b), (a, b -> c) -> Parser(c)
	map2 = |first, second, combine| {
		run: |input| {
			left = (first.run)(input)?
			right = (second.run)(left.rest)?
			Ok({ value: combine(left.value, right.value), rest: right.rest })
		},
	}

	then : Parser(a), Parser(b) -> Parser(b)
	then = |first, second| map2(first, second, |_, kept| kept)

	skip : Parser(a), Parser(b) -> Parser(a)
	skip = |first, second| map2(first, second, |kept, _| kept)

	otherwise : Parser(a), Parser(a) -> Parser(a)
	otherwise = |first, second| { run: |input| (first.run)(input).on_err(|_| (second.run)(input)) }

	lazy : (() -> Parser(a)) -> Parser(a)
	lazy = |make| { run: |input| (make().run)(input) }

	many : Parser(a) -> Parser(List(a))
	many = |parser| {
		run: |input| {
			var $rest = input
			var $values = []
			while True {
				match (parser.run)($rest) {
					Ok({ value, rest }) => {
						$values = $values.append(value)
						$rest = rest
					}
					Err(_) => {
						break
					}
				}
			}
			Ok({ value: $values, rest: $rest })
		},
	}

	some : Parser(a) -> Parser(List(a))
	some = |parser| map2(parser, many(parser), |head, tail| tail.prepend(head))

	separated : Parser(a), Parser(b) -> Parser(List(a))
	separated = |item, separator|
		map2(item, many(then(separator, item)), |head, tail| tail.prepend(head))->otherwise(succeed([]))

	parse : Parser(a), Str -> Try(a, [Expected(Str), Leftover(Str), ..])
	parse = |parser, text| match (parser.run)(text.to_utf8()) {
		Ok({ value, rest: [] }) => Ok(value)
		Ok({ rest, .. }) => Err(Leftover(Str.from_utf8_lossy(rest)))
		Err(Expected(what)) => Err(Expected(what))
	}
}

Setting := [Number(U64), Text(Str), Flag(Bool), Several(List(Setting))].{
	to_str : Setting -> Str
	to_str = |setting| match setting {
		Number(n) => n.to_str()
		Text(text) => "'${text}'"
		Flag(is_on) => if is_on "on" else "off"
		Several(all) => "(${Str.join_with(all.map(to_str), " ")})"
	}
}

token = |parser| parser.skip(Parser.byte_if("a space", |byte| byte == ' ' or byte == '\n').many())

sign = |text| token(Parser.word(text))

number = Parser.byte_if("a digit", |byte| byte >= '0' and byte <= '9')
	.some()
	.map(|digits| digits.fold(0, |sum, digit| sum * 10 + (digit - '0').to_u64()))

name = Parser.byte_if("a letter", |byte| byte >= 'a' and byte <= 'z').some().map(Str.from_utf8_lossy)

quoted = Parser.word("\"")
	.then(Parser.byte_if("text", |byte| byte != '"').many())
	.skip(Parser.word("\""))
	.map(Str.from_utf8_lossy)

setting : () -> Parser(Setting)
setting = || token(
	number.map(|n| Setting.Number(n))
		.otherwise(quoted.map(|text| Text(text)))
		.otherwise(Parser.word("yes").map(|_| Flag(True)))
		.otherwise(Parser.word("no").map(|_| Flag(False)))
		.otherwise(sign("[").then(Parser.lazy(setting).separated(sign(","))).skip(sign("]")).map(|all| Several(all))),
)

read_config = |text| {
	entry = { key: token(name).skip(sign("=")), value: setting() }.Parser
	entries = entry.many().parse(text)?
	Ok(entries.map(|{ key, value }| "${key}:${value.to_str()}"))
}

expect read_config("") == Ok([])
expect read_config("port = 8080\nhost = \"local\"") == Ok(["port:8080", "host:'local'"])
expect read_config("grid = [[1, 2], [], [yes, no]]") == Ok(["grid:((1 2) () (on off))"])
expect read_config("a = 1 B") == Err(Leftover("B"))
expect number.parse("x") == Err(Expected("a digit"))
