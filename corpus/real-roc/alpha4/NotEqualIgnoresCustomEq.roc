# Roc alpha4-rolling: Panics in `compare.rs`: "cannot compare closures", although the type has its
# own `is_eq`.
module [main]

Door := Result (Box ({} -> Bool) -> Box ({} -> Bool)) U32 implements [Eq { is_eq: is_eq_door }]

is_eq_door = |_, @Door(_)| Bool.true

main = @Door(Err(0u32)) != @Door(Err(0u32))

expect main == Bool.false
