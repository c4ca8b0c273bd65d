//! The calls of a library that the models stand for, and the programs that make them.

use std::collections::BTreeSet;
use std::fmt::Write;

use rocsmith_syntax::Dialect;
use rocsmith_syntax::resolved::NumberType;

use crate::property::{Property, Type};
use crate::run::Batch;

/// How the models' operations are spelled in one dialect's library.
pub(crate) struct Bindings {
    pub dialect: Dialect,
    /// A model's name and an expression on each line.
    pub table: &'static str,
    /// What starts each program: the readers of arguments, and what the expressions call.
    pub prelude: &'static str,
    /// The text of a result in the models' notation, from what `dbg` printed.
    pub result_in: fn(&str) -> String,
    /// What is given to `dbg`, for an expression.
    pub printable: fn(&str) -> String,
}

/// A function of a case's arguments, with a reader for them.
pub(crate) struct Call {
    pub label: String,
    function: String,
    reader: String,
}

impl Bindings {
    /// Each model's name, the number types that the line is for, and the expression.
    pub(crate) fn lines(&self) -> impl Iterator<Item = (&'static str, &'static str, &'static str)> {
        self.table.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).map(|line| {
            let (key, expression) = line.split_once(' ').expect("a name and an expression");
            let (name, types) = key.split_once(':').unwrap_or((key, "all"));
            (name, types, expression.trim())
        })
    }

    pub(crate) fn calls(&self, property: &Property) -> Vec<Call> {
        let pattern = match &property.input {
            Type::Tuple(parts) => format!("({})", ["a", "b", "c", "d"][..parts.len()].join(", ")),
            _ => "a".to_owned(),
        };
        let types: Vec<_> = property.types.iter().map(|ty| ty.name()).collect();
        let call = |(.., template): (_, _, &str)| {
            let mut expression = template.to_owned();
            for ((lower, upper), ty) in [("$t", "$T"), ("$u", "$U")].iter().zip(&types) {
                expression = expression.replace(lower, &ty.to_lowercase()).replace(upper, ty);
            }
            Call {
                label: format!("{expression} {types:?}").replace(" []", ""),
                function: format!("|{pattern}| {}", (self.printable)(&expression)),
                reader: reader(&property.input, property.types.first().copied()),
            }
        };
        let applies = |(name, family, _): &(&str, &str, _)| {
            *name == property.name && is_in(family, &property.types)
        };
        self.lines().filter(applies).map(call).collect()
    }

    /// The words and the qualified names in the calls of these properties.
    pub(crate) fn called_names(&self, properties: &[Property]) -> BTreeSet<String> {
        let texts =
            properties.iter().flat_map(|property| self.calls(property)).map(|call| call.label);
        let text = texts.chain([self.prelude.to_owned()]).collect::<Vec<_>>().join(" ");
        text.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '.')
            .map(String::from)
            .collect()
    }

    /// The arguments stand in a string, since literals would each have to be compiled.
    pub(crate) fn program(&self, calls: &[Call], batches: &[Batch]) -> String {
        let mut text = self.prelude.to_owned();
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
}

fn is_in(family: &str, types: &[NumberType]) -> bool {
    match (family, types) {
        ("all", _) => true,
        ("exact", [ty]) => !ty.is_float(),
        ("floats", [ty]) => ty.is_float(),
        ("integers", [ty]) => ty.is_integer(),
        ("signed", [ty]) => ty.is_signed() || ty.is_float(),
        ("unsigned", [ty]) => ty.is_integer() && !ty.is_signed(),
        ("dec", [ty]) => *ty == NumberType::Dec,
        _ => panic!("`{family}` is no family of {types:?}"),
    }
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
