module [main]

Stone := I64 -> I64

main =
    coin : Stone -> Stone
    coin = crash("")
    _ = coin(@Stone(|_| 0))
    coin
