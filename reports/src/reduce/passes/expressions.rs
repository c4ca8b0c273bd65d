//! Replacing an expression by a simpler one.

use rocsmith_syntax::ast::*;
use rustc_hash::FxHashMap;

use super::without_one;
use crate::reduce::names::{self, size};
use crate::reduce::prune;
use crate::reduce::search::Search;
use crate::reduce::tree::{Part, Tree, Walk};
use crate::reduce::typed::{self, Label, Types};

/// How many of an expression's parts, and how many others of its type, are tried in its place.
const PARTS: usize = 8;
const PEERS: usize = 3;

/// Nothing depends on the type of `main`, so any part of it can stand for the whole.
pub(super) fn shrink_main(search: &mut Search) {
    search.rewrite(|statement: Statement, _, _| {
        let Some((name, body)) = names::definition(&statement).filter(|(name, _)| *name == "main")
        else {
            return Vec::new();
        };
        let (statements, result) = match &body.kind {
            ExprKind::Block(statements, result) => (&statements[..], &**result),
            _ => (&[][..], body),
        };
        let defined = statements.iter().flat_map(names::defined).map(Expr::var);
        let results = fewer_parts(result)
            .into_iter()
            .chain(result.children().into_iter().cloned())
            .chain(defined);
        let bodies = results.map(|result| Expr::block(statements.to_vec(), result));
        let trimmed = |body| {
            let mut whole = Statement::define(name.clone(), None, body);
            let untrimmed = whole.clone();
            prune::unused_locals(&mut whole);
            [whole, untrimmed]
        };
        let mut found: Vec<_> = bodies.flat_map(trimmed).collect();
        found.sort_by_cached_key(|statement| {
            statement.children().into_iter().map(size).sum::<usize>()
        });
        found
    });
}

pub(super) fn simplify(search: &mut Search) {
    let types = search.label_types();
    let mut peers = FxHashMap::<Label, Vec<Expr>>::default();
    search.tree.each(|expr: &mut Expr| {
        let Some(label) = Label::at(expr.at) else { return };
        if size(expr) <= 6 && names::free(expr).is_empty() {
            peers.entry(label).or_default().push(expr.clone());
        }
    });
    peers.values_mut().for_each(|all| all.sort_by_cached_key(size));
    search.rewrite(|expr: Expr, tree, index| {
        let label = Label::at(expr.at);
        let mut found = label.map(|label| types.constants(label)).unwrap_or_default();
        // A constant of an opaque type, or of a type variable, must be borrowed from elsewhere.
        if size(&expr) > 1 {
            found.extend(label.and_then(|label| peers.get(&label)?.first()).cloned());
            found.extend(variables_around(tree.clone(), index, label));
        }
        if label.is_none() || matches!(expr.kind, ExprKind::Crash(_)) {
            found.extend(guesses());
        }
        found.extend(parts(&expr));
        found.extend(fewer_parts(&expr));
        if size(&expr) > 1 {
            found.push(Expr::unit());
        }
        // This has any type, but says less than a value does. So it is for what nothing else cuts.
        let is_global = || tree.top_level().flat_map(Statement::children).any(|body| *body == expr);
        if size(&expr) > 2 && !matches!(expr.kind, ExprKind::Lambda(..)) && !is_global() {
            found.push(ExprKind::Crash(Box::new(Expr::string(""))).into());
        }
        found
            .iter_mut()
            .filter(|other| Label::at(other.at).is_none())
            .for_each(|other| other.at = expr.at);
        found
    });
}

/// Constants for an expression whose type is not known.
fn guesses() -> [Expr; 5] {
    let function = |arity| Expr::lambda(vec![Pattern::wildcard(); arity], Expr::integer(0));
    [
        Expr::integer(0),
        Expr::string(""),
        ExprKind::List(Vec::new()).into(),
        function(1),
        function(2),
    ]
}

/// The variables of one type that were bound last before the expression with this number.
fn variables_around(mut tree: Tree, index: usize, label: Option<Label>) -> Vec<Expr> {
    let (mut passed, mut found) = (0, Vec::new());
    tree.walk(&mut |part| match part {
        Part::Expr(_) => passed += 1,
        Part::Pattern(Pattern { kind: PatternKind::Var(name), at })
            if passed <= index && label.is_some() && Label::at(*at) == label =>
        {
            found.push(Expr::var(&*name));
        }
        _ => {}
    });
    found.into_iter().rev().take(PEERS).collect()
}

/// The smallest parts that have its type, and then its direct parts of any type.
fn parts(expr: &Expr) -> Vec<Expr> {
    let mut whole = expr.clone();
    let (label, inner_names) = (Label::at(expr.at), names::bound(&mut whole));
    let stands_alone = |part: &mut Expr| names::free(part).is_disjoint(&inner_names);
    let mut alike = whole.gather(|part: &mut Expr| {
        (label.is_some() && Label::at(part.at) == label && stands_alone(part)).then(|| part.clone())
    });
    alike.sort_by_cached_key(size);
    alike.dedup();
    alike.truncate(PARTS);
    let children = expr.children().into_iter().cloned().take(PARTS);
    alike.extend(children.filter_map(|mut child| stands_alone(&mut child).then_some(child)));
    alike
}

/// The same form with one element, field, branch or argument less.
fn fewer_parts(expr: &Expr) -> Vec<Expr> {
    use ExprKind::*;
    let kinds: Vec<ExprKind> = match &expr.kind {
        List(items) => without_one(items).map(List).collect(),
        Tuple(items) if items.len() > 2 => without_one(items).map(Tuple).collect(),
        Record(fields) => without_one(fields).map(Record).collect(),
        Update(record, fields) if fields.len() > 1 => {
            without_one(fields).map(|fields| Update(record.clone(), fields)).collect()
        }
        Builder(mapper, fields) if fields.len() > 2 => {
            without_one(fields).map(|fields| Builder(mapper.clone(), fields)).collect()
        }
        Str(parts) if parts.len() > 1 => {
            without_one(parts).map(|parts| Expr::interpolate(parts).kind).collect()
        }
        When(subject, branches) => fewer_branches(subject, branches),
        Pipe { value, callee, args } => {
            vec![Call(callee.clone(), [&[(**value).clone()], &args[..]].concat())]
        }
        Call(callee, args) if matches!(callee.kind, Tag(_)) && args.len() > 1 => {
            without_one(args).map(|args| Call(callee.clone(), args)).collect()
        }
        _ => Vec::new(),
    };
    kinds.into_iter().map(|kind| Expr { kind, at: expr.at }).collect()
}

fn fewer_branches(subject: &Expr, branches: &[Branch]) -> Vec<ExprKind> {
    let when = |branches| ExprKind::When(Box::new(subject.clone()), branches);
    let mut found = Vec::new();
    for (index, branch) in branches.iter().enumerate() {
        let (pattern, body) = (branch.patterns[0].clone(), branch.body.clone());
        let definition = StatementKind::Define {
            annotation: None,
            pattern: pattern.clone(),
            body: subject.clone(),
        };
        found.push(Expr::block(vec![definition.into()], body.clone()).kind);
        found.push(Expr::call(Expr::lambda(vec![pattern], body), vec![subject.clone()]).kind);
        let replaced =
            |other| when([&branches[..index], &[other], &branches[index + 1..]].concat());
        if branch.guard.is_some() {
            found.push(replaced(Branch { guard: None, ..branch.clone() }));
        }
        if branch.patterns.len() > 1 {
            found.extend(
                without_one(&branch.patterns)
                    .map(|patterns| replaced(Branch { patterns, ..branch.clone() })),
            );
        }
    }
    for mut fewer in without_one(branches).filter(|fewer| !fewer.is_empty()) {
        found.push(when(fewer.clone()));
        // The last branch takes over the cases of the one that is gone.
        if let Some(last) = fewer.last_mut() {
            (last.patterns, last.guard) = (vec![Pattern::wildcard()], None);
        }
        found.push(when(fewer));
    }
    found
}

/// Replaces computations by their results.
pub(super) fn evaluate(search: &mut Search) {
    let types = search.label_types();
    search.rewrite(|expr: Expr, tree, index| {
        use ExprKind::*;
        let computes = matches!(
            expr.kind,
            Call(..)
                | Pipe { .. }
                | Binary(..)
                | Unary(..)
                | If(..)
                | When(..)
                | Block(..)
                | Field(..)
                | Element(..)
                | Var(_)
        );
        let Some(plain) = computes.then(|| typed::value(tree, index)).flatten() else {
            return Vec::new();
        };
        let mut suffixed = plain.clone();
        add_suffix(&mut suffixed, expr.at, &types);
        vec![plain, suffixed]
    });
}

/// If `expr` is a number, makes it spell out the type that is labelled `at`.
pub(super) fn add_suffix(expr: &mut Expr, at: Place, types: &Types) {
    if let ExprKind::Number(number) = &mut expr.kind
        && let Some(suffix) = Label::at(at).and_then(|label| types.suffix(label))
    {
        number.class = NumberClass::Suffixed(suffix);
    }
}
