# `Dict` and `Set`: their order, their growth, and keys whose hashes collide.
module []

ages : Dict Str U8
ages = Dict.from_list([("ann", 30), ("bo", 41), ("cy", 52), ("di", 63)])

expect (Dict.len(ages), Dict.is_empty(ages), Dict.is_empty(Dict.clear(ages))) == (4, Bool.false, Bool.true)
expect (Dict.get(ages, "bo"), Dict.get(ages, "ed")) == (Ok(41), Err(KeyNotFound))
expect Dict.contains(ages, "di") and !Dict.contains(Dict.empty({}), "di")
expect Dict.values(Dict.insert(ages, "bo", 0)) == [30, 0, 52, 63]
expect Dict.keys(Dict.remove(ages, "ann")) == ["di", "bo", "cy"]
expect Dict.remove(ages, "ed") == ages
expect Dict.values(Dict.update(ages, "cy", |age| Result.map_ok(age, |n| n + 1))) == [30, 41, 53, 63]
expect Dict.keys(Dict.update(ages, "bo", |_| Err(Missing))) == ["ann", "di", "cy"]
expect Dict.get(Dict.update(ages, "ed", |_| Ok(1)), "ed") == Ok(1)
expect Dict.keys(Dict.keep_if(ages, |(_, age)| age > 40)) == ["di", "bo", "cy"]
expect Dict.keys(Dict.drop_if(ages, |(_, age)| age > 40)) == ["ann"]
expect Dict.get(Dict.map(ages, |name, age| Str.repeat(name, Num.to_u64(age // 20))), "bo") == Ok("bobo")
expect Dict.to_list(Dict.join_map(ages, |name, age| Dict.single(age % 2, name))) == [(0, "cy"), (1, "di")]
expect Dict.walk(ages, "", |names, name, _| Str.concat(names, name)) == "annbocydi"
expect Dict.walk_until(ages, "", |last, name, age| if age > 50 then Break(last) else Continue(name)) == "bo"
expect Dict.values(Dict.insert_all(ages, Dict.single("bo", 1))) == [30, 1, 52, 63]
expect Dict.values(Dict.insert_all(Dict.from_list([("ed", 2), ("bo", 1)]), ages)) == [30, 41, 52, 63, 2]
expect Dict.keys(Dict.keep_shared(ages, Dict.from_list([("di", 63), ("bo", 1), ("ann", 30)]))) == ["di", "ann"]
expect Dict.keys(Dict.remove_all(ages, Dict.single("bo", 0))) == ["ann", "di", "cy"]
expect Dict.from_list(List.reverse(Dict.to_list(ages))) == ages and Dict.insert(ages, "bo", 0) != ages
expect Dict.capacity(Dict.reserve(ages, 100)) >= 104
expect Dict.capacity(Dict.with_capacity(100) |> Dict.insert(1u8, 1u8) |> Dict.release_excess_capacity) < 100

small : Set U8
small = Set.from_list([1, 2, 3, 2])

expect (Set.len(small), Set.is_empty(small), Set.contains(small, 3)) == (3, Bool.false, Bool.true)
expect Set.to_list(small |> Set.insert(4) |> Set.remove(1)) == [4, 2, 3]
expect Set.to_list(Set.union(small, Set.from_list([5, 1]))) == [1, 2, 3, 5]
expect Set.intersection(small, Set.from_list([3, 9])) == Set.single(3)
expect Set.difference(small, Set.from_list([3, 9])) == Set.from_list([2, 1])
expect (Set.to_list(Set.map(small, Num.is_odd)), Set.len(Set.join_map(small, |n| Set.from_list([n, n + 1])))) == ([Bool.true, Bool.false], 4)
expect (Set.keep_if(small, Num.is_even), Set.drop_if(small, Num.is_odd)) == (Set.single(2), Set.single(2))
expect (Set.walk(small, 0, Num.add), Set.walk_until(small, 0, |_, n| Break(n))) == (6, 1)
expect Set.capacity(Set.with_capacity(3) |> Set.insert(1u8) |> Set.reserve(20)) >= 21
expect Set.release_excess_capacity(Set.reserve(small, 50)) == small

# A set's hash does not depend on its order.
expect Set.len(Set.from_list([small, Set.from_list([3, 2, 1]), Set.empty({})])) == 2
expect Set.contains(Set.single(ages), Dict.from_list(List.reverse(Dict.to_list(ages))))
expect Set.len(Set.from_list([{ at: (1u8, -2i128), kind: Wall }, { at: (1, -2), kind: Door(0.5dec) }, { at: (1, -2), kind: Wall }])) == 2

Clumsy := U64 implements [Eq, Hash { hash: hash_clumsy }]

hash_clumsy = |hasher, @Clumsy(n)| Hash.add_u64(hasher, n % 3)

## Inserts sixty keys, removes the even ones, and looks for each.
survivors = |key_of|
    numbers = List.range({ start: At(0u64), end: Before(60) })
    full = Dict.from_list(List.map(numbers, |n| (key_of(n), n)))
    thinned = List.walk(List.keep_if(numbers, Num.is_even), full, |dict, n| Dict.remove(dict, key_of(n)))
    List.keep_oks(numbers, |n| Dict.get(thinned, key_of(n)))

expect survivors(Num.to_str) == List.range({ start: At(1), end: Before(60), step: 2 })
expect survivors(|n| @Clumsy(n)) == List.range({ start: At(1), end: Before(60), step: 2 })
