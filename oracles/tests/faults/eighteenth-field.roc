module [main]

wide = {
    a: 0u8, b: 1u8, c: 2u8, d: 3u8, e: 4u8, f: 5u8, g: 6u8, h: 7u8, i: 8u8, j: 9u8, k: 10u8,
    l: 11u8, m: 12u8, n: 13u8, o: 14u8, p: 15u8, q: 16u8, r: 17u8, s: 18u8,
}

main = List.map([wide], .r)
