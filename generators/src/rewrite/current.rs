//! The rewrites for today's Roc. Each detour is a piece of Roc with a `hole` for the expression.

use rocsmith_syntax::current::ast::*;
use rocsmith_syntax::current::{parse, parse_expr, print};
use rocsmith_syntax::{Name, Sources};

use super::{Fresh, Rewrite, Rewritten};
use crate::choices::Choices;

const STEPS: [Rewrite; 7] = [
    Rewrite::EtaExpand,
    Rewrite::NameValue,
    Rewrite::ThroughIdentity,
    Rewrite::ThroughRecord,
    Rewrite::UntakenBranch,
    Rewrite::UncalledFunction,
    Rewrite::Reorder,
];

pub(super) fn rewrite(
    sources: &Sources,
    choices: &mut Choices,
    fresh: &mut Fresh,
) -> Option<Rewritten> {
    let mut module = parse(sources.entry()).ok()?;
    let mut steps = Vec::new();
    for _ in 0..choices.between(2, 8) {
        let step = choices.pick(&STEPS);
        let is_done = match step {
            Rewrite::Reorder => reorder(&mut module, choices),
            _ => add_detour(step, &mut module, choices, fresh).is_some(),
        };
        steps.extend(is_done.then_some(step));
    }
    let mut rewritten = sources.clone();
    rewritten.insert(sources.files().next()?.0, print(&module));
    (!steps.is_empty()).then_some(Rewritten { sources: rewritten, steps })
}

/// Only functions change places: constants run in their order, and may log or crash.
fn reorder(module: &mut Module, choices: &mut Choices) -> bool {
    let is_function = |it: &&mut Statement| matches!(&it.kind, StatementKind::Define { body, .. } if body.is_lambda());
    let places = Vec::from_iter(module.statements.iter_mut().filter(is_function));
    let mut functions = Vec::from_iter(places.iter().map(|it| (**it).clone()));
    choices.shuffle(&mut functions);
    let count = functions.len();
    places.into_iter().zip(functions).for_each(|(place, function)| *place = function);
    count > 1
}

/// The expressions directly inside one that are plain values. What a definition names may be
/// generalized, and the right side of `|>` or `?` is not evaluated as it stands.
fn operands(expr: &mut Expr) -> Vec<&mut Expr> {
    let skipped = match &expr.kind {
        ExprKind::Block(statements)
            if matches!(
                statements.last(),
                Some(Statement { kind: StatementKind::Expr(_), .. })
            ) =>
        {
            return Vec::from_iter(expr.children_mut().pop());
        }
        ExprKind::Block(_) | ExprKind::Parenthesized(_) => return Vec::new(),
        ExprKind::Pipe(..) | ExprKind::Binary(_, BinaryOp::MapErr, _) => 1,
        _ => 0,
    };
    let mut children = expr.children_mut();
    children.truncate(children.len() - skipped);
    children
}

fn each_operand(module: &mut Module, mut visit: impl FnMut(&mut Expr)) {
    module.walk(&mut |part| {
        if let Part::Expr(expr) = part {
            operands(expr).into_iter().for_each(&mut visit);
        }
    });
}

/// The number of parameters of each function whose name is bound only once.
fn arities(module: &mut Module) -> Vec<(Name, usize)> {
    let (mut functions, mut bound) = (Vec::new(), Vec::new());
    module.walk(&mut |part| match part {
        Part::Statement(Statement {
            kind: StatementKind::Define { pattern, body, .. }, ..
        }) => {
            if let (PatternKind::Name(name), ExprKind::Lambda(params, _)) =
                (&pattern.kind, &body.kind)
            {
                functions.push((name.clone(), params.len()));
            }
        }
        Part::Pattern(pattern) => bound.extend(pattern.bound_names()),
        _ => {}
    });
    functions.retain(|(name, _)| bound.iter().filter(|it| it.name == *name).count() == 1);
    functions
}

fn add_detour(
    step: Rewrite,
    module: &mut Module,
    choices: &mut Choices,
    fresh: &mut Fresh,
) -> Option<()> {
    let functions = arities(module);
    let arity_of = |expr: &Expr| match &expr.without_parentheses().kind {
        ExprKind::Lambda(params, _) => Some(params.len()),
        ExprKind::Name(path, name) if path.is_empty() => {
            functions.iter().find(|it| it.0 == *name).map(|it| it.1)
        }
        _ => None,
    };
    let needs_function =
        matches!(step, Rewrite::EtaExpand | Rewrite::UntakenBranch | Rewrite::UncalledFunction);
    let is_site = |expr: &Expr| !needs_function || arity_of(expr).is_some();
    let mut arities = Vec::new();
    each_operand(module, |expr| arities.extend(is_site(expr).then(|| arity_of(expr).unwrap_or(0))));
    let chosen = (!arities.is_empty()).then(|| choices.below(arities.len()))?;

    let (detour, helper) = texts(step, arities[chosen], choices, fresh);
    let (mut detour, mut indices) = (parse_expr(&detour), 0..);
    each_operand(module, |expr| {
        if let Some(mut detour) =
            detour.take_if(|_| is_site(expr) && indices.next() == Some(chosen))
        {
            fill(&mut detour, &mut Some(expr.take()));
            *expr = detour;
        }
    });
    module.statements.extend(parse(Sources::new("Helper.roc", helper).entry()).ok()?.statements);
    Some(())
}

fn fill(expr: &mut Expr, value: &mut Option<Expr>) {
    match value.take_if(|_| *expr == Expr::name("hole")) {
        Some(value) => *expr = value,
        None => expr.children_mut().into_iter().for_each(|child| fill(child, value)),
    }
}

/// The detour, and what it needs at the top level.
fn texts(
    step: Rewrite,
    arity: usize,
    choices: &mut Choices,
    fresh: &mut Fresh,
) -> (String, String) {
    let (name, value) = (fresh.name("routed"), fresh.name("value"));
    let args = Vec::from_iter((0..arity).map(|_| fresh.name("arg"))).join(", ");
    let other = format!("|{}| crash \"never called\"", vec!["_"; arity].join(", "));
    let detour = match step {
        Rewrite::EtaExpand => format!("|{args}| hole({args})"),
        Rewrite::NameValue => format!("{{\n{value} = hole\n{value}\n}}"),
        Rewrite::ThroughRecord => format!("{{ {name}: hole }}.{name}"),
        Rewrite::UntakenBranch => format!("(if Bool.True {{ hole }} else {{ {other} }})"),
        Rewrite::UncalledFunction => {
            format!("(|{value}| {{\n_{name} = || [{value}, {other}]\n{value}\n}})(hole)")
        }
        _ if choices.chance(50) => {
            return (format!("{name}(hole)"), format!("{name} = |{value}| {value}"));
        }
        _ => {
            let ty = fresh.name("Router");
            let helper = format!("{ty} := {{}}.{{\n{name} = |_, {value}| {value}\n}}");
            return (format!("{ty}.({{}}).{name}(hole)"), helper);
        }
    };
    (detour, String::new())
}
