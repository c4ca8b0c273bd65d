//! The current dialect's library.

use rocsmith_syntax::Dialect;

use crate::binding::Bindings;

pub(crate) const BINDINGS: Bindings = Bindings {
    dialect: Dialect::Current,
    table: include_str!("bindings.txt"),
    prelude: concat!(include_str!("readers.roc"), include_str!("helpers.roc")),
    result_in,
    printable: str::to_owned,
};

/// The starts of the names of methods that have no model, and why.
pub(crate) const WITHOUT_MODEL: &[(&str, &str)] = &[
    (
        "write_ to_hash",
        "Hash values are open. The models of `Dict` hold equal keys to equal hashes.",
    ),
    (
        "encode decode parse_ parser_for skip_record_field invalid_value rename_field allows_trailing_commas",
        "They only pass values between a type and a format. The model of `Json` goes through them.",
    ),
    (
        "name shortest_name longest_name for_size",
        "Only a format sees them, as in corpus/library/current.",
    ),
    (
        "from_numeral from_quote from_interpolation digits_",
        "Only a literal can call them, as in corpus/library/current.",
    ),
];

/// The models write `Bool.true` and `(Ok x)`, and escape nothing in a string.
fn result_in(line: &str) -> String {
    let (mut text, mut rest) = (String::new(), line);
    let spellings =
        [("True", "Bool.true"), ("False", "Bool.false"), ("Ok(", "(Ok "), ("Err(", "(Err ")];
    let mut is_in_string = false;
    while let Some(first) = rest.chars().next() {
        let (length, piece) = match spellings.iter().find(|it| rest.starts_with(it.0)) {
            Some(&(own, theirs)) if !is_in_string => (own.len(), theirs),
            _ if first == '\\' => (2, &rest[1..2]),
            _ => (first.len_utf8(), &rest[..first.len_utf8()]),
        };
        is_in_string ^= first == '"';
        text += piece;
        rest = &rest[length..];
    }
    text
}
