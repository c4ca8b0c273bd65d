//! Reads the spelling of a number literal.

use crate::ast::{Number, NumberClass, NumberType};

/// Far beyond the range of any float, and small enough that no later stage overflows on it.
const MAX_EXPONENT: i64 = 5000;

pub(super) fn read(spelling: &str, negative: bool) -> Result<Number, &'static str> {
    let spelling = spelling.replace('_', "");
    let (radix, body) = match spelling.split_at_checked(2) {
        Some(("0x", body)) => (16, body),
        Some(("0o", body)) => (8, body),
        Some(("0b", body)) => (2, body),
        _ => (10, spelling.as_str()),
    };
    let (body, suffix) = split_suffix(body, radix);
    let is_fraction = radix == 10 && body.contains(['.', 'e', 'E']);
    let (digits, exponent) = match suffix {
        Some(ty) if is_fraction && ty.is_integer() => {
            return Err("A fraction cannot have the suffix of an integer type");
        }
        _ if is_fraction || suffix.is_some_and(|ty| !ty.is_integer()) && radix == 10 => {
            fraction(body)?
        }
        _ if body.is_empty() || !body.chars().all(|c| c.is_digit(radix)) => return Err(MALFORMED),
        _ => (u128::from_str_radix(body, radix).map_err(|_| TOO_LARGE)?, 0),
    };
    let class = match suffix {
        Some(ty) => NumberClass::Suffixed(ty),
        None if is_fraction => NumberClass::Frac,
        None if radix == 10 => NumberClass::Any,
        None => NumberClass::Int,
    };
    Ok(Number { negative, digits, exponent, class })
}

fn split_suffix(body: &str, radix: u32) -> (&str, Option<NumberType>) {
    if body.bytes().all(|byte| byte.is_ascii_digit()) {
        return (body, None);
    }
    // In `0xdec` and `0x1f32`, the letters are digits.
    let types = NumberType::ALL.into_iter().filter(|ty| radix != 16 || ty.is_integer());
    let suffixes = types.map(|ty| (ty.name().to_ascii_lowercase(), ty));
    suffixes
        .chain([("nat".to_owned(), NumberType::U64)])
        .find_map(|(suffix, ty)| Some((body.strip_suffix(&suffix)?, Some(ty))))
        .unwrap_or((body, None))
}

/// Keeps as many digits as fit, which is all that a `Dec` has and twice what a float has.
fn fraction(body: &str) -> Result<(u128, i32), &'static str> {
    let (mantissa, exponent) = body.split_once(['e', 'E']).unwrap_or((body, "0"));
    let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent: i32 = exponent.parse().map_err(|_| MALFORMED)?;
    let mut exponent = i64::from(exponent) - decimals.len() as i64;
    let (mut digits, mut is_full) = (0u128, false);
    for digit in whole.chars().chain(decimals.chars()) {
        let digit = digit.to_digit(10).ok_or(MALFORMED)?;
        match digits.checked_mul(10).and_then(|tens| tens.checked_add(digit.into())) {
            Some(more) if !is_full => digits = more,
            _ => (is_full, exponent) = (true, exponent + 1),
        }
    }
    if exponent.abs() > MAX_EXPONENT {
        return Err("This number's exponent is out of the range of every type");
    }
    Ok((digits, exponent as i32))
}

const MALFORMED: &str = "This is not a number such as `12`, `0xFF`, `1.5e3` or `7u8`";
const TOO_LARGE: &str = "This integer does not fit in 128 bits";
