module [main]

# A comparison of doors calls Door's derived implementation. Only that one calls `same_size`.
Coin := I8 implements [Eq { is_eq: same_size }]

Door := Coin implements [Eq]

same_size = |@Coin(a), @Coin(b)| Num.abs(a) == Num.abs(b)

main = (@Door(@Coin(3)) == @Door(@Coin(-3)), @Door(@Coin(3)) == @Door(@Coin(4)))

expect main == (Bool.true, Bool.false)
