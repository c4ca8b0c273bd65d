# A stream that is built two cells at a time has the layout of one that is built cell by cell.

Cells(a) := [End, Cell(a, () -> Cells(a))].{
	take : Cells(a), U64 -> List(a)
	take = |cells, count| match cells {
		Cell(first, rest) if count > 0 => rest().take(count - 1).prepend(first)
		_ => []
	}
}

counting : U8 -> Cells(U8)
counting = |n| Cell(n, || counting(n + 1))

stuttering : U8 -> Cells(U8)
stuttering = |n| Cell(n, || Cell(n, || stuttering(n + 1)))

expect [counting(1), stuttering(1), Cell(9, || counting(0))].map(|cells| cells.take(3)) == [[1, 2, 3], [1, 1, 2], [9, 0, 1]]
