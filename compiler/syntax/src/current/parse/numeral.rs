//! What the spelling of a number or a character is worth.

use super::lex::unescape;
use crate::resolved::{Number, NumberClass};

/// Far beyond the range of any float.
const MAX_EXPONENT: i64 = 5000;

/// `digits` times ten to the power `exponent`, exactly.
pub(crate) struct Decimal {
    pub negative: bool,
    /// In base ten.
    pub digits: String,
    pub exponent: i64,
    /// Whether it is written with a point.
    pub is_fraction: bool,
}

impl Decimal {
    pub(crate) fn read(spelling: &str) -> Option<Self> {
        let whole = |negative, value: u128| {
            Some(Self { negative, digits: value.to_string(), exponent: 0, is_fraction: false })
        };
        if let Some(quoted) = spelling.strip_prefix('\'') {
            let escaped = quoted.strip_prefix('\\').and_then(unescape).map(|it| it.0);
            return whole(false, escaped.or(quoted.chars().next())?.into());
        }
        let (negative, body) = (spelling.starts_with('-'), spelling.trim_start_matches('-'));
        if body.split('_').any(str::is_empty) {
            return None;
        }
        let body = body.replace('_', "");
        for (prefix, radix) in [("0x", 16), ("0o", 8), ("0b", 2)] {
            if let Some(digits) = body.strip_prefix(prefix) {
                return whole(negative, u128::from_str_radix(digits, radix).ok()?);
            }
        }
        let (mantissa, exponent) = body.split_once(['e', 'E']).unwrap_or((&body, "0"));
        let (before, after) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let exponent = i64::from(exponent.parse::<i32>().ok()?) - after.len() as i64;
        let (digits, is_fraction) = ([before, after].concat(), !after.is_empty() || exponent < 0);
        let is_valid =
            digits.bytes().all(|it| it.is_ascii_digit()) && exponent.abs() <= MAX_EXPONENT;
        is_valid.then_some(Self { negative, digits, exponent, is_fraction })
    }

    /// Keeps as many digits as fit, which is all that a `Dec` has and twice what a float has. One
    /// that loses any counts as a fraction, so that no integer type takes it.
    pub(crate) fn number(&self) -> Number {
        let (mut digits, mut lost) = (0u128, 0);
        for digit in self.digits.bytes() {
            match digits.checked_mul(10).and_then(|it| it.checked_add((digit - b'0').into())) {
                Some(more) if lost == 0 => digits = more,
                _ => lost += 1,
            }
        }
        let class = if self.is_fraction || lost > 0 { NumberClass::Frac } else { NumberClass::Any };
        let exponent = (self.exponent + lost).min(MAX_EXPONENT) as i32;
        Number { negative: self.negative, digits, exponent, class }
    }

    /// Written out with no exponent, as in `-12.50`.
    pub(crate) fn plain(&self) -> String {
        let (sign, zeros) = (if self.negative { "-" } else { "" }, self.exponent.unsigned_abs());
        if self.exponent >= 0 {
            return format!("{sign}{}{}", self.digits, "0".repeat(zeros as usize));
        }
        let padded = format!("{:0>width$}", self.digits, width = zeros as usize + 1);
        let (before, after) = padded.split_at(padded.len() - zeros as usize);
        format!("{sign}{before}.{after}")
    }
}
