module [main]

wide = (
    0u128, 1u128, 2u128, 3u128, 4u128, 5u128, 6u128, 7u128, 8u128, 9u128, 10u128, 11u128, 12u128,
    13u128, 14u128, 15u128, 16u128,
)

last = |turns, parts| if turns == 0 then parts.16 else last(turns - 1, parts)

main = (last(1, wide), last(2, wide))
