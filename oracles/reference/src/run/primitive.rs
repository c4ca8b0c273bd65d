//! The primitives. One that is called outside its contract gives `None`, and the run is stuck.

use std::cmp::Ordering;

use rocsmith_syntax::resolved::{NumberType, Primitive};

use super::number::{Arithmetic, Num};
use super::value::{Parts, Symbols, Value};
use crate::Event;

/// Whether only the result's type says what to make. A zero of it is then one more argument.
pub(super) fn takes_result_type(op: Primitive) -> bool {
    matches!(op, Primitive::Convert | Primitive::FloatFromBits | Primitive::FromHalves)
}

/// The argument that the result is made from may be taken out of `args`.
pub(super) fn apply(op: Primitive, args: &mut [Value], steps: &mut u64) -> Option<Value> {
    use Primitive as P;
    let index = |value: &Value| usize::try_from(value.number()?.bits()).ok();
    match (op, &mut *args) {
        (P::ListLen, [Value::List(list)]) => return Some(Value::u64(list.len() as u64)),
        (P::ListGet, [Value::List(list), at]) => return list.get(index(at)?).cloned(),
        (P::ListSet, [Value::List(list), at, item]) => {
            let at = index(at).filter(|at| *at < list.len())?;
            list.edit(steps, |items, start| items[start + at] = std::mem::take(item));
        }
        (P::ListSwap, [Value::List(list), a, b]) => {
            let [a, b] = [a, b].map(|at| index(at).filter(|at| *at < list.len()));
            let (a, b) = (a?, b?);
            list.edit(steps, |items, start| items.swap(start + a, start + b));
        }
        (P::ListAppend, [Value::List(list), item]) => {
            list.edit(steps, |items, _| items.push(std::mem::take(item)));
        }
        (P::ListConcat, [Value::List(list), Value::List(more)]) => {
            *steps += more.len() as u64;
            list.edit(steps, |items, _| items.extend_from_slice(more));
        }
        (P::ListSublist, [Value::List(list), start, len]) => {
            return list.clone().slice(index(start)?, index(len)?).map(Value::List);
        }
        (P::ListReserve | P::StrToBytes | P::StrFromBytes, [Value::List(_), ..]) => {}
        (P::StrEqual, [a, b]) => {
            let (a, b) = (a.bytes()?, b.bytes()?);
            return Some(Value::Bool(a.len() == b.len() && a.eq(b)));
        }
        (P::Box, [value]) => {
            return Some(Value::Tuple(Parts::new([std::mem::take(value)].into_iter())));
        }
        (P::Unbox, [Value::Tuple(parts)]) => return parts.first().cloned(),
        (_, [Value::Number(a)]) => return unary(op, *a),
        (_, [Value::Number(a), Value::Number(b)]) => return binary(op, *a, *b),
        (P::FromHalves, [Value::Number(high), Value::Number(low), Value::Number(like)]) => {
            let whole = like.with_bits(high.bits() << 64 | low.bits());
            return (like.ty.bits() == 128).then_some(Value::Number(whole));
        }
        _ => return None,
    }
    Some(std::mem::take(&mut args[0]))
}

/// The primitives that write to the log.
pub(super) fn event(op: Primitive) -> Option<fn(String) -> Event> {
    match op {
        Primitive::Output => Some(Event::Output),
        Primitive::Dbg => Some(Event::Dbg),
        Primitive::ExpectFailed => Some(Event::ExpectFailed),
        _ => None,
    }
}

fn unary(op: Primitive, a: Num) -> Option<Value> {
    use NumberType::{Dec, F32, F64, I128, U128};
    Some(match (op, a.ty) {
        (Primitive::Kind, ty) => Value::Tag(Symbols::kind(ty), Parts::default()),
        (Primitive::Sqrt, F32 | F64) => Value::Number(Num::from_float(a.ty, a.float().sqrt())),
        (Primitive::Floor, F32 | F64) => Value::Number(Num::from_float(a.ty, a.float().floor())),
        (Primitive::FloatToBits, F32) => Value::u64((a.float() as f32).to_bits().into()),
        (Primitive::FloatToBits, F64) => Value::u64(a.float().to_bits()),
        (Primitive::HighHalf, U128 | I128 | Dec) => Value::u64((a.bits() >> 64) as u64),
        (Primitive::LowHalf, U128 | I128 | Dec) => Value::u64(a.bits() as u64),
        _ => return None,
    })
}

fn binary(op: Primitive, a: Num, b: Num) -> Option<Value> {
    use Primitive as P;
    let narrow = |number: Num| number.ty.bits() <= 64;
    let integer = a.ty.is_integer();
    let distance = || u32::try_from(b.bits()).ok().filter(|by| integer && *by < a.ty.bits());
    let order = |holds: fn(Ordering) -> bool| Some(Value::Bool(a.compare(b).is_some_and(holds)));
    let overflows = |operation| integer.then(|| Value::Bool(a.apply(operation, b).1));
    Some(Value::Number(match op {
        P::Convert if a.ty == b.ty => a,
        _ if !narrow(a) || !narrow(b) => return None,
        P::Convert => a.convert(b.ty),
        P::FloatFromBits => match b.ty {
            NumberType::F32 => Num::from_float(b.ty, f32::from_bits(a.bits() as u32).into()),
            NumberType::F64 => Num::from_float(b.ty, f64::from_bits(a.bits() as u64)),
            _ => return None,
        },
        P::ShiftLeft => a.with_bits(a.bits() << distance()?),
        P::ShiftRight => a.with_bits((a.signed() >> distance()?) as u128),
        _ if a.ty != b.ty => return None,
        P::Add => a.apply(Arithmetic::Add, b).0,
        P::Sub => a.apply(Arithmetic::Sub, b).0,
        P::Mul => a.apply(Arithmetic::Mul, b).0,
        P::AddOverflows => return overflows(Arithmetic::Add),
        P::SubOverflows => return overflows(Arithmetic::Sub),
        P::MulOverflows => return overflows(Arithmetic::Mul),
        P::Div => a.divide(b)?,
        P::Rem if integer => a.remainder(b)?,
        P::BitAnd if integer => a.with_bits(a.bits() & b.bits()),
        P::BitOr if integer => a.with_bits(a.bits() | b.bits()),
        P::BitXor if integer => a.with_bits(a.bits() ^ b.bits()),
        P::Equal => return order(Ordering::is_eq),
        P::Less => return order(Ordering::is_lt),
        P::LessOrEqual => return order(Ordering::is_le),
        _ => return None,
    }))
}
