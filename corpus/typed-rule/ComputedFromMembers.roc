# --generalize typed
# Only region 2 of `gauge` shows in the type of `measure`, and computing it dispatches on that type.
module [main]

Gauge implements
    gauge : U64 -> (a -> U64) where a implements Gauge

Rod := U64 implements [Gauge { gauge: gauge_rod }]
gauge_rod = |offset|
    dbg("rod")
    |@Rod(length)| length + offset

Note := Str implements [Gauge { gauge: gauge_note }]
gauge_note = |offset|
    dbg("note")
    padding = Str.repeat(" ", offset)
    |@Note(text)| Str.count_utf8_bytes(Str.concat(text, padding))

measure = gauge(10)

total = |offset|
    nearby : a -> U64 where a implements Gauge
    nearby = gauge(offset)
    all = |items| List.sum(List.map(items, nearby))
    all([@Rod(1), @Rod(2)]) + all([@Note("four")])

show = Inspect.to_str

main = (measure(@Rod(5)), measure(@Note("abc")), total(100), show(1u8), show([Bool.true]))

expect main == (15, 13, 307, "1", "[Bool.true]")
