## The text of a program, as nested lists.
Form := [Int(I64), Symbol(Str), Group(List(Form))].{
	read = |text| {
		tokens = text.replace_each("(", " ( ").replace_each(")", " ) ").replace_each("\n", " ").split_on(" ").drop_if(Str.is_empty)
		(form, rest) = read_one(tokens)?
		if rest.is_empty() Ok(form) else Err(Unbalanced)
	}

	to_str : Form -> Str
	to_str = |form| match form {
		Int(n) => n.to_str()
		Symbol(name) => name
		Group(forms) => "(${Str.join_with(forms.map(to_str), " ")})"
	}
}

read_one : List(Str) -> Try((Form, List(Str)), [Unbalanced, ..])
read_one = |tokens| match tokens {
	[] | [")", ..] => Err(Unbalanced)
	["(", .. as inside] => {
		var $rest = inside
		var $forms = []
		while $rest.first() != Ok(")") {
			(form, $rest) = read_one($rest)?
			$forms = $forms.append(form)
		}
		Ok((Group($forms), $rest.drop_first(1)))
	}
	[atom, .. as rest] => Ok((I64.from_str(atom).map_ok(|n| Form.Int(n)) ?? Symbol(atom), rest))
}

expect Form.read("(a (1 -2) ())").map_ok(Form.to_str) == Ok("(a (1 -2) ())")
