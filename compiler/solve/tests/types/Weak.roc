module []

# Nothing fixes these.
sum = 1 + 2
ratio = 1 / 3
empty = []
colour = Teal
point = { x: 1, y: 0.5 }

# A later use fixes these, for every use.
count = 1 + 2
make = |{}| |x| x
same = make({})

partly : List _
partly = []

main = (count + 1u16, same("text"), List.append(partly, Bool.true))
