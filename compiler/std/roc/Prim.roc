## The types of the primitives. `Primitive`, in the syntax crate, says what each one does.
##
## In the library, and only there, an operator is a primitive: `+` wraps and `==` compares
## numbers of up to 64 bits. Code that means the public operation calls it by name.
module []

kind : Num a -> [U8, I8, U16, I16, U32, I32, U64, I64, U128, I128, F32, F64, Dec]

add : Num a, Num a -> Num a
sub : Num a, Num a -> Num a
mul : Num a, Num a -> Num a
div : Num a, Num a -> Num a
rem : Num a, Num a -> Num a
add_overflows : Num a, Num a -> Bool
sub_overflows : Num a, Num a -> Bool
mul_overflows : Num a, Num a -> Bool

bit_and : Num a, Num a -> Num a
bit_or : Num a, Num a -> Num a
bit_xor : Num a, Num a -> Num a
shift_left : Num a, U8 -> Num a
shift_right : Num a, U8 -> Num a

equal : Num a, Num a -> Bool
less : Num a, Num a -> Bool
less_or_equal : Num a, Num a -> Bool

convert : Num a -> Num b
sqrt : Num a -> Num a
floor : Num a -> Num a
float_to_bits : Num a -> U64
float_from_bits : U64 -> Num a
high_half : Num a -> U64
low_half : Num a -> U64
from_halves : U64, U64 -> Num a

list_len : List a -> U64
list_get : List a, U64 -> a
list_set : List a, U64, a -> List a
list_swap : List a, U64, U64 -> List a
list_append : List a, a -> List a
list_concat : List a, List a -> List a
list_sublist : List a, U64, U64 -> List a
list_reserve : List a, U64 -> List a

str_to_bytes : Str -> List U8
str_from_bytes : List U8 -> Str
str_equal : Str, Str -> Bool

box : a -> Box a
unbox : Box a -> a

output : Str -> {}
log_dbg : Str -> {}
log_failure : Str -> {}
