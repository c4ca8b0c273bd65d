module [same, tagged, fixed]

# --generalize typed

Step a := a -> a

keep = |kept| kept

same = keep(|item| item)

wrapped = keep(@Step(same))

holder = { same }

fixed = keep(Str.trim)

tagged = |tag|
    pair = keep(|item| (tag, item))
    constant = keep(|{}| tag)
    (pair(1u8), pair("a"), constant)
