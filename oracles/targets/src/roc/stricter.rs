//! Where alpha4 is stricter than our checkers on purpose, so that its refusal is no bug.
//! `docs/typing.md` lists the differences.

use rocsmith_syntax::ast::{
    BinaryOp, Expr, ExprKind, Module, NumberClass, NumberType, Pattern, PatternKind, Statement,
    StatementKind,
};
use rocsmith_syntax::{Sources, parse};

/// The rule of alpha4's own that explains the first error in `refusal`, which has no warnings.
/// Words alone could be a bug's, so the program must also have what the rule is about.
pub(super) fn rule_behind(refusal: &str, program: &Sources) -> Option<&'static str> {
    let report = refusal.split("── ").nth(1)?;
    let has_line = |wanted: &dyn Fn(&str) -> bool| report.lines().map(str::trim).any(wanted);
    let modules = Vec::from_iter(program.files().filter_map(|(_, file)| parse(file).ok()));
    let top_level = || modules.iter().flat_map(|module| &module.statements);
    let has_expr = |wanted: fn(&Expr) -> bool| {
        let mut pending = Vec::from_iter(top_level().flat_map(Statement::children));
        while let Some(expr) = pending.pop_if(|expr| !wanted(expr)) {
            pending.extend(expr.children());
        }
        !pending.is_empty()
    };
    if report.starts_with("UNSAFE PATTERN") && has_line(&|line| line == "Err _") {
        has_expr(lacks_err_branch).then_some("a `when` on a result needs an `Err` branch")
    } else if report.contains("floating-point") {
        (has_expr(is_open_fraction) && has_expr(compares))
            .then_some("a fraction that may be a float has no `==`")
    } else if has_line(&is_number_type) && has_line(&is_range) {
        let mut statements = modules.iter().flat_map(Module::all_statements);
        statements.any(names_literal).then_some("a literal must fit each type at which it is used")
    } else if report.starts_with("TYPE VARIABLE IS NOT GENERIC") {
        top_level().any(|it| shows_value(report, it)).then_some("only a lambda is generalized")
    } else {
        None
    }
}

fn lacks_err_branch(expr: &Expr) -> bool {
    let ExprKind::When(_, branches) = &expr.kind else { return false };
    let unguarded = branches.iter().filter(|branch| branch.guard.is_none());
    let mut patterns = unguarded.flat_map(|branch| &branch.patterns);
    patterns.all(|Pattern { kind, .. }| matches!(kind, PatternKind::Tag(name, _) if name == "Ok"))
}

fn is_open_fraction(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Number(number) => number.class == NumberClass::Frac,
        ExprKind::Binary(operator, ..) => *operator == BinaryOp::Div,
        ExprKind::Var(path) => path.module.as_deref() == Some("Num"),
        _ => false,
    }
}

/// The library's collections compare their elements too.
fn compares(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Binary(operator, ..) => matches!(operator, BinaryOp::Eq | BinaryOp::NotEq),
        ExprKind::Var(path) => {
            matches!(path.module.as_deref(), Some("Bool" | "List" | "Dict" | "Set"))
        }
        _ => false,
    }
}

fn names_literal(statement: &Statement) -> bool {
    let StatementKind::Define { body, .. } = &statement.kind else { return false };
    matches!(&body.kind, ExprKind::Number(it) if !matches!(it.class, NumberClass::Suffixed(_)))
}

fn is_number_type(text: &str) -> bool {
    NumberType::ALL.iter().any(|ty| ty.name() == text)
}

/// The types that a literal fits, such as `U64, I128, Dec, or U128`.
fn is_range(text: &str) -> bool {
    let mut words = text.split([',', ' ']).filter(|word| !["", "or"].contains(word));
    text.contains(" or ") && words.all(is_number_type)
}

/// Whether the report quotes the annotation of this definition, and that is no lambda.
fn shows_value(report: &str, statement: &Statement) -> bool {
    let StatementKind::Define { annotation: Some(_), pattern, body } = &statement.kind else {
        return false;
    };
    let PatternKind::Var(name) = &pattern.kind else { return false };
    !matches!(body.kind, ExprKind::Lambda(..)) && report.contains(&format!(" {name} :"))
}

#[cfg(test)]
mod tests {
    use super::*;

    const WITH_ALL: &str = "module []
alias : a -> a
alias = same
same : a -> a
same = |x| x
large = 300
main =
    when Ok(0.5) is
        Ok(half) -> half == half
";

    fn is_by_rule(program: &str, title: &str, lines: &[&str]) -> bool {
        let refusal = format!("── {title} in Main.roc ───\n{}", lines.join("\n    "));
        rule_behind(&refusal, &Sources::new("Main.roc", program)).is_some()
    }

    #[test]
    fn a_rule_is_told_from_a_bug_with_the_same_words() {
        let (range, signed) = ("I16, U16, or U128", "I8, I16, or Dec");
        for (title, lines) in [
            ("TYPE MISMATCH", &["U8", range][..]),
            ("TYPE MISMATCH", &["I can't derive Bool.is_eq for floating-point"]),
            ("UNSAFE PATTERN", &["Err _"]),
            ("TYPE VARIABLE IS NOT GENERIC", &["3│  alias : a -> a"]),
        ] {
            assert!(is_by_rule(WITH_ALL, title, lines), "{lines:?}");
            assert!(!is_by_rule("module []\nmain = 1u8\n", title, lines), "{lines:?}");
        }
        assert!(!is_by_rule(WITH_ALL, "TYPE MISMATCH", &[signed, range]));
        assert!(!is_by_rule(WITH_ALL, "UNSAFE PATTERN", &["_    (note the lack of an if clause)"]));
        assert!(!is_by_rule(WITH_ALL, "TYPE VARIABLE IS NOT GENERIC", &["6│  same : a -> a"]));
    }
}
