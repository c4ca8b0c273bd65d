# Shortest paths, reachability and a topological order, over any type of node that can be hashed.

Heap(a) := [Empty, Node({ rank : U64, item : a, children : List(Heap(a)) })].{
	merge : Heap(a), Heap(a) -> Heap(a)
	merge = |left, right| match (left, right) {
		(Empty, other) | (other, Empty) => other
		(Node(a), Node(b)) =>
			if a.rank <= b.rank {
				Node({ ..a, children: a.children.append(right) })
			} else {
				Node({ ..b, children: b.children.append(left) })
			}
	}

	push : Heap(a), U64, a -> Heap(a)
	push = |heap, rank, item| merge(heap, Node({ rank, item, children: [] }))

	pop : Heap(a) -> Try((U64, a, Heap(a)), [Exhausted, ..])
	pop = |heap| match heap {
		Empty => Err(Exhausted)
		Node({ rank, item, children }) => Ok((rank, item, children.fold(Empty, merge)))
	}
}

cheapest = |start, is_goal, neighbours| {
	var $frontier = Heap.push(Empty, 0, (start, [start]))
	var $settled = Dict.empty()
	while True {
		(cost, (node, path), $frontier) = $frontier.pop() ? |_| NoRoute
		if is_goal(node) {
			return Ok({ cost, path })
		}
		if !$settled.contains(node) {
			$settled = $settled.insert(node, cost)
			for (next, price) in neighbours(node) {
				$frontier = $frontier.push(cost + price, (next, path.append(next)))
			}
		}
	}
	Err(NoRoute)
}

reachable = |start, neighbours| {
	visit = |seen, node| if seen.contains(node) seen else List.fold(neighbours(node), Set.insert(seen, node), visit)
	visit(Set.empty(), start)
}

in_order = |needs| {
	var $done = []
	var $waiting = needs
	while !List.is_empty($waiting) {
		finished = $done
		(task, _) = $waiting.find_first(|(_, before)| List.all(before, |other| finished.contains(other)))
			? |_| Cycle($waiting.map(|entry| entry.0))
		$done = $done.append(task)
		$waiting = $waiting.drop_if(|(other, _)| other == task)
	}
	Ok($done)
}

Cell := { x : I64, y : I64 }.{
	is_eq : _
	to_hash : _

	plus : Cell, (I64, I64) -> Cell
	plus = |cell, (dx, dy)| { x: cell.x + dx, y: cell.y + dy }
}

terrain =
	\\1191
	\\1#91
	\\1#11
	\\111#

price_at : Cell -> Try(U64, _)
price_at = |cell| {
	row = terrain.split_on("\n").get(cell.y.to_u64_try()?)?
	match row.to_utf8().get(cell.x.to_u64_try()?)? {
		'#' => Err(Wall)
		digit => Ok((digit - '0').to_u64())
	}
}

steps_from : Cell -> List((Cell, U64))
steps_from = |cell| [(1, 0), (0, 1), (-1, 0), (0, -1)].keep_oks(|step| price_at(cell + step).map_ok(|price| (cell + step, price)))

roads : Dict(Str, List((Str, U64)))
roads = Dict.from_list([
	("mill", [("ford", 7), ("inn", 2)]),
	("inn", [("ford", 3), ("keep", 9)]),
	("ford", [("keep", 1)]),
	("isle", [("mill", 1)]),
])

roads_from = |town| roads.get(town) ?? []

expect cheapest("mill", |town| town == "keep", roads_from) == Ok({ cost: 6, path: ["mill", "inn", "ford", "keep"] })
expect cheapest("keep", |town| town == "mill", roads_from) == Err(NoRoute)
expect cheapest(Cell.{ x: 0, y: 0 }, |cell| cell == { x: 3, y: 0 }, steps_from).map_ok(|route| route.cost) == Ok(9)
expect reachable("inn", |town| roads_from(town).map(|road| road.0)) == Set.from_list(["inn", "ford", "keep"])
expect reachable(Cell.{ x: 0, y: 0 }, |cell| steps_from(cell).map(|step| step.0)).len() == 13
expect in_order([("bake", ["mix"]), ("mix", ["buy"]), ("buy", [])]) == Ok(["buy", "mix", "bake"])
expect in_order([("hen", ["egg"]), ("egg", ["hen"]), ("coop", [])]) == Err(Cycle(["hen", "egg"]))
