//! Trees from pieces of Roc, in which `_0`, `_1` and so on stand for trees that are built already.

use rocsmith_syntax::current::ast::*;
use rocsmith_syntax::current::{parse, parse_expr};
use rocsmith_syntax::{Name, Sources};

pub(super) fn quote(text: &str, parts: impl IntoIterator<Item = Expr>) -> Expr {
    filled(parse_expr(text).unwrap_or_else(|| panic!("not an expression: {text}")), parts)
}

pub(super) fn quote_statements(
    text: &str,
    parts: impl IntoIterator<Item = Expr>,
) -> Vec<Statement> {
    let module = parse(Sources::new("Quote.roc", text).entry());
    filled(module.unwrap_or_else(|_| panic!("not statements: {text}")).statements, parts)
}

fn filled<T: Walk>(mut tree: T, parts: impl IntoIterator<Item = Expr>) -> T {
    let parts = Vec::from_iter(parts);
    tree.walk(&mut |part| {
        if let Part::Expr(expr) = part
            && let ExprKind::Name(_, name) = &expr.kind
            && let Some(index) = name.strip_prefix('_').and_then(|it| it.parse::<usize>().ok())
        {
            *expr = parts[index].clone();
        }
    });
    tree
}

pub(super) fn ident(name: &str) -> Ident {
    Ident::from(Name::from(name))
}

pub(super) fn path(name: &str) -> TypePath {
    name.split_terminator('.').map(Name::from).collect()
}

pub(super) fn binder(name: &str) -> Pattern {
    PatternKind::Name(name.into()).into()
}

pub(super) fn call(callee: Expr, args: Vec<Expr>) -> Expr {
    ExprKind::Call(Box::new(callee), args).into()
}

pub(super) fn lambda(params: Vec<Pattern>, body: Expr) -> Expr {
    ExprKind::Lambda(params, Box::new(body)).into()
}

pub(super) fn branch(pattern: Pattern, body: Expr) -> Branch {
    Branch { pattern, guard: None, body }
}

pub(super) fn matching(subject: Expr, branches: Vec<Branch>) -> Expr {
    ExprKind::Match(Box::new(subject), branches).into()
}

pub(super) fn define(annotation: Option<Annotation>, pattern: Pattern, body: Expr) -> Statement {
    StatementKind::Define { annotation, pattern, body }.into()
}

pub(super) fn perform(expr: Expr) -> Statement {
    StatementKind::Expr(expr).into()
}
