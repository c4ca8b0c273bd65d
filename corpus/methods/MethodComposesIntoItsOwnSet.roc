# Nothing is recursive, yet the set of `run` holds a closure that captures that set.

Step := { run : I64 -> I64 }.{
	then : Step, Step -> Step
	then = |first, second| { run: |n| (second.run)((first.run)(n)) }

	apply : Step, I64 -> I64
	apply = |step, n| (step.run)(n)
}

with_composition = |a, b| [a, a.then(b), b.then(a).then(b)]

expect with_composition(Step.{ run: |n| n + 1 }, Step.{ run: |n| n * 3 }).map(|step| step.apply(2)) == [3, 9, 21]
