# Bookkeeping: a number type of its own, and errors that gather in open unions.

import Journal
import Money

adjust = |accounts, name, change| {
	balance : Money
	balance = Dict.get(accounts, name) ? |_| NoAccount(name)
	if balance + change < -50 {
		return Err(Overdrawn(name, balance + change))
	}
	Ok(accounts.insert(name, balance + change))
}

post = |var $accounts, entry| match entry {
	Journal.Open(name) if Dict.contains($accounts, name) => Err(OpenedTwice(name))
	Open(name) => Ok($accounts.insert(name, 0))
	Pay({ from, to, amount }) => {
		$accounts = adjust($accounts, from, -amount)?
		for (name, share) in to.map2(amount.shares(to.len().to_i64_wrap()), |a, b| (a, b)) {
			$accounts = adjust($accounts, name, share)?
		}
		Ok($accounts)
	}
}

balances = |text| {
	accounts = Journal.read(text)?.fold_try(Dict.empty(), post)?
	expect accounts.values().sum() == 0
	Ok(accounts.to_list())
}

outcome = |text| match balances(text) {
	Ok(all) => Str.join_with(all.map(|(name, balance)| "${name} ${Str.inspect(balance)}"), ", ")
	Err(problem) => Str.inspect(problem)
}

trip =
	\\; a day out
	\\open north
	\\open south
	\\open west
	\\north > south & west & north: 10
	\\west > south: 0.07

expect outcome(trip) == "north -6.67, south 3.41, west 3.26"
expect outcome("${trip}\nnorth > west: 43.34") == "Overdrawn(\"north\", -50.01)"
expect outcome("${trip}\nnorth > east: 1") == "NoAccount(\"east\")"
expect outcome("${trip}\nopen west") == "OpenedTwice(\"west\")"
expect outcome("a > b: much") == "BadAmount(\"much\")"
expect outcome("hello") == "BadLine(\"hello\")"
expect Money.shares(1.00, 3) == [0.34, 0.33, 0.33]
