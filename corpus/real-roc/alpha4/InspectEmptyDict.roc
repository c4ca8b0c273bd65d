# Roc alpha4-rolling: Panics in `ir.rs`, on inspecting a dictionary whose key type nothing fixes.
module [main]

main = Dict.from_list([])

expect Inspect.to_str(main) == "{}"
