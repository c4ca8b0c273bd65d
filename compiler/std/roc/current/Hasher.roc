## Hashing, as the shared hash table does it.

Hasher :: { mixer : Shared.Table.Mixer }.{
	# each Xx in numbers
	write_xx : Hasher, Xx -> Hasher
	write_xx = |hasher, n| mix_number(hasher, n)
	# end

	write_bool : Hasher, Bool -> Hasher
	write_bool = |hasher, value| write_u8(hasher, if value 1 else 0)

	write_bytes : Hasher, List(U8) -> Hasher
	write_bytes = |hasher, bytes| { mixer: Shared.Table.add_bytes(hasher.mixer, bytes) }

	write_str : Hasher, Str -> Hasher
	write_str = |hasher, text| write_bytes(hasher, Prim.str_to_bytes(text))
}

mix_number : Hasher, Num(a) -> Hasher
mix_number = |hasher, n| { mixer: Shared.Arithmetic.mix(hasher.mixer, n) }

hash_of : a -> U64 where [a.to_hash : a, Hasher -> Hasher]
hash_of = |value| Shared.Table.complete(value.to_hash(Hasher.{ mixer: Shared.Table.seed }).mixer)

hash_in_any_order : Hasher, List(a), (a -> U64) -> Hasher
hash_in_any_order = |hasher, items, hash| Hasher.write_u64(hasher, List.fold(items, 0, |sum, item| Prim.add(sum, hash(item))))
