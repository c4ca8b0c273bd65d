module [main]

Measure implements
    size : t, Num n -> Num n where t implements Measure
    label : t, [Plain]e -> Str where t implements Measure, e implements Eq

Cell a := [Empty, Full a] implements [Measure { size: cell_size, label: cell_label }, Eq]

cell_size : Cell a, Num n -> Num n
cell_size = |_, n| n + 1

cell_label = |@Cell(inside), style| if style == Plain and inside == Empty then "" else "cell"

twice : m -> U8 where m implements Measure
twice = |value| size(value, size(value, 0))

main = (twice(@Cell(Full(1))), label(@Cell(Empty), Bold))
