module []

Weigh implements
    weigh : a -> U64 where a implements Weigh

weightless = |_| 0

scale = |in_orbit| if in_orbit then weightless else weigh
