module [main]

Stone := I16

Coin := Stone implements [Eq { is_eq: is_eq_coin }]

is_eq_coin = |_, _| Bool.true

main = crash("") == @Coin(@Stone(0))
