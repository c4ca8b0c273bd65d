//! The calls of alpha4's library that the models stand for, and the programs that make them.

use std::collections::BTreeSet;
use std::fmt::Write;

use rocsmith_syntax::resolved::NumberType;

use crate::property::{Property, Type};
use crate::run::Batch;

const HELPERS: &str = include_str!("helpers.roc");

/// Exposed functions, and why they have no model.
pub(crate) const WITHOUT_MODEL: &[(&str, &str)] = &[
    (
        "Encode.custom Encode.append Encode.append_with Encode.to_bytes Decode.custom Decode.decode_with
         Decode.from_bytes Decode.from_bytes_partial Decode.map_result Inspect.custom Inspect.apply Inspect.inspect",
        "They only pass values on to a format that the program defines, as corpus/library does.",
    ),
    ("Inspect.to_str", "It prints the result of every case."),
];

/// A function of a case's arguments, with a reader for them.
pub(crate) struct Call {
    pub label: String,
    function: String,
    reader: String,
}

/// Each model's name with an expression. One name may have several.
pub(crate) fn bindings() -> impl Iterator<Item = (&'static str, &'static str)> {
    let lines = include_str!("bindings.txt").lines();
    lines.filter(|line| !line.is_empty() && !line.starts_with('#')).map(|line| {
        let (name, expression) = line.split_once(' ').expect("a name and an expression");
        (name, expression.trim())
    })
}

pub(crate) fn calls(property: &Property) -> Vec<Call> {
    let pattern = match &property.input {
        Type::Tuple(parts) => format!("({})", ["a", "b", "c", "d"][..parts.len()].join(", ")),
        _ => "a".to_owned(),
    };
    let types: Vec<_> = property.types.iter().map(|ty| ty.name()).collect();
    let call = |(_, template): (_, &str)| {
        let mut expression = template.to_owned();
        for (letter, ty) in ["$t", "$u"].iter().zip(&types) {
            expression = expression.replace(letter, &ty.to_lowercase());
        }
        Call {
            label: format!("{expression} {types:?}").replace(" []", ""),
            function: format!("|{pattern}| Inspect.to_str({expression})"),
            reader: reader(&property.input, property.types.first().copied()),
        }
    };
    bindings().filter(|(name, _)| *name == property.name).map(call).collect()
}

/// The qualified names in the calls of these properties.
pub(crate) fn called_names(properties: impl Iterator<Item = Property>) -> BTreeSet<String> {
    let texts = properties.flat_map(|property| calls(&property)).map(|call| call.label);
    let text = texts.chain([HELPERS.to_owned()]).collect::<Vec<_>>().join(" ");
    text.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '.').map(String::from).collect()
}

fn reader(ty: &Type, subject: Option<NumberType>) -> String {
    match ty {
        Type::Subject => reader(&Type::Number(subject.expect("a number type")), None),
        Type::Number(ty) => format!("read_{}", ty.name().to_lowercase()),
        Type::Text => "read_text".to_owned(),
        Type::List(element) => format!("list_of({})", reader(element, subject)),
        Type::Tuple(parts) => {
            let readers: Vec<_> = parts.iter().map(|part| reader(part, subject)).collect();
            format!("tuple_of_{}({})", parts.len(), readers.join(", "))
        }
    }
}

/// The arguments stand in a string, since literals would each have to be compiled.
pub(crate) fn program(calls: &[Call], batches: &[Batch]) -> String {
    let mut text = format!("module []\n\n{}\n{HELPERS}\n", include_str!("readers.roc"));
    for (index, Call { function, reader, .. }) in calls.iter().enumerate() {
        writeln!(text, "call_{index} = |data| each_case(data, {reader}, {function})").unwrap();
    }
    for batch in batches {
        let mut data = String::new();
        for mut word in batch.cases.iter().flat_map(|case| case.words.iter().copied()) {
            while word >= 32 {
                data.push(char::from(b']' + (word % 32) as u8));
                word /= 32;
            }
            data.push(char::from(b'0' + word as u8));
        }
        writeln!(text, "expect call_{}(\"{data}\")", batch.call).unwrap();
    }
    text
}

/// `dbg` puts quotes around the text of a result.
pub(crate) fn result_in(line: &str) -> &str {
    &line[1..line.len() - 1]
}
