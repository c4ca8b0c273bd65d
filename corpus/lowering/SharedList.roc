# Updating a list that is used again must leave the old one as it was.
module [main]

main =
    words = List.map([1u8, 2, 3], Num.to_str)
    changed = List.set(words, 0, "one")
    longer = List.append(words, "4")
    (words, changed, longer, List.swap(words, 0, 2), List.drop_first(words, 2), List.concat(words, words))

expect main.0 == ["1", "2", "3"]
expect main.1 == ["one", "2", "3"]
expect main.2 == ["1", "2", "3", "4"]
expect main.3 == ["3", "2", "1"]
expect main.4 == ["3"]
expect main.5 == ["1", "2", "3", "1", "2", "3"]
