# Unions whose variants share parts, a recursive union, empty data, and a value too large to unbox.
module [main]

Tree : [Leaf, Node Tree Str Tree]

spell : Tree -> Str
spell = |tree|
    when tree is
        Leaf -> "."
        Node(left, label, right) -> "${spell(left)}${label}${spell(right)}"

quad = |x| (x, x, x, x)

mixed : List [Bytes U8 U8, Real F32 Str, Flag Bool, Unit {}]
mixed = [Bytes(3, 200), Real(1.5, Num.to_str(7u8)), Flag(Bool.true), Unit({})]

main =
    twig = Node(Leaf, Num.to_str(1u8), Leaf)
    huge = quad(quad(quad(quad(quad(Num.to_str(5u8))))))
    (spell(Node(twig, "r", twig)), huge.3.2.1.0.3, Inspect.to_str(mixed), List.len([{}, {}]))

expect main == (".1.r.1.", "5", "[(Bytes 3 200), (Real 1.5 \"7\"), (Flag Bool.true), (Unit {})]", 2)
