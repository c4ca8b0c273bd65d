//! The operations that the standard library cannot write in Roc.

macro_rules! primitives {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)*) => {
        /// A function of the library's module `Prim`, which declares its type.
        ///
        /// No primitive crashes or takes a function. Arithmetic is for floats and for integers of
        /// up to 64 bits: the library builds the 128-bit types from their halves.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Primitive {
            $($(#[$doc])* $variant,)*
        }

        impl Primitive {
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            pub fn from_name(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

primitives! {
    /// `Num a -> [U8, I8, ..., Dec]`. Only as `when Prim.kind(variable) is`, with tags and `_` for
    /// patterns and no guards. Type specialization keeps just the branch that applies.
    Kind = "kind",
    /// `Num a, Num a -> Num a`. Integers wrap.
    Add = "add",
    Sub = "sub",
    Mul = "mul",
    /// `Num a, Num a -> Bool`, for integers.
    AddOverflows = "add_overflows",
    SubOverflows = "sub_overflows",
    MulOverflows = "mul_overflows",
    /// Integers truncate; the caller rules out a zero divisor, and the least number over -1.
    Div = "div",
    /// For integers, under the same conditions as `Div`. It has the sign of the dividend.
    Rem = "rem",
    BitAnd = "bit_and",
    BitOr = "bit_or",
    BitXor = "bit_xor",
    /// `Num a, U8 -> Num a`, by less than the width.
    ShiftLeft = "shift_left",
    /// Copies the sign bit of a signed type, and fills with zeros otherwise.
    ShiftRight = "shift_right",
    /// `Num a, Num a -> Bool`. Floats compare by IEEE 754.
    Equal = "equal",
    Less = "less",
    LessOrEqual = "less_or_equal",
    /// `Num a -> Num b`, like Rust's `as`. A 128-bit type converts only to itself.
    Convert = "convert",
    /// `Num a -> Num a`, for floats.
    Sqrt = "sqrt",
    Floor = "floor",
    /// `Num a -> U64`: the bits of a float, zero-extended.
    FloatToBits = "float_to_bits",
    /// `U64 -> Num a`
    FloatFromBits = "float_from_bits",
    /// `Num a -> U64`: half the bits of a `U128`, an `I128` or a `Dec`.
    HighHalf = "high_half",
    LowHalf = "low_half",
    /// `U64, U64 -> Num a`, the high half first.
    FromHalves = "from_halves",
    /// `List a -> U64`
    ListLen = "list_len",
    /// `List a, U64 -> a`, in bounds.
    ListGet = "list_get",
    /// `List a, U64, a -> List a`, in bounds.
    ListSet = "list_set",
    /// `List a, U64, U64 -> List a`, in bounds.
    ListSwap = "list_swap",
    /// `List a, a -> List a`
    ListAppend = "list_append",
    /// `List a, List a -> List a`
    ListConcat = "list_concat",
    /// `List a, U64, U64 -> List a`: a start and a length, in bounds.
    ListSublist = "list_sublist",
    /// `List a, U64 -> List a`: the same list, with room for that many more.
    ListReserve = "list_reserve",
    /// `Str -> List U8`
    StrToBytes = "str_to_bytes",
    /// `List U8 -> Str`, for valid UTF-8.
    StrFromBytes = "str_from_bytes",
    /// `Str, Str -> Bool`
    StrEqual = "str_equal",
    /// `a -> Box a`
    Box = "box",
    /// `Box a -> a`
    Unbox = "unbox",
    /// `Str -> {}`: logs the value of `main`.
    Output = "output",
    /// `Str -> {}`: logs the value of a `dbg`.
    Dbg = "log_dbg",
    /// `Str -> {}`: logs a failed `expect`, as `File.roc:line`. The program goes on.
    ExpectFailed = "log_failure",
}
