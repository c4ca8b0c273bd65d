//! Small changes to a program that exists, and pieces of another put into it.
//!
//! They go by syntax alone. The caller's checker says which are well typed: those are tests, and the
//! others are slips such as a person makes.

use arbitrary::Unstructured;
use rocsmith_syntax::current::ast::*;
use rocsmith_syntax::current::{parse, print};
use rocsmith_syntax::{Name, Sources};

use super::Library;
use super::modules::defined;
use super::quote::{define, perform, quote, quote_statements};
use crate::choices::{Choices, entropy};

/// How many proposals the checker gets for each change that is wanted.
const PROPOSALS: usize = 25;

const NUMBERS: [&str; 10] =
    ["0", "1", "2", "-1", "127", "128", "255", "256", "0.5", "9223372036854775807"];

#[rustfmt::skip]
const SURROUNDINGS: [&str; 12] = [
    "(_0)", "{\n varied = _0\n varied\n}", "(|varied| varied)(_0)", "(|| _0)()", "if Bool.True _0 else _1", "if Bool.False _1 else _0",
    "match _0 { varied => varied }", "[_0, _1].first() ?? _0", "Box.unbox(Box.box(_0))", "{ body: _0, left: _1 }.body",
    "{\n var $varied = _1\n for _ in [{}, {}] { $varied = _0 }\n $varied\n}", "[_1].fold(_0, |varied, _| varied)",
];

/// A person's program in the form of a generated one: `main` has the values that its `expect`s
/// compare, and one `expect` computes them again. `None` if it has no value, or an open one.
pub fn as_seed(library: &Library, sources: &Sources) -> Option<Sources> {
    let (mut module, mut is_open) = (parse(sources.entry()).ok()?, false);
    for mut other in sources.files().filter_map(|(_, file)| parse(file).ok()) {
        other.walk(&mut |part| {
            if let Part::Expr(Expr {
                kind: ExprKind::Name(_, name) | ExprKind::MethodCall(_, Ident { name, .. }, _),
                ..
            }) = part
            {
                is_open |=
                    library.is_open(name) && !["custom", "next", "to_hash"].contains(&&**name);
            }
        });
    }
    let mut values = Vec::new();
    module.statements.retain_mut(|statement| match &mut statement.kind {
        StatementKind::Expect(condition) => {
            values.push(match &mut condition.kind {
                ExprKind::Binary(left, BinaryOp::Eq, _) => left.take(),
                _ => condition.take(),
            });
            false
        }
        _ => true,
    });
    let rename =
        |name: &mut Name| *name = if name == "main" { "first_main".into() } else { name.clone() };
    let has_main = module.statements.iter().flat_map(defined).any(|it| it == "main");
    values.extend(has_main.then(|| Expr::name("main")));
    let shown =
        ExprKind::List(values.into_iter().map(|it| quote("Str.inspect(_0)", [it])).collect());
    let is_empty = shown == ExprKind::List(Vec::new());
    module.statements.extend(quote_statements("all_values = |_| _0", [shown.into()]));
    module.walk(&mut |part| match part {
        Part::Expr(Expr { kind: ExprKind::Name(_, name), .. })
        | Part::Pattern(Pattern { kind: PatternKind::Name(name), .. }) => rename(name),
        _ => {}
    });
    module
        .statements
        .extend(quote_statements("main = all_values({})\nexpect all_values({}) == main", []));
    (!is_open && !is_empty).then(|| with_entry(sources, &module))
}

/// `sources` after up to `most` changes, each of which gave a program that `is_wanted`.
pub fn varied(
    sources: &Sources,
    donor: &Sources,
    most: usize,
    seed: u64,
    is_wanted: &dyn Fn(&Sources) -> bool,
) -> Option<Sources> {
    let (mut module, donor) = (parse(sources.entry()).ok()?, parse(donor.entry()).ok()?);
    Choices::read(&mut Unstructured::new(&entropy(seed, 64 * PROPOSALS * most)), |choices| {
        let (mut result, mut left) = (None, choices.between(1, most));
        for _ in 0..left * PROPOSALS {
            // The two runs at the end stay as they are.
            let mut changed = module.clone();
            let runs = changed.statements.split_off(changed.statements.len().saturating_sub(2));
            change(&mut changed, &donor, choices);
            changed.statements.extend(runs);
            let candidate = with_entry(sources, &changed);
            if changed != module && parse(candidate.entry()).is_ok() && is_wanted(&candidate) {
                (module, result, left) = (changed, Some(candidate), left - 1);
            }
            if left == 0 {
                break;
            }
        }
        result
    })
}

fn with_entry(sources: &Sources, entry: &Module) -> Sources {
    let mut changed = sources.clone();
    changed.insert(sources.files().next().map_or("Main.roc", |it| it.0), print(entry));
    changed
}

type Pick<N> = for<'t> fn(Part<'t>) -> Option<&'t mut N>;

fn any_node<N: Clone>(module: &mut Module, pick: Pick<N>, choices: &mut Choices) -> Option<N> {
    let mut found = None;
    with_any(module, pick, choices, |node, _| found = Some(node.clone()));
    found
}

fn with_any<N>(
    module: &mut Module,
    pick: Pick<N>,
    choices: &mut Choices,
    change: impl FnOnce(&mut N, &mut Choices),
) {
    let mut count = 0;
    module.walk(&mut |part| count += usize::from(pick(part).is_some()));
    let (chosen, mut indices, mut change) = (choices.below(count), 0.., Some(change));
    module.walk(&mut |part| {
        if let Some(node) = pick(part)
            && let Some(change) = change.take_if(|_| indices.next() == Some(chosen))
        {
            change(node, choices);
        }
    });
}

fn change(module: &mut Module, donor: &Module, choices: &mut Choices) -> Option<()> {
    let expr: Pick<Expr> = |part| if let Part::Expr(it) = part { Some(it) } else { None };
    let pattern: Pick<Pattern> = |part| if let Part::Pattern(it) = part { Some(it) } else { None };
    let ty: Pick<Type> = |part| if let Part::Type(it) = part { Some(it) } else { None };
    let list: Pick<Vec<Statement>> =
        |part| if let Part::Statements(it) = part { Some(it) } else { None };
    match choices.weighted(&[8, 3, 2, 2, 3]) {
        0 => {
            let other = any_node(module, expr, choices)?;
            with_any(module, expr, choices, |it, choices| change_expr(it, other, choices));
        }
        1 => {
            let piece = any_node(&mut donor.clone(), expr, choices)?;
            with_any(module, expr, choices, |it, choices| {
                *it = quote(
                    choices.pick(&["_1", "{\n _ = _1\n _0\n}", "if Bool.True _0 else _1"]),
                    [it.take(), piece],
                );
            });
            add_needed(module, donor);
        }
        2 => {
            let other = any_node(module, pattern, choices).filter(|_| choices.chance(60));
            with_any(module, pattern, choices, |it, _| {
                *it = other.unwrap_or(PatternKind::Wildcard.into())
            });
        }
        3 => {
            let other = any_node(module, ty, choices).filter(|_| choices.chance(50));
            with_any(module, ty, choices, |it, _| *it = other.unwrap_or(TypeKind::Hole.into()));
        }
        _ => with_any(module, list, choices, change_statements),
    }
    Some(())
}

fn change_expr(expr: &mut Expr, other: Expr, choices: &mut Choices) {
    use strum::VariantArray;
    let is_local = choices.chance(50);
    match (&mut expr.kind, &other.kind) {
        (ExprKind::Number(numeral), _) if is_local => {
            numeral.spelling = choices.pick(&NUMBERS).into()
        }
        (ExprKind::Binary(_, op, _), _) if is_local => *op = choices.pick(BinaryOp::VARIANTS),
        (ExprKind::MethodCall(_, name, _), ExprKind::MethodCall(_, another, _)) => {
            *name = another.clone()
        }
        (ExprKind::Match(_, branches), _) if is_local => choices.shuffle(branches),
        (ExprKind::Call(_, parts) | ExprKind::List(parts) | ExprKind::Tuple(parts), _)
            if is_local =>
        {
            match choices.below(3) {
                0 => choices.shuffle(parts),
                1 if parts.len() != 2 => _ = parts.pop(),
                _ => parts.push(other),
            }
        }
        _ => {
            let children = Vec::from_iter(expr.children_mut().into_iter().map(|it| it.clone()));
            *expr = match choices.below(3) {
                0 => other,
                1 if !children.is_empty() => choices.pick(&children),
                _ => quote(choices.pick(&SURROUNDINGS), [expr.take(), other]),
            };
        }
    }
}

fn change_statements(statements: &mut Vec<Statement>, choices: &mut Choices) {
    let (at, other) = (choices.below(statements.len()), choices.below(statements.len()));
    let Some(statement) = statements.get_mut(at) else { return };
    match (choices.below(4), &mut statement.kind) {
        (0 | 1, StatementKind::Define { annotation: annotation @ Some(_), .. }) => {
            *annotation = None
        }
        (0, StatementKind::Define { body, .. } | StatementKind::Expr(body)) => {
            let again = define(None, PatternKind::Wildcard.into(), body.clone());
            statements.insert(at, again);
        }
        (1, StatementKind::Expr(body)) => {
            let again = perform(body.clone());
            statements.insert(at, again);
        }
        (2, _) if other != at => _ = statements.remove(at),
        _ => statements.swap(at, other),
    }
}

/// Adds the donor's top-level statements that a piece of it needs.
fn add_needed(module: &mut Module, donor: &Module) {
    loop {
        let (used, own) = (
            super::names::mentioned(module),
            Vec::from_iter(module.statements.iter().flat_map(defined)),
        );
        let is_needed = |it: &&Statement| {
            defined(it).iter().any(|name| used.contains(name) && !own.contains(name))
        };
        let Some(next) = donor.statements.iter().find(is_needed) else { return };
        module.statements.insert(0, next.clone());
    }
}
