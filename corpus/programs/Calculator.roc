# Parser combinators under an opaque type, with a record builder, and a recursive tree to evaluate.
module [calculate]

Parser a := List U8 -> Result (a, List U8) [Expected Str]

run = |@Parser(parse), input| parse(input)

succeed : a -> Parser a
succeed = |value| @Parser(|input| Ok((value, input)))

and_then : Parser a, (a -> Parser b) -> Parser b
and_then = |parser, next|
    @Parser(
        |input|
            (value, rest) = run(parser, input)?
            run(next(value), rest),
    )

map = |parser, transform| and_then(parser, |value| succeed(transform(value)))

both : Parser a, Parser b, (a, b -> c) -> Parser c
both = |first, second, combine|
    @Parser(
        |input|
            (a, middle) = try(run, first, input)
            (b, rest) = run(second, middle)?
            Ok((combine(a, b), rest)),
    )

one_of : List (Parser a) -> Parser a
one_of = |parsers|
    @Parser(|input| List.walk(parsers, Err(Expected("a choice")), |found, parser| Result.on_err(found, |_| run(parser, input))))

byte : Str, (U8 -> Bool) -> Parser U8
byte = |name, accepts|
    @Parser(
        |input|
            when input is
                [first, .. as rest] if accepts(first) -> Ok((first, rest))
                _ -> Err(Expected(name)),
    )

symbol = |wanted| byte(Str.from_utf8_lossy([wanted]), |found| found == wanted)

many : Parser a -> Parser (List a)
many = |parser|
    collect = |values, input|
        when run(parser, input) is
            Ok((value, rest)) -> collect(List.append(values, value), rest)
            Err(_) -> Ok((values, input))
    @Parser(|input| collect([], input))

Expr : [Number Dec, Apply U8 Expr Expr]

number : Parser Expr
number =
    digit = byte("a digit", |c| c >= '0' and c <= '9')
    both(digit, many(digit), |first, rest| List.prepend(rest, first))
    |> map(|digits| Number(List.walk(digits, 0, |n, c| n * 10 + Num.to_frac(c - '0'))))

chain : Parser Expr, List U8 -> Parser Expr
chain = |operand, operators|
    tail = { both <- operator: one_of(List.map(operators, symbol)), right: operand }
    both(operand, many(tail), |first, rest| List.walk(rest, first, |left, { operator, right }| Apply(operator, left, right)))

expression : {} -> Parser Expr
expression = |{}|
    inner = @Parser(|input| run(expression({}), input))
    group = { both <- _: symbol('('), value: inner, _: symbol(')') } |> map(.value)
    one_of([group, number]) |> chain(['*', '/']) |> chain(['+', '-'])

evaluate : Expr -> Result Dec [DivByZero]err
evaluate = |expr|
    when expr is
        Number(n) -> Ok(n)
        Apply('+', a, b) -> Ok(evaluate(a)? + evaluate(b)?)
        Apply('-', a, b) -> Ok(evaluate(a)? - evaluate(b)?)
        Apply('*', a, b) -> Ok(evaluate(a)? * evaluate(b)?)
        Apply(_, a, b) -> Num.div_checked(evaluate(a)?, evaluate(b)?)

calculate = |text|
    when run(expression({}), Str.to_utf8(Str.replace_each(text, " ", ""))) is
        Ok((expr, [])) -> evaluate(expr)
        Ok((_, rest)) -> Err(Trailing(Str.from_utf8_lossy(rest)))
        Err(Expected(what)) -> Err(Expected(what))

expect calculate("2 * (3 + 4) - 10 / 4") == Ok(11.5)
expect calculate("1 / (2 - 2)") == Err(DivByZero)
expect calculate("1 + 2 )") == Err(Trailing(")"))
expect calculate("x") == Err(Expected("a digit"))
