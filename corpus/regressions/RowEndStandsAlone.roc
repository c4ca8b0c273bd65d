module [main]

# A variable that ends a row may also stand alone, or be passed through an alias or an opaque type.

Counted r : { count : I64 }r
Trail r : [Start, Step (Counted r) r (Trail r)]
Sealed r := Counted r
Parcel r : Sealed r

others : a, Counted a -> a
others = |rest, _| rest

total : Trail a -> I64
total = |trail|
    when trail is
        Start -> 0
        Step(here, _, before) -> here.count + total(before)

bump : Parcel a -> Sealed a
bump = |@Sealed(inside)| @Sealed({ inside & count: inside.count + 1 })

open : Sealed { label : Str } -> Str
open = |@Sealed({ count, label })| "${label}${Num.to_str(count)}"

either : a, [Neither]a -> a
either = |tag, _| if tag == tag then tag else crash("unequal to itself")

main =
    box = { count: 4, label: "box" }
    (
        others({ label: "lid" }, box).label,
        total(Step(box, { label: "a" }, Step(box, { label: "b" }, Start))),
        open(bump(@Sealed(box))),
        either(Left(1), Neither),
    )

expect main == ("lid", 8, "box5", Left(1))
