//! Numbers to and from text.

use num_bigint::BigInt;
use rocsmith_syntax::resolved::NumberType::{self, Dec, F32, F64};

use crate::number::{Number, Ratio};
use crate::property::{Suite, Tag};
use crate::random::Random;

pub(crate) fn define(suite: &mut Suite) {
    for ty in NumberType::ALL {
        suite.types = vec![ty];
        let cost = if ty == F64 { 2 } else { 1 };
        suite.add("number.print", move |random| random.number(ty), print).cost = cost;
        suite
            .add(
                "number.parse",
                move |random| text(random, ty),
                move |text| parse(&text, ty).ok_or(Tag("InvalidNumStr")),
            )
            .cost = cost;
    }
}

/// A float has the fewest digits that read back, and of two such texts the nearer or the even one.
pub(super) fn print(a: Number) -> String {
    let shortest = match a.ty {
        F32 => (a.float() as f32).to_string().to_lowercase(),
        F64 => a.float().to_string().to_lowercase(),
        _ => return a.to_string(),
    };
    let Some((_, places)) = shortest.split_once('.') else { return shortest };
    let even = format!("{:.*}", places.len(), a.float());
    if parse(&even, a.ty).map(Number::bits) == Some(a.bits()) { even } else { shortest }
}

fn parse(text: &str, ty: NumberType) -> Option<Number> {
    match ty {
        F32 => Some(Number::from_float(ty, without_separators(text)?.parse::<f32>().ok()?.into())),
        F64 => Some(Number::from_float(ty, without_separators(text)?.parse().ok()?)),
        Dec => {
            let size = text.strip_prefix('-').unwrap_or(text);
            let (whole, fraction) = size.split_once('.').unwrap_or((size, ""));
            natural(&format!("{whole}{fraction}"), 10).filter(|_| fraction.len() <= 18)?;
            signed(text, natural(&format!("{whole}{fraction:0<18}"), 10)?, ty)
        }
        _ => {
            let size = text.strip_prefix(['-', '+']).unwrap_or(text).to_ascii_lowercase();
            let bases = [("0b", 2), ("0o", 8), ("0x", 16), ("", 10)];
            let (digits, base) = bases
                .iter()
                .find_map(|(prefix, base)| Some((size.strip_prefix(prefix)?, *base)))?;
            let is_tidy = digits.trim_matches('_') == digits;
            signed(text, natural(&digits.replace('_', ""), base).filter(|_| is_tidy)?, ty)
        }
    }
}

fn natural(digits: &str, base: u32) -> Option<BigInt> {
    digits
        .chars()
        .all(|digit| digit.is_digit(base))
        .then(|| BigInt::parse_bytes(digits.as_bytes(), base))?
}

fn signed(text: &str, size: BigInt, ty: NumberType) -> Option<Number> {
    Number::checked(ty, if text.starts_with('-') { -size } else { size })
}

/// An underscore must have a digit on each side.
fn without_separators(text: &str) -> Option<String> {
    let digit = |c: char| c.is_ascii_digit();
    let mut separators = text.match_indices('_');
    separators
        .all(|(at, _)| text[..at].ends_with(digit) && text[at + 1..].starts_with(digit))
        .then(|| text.replace('_', ""))
}

/// The text of a number, now and then with a character added, changed or lost.
fn text(random: &mut Random, ty: NumberType) -> String {
    let mut text = match ty {
        _ if random.one_in(12) => random
            .pick(&[
                "",
                "-",
                "+",
                ".",
                "-0",
                "+1",
                "0x",
                "1.",
                "-.5",
                "1e",
                "e1",
                "inf",
                "-Infinity",
                "NaN",
                "1e99999999999",
                "0e999",
                "1e-99999999999",
            ])
            .to_owned(),
        F32 | F64 => float_text(random, ty),
        Dec if random.one_in(8) => random
            .pick(&[
                "170141183460469231731.687303715884105728",
                "-170141183460469231731.687303715884105728",
                "340282366920938463463.374607431768211456",
            ])
            .to_owned(),
        Dec => random.number(ty).to_string(),
        _ => {
            let n = random.number(ty).int() + random.between(-1, 1);
            let (prefix, base) = random.pick(&[
                ("", 10),
                ("", 10),
                ("00", 10),
                ("0x", 16),
                ("0X", 16),
                ("0o", 8),
                ("0b", 2),
            ]);
            let sign = if n < BigInt::ZERO { "-" } else { random.pick(&["", "", "+"]) };
            format!("{sign}{prefix}{}", n.magnitude().to_str_radix(base))
        }
    };
    if random.one_in(3) {
        let at = random.below(text.len() + 1);
        let end = (at + random.below(2)).min(text.len());
        text.replace_range(
            at..end,
            random.pick(&[
                "", "_", "_", "__", "0", "9", ".", "-", "+", "e", "F", " ", "\0", "é", ":", "/",
            ]),
        );
    }
    text
}

fn float_text(random: &mut Random, ty: NumberType) -> String {
    let a = random.number(ty);
    let next = Number::from_bits(ty, a.bits() + 1);
    match random.below(4) {
        0 => print(a),
        1 => format!("{:.*E}", random.below(22), a.float()),
        // Exactly halfway between two floats, or a last digit away from it.
        2 if a.is_finite() && next.is_finite() => {
            let (a, b) = (a.ratio(), next.ratio());
            let places = a.bottom.bits().max(b.bottom.bits()) as u32;
            let middle = Ratio::new(a.top * &b.bottom + b.top * &a.bottom, a.bottom * b.bottom * 2);
            let digits = middle.top * BigInt::from(10).pow(places) / middle.bottom;
            format!("{}e-{places}", digits + random.between(-1, 1))
        }
        _ => {
            let most = if ty == F32 { 50 } else { 330 };
            format!("{}e{}", random.below(1000), random.between(-most, most))
        }
    }
}
