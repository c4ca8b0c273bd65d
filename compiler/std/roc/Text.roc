## The formatter behind `Inspect.to_str`, for types with a `to_inspector` of their own.
module []

## `fresh` says that a bracket has just been opened, so that no comma is due.
Text := { text : Str, fresh : Bool }
    implements [
        InspectFormatter {
            init, tag, tuple, record, list, set, dict, opaque, function, bool, str,
            u8, i8, u16, i16, u32, i32, u64, i64, u128, i128, f32, f64, dec,
        },
    ]

finish : Text -> Str
finish = |@Text({ text })| text

write : Text, Str -> Text
write = |@Text({ text }), more| @Text({ text: Str.concat(text, more), fresh: Bool.false })

open : Text, Str -> Text
open = |@Text({ text }), bracket| @Text({ text: Str.concat(text, bracket), fresh: Bool.true })

## Writes a comma if one is due, and then the item.
item : Text, Inspector Text -> Text
item = |@Text({ text, fresh }), inspector|
    Inspect.apply(inspector, write(@Text({ text, fresh }), if fresh then "" else ", "))

entry : Text, Inspector Text, Inspector Text -> Text
entry = |out, key, value| Inspect.apply(value, write(item(out, key), ": "))

word : Str -> Inspector Text
word = |text| Inspect.custom(|out| write(out, text))

init : {} -> Text
init = |{}| @Text({ text: "", fresh: Bool.false })

tag : Str, List (Inspector Text) -> Inspector Text
tag = |name, payloads|
    if List.is_empty(payloads) then
        word(name)
    else
        step = |out, payload| Inspect.apply(payload, write(out, " "))
        Inspect.custom(|out| write(List.walk(payloads, write(write(out, "("), name), step), ")"))

tuple : List (Inspector Text) -> Inspector Text
tuple = |elements| Inspect.custom(|out| write(List.walk(elements, open(out, "("), item), ")"))

record : List { key : Str, value : Inspector Text } -> Inspector Text
record = |fields|
    step = |out, { key, value }| entry(out, word(key), value)
    Inspect.custom(|out| write(List.walk(fields, open(out, "{"), step), "}"))

list : all, ElemWalker Text all elem, (elem -> Inspector Text) -> Inspector Text
list = |all, walk, inspect|
    Inspect.custom(|start| write(walk(all, open(start, "["), |out, element| item(out, inspect(element))), "]"))

set : all, ElemWalker Text all elem, (elem -> Inspector Text) -> Inspector Text
set = |all, walk, inspect|
    Inspect.custom(|start| write(walk(all, open(start, "{"), |out, element| item(out, inspect(element))), "}"))

dict : all, KeyValWalker Text all key value, (key -> Inspector Text), (value -> Inspector Text) -> Inspector Text
dict = |all, walk, inspect_key, inspect_value|
    step = |out, key, value| entry(out, inspect_key(key), inspect_value(value))
    Inspect.custom(|out| write(walk(all, open(out, "{"), step), "}"))

opaque : * -> Inspector Text
opaque = |_| word("<opaque>")

function : * -> Inspector Text
function = |_| word("<function>")

bool : Bool -> Inspector Text
bool = |value| word(if value then "Bool.true" else "Bool.false")

str : Str -> Inspector Text
str = |text| word("\"${text}\"")

u8 : U8 -> Inspector Text
u8 = |n| word(Num.to_str(n))

i8 : I8 -> Inspector Text
i8 = |n| word(Num.to_str(n))

u16 : U16 -> Inspector Text
u16 = |n| word(Num.to_str(n))

i16 : I16 -> Inspector Text
i16 = |n| word(Num.to_str(n))

u32 : U32 -> Inspector Text
u32 = |n| word(Num.to_str(n))

i32 : I32 -> Inspector Text
i32 = |n| word(Num.to_str(n))

u64 : U64 -> Inspector Text
u64 = |n| word(Num.to_str(n))

i64 : I64 -> Inspector Text
i64 = |n| word(Num.to_str(n))

u128 : U128 -> Inspector Text
u128 = |n| word(Num.to_str(n))

i128 : I128 -> Inspector Text
i128 = |n| word(Num.to_str(n))

f32 : F32 -> Inspector Text
f32 = |n| word(Num.to_str(n))

f64 : F64 -> Inspector Text
f64 = |n| word(Num.to_str(n))

dec : Dec -> Inspector Text
dec = |n| word(Num.to_str(n))
