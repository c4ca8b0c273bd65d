//! What a reduced program of today's Roc needs, by its syntax.

use rocsmith_syntax::Sources;
use rocsmith_syntax::current::ast::*;

use super::largest::{index_of, numbered, replace};
use super::tree::{Tree, distinct, each};
use crate::needs::Construct;
use crate::search::Editable;
use crate::typed::{Validity, validity};

/// What makes a value visible, or builds one.
const SCAFFOLDING: [&str; 14] = [
    "inspect",
    "to_str",
    "len",
    "fold",
    "iter",
    "to_utf8",
    "count_utf8_bytes",
    "plus_wrap",
    "times_wrap",
    "bitwise_xor",
    "concat",
    "from_list",
    "empty",
    "first",
];

pub(crate) fn constructs(program: &Sources) -> Vec<Construct> {
    Tree::parse(program).map_or(Vec::new(), |mut tree| distinct(&mut tree, of_expr))
}

/// With the simplest value of its type in place of each expression that has `wanted`.
pub(crate) fn without(program: &Sources, wanted: &Construct) -> Option<Sources> {
    let (mut tree, nodes) = numbered(program)?;
    let (original, mut sites) = (tree.clone(), Vec::new());
    each(&mut tree, |expr: &mut Expr| {
        sites.extend(index_of(expr).filter(|_| of_expr(expr).contains(wanted)))
    });
    for (index, simplest) in
        sites.into_iter().filter_map(|it| Some((it, nodes[it].simplest.as_ref()?)))
    {
        let mut edited = tree.clone();
        replace(&mut edited, index, simplest);
        if validity(&edited.print(), Validity::Typed) == Validity::Typed {
            tree = edited;
        }
    }
    tree.answer_again();
    (tree != original).then(|| tree.print())
}

fn of_expr(expr: &mut Expr) -> Vec<Construct> {
    let name_of = |expr: &Expr| match &expr.kind {
        ExprKind::Name(path, name) if !path.is_empty() => Some(name.clone()),
        ExprKind::MethodCall(_, method, _) => Some(method.name.clone()),
        _ => None,
    };
    let called = match &expr.kind {
        ExprKind::Call(callee, _) | ExprKind::Pipe(_, _, callee)
            if matches!(callee.kind, ExprKind::Name(..)) =>
        {
            name_of(callee)
        }
        _ => name_of(expr),
    };
    if let Some(name) = called.filter(|name| is_builtin(name)) {
        let is_conversion = name.starts_with("to_")
            && name.contains(char::is_numeric)
            && !name.contains("_f")
            && !name.ends_with("try");
        return vec![match &*name {
            _ if is_conversion || SCAFFOLDING.contains(&&*name) => Construct::Conversion,
            "box" | "unbox" => Construct::Builtin("Box".into()),
            _ => Construct::Builtin(at_any_width(&name).into()),
        }];
    }
    let form = |rank, words| vec![Construct::Form(rank, words)];
    match &expr.kind {
        ExprKind::Match(_, branches) => {
            let has = |is_it: fn(&PatternKind) -> bool| {
                let in_branch = |it: &Branch| {
                    !distinct(&mut it.pattern.clone(), |it: &mut Pattern| {
                        is_it(&it.kind).then_some(())
                    })
                    .is_empty()
                };
                branches.iter().any(in_branch)
            };
            match () {
                () if has(|it| matches!(it, PatternKind::Str(_))) => form(0, "a string pattern"),
                () if has(|it| matches!(it, PatternKind::Alternatives(_))) => {
                    form(1, "alternatives")
                }
                () if has(|it| matches!(it, PatternKind::Record(_, _, Some(_)))) => {
                    form(2, "the rest of a record")
                }
                () if has(|it| matches!(it, PatternKind::As(..))) => form(3, "`as`"),
                () if branches.iter().any(|it| it.guard.is_some()) => vec![Construct::Guard],
                () if has(|it| matches!(it, PatternKind::List(..))) => form(9, "a list pattern"),
                () => vec![Construct::Match],
            }
        }
        ExprKind::OptionalField(..) => form(4, "an optional field"),
        ExprKind::Record(Record { base: Some(_), .. }) | ExprKind::Builder(..) => {
            form(5, "a record update")
        }
        ExprKind::Break => form(6, "`break`"),
        ExprKind::While(..) => form(7, "`while`"),
        ExprKind::For(..) => form(8, "`for`"),
        ExprKind::Name(_, name) if name.starts_with('$') => form(10, "a `var`"),
        ExprKind::Dbg(_) => form(11, "`dbg`"),
        ExprKind::Return(_) | ExprKind::Try(_) | ExprKind::Binary(_, BinaryOp::MapErr, _) => {
            vec![Construct::EarlyReturn]
        }
        ExprKind::Binary(_, BinaryOp::Div | BinaryOp::DivTrunc | BinaryOp::Rem, _) => {
            vec![Construct::Division]
        }
        ExprKind::Number(number) if number.spelling.contains(['x', 'o', 'b', 'e', '\'']) => {
            form(12, "an unusual literal")
        }
        ExprKind::Construct(..) | ExprKind::ConstructRecord(..) => vec![Construct::Opaque],
        _ => Vec::new(),
    }
}

/// `to_i8_try` as `to_iN_try`, since one function for each width is one bug.
fn at_any_width(name: &str) -> String {
    let word = |word: &str| match word.trim_end_matches(|it: char| it.is_ascii_digit()) {
        kind @ ("i" | "u" | "f") if kind != word => format!("{kind}N"),
        _ => word.to_owned(),
    };
    Vec::from_iter(name.split('_').map(word)).join("_")
}

fn is_builtin(name: &str) -> bool {
    let library = rocsmith_std::program_of(rocsmith_syntax::Dialect::Current);
    library.modules.last().is_some_and(|it| it.source.text.contains(&format!("\t{name} :")))
}
