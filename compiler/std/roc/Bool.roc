## Truth values and equality.
module [Eq, true, false, not, is_eq, is_not_eq]

Eq implements
    is_eq : a, a -> Bool where a implements Eq

true : Bool
true = Bool.true

false : Bool
false = Bool.false

not : Bool -> Bool
not = |value| !value

is_not_eq : a, a -> Bool where a implements Eq
is_not_eq = |a, b| !is_eq(a, b)
