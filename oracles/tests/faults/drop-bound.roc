module []

Measure implements
    score : a -> ({} -> Str) where a implements Measure

carry = |items2| List.walk(items2, 0, |_, coin| Str.walk_utf8(score(coin)({}), 0, |_, _| 0))
