# An imported type has the name of a builtin that rocsmith lacks.
import Flow exposing [Stream]

main = match Stream.More(4) {
	Stream.More(n) => n
	Stream.Done => 0
}

expect main == 4
# --- Flow.roc ---
Flow :: [].{
	Stream := [Done, More(U8)]
}
