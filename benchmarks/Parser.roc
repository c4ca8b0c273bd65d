# Parser combinators: closures that capture closures, called once for each byte.
module [main]

size = 400_000u64

byte_if = |wanted|
    |bytes, at|
        when List.get(bytes, at) is
            Ok(byte) if wanted(byte) -> Parsed(byte, at + 1)
            _ -> Failed

map = |parser, change|
    |bytes, at|
        when parser(bytes, at) is
            Parsed(value, next) -> Parsed(change(value), next)
            Failed -> Failed

both = |first, second, join|
    |bytes, at|
        when first(bytes, at) is
            Parsed(left, middle) ->
                when second(bytes, middle) is
                    Parsed(right, next) -> Parsed(join(left, right), next)
                    Failed -> Failed

            Failed -> Failed

fold_from = |parser, bytes, at, total, step|
    when parser(bytes, at) is
        Parsed(value, next) -> fold_from(parser, bytes, next, step(total, value), step)
        Failed -> Parsed(total, at)

many = |parser, start, step| |bytes, at| fold_from(parser, bytes, at, start, step)

repeat = |left, total, step| if left == 0 then total else repeat(left - 1, step(total), step)

main : U64
main =
    text = Str.to_utf8(Str.repeat("12,3456,7,890123,45678,", 10))
    digit = map(byte_if(|byte| byte >= '0' and byte <= '9'), |byte| Num.to_u64(byte - '0'))
    number = many(digit, 0, |total, next| total * 10 + next)
    item = both(number, byte_if(|byte| byte == ','), |value, _| value)
    repeat(
        size,
        1,
        |seed|
            when many(item, seed, |total, next| Num.add_wrap(Num.mul_wrap(total, 31), next))(text, 0) is
                Parsed(total, _) -> total
                Failed -> 0,
    )
