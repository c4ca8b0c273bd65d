# One lambda is in a set three times, with captures of three types.

Coin := [Heads, Tails].{
	weigh : Coin -> (U64 -> U64)
	weigh = |coin| |base| if coin == Heads base + 1 else base + 2

	is_eq : _
}

Purse := { coins : List(Coin) }.{
	weigh : Purse -> (U64 -> U64)
	weigh = |purse| |base| purse.coins.fold(base, |sum, coin| coin.weigh()(sum))
}

Note := Str.{
	weigh : Note -> (U64 -> U64)
	weigh = |Note.(text)| |base| base + text.count_utf8_bytes()
}

later = |thing| |base| thing.weigh()(base)

scales = [later(Coin.Heads), later(Purse.{ coins: [Heads, Tails] }), later(Note.("fiver"))]

expect scales.map(|scale| scale(10)) == [11, 13, 15]
