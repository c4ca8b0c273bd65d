# Values that are returned as given, stored twice, or used by one branch only.
module [main]

longer : Str, Str -> Str
longer = |a, b| if Str.count_utf8_bytes(a) >= Str.count_utf8_bytes(b) then a else b

main =
    (short, long) = (Num.to_str(12u8), Num.to_str(3456u16))
    stored = { one: [long], two: Box.box(long) }
    (longer(short, long), longer(Box.unbox(stored.two), short), stored.one, short)

expect main == ("3456", "3456", ["3456"], "12")
