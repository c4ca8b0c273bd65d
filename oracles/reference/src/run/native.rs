//! The commonest library functions, written a second time in Rust.
//!
//! The compiler runs the library's Roc, so a disagreement also shows a fault in the library. It
//! makes arithmetic several times faster too.

use std::cmp::Ordering;

use num_bigint::BigInt;
use rocsmith_syntax::resolved::{GlobalId, NumberType, Program};
use rustc_hash::FxHashMap;

use super::number::{Arithmetic, Num};
use super::value::Value;
use crate::literal::DEC_PLACES;

/// A value, or the message of a crash. `None` leaves these arguments to the library's code.
type Answer = Option<Result<Value, &'static str>>;

pub(super) type Native = fn(&[Value]) -> Answer;

const ONE: i128 = 10i128.pow(DEC_PLACES);

const TABLE: &[(&str, &str, Native)] = &[
    ("Num", "add", |args| exact(args, Arithmetic::Add)),
    ("Num", "sub", |args| exact(args, Arithmetic::Sub)),
    ("Num", "mul", |args| exact(args, Arithmetic::Mul)),
    ("Num", "add_wrap", |args| binary(args, |a, b| Ok(a.apply(Arithmetic::Add, b).0))),
    ("Num", "sub_wrap", |args| binary(args, |a, b| Ok(a.apply(Arithmetic::Sub, b).0))),
    ("Num", "mul_wrap", |args| binary(args, |a, b| Ok(a.apply(Arithmetic::Mul, b).0))),
    ("Num", "div", |args| binary(args, divide)),
    ("Num", "div_trunc", |args| binary(args, divide)),
    ("Num", "rem", |args| {
        binary(args, |a, b| Ok(a.remainder(nonzero(b)?).unwrap_or(a.with_bits(0))))
    }),
    ("Num", "bitwise_and", |args| binary(args, |a, b| Ok(a.with_bits(a.bits() & b.bits())))),
    ("Num", "bitwise_or", |args| binary(args, |a, b| Ok(a.with_bits(a.bits() | b.bits())))),
    ("Num", "bitwise_xor", |args| binary(args, |a, b| Ok(a.with_bits(a.bits() ^ b.bits())))),
    ("Num", "shift_left_by", |args| shift(args, |top, by| top << by)),
    ("Num", "shift_right_by", |args| shift(args, |top, by| (top as i128 >> by) as u128)),
    ("Num", "shift_right_zf_by", |args| shift(args, |top, by| top >> by)),
    ("Num", "is_lt", |args| compare(args, Ordering::is_lt)),
    ("Num", "is_lte", |args| compare(args, Ordering::is_le)),
    ("Num", "is_gt", |args| compare(args, Ordering::is_gt)),
    ("Num", "is_gte", |args| compare(args, Ordering::is_ge)),
    ("Derive", "is_eq_num", |args| compare(args, Ordering::is_eq)),
    ("Num", "to_u8", |args| cast(args, NumberType::U8)),
    ("Num", "to_i8", |args| cast(args, NumberType::I8)),
    ("Num", "to_u16", |args| cast(args, NumberType::U16)),
    ("Num", "to_i16", |args| cast(args, NumberType::I16)),
    ("Num", "to_u32", |args| cast(args, NumberType::U32)),
    ("Num", "to_i32", |args| cast(args, NumberType::I32)),
    ("Num", "to_u64", |args| cast(args, NumberType::U64)),
    ("Num", "to_i64", |args| cast(args, NumberType::I64)),
    ("Num", "to_u128", |args| cast(args, NumberType::U128)),
    ("Num", "to_i128", |args| cast(args, NumberType::I128)),
    ("Num", "to_str", to_str),
    ("Word", "mul", |args| {
        binary(args, |a, b| Ok(Num::wrapping(NumberType::U128, a.bits() * b.bits())))
    }),
];

pub(super) struct Natives(FxHashMap<GlobalId, Native>);

impl Natives {
    pub(super) fn find(library: &Program) -> Self {
        let find = |&(module, name, native)| Some((library.library_global(module, name)?, native));
        Self(TABLE.iter().filter_map(find).collect())
    }

    pub(super) fn get(&self, global: GlobalId) -> Option<Native> {
        self.0.get(&global).copied()
    }
}

fn binary(args: &[Value], operation: impl Fn(Num, Num) -> Result<Num, &'static str>) -> Answer {
    match args {
        [Value::Number(a), Value::Number(b)] if a.ty == b.ty => {
            Some(operation(*a, *b).map(Value::Number))
        }
        _ => None,
    }
}

fn compare(args: &[Value], holds: impl Fn(Ordering) -> bool) -> Answer {
    match args {
        [Value::Number(a), Value::Number(b)] if a.ty == b.ty => {
            Some(Ok(Value::Bool(a.compare(*b).is_some_and(holds))))
        }
        _ => None,
    }
}

#[inline]
fn exact(args: &[Value], operation: Arithmetic) -> Answer {
    binary(args, |a, b| match (a.apply(operation, b), operation, a.ty == NumberType::Dec) {
        (_, Arithmetic::Mul, true) => {
            scale(a, b.signed(), ONE).ok_or("Decimal multiplication overflowed")
        }
        ((result, false), ..) => Ok(result),
        (_, Arithmetic::Add, true) => Err("Decimal addition overflowed"),
        (_, Arithmetic::Sub, true) => Err("Decimal subtraction overflowed"),
        (_, Arithmetic::Add, false) => Err("Integer addition overflowed!"),
        (_, Arithmetic::Sub, false) => Err("Integer subtraction overflowed!"),
        (_, Arithmetic::Mul, false) => Err("Integer multiplication overflowed!"),
    })
}

/// A `Dec` times a ratio, truncated.
fn scale(dec: Num, numerator: i128, denominator: i128) -> Option<Num> {
    let units = i128::try_from(BigInt::from(dec.signed()) * numerator / denominator).ok()?;
    Some(dec.with_bits(units as u128))
}

fn nonzero(divisor: Num) -> Result<Num, &'static str> {
    match divisor.ty {
        ty if ty.is_float() || divisor.bits() != 0 => Ok(divisor),
        NumberType::Dec => Err("Decimal division by 0!"),
        _ => Err("Integer division by 0!"),
    }
}

fn divide(a: Num, b: Num) -> Result<Num, &'static str> {
    let b = nonzero(b)?;
    if a.ty == NumberType::Dec {
        scale(a, ONE, b.signed()).ok_or("Decimal division overflow!")
    } else {
        a.divide(b).ok_or("Integer division overflowed!")
    }
}

/// Shifts the number at the top of 128 bits, where every width acts alike.
fn shift(args: &[Value], operation: impl Fn(u128, u32) -> u128) -> Answer {
    let [Value::Number(number), Value::Number(by)] = args else { return None };
    let (by, spare) = (by.bits() as u32, 128 - number.ty.bits());
    let shifted =
        (by < number.ty.bits()).then(|| operation(number.bits() << spare, by) >> spare)?;
    Some(Ok(Value::Number(number.with_bits(shifted))))
}

fn cast(args: &[Value], ty: NumberType) -> Answer {
    let integer = args.first()?.number().filter(|number| number.ty.is_integer())?;
    // Only a signed type takes the sign along.
    let mask = u128::MAX >> if ty.is_signed() { 0 } else { 128 - integer.ty.bits() };
    Some(Ok(Value::Number(Num::wrapping(ty, integer.bits() & mask))))
}

fn to_str(args: &[Value]) -> Answer {
    let number = args.first()?.number()?;
    Some(Ok(Value::text(&match number.ty {
        NumberType::F32 | NumberType::F64 => return None,
        NumberType::U128 => number.bits().to_string(),
        NumberType::Dec => {
            let (size, sign) =
                (number.signed().unsigned_abs(), if number.signed() < 0 { "-" } else { "" });
            let fraction = format!("{:018}", size % ONE as u128);
            format!("{sign}{}.{:0<1}", size / ONE as u128, fraction.trim_end_matches('0'))
        }
        _ => number.signed().to_string(),
    })))
}
