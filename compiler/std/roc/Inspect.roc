## Values as text, or in any other formatter's terms.
module [
    Inspect, Inspector, InspectFormatter, ElemWalker, KeyValWalker, to_inspector, to_str, inspect, custom, apply,
    init, tag, tuple, record, list, set, dict, bool, str, opaque, function,
    u8, i8, u16, i16, u32, i32, u64, i64, u128, i128, f32, f64, dec,
]

ElemWalker state collection elem : collection, state, (state, elem -> state) -> state

KeyValWalker state collection key val : collection, state, (state, key, val -> state) -> state

Inspector f := f -> f where f implements InspectFormatter

## `render` is hidden. It gives what `to_inspector` would write with the text formatter, and spares
## every program that prints a value the compilation of that formatter.
Inspect implements
    to_inspector : val -> Inspector f where val implements Inspect, f implements InspectFormatter
    render : val -> Str where val implements Inspect

## The state of a walk is the formatter. Alpha4 declares it as a free variable, which no
## implementation that is as general as its member could use.
InspectFormatter implements
    init : {} -> f where f implements InspectFormatter
    tag : Str, List (Inspector f) -> Inspector f where f implements InspectFormatter
    tuple : List (Inspector f) -> Inspector f where f implements InspectFormatter
    record : List { key : Str, value : Inspector f } -> Inspector f where f implements InspectFormatter
    list : list, ElemWalker f list elem, (elem -> Inspector f) -> Inspector f where f implements InspectFormatter
    set : set, ElemWalker f set elem, (elem -> Inspector f) -> Inspector f where f implements InspectFormatter
    dict : dict, KeyValWalker f dict key value, (key -> Inspector f), (value -> Inspector f) -> Inspector f where f implements InspectFormatter
    opaque : * -> Inspector f where f implements InspectFormatter
    function : * -> Inspector f where f implements InspectFormatter
    bool : Bool -> Inspector f where f implements InspectFormatter
    str : Str -> Inspector f where f implements InspectFormatter
    u8 : U8 -> Inspector f where f implements InspectFormatter
    i8 : I8 -> Inspector f where f implements InspectFormatter
    u16 : U16 -> Inspector f where f implements InspectFormatter
    i16 : I16 -> Inspector f where f implements InspectFormatter
    u32 : U32 -> Inspector f where f implements InspectFormatter
    i32 : I32 -> Inspector f where f implements InspectFormatter
    u64 : U64 -> Inspector f where f implements InspectFormatter
    i64 : I64 -> Inspector f where f implements InspectFormatter
    u128 : U128 -> Inspector f where f implements InspectFormatter
    i128 : I128 -> Inspector f where f implements InspectFormatter
    f32 : F32 -> Inspector f where f implements InspectFormatter
    f64 : F64 -> Inspector f where f implements InspectFormatter
    dec : Dec -> Inspector f where f implements InspectFormatter

custom : (f -> f) -> Inspector f where f implements InspectFormatter
custom = |write| @Inspector(write)

apply : Inspector f, f -> f where f implements InspectFormatter
apply = |@Inspector(write), formatter| write(formatter)

inspect : val -> f where val implements Inspect, f implements InspectFormatter
inspect = |value| apply(to_inspector(value), init({}))

to_str : val -> Str where val implements Inspect
to_str = |value| render(value)
