Counter := { n : I64 }.{
	bump = |counter, by| Counter.{ n: counter.n + by }
}

adder = |n| |m| n + m

main = {
	steps = [1, 2, 3].map(adder(4))
	steps.fold(Counter.{ n: 0 }, Counter.bump).n
}
