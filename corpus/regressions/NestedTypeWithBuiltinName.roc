# Inside a type of the program's, `Stream` is not the builtin that rocsmith lacks.
import Pipes

main = Pipes.Stream.{ width: 3 }.width

expect main == 3
# --- Pipes.roc ---
Pipes := {}.{
	Stream := { width : U8 }
}
