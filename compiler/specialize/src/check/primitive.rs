//! The types at which each primitive may be used.

use rocsmith_syntax::resolved::NumberType::{self, U8, U64};
use rocsmith_syntax::resolved::Primitive;

use super::{Checked, problem};
use crate::tree::{Type, TypeId};

pub(super) fn check<Set>(
    types: &[Type<Set>],
    op: Primitive,
    args: &[TypeId],
    result: TypeId,
) -> Checked {
    use Primitive::*;
    let ty = |id: TypeId| &types[id.0 as usize];
    let number = |id, test: fn(NumberType) -> bool| matches!(ty(id), Type::Number(it) if test(*it));
    let narrow = |id| number(id, |it| it.bits() <= 64);
    let wide = |id| number(id, |it| it.bits() == 128);
    let integer = |id| narrow(id) && number(id, NumberType::is_integer);
    let float = |id| number(id, NumberType::is_float);
    let (byte, word) = (|id| number(id, |it| it == U8), |id| number(id, |it| it == U64));
    let (boolean, text) = (|id| matches!(ty(id), Type::Bool), |id| matches!(ty(id), Type::Str));
    let element = |id| if let Type::List(element) = ty(id) { Some(*element) } else { None };
    let content = |id| if let Type::Box(content) = ty(id) { Some(*content) } else { None };
    let keeps = |list| list == result && element(list).is_some();
    let fits = match (op, args) {
        (Add | Sub | Mul | Div, &[a, b]) => narrow(a) && a == b && a == result,
        (Rem | BitAnd | BitOr | BitXor, &[a, b]) => integer(a) && a == b && a == result,
        (AddOverflows | SubOverflows | MulOverflows, &[a, b]) => {
            integer(a) && a == b && boolean(result)
        }
        (ShiftLeft | ShiftRight, &[a, by]) => integer(a) && byte(by) && a == result,
        (Equal | Less | LessOrEqual, &[a, b]) => narrow(a) && a == b && boolean(result),
        (Convert, &[a]) => narrow(a) && narrow(result) || wide(a) && a == result,
        (Sqrt | Floor, &[a]) => float(a) && a == result,
        (FloatToBits, &[a]) => float(a) && word(result),
        (FloatFromBits, &[a]) => word(a) && float(result),
        (HighHalf | LowHalf, &[a]) => wide(a) && word(result),
        (FromHalves, &[high, low]) => word(high) && word(low) && wide(result),
        (ListLen, &[list]) => element(list).is_some() && word(result),
        (ListGet, &[list, index]) => element(list) == Some(result) && word(index),
        (ListSet, &[list, index, new]) => keeps(list) && word(index) && element(list) == Some(new),
        (ListSwap | ListSublist, &[list, a, b]) => keeps(list) && word(a) && word(b),
        (ListAppend, &[list, new]) => keeps(list) && element(list) == Some(new),
        (ListConcat, &[a, b]) => keeps(a) && a == b,
        (ListReserve, &[list, more]) => keeps(list) && word(more),
        (StrToBytes, &[a]) => text(a) && element(result).is_some_and(byte),
        (StrFromBytes, &[a]) => element(a).is_some_and(byte) && text(result),
        (StrEqual, &[a, b]) => text(a) && text(b) && boolean(result),
        (Box, &[a]) => content(result) == Some(a),
        (Unbox, &[a]) => content(a) == Some(result),
        (Output | Dbg | ExpectFailed, &[a]) => {
            text(a) && matches!(ty(result), Type::Struct(fields) if fields.is_empty())
        }
        _ => false,
    };
    if fits {
        return Ok(());
    }
    let message = format!("`Prim.{}` cannot have these arguments and this result", op.name());
    problem(message, &[args, &[result]].concat())
}
