module [main]

Options r : { width ? U8, fill ? Str }r

pad : Options {} -> Str
pad = |{ width ?? 2, fill ?? " " }| Str.repeat(fill, Num.to_u64(width))

pick = |{ first ?? 3, n }| first + n

both = |r| (pick(r), r == { n: 1 })

main = (pad({}), pad({ width: 1 }), pick({ n: 2, first: 1 }), both({ n: 1 }))
