module []

Timer implements
    later : a -> ({} -> U64) where a implements Timer

Clock := U64 implements [Timer { later: clock_later }]
clock_later = |@Clock(ticks)| |{}| ticks

main =
    alarm = later(@Clock(7))
#           ^^^^^
    alarm({})
