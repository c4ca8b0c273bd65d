//! Text and its encodings, against Rust's `str`.

use crate::property::{Suite, Tag};
use crate::random::Random;

/// Few letters, so that parts recur and overlap. Some texts are as long as fits in three words.
pub(super) fn text(random: &mut Random) -> String {
    let letters: Vec<char> = random
        .pick(&[
            "ab",
            "aab,",
            "aAzZ@[`{éÉ",
            "a\0\u{7F}\u{80}\u{7FF}\u{800}\u{D7FF}\u{E000}\u{FFFD}\u{FFFF}\u{10000}\u{10FFFF}",
        ])
        .chars()
        .collect();
    let bytes = match random.below(4) {
        0 => random.pick(&[7, 8, 11, 12, 15, 16, 22, 23, 24, 25]),
        _ => random.below(7),
    };
    let mut text = String::new();
    while text.len() < bytes {
        text.push(random.pick(&letters));
    }
    text
}

/// A text, and mostly a part of it.
pub(super) fn text_and_part(random: &mut Random) -> (String, String) {
    let whole = text(random);
    let letters: Vec<char> = whole.chars().collect();
    let start = random.below(letters.len() + 1);
    let part = match random.below(6) {
        0 => return (whole, text(random)),
        1 => &letters[..start],
        2 => &letters[start..],
        3 => &letters,
        _ => &letters[start..letters.len().min(start + 1 + random.below(2))],
    };
    (whole, part.iter().collect())
}

/// With every kind of space at its ends, and the characters next to them.
fn padded(random: &mut Random) -> String {
    let space = |random: &mut Random| {
        let spaces = [
            0x9, 0xD, 0x20, 0x20, 0x85, 0xA0, 0x1680, 0x2000, 0x2005, 0x200A, 0x200E, 0x200F,
            0x2028, 0x2029, 0x202F, 0x205F, 0x3000,
        ];
        char::from_u32((random.pick(&spaces) + random.pick(&[0, 0, 0, 0, 1, -1])) as u32).unwrap()
    };
    let [before, after] = [(); 2].map(|()| String::from_iter(random.list(3, space)));
    before + &text(random) + &after
}

/// Unicode's white space, and the two marks of direction.
fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200E}' | '\u{200F}')
}

pub(crate) fn define(suite: &mut Suite) {
    suite.add("text.bytes", text, |a| (a.as_bytes().to_vec(), a.len(), a.is_empty()));
    suite.add("text.indexed_bytes", text, |a| a.bytes().enumerate().collect::<Vec<_>>());
    suite.add("text.concat", text_and_part, |(a, b)| a + &b);
    suite.add("text.equal", text_and_part, |(a, b)| a == b);
    suite.add("text.join_with", |random| (random.list(5, text), text(random)), |(a, b)| a.join(&b));
    suite.add(
        "text.repeat",
        |random| (text(random), random.below(26) as u64),
        |(a, b)| a.repeat(b as usize),
    );
    suite.add("text.trim", padded, |a| a.trim_matches(is_space).to_owned());
    suite.add("text.trim_start", padded, |a| a.trim_start_matches(is_space).to_owned());
    suite.add("text.trim_end", padded, |a| a.trim_end_matches(is_space).to_owned());
    suite.add("text.with_ascii_lowercased", text, |a| a.to_ascii_lowercase());
    suite.add("text.with_ascii_uppercased", text, |a| a.to_ascii_uppercase());
    let recased = |random: &mut Random| {
        let (a, b) = text_and_part(random);
        let flipped = a
            .chars()
            .map(|c| char::from_u32(c as u32 ^ 32).filter(|_| random.one_in(5)).unwrap_or(c))
            .collect();
        (a, random.pick(&[b.to_uppercase(), flipped]))
    };
    suite.add("text.caseless_ascii_equals", recased, |(a, b)| a.eq_ignore_ascii_case(&b));
    searches(suite);
    encodings(suite);
}

fn searches(suite: &mut Suite) {
    let halves = |found: Option<(&str, &str)>| {
        found.map(|(a, b)| (a.to_owned(), b.to_owned())).ok_or(Tag("NotFound"))
    };
    let three = |random: &mut Random| {
        let (a, b) = text_and_part(random);
        (a, b, text(random))
    };
    suite.add("text.contains", text_and_part, |(a, b)| a.contains(&b));
    suite.add("text.starts_with", text_and_part, |(a, b)| a.starts_with(&b));
    suite.add("text.ends_with", text_and_part, |(a, b)| a.ends_with(&b));
    suite.add("text.drop_prefix", text_and_part, |(a, b)| {
        a.strip_prefix(&b).unwrap_or(&a).to_owned()
    });
    suite.add("text.drop_suffix", text_and_part, |(a, b)| {
        a.strip_suffix(&b).unwrap_or(&a).to_owned()
    });
    suite.add("text.split_on", text_and_part, |(a, b)| {
        if b.is_empty() { vec![a] } else { a.split(&b).map(String::from).collect() }
    });
    suite.add("text.split_first", text_and_part, move |(a, b)| halves(a.split_once(&b)));
    suite.add("text.split_last", text_and_part, move |(a, b)| halves(a.rsplit_once(&b)));
    suite.add(
        "text.replace_each",
        three,
        |(a, b, c)| if b.is_empty() { a } else { a.replace(&b, &c) },
    );
    suite.add("text.replace_first", three, |(a, b, c)| a.replacen(&b, &c, 1));
    suite.add("text.replace_last", three, |(a, b, c)| {
        a.rsplit_once(&b).map_or(a.clone(), |(before, after)| [before, &c, after].concat())
    });
}

fn encodings(suite: &mut Suite) {
    let utf8 = |random: &mut Random| {
        let lead = random.pick(&[
            0x80, 0xBF, 0xC0, 0xC1, 0xC2, 0xDF, 0xE0, 0xE0, 0xED, 0xED, 0xEF, 0xF0, 0xF0, 0xF4,
            0xF4, 0xF5, 0xF7, 0xF8, 0xFF,
        ]);
        let tail = (0..random.below(5))
            .map(|_| random.pick(&[0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xBF, 0x7F, 0xC0]))
            .collect();
        let after = if random.one_in(2) { text(random) } else { String::new() };
        let mut bytes = [text(random).into_bytes(), vec![lead], tail, after.into_bytes()];
        if random.one_in(5) {
            bytes[1..3].fill(Vec::new());
        }
        bytes.concat()
    };
    suite.add("text.from_utf8", utf8, |bytes: Vec<u8>| match str::from_utf8(&bytes) {
        Ok(text) => Ok(text.to_owned()),
        Err(error) => Err((error.valid_up_to(), Tag(utf8_problem(&bytes[error.valid_up_to()..])))),
    });
    for (name, joins_strays) in
        [("text.from_utf8_lossy", false), ("text.from_utf8_lossy_by_runs", true)]
    {
        suite.add(name, utf8, move |bytes: Vec<u8>| {
            let (mut rest, is_stray) =
                (&bytes[..], |it: &[u8]| it[0] > 0x7F && promised_length(it[0]) == 1);
            let next = || rest.split_off(..sequence_length(rest)).filter(|taken| !taken.is_empty());
            let mut sequences = Vec::from_iter(std::iter::from_fn(next));
            sequences.dedup_by(|a, b| joins_strays && is_stray(a) && is_stray(b));
            String::from_iter(sequences.iter().map(|it| str::from_utf8(it).unwrap_or("\u{FFFD}")))
        });
    }
    let utf16 = |random: &mut Random| {
        let pieces: [&[u16]; 11] = [
            &[0x61],
            &[0x7FF],
            &[0xD7FF],
            &[0xE000],
            &[0xFFFF],
            &[0xD800, 0xDC00],
            &[0xDBFF, 0xDFFF],
            &[0xD800],
            &[0xDBFF],
            &[0xDC00],
            &[0xDFFF],
        ];
        random.list(9, |random| random.pick(&pieces)).concat()
    };
    suite.add("text.from_utf16", utf16, |units: Vec<u16>| {
        let valid = char::decode_utf16(units.clone()).map_while(Result::ok).map(char::len_utf16);
        String::from_utf16(&units).map_err(|_| (valid.sum::<usize>(), Tag("EncodesSurrogateHalf")))
    });
    suite.add("text.from_utf16_lossy", utf16, |units: Vec<u16>| String::from_utf16_lossy(&units));
    let utf32 = |random: &mut Random| {
        let edges = [
            0u32,
            0x7F,
            0x80,
            0x7FF,
            0x800,
            0xD7FF,
            0xD800,
            0xDFFF,
            0xE000,
            0xFFFF,
            0x1_0000,
            0x10_FFFF,
            0x11_0000,
            u32::MAX,
        ];
        random.list(9, |random| {
            if random.one_in(2) { random.pick(&edges) } else { random.below(0x11_0000) as u32 }
        })
    };
    suite.add("text.from_utf32", utf32, |units| {
        let problem =
            |unit| Tag(if unit > 0x10_FFFF { "CodepointTooLarge" } else { "EncodesSurrogateHalf" });
        let letters = units
            .into_iter()
            .enumerate()
            .map(|(at, unit)| char::from_u32(unit).ok_or((at, problem(unit))));
        letters.collect::<Result<String, _>>()
    });
    suite.add("text.from_utf32_lossy", utf32, |units| {
        units.into_iter().map(|unit| char::from_u32(unit).unwrap_or('\u{FFFD}')).collect::<String>()
    });
}

/// How many bytes a first byte calls for.
fn promised_length(first: u8) -> usize {
    match first.leading_ones() {
        ones @ 2..=4 => ones as usize,
        _ => 1,
    }
}

/// A first byte and the continuations that it calls for and has. If they are invalid, one
/// replacement character stands for them all, where Rust may write several.
fn sequence_length(bytes: &[u8]) -> usize {
    let Some((&first, rest)) = bytes.split_first() else { return 0 };
    1 + rest
        .iter()
        .take(promised_length(first) - 1)
        .take_while(|byte| byte.leading_ones() == 1)
        .count()
}

/// Of bytes that start with an invalid sequence.
fn utf8_problem(bytes: &[u8]) -> &'static str {
    let promised = promised_length(bytes[0]);
    match bytes {
        _ if promised == 1 => "InvalidStartByte",
        _ if bytes.len() < promised => "UnexpectedEndOfSequence",
        _ if sequence_length(bytes) < promised => "ExpectedContinuation",
        [0xED, ..] => "EncodesSurrogateHalf",
        [0xF4..=0xFF, ..] => "CodepointTooLarge",
        _ => "OverlongEncoding",
    }
}
