## The contents of a cell.
Formula := [Constant(Dec), Cell(Str), Apply(Operator, Formula, Formula), Total(List(Str))].{
	Operator := [Add, Subtract, Multiply, Divide].{
		apply = |operator, a, b| match operator {
			Add => Ok(Dec.plus(a, b))
			Subtract => Ok(a - b)
			Multiply => Ok(a * b)
			Divide => if b == 0 Err(DivByZero) else Ok(a / b)
		}
	}

	parse : Str -> Try(Formula, [Syntax(Str), ..])
	parse = |text| match climb(words(text), 0)? {
		(formula, []) => Ok(formula)
		(_, [extra, ..]) => Err(Syntax(extra))
	}
}

words = |text| ["+", "-", "*", "/", "(", ")", ":"]
	.fold(text, |spaced, sign| Str.replace_each(spaced, sign, " ${sign} "))
	.split_on(" ")
	.keep_if(|word| word != "")

binding = |word| match word {
	"+" => Ok((Formula.Operator.Add, 1.U8))
	"-" => Ok((Subtract, 1))
	"*" => Ok((Multiply, 2))
	"/" => Ok((Divide, 2))
	_ => Err(NoOperator)
}

climb : List(Str), U8 -> Try((Formula, List(Str)), [Syntax(Str), ..])
climb = |tokens, floor| {
	(first, after) = operand(tokens)?
	var $left = first
	var $rest = after
	while True {
		match binding($rest.first() ?? "") {
			Ok((operator, power)) if power > floor => {
				(right, $rest) = climb($rest.drop_first(1), power)?
				$left = Apply(operator, $left, right)
			}
			_ => break
		}
	}
	Ok(($left, $rest))
}

operand : List(Str) -> Try((Formula, List(Str)), [Syntax(Str), ..])
operand = |tokens| match tokens {
	["(", .. as inside] => match climb(inside, 0)? {
		(inner, [")", .. as rest]) => Ok((inner, rest))
		_ => Err(Syntax("("))
	}
	[first, ":", last, .. as rest] => match (first.to_utf8(), last.to_utf8()) {
		([left, top], [right, bottom]) => {
			var $cells = []
			for column in left..=right {
				for row in top..=bottom {
					$cells = $cells.append(Str.from_utf8_lossy([column, row]))
				}
			}
			Ok((Total($cells), rest))
		}
		_ => Err(Syntax(":"))
	}
	[word, .. as rest] => Ok((Dec.from_str(word).catch(|_| Formula.Cell(word), |value| Constant(value)), rest))
	[] => Err(Syntax("the end"))
}
