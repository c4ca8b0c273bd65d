//! The hasher and the two formats that a program brings along when it hashes, encodes or decodes.
//!
//! Roc's library has no format, and a seeded hasher, so these are the only fixed texts in a program.

use std::sync::Arc;

use rocsmith_syntax::ast::{Expr, ExprKind, NumberType};
use rocsmith_syntax::{Source, parse};

use super::{Builder, call};
use crate::names::FIELDS;

const HASHER: &str = "
Sum := U64 implements [Hasher { add_bytes: sum_bytes, add_u8: sum_u8, add_u16: sum_u16, add_u32: sum_u32, add_u64: sum_u64, add_u128: sum_u128, complete: sum_total }]
sum_in = |@Sum(old), new| @Sum(Num.add_wrap(Num.mul_wrap(old, 33), Num.to_u64(new)))
sum_bytes = |sum, bytes| List.walk(bytes, sum, sum_in)
sum_total = |@Sum(total)| total
hashed = |value| Hash.complete(Hash.hash(@Sum(5), value))
";

const ENCODER: &str = r#"
Wire := {} implements [EncoderFormatting { NUMBERS, bool: put_bool, string: put_string, list: put_list, record: put_record, tuple: put_tuple, tag: put_tag }]
put_all = |title, parts| Encode.custom(|bytes, @Wire({})| List.append(List.walk(parts, List.concat(bytes, Str.to_utf8(title)), |done, part| Encode.append_with(done, part, @Wire({}))), 59))
put_bool = |truth| put_all(if truth then "T" else "F", [])
put_string = |string| put_all(string, [])
put_list = |elements, each| put_all("L", List.map(elements, each))
put_record = |entries| put_all("R", List.map(entries, |entry| put_all(entry.key, [entry.value])))
put_tuple = |elements| put_all("U", elements)
put_tag = |title, payloads| put_all(title, payloads)
encoded = |value| Str.from_utf8_lossy(Encode.to_bytes(value, @Wire({})))
"#;

/// Each scalar is made from one byte. A record is offered every field that the generator knows.
const DECODER: &str = r#"
Feed := {} implements [DecoderFormatting { NUMBERS, bool: get_bool, string: get_string, list: get_list, record: get_record, tuple: get_tuple }]
get_byte = |bytes, @Feed({}), convert| { result: Ok(convert(Result.with_default(List.first(bytes), 1u8))), rest: List.drop_first(bytes, 1) }
get_bool = Decode.custom(|bytes, feed| get_byte(bytes, feed, Num.is_odd))
get_string = Decode.custom(|bytes, feed| get_byte(bytes, feed, Num.to_str))
get_parts = |start, keys, next, finish|
    Decode.custom(
        |bytes, @Feed({})|
            advance = |done, key|
                when done.result is
                    Ok(state) ->
                        when next(state, key) is
                            Next(part) -> Decode.decode_with(done.rest, part, @Feed({}))
                            Skip -> done
                    Err(_) -> done
            last = List.walk(keys, { result: Ok(start), rest: bytes }, advance)
            { result: Result.try(last.result, finish), rest: last.rest },
    )
get_list = |element| get_parts([], [1u8, 2], |done, _| Next(Decode.custom(|bytes, feed| Decode.map_result(Decode.decode_with(bytes, element, feed), |new| List.append(done, new)))), Ok)
get_record = |start, next, finish| get_parts(start, FIELDS, |state, key| get_field(next(state, key)), |state| finish(state, @Feed({})))
get_tuple = |start, next, finish| get_parts(start, [0, 1, 2], |state, index| get_element(next(state, index)), finish)
get_field = |answer|
    when answer is
        Keep(part) -> Next(part)
        Skip -> Skip
get_element = |answer|
    when answer is
        Next(part) -> Next(part)
        TooLong -> Skip
decoded = |bytes| Decode.from_bytes_partial(bytes, @Feed({})).result
"#;

impl Builder<'_, '_> {
    /// The `U64` hash of `value`.
    pub(super) fn hashed(&mut self, value: Expr) -> Expr {
        self.helper("hashed", |this, _| {
            let line =
                |bits| format!("sum_u{bits} = |sum, new| sum_in(sum, Num.add_wrap(new, {bits}))\n");
            this.emit_text(HASHER.to_owned() + &[8, 16, 32, 64, 128].map(line).concat());
        });
        call("hashed", [value])
    }

    /// `value` encoded as a `Str`.
    pub(super) fn encoded(&mut self, value: Expr) -> Expr {
        self.helper("encoded", |this, _| {
            this.emit_format(ENCODER, "put", |name| {
                format!("|number| put_all(\"{name} ${{Num.to_str(number)}}\", [])")
            });
        });
        call("encoded", [value])
    }

    /// A `Result` decoded from random bytes. It does not fix its own type.
    pub(super) fn decoded(&mut self) -> Expr {
        self.helper("decoded", |this, _| {
            let text = DECODER.replace("FIELDS", &format!("{FIELDS:?}"));
            this.emit_format(&text, "get", |name| {
                let convert = if name == "dec" { "frac" } else { name };
                format!("Decode.custom(|bytes, feed| get_byte(bytes, feed, Num.to_{convert}))")
            });
        });
        let bytes = (0..6).map(|_| Expr::integer(self.choices.below(256) as i128)).collect();
        call("decoded", [ExprKind::List(bytes).into()])
    }

    /// Adds a format, with `body` as its implementation for each number type.
    fn emit_format(&mut self, text: &str, verb: &str, body: impl Fn(&str) -> String) {
        let names = NumberType::ALL.map(|number| number.name().to_lowercase());
        let claims = names.each_ref().map(|name| format!("{name}: {verb}_{name}")).join(", ");
        let definitions =
            names.each_ref().map(|name| format!("{verb}_{name} = {}\n", body(name))).concat();
        self.emit_text(text.replace("NUMBERS", &claims) + &definitions);
    }

    /// A fixed text does not count towards the planned size.
    pub(super) fn emit_text(&mut self, text: String) {
        let source = Arc::new(Source { path: "Format.roc".into(), text });
        self.statements.extend(parse(&source).expect("the formats parse").statements);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::names::*;

    #[test]
    fn no_word_of_a_fixed_text_is_given_to_a_declaration() {
        let given =
            [FUNCTIONS, VALUES, MEMBERS, ABILITIES, OPAQUES, RECURSIVE_TYPES, ALIASES].concat();
        let text = [HASHER, ENCODER, DECODER].concat();
        let words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
        assert_eq!(words.filter(|word| given.contains(word)).collect::<Vec<_>>(), [""; 0]);
    }
}
