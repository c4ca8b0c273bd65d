module [main]

# A number's argument is a type without values, so a list of it is empty and can be compared.
halve : Frac a, List a -> Frac a where a implements Eq
halve = |x, none| if none == [] then x / 2 else x

count : Int a, List a -> U64
count = |_, none| List.len(none)

main = (halve(3, []), count(1u8, []), count(1i8, []))

expect main == (1.5, 0, 0)
