# A format of a program's own, which is shown the names of a record's fields.

Words := [Words].{
	rename_field : Words, Str -> Str
	rename_field = |_, name| name.with_ascii_uppercased()

	parse_str : Words, List(Str) -> Try({ value : Str, rest : List(Str) }, [Ended, ..])
	parse_str = |_, words| match words {
		[value, .. as rest] => Ok({ value, rest })
		[] => Err(Ended)
	}

	parse_record_start : Words, List(Str) -> Try([Counted({ len : U64, rest : List(Str) }), Uncounted(List(Str))], [Ended, ..])
	parse_record_start = |_, words| Ok(Counted({ len: words.len() // 2, rest: words }))

	parse_record_field = |_, fields, words| match words {
		[key, .. as rest] => {
			size = Str.count_utf8_bytes(key)
			fits = size >= fields.shortest_name() and size <= fields.longest_name()
			named = List.from_iter(fields.for_size(size)).find_first(|field| fits and field.name() == key)
			Ok(named.catch(|_| TryField({ name: key, rest }), |field| Field({ field, rest })))
		}
		[] => Ok(Done([]))
	}

	parse_record_after_field : Words, List(Str) -> Try([Continue(List(Str)), Done(List(Str))], [Ended, ..])
	parse_record_after_field = |_, words| Ok(Continue(words))

	skip_record_field : Words, List(Str) -> Try(List(Str), [Ended, ..])
	skip_record_field = |_, words| Ok(words.drop_first(1))
}

read : Str -> Try(a, err) where [a.parser_for : Words -> (List(Str) -> Try({ value : a, rest : List(Str) }, err))]
read = |text| {
	Value : a
	Ok(Value.parser_for(Words.Words)(text.split_on(" "))?.value)
}

address : Str -> Try({ town : Str, street : Str }, _)
address = |text| read(text)

expect address("TOWN Ely NUMBER 4 STREET Fore") == Ok({ town: "Ely", street: "Fore" })
expect address("TOWN Ely") == Err(MissingRequiredField("STREET"))
