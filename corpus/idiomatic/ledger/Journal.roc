import Money

## One line of a journal.
Journal := [Open(Str), Pay({ from : Str, to : List(Str), amount : Money })].{
	read_line = |line| match line {
		"open ${name}" => Ok(Journal.Open(name))
		"${from}>${to}:${written}" => {
			exact = Dec.from_str(written.trim()) ? |_| BadAmount(written.trim())
			amount = Money.from_dec(exact)?
			Ok(Pay({ from: from.trim(), to: to.split_on("&").map(Str.trim), amount }))
		}
		_ => Err(BadLine(line))
	}

	read = |text| Str.split_on(text, "\n").drop_if(|line| line.is_empty() or line.starts_with(";")).map_try(read_line)
}
