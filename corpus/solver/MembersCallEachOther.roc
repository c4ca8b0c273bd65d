module [main]

# The cycle closes only through the ability, and passes a closure round.
Serve implements
    serve : p, U64, (U64 -> U64) -> U64 where p implements Serve

Left := {} implements [Serve { serve: from_left }]
from_left = |@Left({}), n, score| if n == 0 then score(0) else serve(@Right({}), n - 1, |x| score(x) + 1)

Right := {} implements [Serve { serve: from_right }]
from_right = |@Right({}), n, score| if n == 0 then score(0) else serve(@Left({}), n - 1, |x| score(x) * 2)

main = serve(@Left({}), 4, |x| x)

expect main == 6
