# --generalize typed
# A computed function may be exposed, since it has no weak variable.
module [main]

import Tools

main = (Tools.boxed(1u8), Tools.boxed("one"), Tools.next(254u8), Tools.next(0.5f64))

expect main.0 == [1] and main.1 == ["one"] and main.2 == 255
# --- Tools.roc ---
module [boxed, next]

boxed = List.single

adding = |step| |n| n + step

next = adding(1)
