module [main]

# A number's variable keeps its kind where no `Num` shows, and so gets a number's default.
Marked mark := U8

scale : Marked a, Num a -> Num a
scale = |@Marked(_), n| n * 2

doubled = |marked| Num.to_str(scale(marked, 200))

bytes : Marked (Integer Unsigned16)
bytes = @Marked(0)

main = (doubled(@Marked(1)), doubled(bytes))

expect main == ("400", "400")
