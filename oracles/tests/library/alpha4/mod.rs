//! Alpha4's library.

use rocsmith_syntax::Dialect;

use crate::binding::Bindings;

pub(crate) const BINDINGS: Bindings = Bindings {
    dialect: Dialect::Alpha4,
    table: include_str!("bindings.txt"),
    prelude: concat!("module []\n\n", include_str!("readers.roc"), include_str!("helpers.roc")),
    // `dbg` puts quotes around the text of a result.
    result_in: |line| line[1..line.len() - 1].to_owned(),
    printable: |expression| format!("Inspect.to_str({expression})"),
};

/// Exposed functions, and why they have no model.
pub(crate) const WITHOUT_MODEL: &[(&str, &str)] = &[
    (
        "Encode.custom Encode.append Encode.append_with Encode.to_bytes Decode.custom Decode.decode_with
         Decode.from_bytes Decode.from_bytes_partial Decode.map_result Inspect.custom Inspect.apply Inspect.inspect",
        "They only pass values on to a format that the program defines, as corpus/library does.",
    ),
    ("Inspect.to_str", "It prints the result of every case."),
];
