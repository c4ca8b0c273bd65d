//! JSON, against `serde_json`.

use num_bigint::BigInt;
use serde_json::{Value, json};

use super::strings::text;
use crate::property::{Expected, Suite, Tag};
use crate::random::Random;

fn name(random: &mut Random) -> String {
    text(random) + random.pick(&["", "\"", "\\/", "\u{8}\u{c}\n\r\t\u{1f}"])
}

fn parts(random: &mut Random) -> (String, Vec<u32>, u8) {
    (
        name(random),
        random.list(4, |random| (random.bits() as u32) >> random.below(32)),
        random.below(256) as u8,
    )
}

fn sample((name, numbers, n): (String, Vec<u32>, u8)) -> Value {
    let numbers = Vec::from_iter(numbers.into_iter().map(|it| i64::from(it) - 9));
    let mut value =
        json!({ "name": name, "note": name, "numbers": numbers, "pair": [n % 2 == 1, n] });
    if n >= 128 {
        value.as_object_mut().unwrap().retain(|key, _| key != "note");
    }
    value
}

fn any_value(random: &mut Random, depth: usize) -> Value {
    match random.below(if depth == 0 { 4 } else { 7 }) {
        0 => random.pick(&[json!(null), json!(true), json!(false)]),
        1 => json!(random.between(-20, 200)),
        2 => json!(random.between(-99, 99) as f64 * 10f64.powi(random.between(-30, 30) as i32)),
        3 => json!(name(random)),
        4 | 5 => random.list(3, |random| any_value(random, depth - 1)).into(),
        _ => Value::Object(
            random
                .list(3, |random| (name(random), any_value(random, depth - 1)))
                .into_iter()
                .collect(),
        ),
    }
}

/// Compact or spread out, and often with a character added, changed or lost.
fn damaged(random: &mut Random, value: &Value) -> String {
    let mut text = if random.one_in(2) { format!("{value:#}") } else { value.to_string() };
    if random.one_in(2) {
        let places = Vec::from_iter(text.char_indices());
        let (at, old) = random.pick(&places);
        let end = at + random.below(2) * old.len_utf8();
        let pieces = [
            "",
            "",
            ",",
            ":",
            "\"",
            "]",
            "0",
            "-",
            ".",
            " ",
            "\\",
            "\\u00e9",
            "\\ud83d\\ude00",
            "\\ud83d",
            "\t",
        ];
        text.replace_range(at..end, random.pick(&pieces));
    }
    text
}

type Sample = (String, Vec<BigInt>, (bool, u8), Result<String, Tag>);

fn read(text: &str) -> Option<Sample> {
    let value: Value = serde_json::from_str(text).ok()?;
    let numbers: Vec<i64> = serde_json::from_value(value.get("numbers")?.clone()).ok()?;
    let note = match value.get("note") {
        Some(note) => Ok(note.as_str()?.to_owned()),
        None => Err(Tag("Missing")),
    };
    let pair = serde_json::from_value(value.get("pair")?.clone()).ok()?;
    Some((
        value.get("name")?.as_str()?.to_owned(),
        numbers.into_iter().map(BigInt::from).collect(),
        pair,
        note,
    ))
}

pub(crate) fn define(suite: &mut Suite) {
    suite.add("json.write", parts, |parts| sample(parts).to_string());
    let written = |random: &mut Random| {
        let mut value = sample(parts(random));
        value["other"] = any_value(random, 2);
        damaged(random, &value)
    };
    suite.add("json.read", written, |text| match text.contains("-0") {
        // `serde_json` takes a zero with a sign for a float.
        true => Expected::open(),
        false => read(&text).ok_or(Tag("Invalid")).into(),
    });
    let any = |random: &mut Random| {
        let value = any_value(random, 3);
        damaged(random, &value)
    };
    suite.add("json.is_valid", any, |text| {
        match serde_json::from_str::<Value>(&format!("{{\"skipped\":{text}}}")) {
            // The grammar has no limit on a number, and `serde_json` has.
            Err(error) if error.to_string().starts_with("number out of range") => Expected::open(),
            result => result.is_ok().into(),
        }
    });
    let commas =
        |random: &mut Random| format!("[{}{}]", any_value(random, 2), ",".repeat(random.below(3)));
    suite.add("json.trailing_comma", commas, |text| (!text.ends_with(",,]"), true));
}
