# `leaf` and `Boxed(leaf)` have one type, which contains itself until the call makes it a `Shape`.

Shape := [Dot, Boxed(Shape), Row(List(Shape))].{
	is_eq : _
}

framed : Shape -> Shape
framed = |shape| (|change| change(shape))(|leaf| Row([leaf, Boxed(leaf)]))

expect framed(Dot) == Row([Dot, Boxed(Dot)])
