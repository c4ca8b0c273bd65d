//! Where alpha4 is stricter than our checkers on purpose, so that its refusal is no bug.
//! `docs/typing.md` lists the differences.

use rocsmith_syntax::ast::{ExprKind, PatternKind, StatementKind};
use rocsmith_syntax::resolved::NumberType;
use rocsmith_syntax::{Sources, parse};

/// The rule of alpha4's own that may explain the first error in `refusal`, which has no warnings.
/// A bug with the same words is lost, which is better than a false report.
pub(super) fn rule_behind(refusal: &str, program: &Sources) -> Option<&'static str> {
    let report = refusal.split("── ").nth(1)?;
    let has_line = |wanted: &dyn Fn(&str) -> bool| report.lines().map(str::trim).any(wanted);
    if report.starts_with("UNSAFE PATTERN") && has_line(&|line| line == "Err _") {
        Some("a `when` on a result needs an `Err` branch")
    } else if report.contains("floating-point") {
        Some("a fraction that may be a float has no `==`")
    } else if has_line(&is_number_type) && has_line(&is_range) {
        Some("a literal must fit each type at which it is used")
    } else if report.starts_with("TYPE VARIABLE IS NOT GENERIC") && shows_value(report, program) {
        Some("only a lambda is generalized")
    } else {
        None
    }
}

fn is_number_type(text: &str) -> bool {
    NumberType::ALL.iter().any(|ty| ty.name() == text)
}

/// The types that a literal fits, such as `U64, I128, Dec, or U128`.
fn is_range(text: &str) -> bool {
    let mut words = text.split([',', ' ']).filter(|word| !["", "or"].contains(word));
    text.contains(" or ") && words.all(is_number_type)
}

/// Whether the report quotes the annotation of a top-level definition that is no lambda.
fn shows_value(report: &str, program: &Sources) -> bool {
    let modules = program.files().filter_map(|(_, file)| parse(file).ok());
    modules.flat_map(|module| module.statements).any(|statement| match statement.kind {
        StatementKind::Define { annotation: Some(_), pattern, body } => {
            let PatternKind::Var(name) = pattern.kind else { return false };
            !matches!(body.kind, ExprKind::Lambda(..)) && report.contains(&format!(" {name} :"))
        }
        _ => false,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_by_rule(title: &str, lines: &[&str]) -> bool {
        let program = "module []\n\nalias : a -> a\nalias = same\n\nsame : a -> a\nsame = |x| x\n";
        let refusal = format!("── {title} in Main.roc ───\n{}", lines.join("\n    "));
        rule_behind(&refusal, &Sources::new("Main.roc", program)).is_some()
    }

    #[test]
    fn a_rule_is_told_from_a_bug_with_the_same_title() {
        let (range, signed) = ("I16, U16, or U128", "I8, I16, or Dec");
        assert!(is_by_rule("TYPE MISMATCH", &["U8", range]));
        assert!(!is_by_rule("TYPE MISMATCH", &[signed, range]));
        assert!(is_by_rule("TYPE MISMATCH", &["I can't derive Bool.is_eq for floating-point"]));
        assert!(is_by_rule("UNSAFE PATTERN", &["Err _"]));
        assert!(!is_by_rule("UNSAFE PATTERN", &["_    (note the lack of an if clause)"]));
        assert!(is_by_rule("TYPE VARIABLE IS NOT GENERIC", &["3│  alias : a -> a"]));
        assert!(!is_by_rule("TYPE VARIABLE IS NOT GENERIC", &["6│  same : a -> a"]));
    }
}
