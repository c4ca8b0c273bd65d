module [main]

main = List.map([(1u8, 2u128, 3u64)], .1)
