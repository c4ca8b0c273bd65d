# JSON in and out: derived parsers and encoders, with custom ones nested in them.

Isbn :: { digits : Str }.{
	is_eq : _

	from_str : Str -> Isbn
	from_str = |text| { digits: text.replace_each("-", "") }

	encoder_for : encoding -> (Isbn, state -> Try(state, err)) where [encoding.encode_str : Str, state -> Try(state, err)]
	encoder_for = |_| |isbn, state| {
		Encoding : encoding
		Encoding.encode_str(isbn.digits, state)
	}

	parser_for : encoding -> (state -> Try({ value : Isbn, rest : state }, [InvalidJson(Str)]))
		where [encoding.parse_str : encoding, state -> Try({ value : Str, rest : state }, [InvalidJson(Str)])]
	parser_for = |encoding| |state| {
		parsed = encoding.parse_str(state)?
		Ok({ value: from_str(parsed.value), rest: parsed.rest })
	}
}

Format : [Paper(U16), Audio(U8, U8), Online]

Book : { title : Str, authors : List(Str), format : Format, price : (Str, U32), series : Try(Str, [Missing]) }

stock =
	\\[ { "title": "Odes \\u00e0 \\"Nobody\\"", "authors": ["A"], "ignored": [1, {"x": null}],
	\\    "format": {"Paper": 96}, "price": ["EUR", 900] },
	\\  { "title": "One", "authors": ["A", "B"], "series": "Saga",
	\\    "format": {"Audio": [7, 30]}, "price": ["EUR", 1500] },
	\\  { "title": "Two", "authors": ["B"], "series": "Saga",
	\\    "format": "Online", "price": ["GBP", 400] } ]

load : Str -> Try(List(Book), _)
load = |text| Json.parse(text)

## Half the price, for the books of one series.
on_sale : List(Book), Str -> List(Book)
on_sale = |books, series| books.map(
	|book| match book.series {
		Ok(name) if name == series => { ..book, price: (book.price.0, book.price.1 // 2) }
		_ => book
	},
)

tally = |entries| entries.fold(Dict.empty(), |sums, (key, amount)| sums.update(key, |old| Ok((old ?? 0) + amount)))

describe : Book -> Str
describe = |book| {
	extent = match book.format {
		Paper(pages) => "${pages.to_str()} pages"
		Audio(hours, minutes) => "${hours.to_str()}h${minutes.to_str()}"
		Online => "online"
	}
	"${book.title} (${book.series ?? "alone"}, ${extent})"
}

report = |text| {
	books = load(text)?
	Ok(
		Json.to_str({
			count: books.len(),
			first: books.first()?.format,
			value: tally(books.map(|book| book.price)),
			written: tally(books.join_map(|book| book.authors.map(|author| (author, 1.U8)))),
		}),
	)
}

Member : { member_id : U32, full_name : Str, last_loan : Try(Isbn, [Null]) }

read_member : Str -> Try(Member, _)
read_member = |text| Json.parser_camel()(text)

expect load(stock).map_ok(|books| books.map(describe))
	== Ok(["Odes à \"Nobody\" (alone, 96 pages)", "One (Saga, 7h30)", "Two (Saga, online)"])

expect report(stock) == Ok("{\"count\":3,\"first\":{\"Paper\":96},\"value\":{\"EUR\":2400,\"GBP\":400},\"written\":{\"A\":2,\"B\":2}}")

expect {
	books = on_sale(load(stock)?, "Saga")
	load(Json.to_str(books))? == books
}

expect report("[]") == Err(ListWasEmpty)
expect report("[{}]") == Err(MissingRequiredField("authors"))
expect report("[").is_err()

expect read_member("{\"memberId\": 7, \"fullName\": \"N\", \"lastLoan\": null}") == Ok({ member_id: 7, full_name: "N", last_loan: Err(Null) })

expect {
	member = read_member("{\"memberId\": 7, \"fullName\": \"N\", \"lastLoan\": \"1-2\"}")?
	Json.to_str(member) == "{\"full_name\":\"N\",\"last_loan\":\"12\",\"member_id\":7}"
}

expect Json.to_str([Isbn.from_str("9-8"), Isbn.from_str("")]) == "[\"98\",\"\"]"

expect load(stock).map_ok(|books| on_sale(books, "Saga").map(|book| book.price.1)) == Ok([900, 750, 200])
expect load("[]") == Ok([])
