module []

Lens implements
    focus : l -> (s -> U64) where l implements Lens, s implements Scene

Scene implements
    depth : s -> U64 where s implements Scene

# Two variables stay apart in one set.
either = |first, a, b| if first then focus(a) else focus(b)

# One variable, twice, is shown once.
same = |first, a| if first then focus(a) else focus(a)
