Say has say : a -> (b -> Str) | a has Say, b has Name
Name has name : b -> Str | b has Name

Parrot := {}
say = \@Parrot {} -> name
#^

Polly := {}
name = \@Polly {} -> "Polly"

main = (say (@Parrot {})) (@Polly {})
#       ^^^
