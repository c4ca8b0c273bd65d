# A spreadsheet that computes each cell once, and finds circular references.

import Formula

Sheet : { cells : Dict(Str, Str), known : Dict(Str, Dec), evaluations : U64 }

value_of = |sheet, name, trail| {
	if List.contains(trail, name) {
		return Err(Circular(trail.append(name)))
	}
	match Dict.get(sheet.known, name) {
		Ok(value) => Ok((value, sheet))
		Err(KeyNotFound) => {
			formula = Formula.parse(Dict.get(sheet.cells, name) ?? "0")?
			(value, later) = compute(sheet, formula, trail.append(name))?
			Ok((value, { ..later, known: later.known.insert(name, value), evaluations: later.evaluations + 1 }))
		}
	}
}

compute = |sheet, formula, trail| match formula {
	Formula.Constant(value) => Ok((value, sheet))
	Cell(name) => value_of(sheet, name, trail)
	Apply(operator, left, right) => {
		(a, after_left) = compute(sheet, left, trail)?
		(b, after_right) = compute(after_left, right, trail)?
		Ok((operator.apply(a, b)?, after_right))
	}
	Total(names) => names.fold_try(
		(0, sheet),
		|(sum, so_far), name| value_of(so_far, name, trail).map_ok(|(value, later)| (sum + value, later)),
	)
}

budget : Sheet
budget = {
	cells: Dict.from_list([
		("A1", "12.5"),
		("A2", "A1 * 2 + 1"),
		("B1", "(A1 + A2) / 7"),
		("C1", "A1:B2 - 4 - 10"),
		("D1", "D2 + 1"),
		("D2", "D1"),
		("E1", "1 / B2"),
		("E2", "(1 + 2"),
	]),
	known: Dict.empty(),
	evaluations: 0,
}

show = |name| value_of(budget, name, []).map_ok(|(value, sheet)| (value, sheet.evaluations))

expect show("A2") == Ok((26, 2))
expect show("B1") == Ok((5.5, 3))
expect show("C1") == Ok((30, 5))
expect show("D1") == Err(Circular(["D1", "D2", "D1"]))
expect show("E1") == Err(DivByZero)
expect show("E2") == Err(Syntax("("))
