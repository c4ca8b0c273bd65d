//! The two generations of the Roc language, and telling them apart by their text.

use std::sync::Arc;

use crate::Source;
use crate::current::ast::StatementKind;

/// A generation of the Roc language.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Dialect {
    /// The last release with abilities.
    #[default]
    Alpha4,
    /// The language with static dispatch.
    Current,
}

/// What is common in one dialect and rare in the other.
const SIGNS: [&[&str]; 2] = [
    &["module [", "when ", " then", "implements", "Num.", "Inspect.", "Result ", "Bool.true", "(@"],
    &[
        "match ",
        "var $",
        ".{",
        "Str.inspect",
        "main! =",
        "Try(",
        "List(",
        "where [",
        "else {",
        "| {",
    ],
];

impl Dialect {
    pub const ALL: [Self; 2] = [Self::Alpha4, Self::Current];

    pub fn name(self) -> &'static str {
        ["alpha4", "current"][self as usize]
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|dialect| dialect.name() == name)
    }

    pub fn parses(self, source: &Arc<Source>) -> bool {
        match self {
            Self::Alpha4 => crate::parse(source).is_ok(),
            // Much of alpha4 would pass for a row of expressions, which no module may have.
            Self::Current => crate::current::parse(source).is_ok_and(|module| {
                !module.statements.iter().any(|it| matches!(it.kind, StatementKind::Expr(_)))
            }),
        }
    }

    /// Only alpha4 has the header `module`, so a file that parses with it leaves no doubt.
    pub fn of_header(source: &Arc<Source>) -> Option<Self> {
        let is_headed = source
            .text
            .lines()
            .any(|line| line.trim_start_matches('\u{feff}').starts_with("module"));
        (is_headed && Self::Alpha4.parses(source)).then_some(Self::Alpha4)
    }

    /// The one that a text is more like, for a text that is valid in neither.
    pub fn resembling(text: &str) -> Self {
        let code = || text.lines().filter(|line| !line.trim_start().starts_with('#'));
        let count =
            |signs: &[&str]| code().filter(|it| signs.iter().any(|s| it.contains(s))).count();
        let is_headed =
            code().find(|line| !line.trim().is_empty()).is_some_and(|it| it.starts_with("module"));
        let head_start = 2 * usize::from(is_headed);
        if count(SIGNS[1]) > count(SIGNS[0]) + head_start { Self::Current } else { Self::Alpha4 }
    }

    /// By syntax alone: alpha4 if it parses as that, and else the current dialect if it parses as that.
    pub(crate) fn of(source: &Arc<Source>) -> Self {
        let parsing = Self::ALL.into_iter().find(|dialect| dialect.parses(source));
        parsing.unwrap_or_else(|| Self::resembling(&source.text))
    }
}
