# Two closures with one source and no captures differ in the type whose method they call.

Metre := {}.{
	symbol : () -> Str
	symbol = || "m"
}

Second := {}.{
	symbol : () -> Str
	symbol = || "s"
}

labeller : unit -> (U8 -> Str) where [unit.symbol : () -> Str]
labeller = |_| |amount| {
	Unit : unit
	"${amount.to_str()} ${Unit.symbol()}"
}

expect [labeller(Metre.{}), labeller(Second.{})].map(|label| label(3)) == ["3 m", "3 s"]
