# The first branch gives a bare tag, and only the second says of which nominal type.
Lamp := [Dark, Lit].{
	code = |lamp| match lamp {
		Lamp.Dark => 0.U8
		Lamp.Lit => 1
	}
}

light : U8 -> Lamp
light = |_| Lit

main = (if Bool.False {
	Dark
} else light(match 1.U8 { n => n }.plus(1))).code()

expect main == 1
