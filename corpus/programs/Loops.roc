# Loops that end in time only if lists, strings and dictionaries change in place.
module []

count_primes : U64 -> U64
count_primes = |limit|
    strike = |sieve, index, step| if index < limit then strike(List.set(sieve, index, Bool.false), index + step, step) else sieve
    List.range({ start: At(2), end: Before(limit) })
    |> List.walk(List.repeat(Bool.true, limit), |sieve, n| if List.get(sieve, n) == Ok(Bool.true) then strike(sieve, n * n, n) else sieve)
    |> List.drop_first(2)
    |> List.count_if(|is_prime| is_prime)

expect count_primes(30_000) == 3245

numbers : List U64
numbers = List.range({ start: At(0), end: Length(10_000) })

expect
    bump = |count| Ok((count ?? 0u64) + 1)
    tally = List.walk(numbers, Dict.empty({}), |counts, n| Dict.update(counts, n // 2, bump))
    Dict.len(tally) == 5000 and List.all(Dict.values(tally), |count| count == 2)

expect List.walk(numbers, Set.from_list(numbers), Set.remove) |> Set.is_empty

expect
    step = |state, n| { state & text: Str.concat(state.text, "ab"), seen: List.append(state.seen, n) }
    final = List.walk(numbers, { text: "", seen: [] }, step)
    Str.count_utf8_bytes(final.text) == 2 * List.len(final.seen)

expect
    total = |list, sum|
        when list is
            [] -> sum
            [first, .. as rest] -> total(rest, sum + first)
    total(numbers, 0) == 49_995_000

expect List.sort_asc(List.map(numbers, |n| (n * 7919) % 10_000)) == numbers
