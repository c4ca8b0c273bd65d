# An interpreter whose functions are closures of the host language.

import Form

Problem : [Unbound(Str), NotCallable, NotANumber, BadForm(Str), DivByZero]

Value := [Number(I64), Items(List(Value)), Function(List(Value) -> Try(Value, Problem))].{
	number : Value -> Try(I64, Problem)
	number = |value| match value {
		Number(n) => Ok(n)
		_ => Err(NotANumber)
	}

	call : Value, List(Value) -> Try(Value, Problem)
	call = |value, arguments| match value {
		Function(run) => run(arguments)
		_ => Err(NotCallable)
	}

	to_str : Value -> Str
	to_str = |value| match value {
		Number(n) => n.to_str()
		Items(items) => "[${Str.join_with(items.map(to_str), ", ")}]"
		Function(_) => "fn"
	}
}

arithmetic = |combine| Value.Function(
	|arguments| match arguments.map_try(Value.number)? {
		[first, .. as others] => others.fold_try(first, combine).map_ok(|n| Number(n))
		[] => Err(BadForm("no operands"))
	},
)

map_items = |arguments| match arguments {
	[function, Value.Items(items)] => Ok(Value.Items(items.map_try(|item| Value.call(function, [item]))?))
	_ => Err(BadForm("map"))
}

prelude : List((Str, Value))
prelude = [
	("+", arithmetic(|a, b| Ok(a + b))),
	("-", arithmetic(|a, b| Ok(a - b))),
	("*", arithmetic(|a, b| Ok(a * b))),
	("/", arithmetic(|a, b| if b == 0 Err(DivByZero) else Ok(a // b))),
	("<", arithmetic(|a, b| Ok(if a < b 1 else 0))),
	("list", Function(|items| Ok(Items(items)))),
	("map", Function(map_items)),
]

evaluate : Form, List((Str, Value)) -> Try(Value, Problem)
evaluate = |form, scope| match form {
	Int(n) => Ok(Number(n))
	Symbol(name) => {
		(_, value) = scope.find_last(|entry| entry.0 == name) ? |_| Unbound(name)
		Ok(value)
	}
	Group([Symbol("if"), test, yes, no]) => evaluate(if evaluate(test, scope)?.number()? != 0 yes else no, scope)
	Group([Symbol("let"), Symbol(name), bound, body]) => evaluate(body, scope.append((name, evaluate(bound, scope)?)))
	Group([Symbol("fn"), Group(parameters), body]) => {
		names = parameters.map(|parameter| parameter.to_str())
		Ok(Function(|arguments| evaluate(body, scope.concat(names.map2(arguments, |name, value| (name, value))))))
	}
	Group([head, .. as operands]) => evaluate(head, scope)?.call(operands.map_try(|operand| evaluate(operand, scope))?)
	Group([]) => Err(BadForm(form.to_str()))
}

run = |text| match Form.read(text) {
	Ok(form) => evaluate(form, prelude).catch(Str.inspect, Value.to_str)
	Err(Unbalanced) => "unbalanced"
}

factorial =
	\\(let fact (fn (self n) (if (< n 2) 1 (* n (self self (- n 1)))))
	\\  (map (fn (n) (fact fact n)) (list 1 5 10)))

expect run("(+ 1 (* 2 3))") == "7"
expect run("(let adder (fn (a) (fn (b) (+ a b))) ((adder 40) 2))") == "42"
expect run(factorial) == "[1, 120, 3628800]"
expect run("(/ 1 0)") == "DivByZero"
expect run("(oops)") == "Unbound(\"oops\")"
expect run("(1 2)") == "NotCallable"
expect run("(+ 1") == "unbalanced"
