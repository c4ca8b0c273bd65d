# Huffman codes, run lengths and base 64, over a stream of bits.

Bits :: { bytes : List(U8), count : U64 }.{
	empty : Bits
	empty = { bytes: [], count: 0 }

	push : Bits, Bool -> Bits
	push = |{ bytes, count }, is_set| {
		room = if count % 8 == 0 bytes.append(0) else bytes
		mask = if is_set 0x80.U8.shr_zf_wrap((count % 8).to_u8_wrap()) else 0
		{ bytes: room.update(count // 8, |byte| byte.bitwise_or(mask)) ?? [], count: count + 1 }
	}

	of_bytes : List(U8) -> Bits
	of_bytes = |bytes| { bytes, count: bytes.len() * 8 }

	from_iter : Iter(Bool) -> Bits
	from_iter = |bits| bits.fold(empty, push)

	iter : Bits -> Iter(Bool)
	iter = |bits| (0..<bits.count).iter().map(
		|index| (bits.bytes.get(index // 8) ?? 0).shl_wrap((index % 8).to_u8_wrap()) >= 0x80,
	)

	len : Bits -> U64
	len = |bits| bits.count
}

Tree := [Leaf(U8), Fork(Tree, Tree)].{
	of_text : List(U8) -> Try(Tree, [NoSymbols, ..])
	of_text = |bytes| {
		counts = bytes.fold(Dict.empty(), |seen, byte| seen.insert(byte, (seen.get(byte) ?? 0.U64) + 1))
		grow(counts.to_list().map(|(byte, weight)| { weight, order: byte, tree: Leaf(byte) }))
	}

	codes : Tree, List(Bool) -> List((U8, List(Bool)))
	codes = |tree, prefix| match tree {
		Leaf(byte) => [(byte, prefix)]
		Fork(low, high) => low.codes(prefix.append(False)).concat(high.codes(prefix.append(True)))
	}

	encode : Tree, List(U8) -> Try(Bits, [Unknown(U8), ..])
	encode = |tree, bytes| {
		table = Dict.from_list(tree.codes([]))
		Ok(bytes.map_try(|byte| table.get(byte).map_err(|_| Unknown(byte)))?.join().iter().collect())
	}

	decode : Tree, Bits -> List(U8)
	decode = |root, bits| {
		var $at = root
		var $bytes = []
		for bit in bits {
			$at = match $at {
				Fork(low, high) => if bit high else low
				leaf => leaf
			}
			match $at {
				Leaf(byte) => {
					$bytes = $bytes.append(byte)
					$at = root
				}
				Fork(_, _) => {}
			}
		}
		$bytes
	}
}

grow : List({ weight : U64, order : U8, tree : Tree }) -> Try(Tree, [NoSymbols, ..])
grow = |forest| {
	lighter = |a, b| if a.weight == b.weight U8.compare(a.order, b.order) else U64.compare(a.weight, b.weight)
	match forest.sort_with(lighter) {
		[] => Err(NoSymbols)
		[only] => Ok(only.tree)
		[a, b, .. as others] => grow(others.append({ weight: a.weight + b.weight, order: a.order.min(b.order), tree: Fork(a.tree, b.tree) }))
	}
}

runs = |items| List.fold(
	items,
	[],
	|found, item| match found {
		[.. as earlier, (last, count)] if last == item => earlier.append((last, count + 1.U64))
		_ => found.append((item, 1))
	},
)

base64 : Str -> Str
base64 = |text| {
	alphabet = List.from_iter(('A'..='Z').iter().concat(('a'..='z').iter()).concat(('0'..='9').iter())).concat(['+', '/'])
	letter = |six| alphabet.get(six.fold(0, |sum, bit| sum * 2 + (if bit 1 else 0)).shl_wrap((6.U64 - six.len()).to_u8_wrap())) ?? '?'
	letters = List.from_iter(Bits.of_bytes(text.to_utf8()).iter()).chunks_of(6).map(letter)
	Str.from_utf8_lossy(letters.concat(List.repeat('=', (4 - letters.len() % 4) % 4)))
}

squeeze = |text| {
	bytes = Str.to_utf8(text)
	tree = Tree.of_text(bytes)?
	bits = tree.encode(bytes)?
	Ok((bits.len(), Str.from_utf8_lossy(tree.decode(bits))))
}

expect squeeze("abracadabra") == Ok((23, "abracadabra"))
expect squeeze("") == Err(NoSymbols)
expect Tree.of_text(['a', 'b'])?.encode(['c']).map_ok(Bits.len) == Err(Unknown('c'))
expect runs([Up, Up, Down, Up]) == [(Up, 2), (Down, 1), (Up, 1)]
expect runs("zzz".to_utf8()).join_map(|(byte, count)| List.repeat(byte, count)) == ['z', 'z', 'z']
expect ["", "f", "fo", "foobar"].map(base64) == ["", "Zg==", "Zm8=", "Zm9vYmFy"]
