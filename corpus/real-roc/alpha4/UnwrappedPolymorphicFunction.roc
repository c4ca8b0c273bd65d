# Roc alpha4-rolling: Keeps the variables of an annotation rigid where its value is unwrapped.
module [main]

Stone a b := a, (b -> U64), List b, (a -> U64) -> (F32 -> F32) where a implements Hash

adjust : Stone a b where a implements Hash
adjust = @Stone(|_, _, items, _| |_| Num.to_frac(List.len(items)))

main =
    @Stone(f) = adjust
    _ = f(0u64, |n| n, [], |_| 1u64)
    0f32

expect Num.is_zero(main)
