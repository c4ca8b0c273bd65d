## An amount in cents, written as a decimal literal.
Money :: { cents : I64 }.{
	is_eq : _

	from_numeral : Numeral -> Try(Money, [InvalidNumeral(Str)])
	from_numeral = |numeral| match Dec.from_numeral(numeral) {
		Ok(amount) => from_dec(amount).map_err(|_| InvalidNumeral("too much"))
		Err(_) => Err(InvalidNumeral("not an amount"))
	}

	from_dec : Dec -> Try(Money, [TooMuch, ..])
	from_dec = |amount| Ok({ cents: (amount * 100).round_to_i64_try() ? |_| TooMuch })

	default : () -> Money
	default = || { cents: 0 }

	plus : Money, Money -> Money
	plus = |a, b| { cents: a.cents + b.cents }

	negate : Money -> Money
	negate = |money| { cents: -money.cents }

	is_lt : Money, Money -> Bool
	is_lt = |a, b| a.cents < b.cents

	## The first shares take the cents that are left over.
	shares : Money, I64 -> List(Money)
	shares = |money, count| (0..<count)
		.iter()
		.map(|index| Money.{ cents: money.cents // count + (if index < money.cents % count 1 else 0) })
		.collect()

	to_inspect : Money -> Str
	to_inspect = |{ cents }| {
		sign = if cents < 0 "-" else ""
		fraction = (cents.abs() % 100 + 100).to_str().drop_prefix("1")
		"${sign}${(cents.abs() // 100).to_str()}.${fraction}"
	}
}
