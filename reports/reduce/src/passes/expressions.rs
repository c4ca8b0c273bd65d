//! Replacing an expression by a simpler one.

use rocsmith_syntax::ast::*;
use rustc_hash::FxHashMap;

use super::statements::drop_unused;
use super::without_one;
use crate::names::{self, Names, size};
use crate::search::Search;
use crate::tree::{Part, Tree, Walk};
use crate::typed::{self, Label, Types};

/// How many of an expression's parts, and how many others of its type, are tried in its place.
const PARTS: usize = 8;
const PEERS: usize = 3;

/// One try for each large expression, the largest first. Against a slow compiler tries are few, and
/// these cut the most.
pub(super) fn cut_large(search: &mut Search) {
    const SMALLEST: u32 = 2;
    let largest = search.tree.gather(|expr: &mut Expr| [size(expr)]).into_iter().max();
    for magnitude in (SMALLEST..=largest.unwrap_or(1).ilog2()).rev() {
        let types = search.label_types();
        search.rewrite(|expr: Expr, _, _| {
            let label = Label::at(expr.at).filter(|_| size(&expr).ilog2() == magnitude);
            let constants = label.map(|label| types.exact_constants(label)).unwrap_or_default();
            labelled_as(&expr, constants.into_iter().take(1).collect())
        });
        drop_unused(search);
    }
}

/// Keeps every type as it is. A failure often needs a type that no annotation states, and once
/// `[]` and `0` have replaced what fixed it, the expressions that still do cannot be cut.
pub(super) fn simplify_exactly(search: &mut Search) {
    simplify_with(search, |expr, types| {
        let constants = Label::at(expr.at).map(|label| types.exact_constants(label));
        constants.filter(|_| size(expr) > 1).unwrap_or_default()
    });
}

pub(super) fn simplify(search: &mut Search) {
    simplify_with(search, |expr, types| {
        let label = Label::at(expr.at);
        let mut found = label.map(|label| types.constants(label)).unwrap_or_default();
        if label.is_none() || matches!(expr.kind, ExprKind::Crash(_)) {
            found.extend(guesses());
        }
        found.push(Expr::integer(0));
        found.extend((size(expr) > 1).then(Expr::unit));
        found
    });
}

fn simplify_with(search: &mut Search, constants: impl Fn(&Expr, &Types) -> Vec<Expr>) {
    let types = search.label_types();
    // A constant of an opaque type cannot be built, but one may be there to borrow.
    let mut peers = FxHashMap::<Label, Vec<Expr>>::default();
    search.tree.each(|expr: &mut Expr| {
        let Some(label) = Label::at(expr.at) else { return };
        if matches!(expr.kind, ExprKind::Call(..))
            && size(expr) <= 6
            && names::free(expr).is_empty()
        {
            peers.entry(label).or_default().push(expr.clone());
        }
    });
    peers.values_mut().for_each(|all| all.sort_by_cached_key(size));
    search.rewrite(|expr: Expr, tree, index| {
        let (label, mut found) = (Label::at(expr.at), constants(&expr, &types));
        if size(&expr) > 1 {
            found.extend(label.and_then(|label| peers.get(&label)?.first()).cloned());
            found.extend(variables_around(tree.clone(), index, label));
        }
        found.extend(parts(&expr, &types));
        found.extend(fewer_parts(&expr));
        labelled_as(&expr, found)
    });
}

fn labelled_as(expr: &Expr, mut others: Vec<Expr>) -> Vec<Expr> {
    others
        .iter_mut()
        .filter(|other| Label::at(other.at).is_none())
        .for_each(|other| other.at = expr.at);
    others
}

/// For what no simpler value can replace. A part that matters but has the wrong type is put beside
/// a constant, as in `(part, 0).1`; and `crash` has any type.
pub(super) fn last_resorts(search: &mut Search) {
    let types = search.label_types();
    search.rewrite(|mut expr: Expr, tree, _| {
        if size(&expr) <= 2 || matches!(expr.kind, ExprKind::Lambda(..)) {
            return Vec::new();
        }
        let mut found = Vec::new();
        if !tree.top_level().flat_map(Statement::children).any(|body| *body == expr) {
            found.push(ExprKind::Crash(Box::new(Expr::string(""))).into());
        }
        let inner_names = names::bound(&mut expr);
        let mut kept = expr.gather(|part: &mut Expr| {
            let may_matter = size(part) > 1 || names::variable(part).is_some();
            may_matter.then(|| close(part.clone(), &inner_names, &types)).flatten()
        });
        kept.sort_by_cached_key(size);
        let constants = Label::at(expr.at).map(|label| types.constants(label)).unwrap_or_default();
        for part in kept.iter().take(PARTS) {
            let pairs = constants
                .iter()
                .map(|constant| ExprKind::Tuple(vec![part.clone(), constant.clone()]));
            found.extend(pairs.map(|pair| ExprKind::Element(Box::new(pair.into()), 1).into()));
        }
        labelled_as(&expr, found)
    });
}

/// An expression may be there only to fix the type of a literal elsewhere. It can become a constant
/// if all literals spell out their types in the same step.
pub(super) fn pin_literals(search: &mut Search) {
    let types = search.label_types();
    let exact =
        |expr: &Expr| Label::at(expr.at).map_or(Vec::new(), |label| types.exact_constants(label));
    // The literals get the other constant, in case the failure needs two values to differ.
    let computed = search.tree.gather(|expr: &mut Expr| {
        [exact(expr).into_iter().find(|constant| size(constant) < size(expr))]
    });
    for (index, constant) in computed.into_iter().enumerate().rev() {
        let Some(constant) = constant else { continue };
        search.attempt(|tree| {
            tree.with_nth(index, |expr| *expr = constant);
            tree.each(|expr: &mut Expr| {
                add_suffix(expr, expr.at, &types);
                if expr.kind == ExprKind::List(Vec::new()) {
                    *expr = exact(expr).pop().unwrap_or_else(|| expr.take());
                }
            });
        });
    }
}

/// `part` with a constant for each of the variables `lost`, if they all have one.
pub(super) fn close(mut part: Expr, lost: &Names, types: &Types) -> Option<Expr> {
    let (needed, mut is_closed) = (&names::free(&mut part) & lost, true);
    part.each(|expr: &mut Expr| {
        if names::variable(expr).is_some_and(|name| needed.contains(name)) {
            match Label::at(expr.at).and_then(|label| types.exact_constants(label).pop()) {
                Some(constant) => *expr = Expr { at: expr.at, ..constant },
                None => is_closed = false,
            }
        }
    });
    is_closed.then_some(part)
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
fn parts(expr: &Expr, types: &Types) -> Vec<Expr> {
    let mut whole = expr.clone();
    let (label, inner_names) = (Label::at(expr.at), names::bound(&mut whole));
    let mut alike = whole.gather(|part: &mut Expr| {
        let is_alike = label.is_some() && Label::at(part.at) == label;
        is_alike.then(|| close(part.clone(), &inner_names, types)).flatten()
    });
    // The constants have been tried.
    alike.retain(|part| !matches!(part.kind, ExprKind::Number(_)));
    alike.sort_by_cached_key(size);
    alike.dedup();
    alike.truncate(PARTS);
    let children = expr.children().into_iter().take(PARTS).cloned();
    alike.extend(children.filter_map(|child| close(child, &inner_names, types)));
    alike
}

/// The same form with one element, field, branch or argument less.
pub(super) fn fewer_parts(expr: &Expr) -> Vec<Expr> {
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
