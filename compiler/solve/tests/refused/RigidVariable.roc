module []

double : a -> a
double = |x| x + x

equal : a, a -> Bool
equal = |x, y| x == y

outer = |x|
    inner : b -> b
    inner = |_| x
    inner
