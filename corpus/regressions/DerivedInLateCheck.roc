# A method is derived while a use that waited for a later definition is checked.
import Base

main = Base.Stone.{}.score()

expect main == 1
# --- Base.roc ---
Base :: [].{
	Stone := {}.{
		Coin := U64.{
			score = |x| Door.(Str.inspect(x).count_utf8_bytes()).score()
		}
		score = |_| Coin.(0).score()
	}
	Door := U64.{
		score = |Door.(n)| n
	}
}
