# Text layout: groups that break when they do not fit, justified paragraphs, and tables.

Doc := [Text(Str), Break(Str), Nest(U64, Doc), Join(List(Doc)), Group(Doc)].{
	from_quote : Str -> Try(Doc, [BadQuotedBytes(Str)])
	from_quote = |text| Ok(Text(text))

	plus : Doc, Doc -> Doc
	plus = |left, right| Join([left, right])

	flat_width : Doc -> U64
	flat_width = |doc| match doc {
		Text(text) | Break(text) => text.count_utf8_bytes()
		Nest(_, inner) | Group(inner) => inner.flat_width()
		Join(parts) => parts.map(flat_width).sum()
	}

	bracketed : Doc, List(Doc), Doc -> Doc
	bracketed = |opening, items, closing| {
		inside = Join(items.intersperse(Doc.Text(",") + Break(" ")))
		Group(opening + Nest(2, Doc.Break("") + inside) + Break("") + closing)
	}

	render : Doc, U64 -> List(Str)
	render = |doc, width| {
		var $lines = []
		var $line = Str.with_capacity(width)
		var $stack = [{ doc, indent: 0, is_flat: Bool.False }]
		while !$stack.is_empty() {
			top = match $stack.last() {
				Ok(frame) => frame
				Err(ListWasEmpty) => crash "the stack is not empty"
			}
			$stack = $stack.drop_last(1)
			match top.doc {
				Break(_) if !top.is_flat => {
					$lines = $lines.append($line)
					$line = spaces(top.indent)
				}
				Text(text) | Break(text) => {
					$line = $line.concat(text)
				}
				Nest(more, inner) => {
					$stack = $stack.append({ ..top, doc: inner, indent: top.indent + more })
				}
				Join(parts) => {
					for part in parts.iter_rev() {
						$stack = $stack.append({ ..top, doc: part })
					}
				}
				Group(inner) => {
					$stack = $stack.append({ ..top, doc: inner, is_flat: $line.count_utf8_bytes() + inner.flat_width() <= width })
				}
			}
		}
		$lines.append($line)
	}
}

spaces = |count| Str.repeat(" ", count)

call : Str, List(Doc) -> Doc
call = |name, arguments| Doc.Text(name) + Doc.bracketed("(", arguments, ")")

fill = |text, width| Str.split_on(text, " ").fold(
	[],
	|lines, word| match lines {
		[.. as earlier, last] if Str.join_with(last, " ").count_utf8_bytes() + word.count_utf8_bytes() < width => earlier.append(last.append(word))
		_ => lines.append([word])
	},
)

justify : List(Str), U64 -> Str
justify = |words, width| {
	gaps = words.len() - 1
	room = width - words.map(Str.count_utf8_bytes).sum()
	padded = |word, index| if index == gaps word else Str.concat(word, spaces(room // gaps + (if index < room % gaps 1 else 0)))
	Str.join_with(words.map_with_index(padded), "")
}

table = |rows, alignments| {
	widths = List.fold(rows, List.map(alignments, |_| 0), |widest, row| widest.map2(row, |old, cell| Str.count_utf8_bytes(cell).max(old)))
	pad = |cell, width, alignment| {
		room = width - Str.count_utf8_bytes(cell)
		match alignment {
			Left => "${cell}${spaces(room)}"
			Right => "${spaces(room)}${cell}"
			Centre => "${spaces(room // 2)}${cell}${spaces(room - room // 2)}"
		}
	}
	rows.map(|row| Str.join_with(List.map3(row, widths, alignments, pad), "|"))
}

sample = call("draw", [call("at", ["10", "20"]), "colour", call("size", ["3"])])

expect sample.render(40) == ["draw(at(10, 20), colour, size(3))"]
expect sample.render(20) == ["draw(", "  at(10, 20),", "  colour,", "  size(3)", ")"]
expect sample.render(9).take_first(4) == ["draw(", "  at(", "    10,", "    20"]
expect fill("a bb ccc dddd e ff", 9).map(|words| justify(words, 9)) == ["a  bb ccc", "dddd e ff"]
expect table([["item", "n", "ok"], ["ink", "120", "maybe"]], [Left, Right, Centre]) == ["item|  n| ok  ", "ink |120|maybe"]
expect sample.flat_width() == 33
expect fill("unbreakable words", 4) == [["unbreakable"], ["words"]]
