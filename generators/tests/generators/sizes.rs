//! The large shapes are valid in both dialects, run, and reach past the boundaries.

use std::collections::BTreeSet;

use arbitrary::Unstructured;
use rocsmith_generators::current::translate;
use rocsmith_generators::{Config, Dialect, Feature, Generated, Modules, entropy, generate};
use rocsmith_reference::End;
use rocsmith_syntax::ast::{Expr, ExprKind, PatternKind, StatementKind, StrPart};

use crate::{check, run};

fn shapes() -> &'static [Feature] {
    &Feature::ALL[Feature::ManyFields as usize..=Feature::DeepCalls as usize]
}

/// The first bytes ask for a short program, and the last ones choose its shapes.
fn with_shape(config: &Config, shape: Option<Feature>, seed: u64) -> Generated {
    let mut bytes = [vec![0; 3], entropy(seed, 30_000)].concat();
    bytes.extend(shapes().iter().flat_map(|&it| [if Some(it) == shape { 255 } else { 0 }; 2]));
    generate(config, &mut Unstructured::new(&bytes))
}

#[test]
fn each_shape_is_well_typed_and_runs() {
    for (&shape, seed) in shapes().iter().flat_map(|shape| (0..6).map(move |seed| (shape, seed))) {
        let generated = with_shape(&Config::default(), Some(shape), 100 * shape as u64 + seed);
        let parsed = Modules::parse(generated.sources());
        assert!(parsed.is_ok_and(|parsed| parsed == *generated.modules()), "{generated:?}");
        let (program, run) = run(generated.sources());
        match &run.outcomes[0].end {
            End::Done => assert!(generated.usage(&program, &run.executed).ran.contains(&shape)),
            End::Crash(_) => {}
            other => panic!("{generated:?}\n{other:?}"),
        }
    }
}

#[test]
fn each_shape_can_be_written_in_the_current_dialect() {
    let config = Config { dialect: Dialect::Current, size: Some(16), ..Config::default() };
    for (&shape, seed) in shapes().iter().flat_map(|shape| (0..6).map(move |seed| (shape, seed))) {
        let generated = with_shape(&config, Some(shape), 100 * shape as u64 + seed);
        let (program, checked) =
            check(generated.sources()).unwrap_or_else(|error| panic!("{generated:?}\n{error:?}"));
        let translated = translate(&program, &|node| checked.node_type(node));
        assert_eq!(translated.err(), None, "{generated:?}");
    }
}

#[test]
fn a_shape_leaves_the_rest_of_the_program_as_it_was() {
    let statements = |shape, seed| -> Vec<_> {
        let generated = with_shape(&Config::default(), shape, seed);
        generated.modules().iter().flat_map(|file| file.1.statements.clone()).collect()
    };
    for seed in 0..10 {
        let longer = statements(Some(Feature::LongString), seed);
        let mut lost = statements(None, seed);
        lost.retain(|it| matches!(it.kind, StatementKind::Define { .. }) && !longer.contains(it));
        // `main` has one more result.
        assert_eq!(lost.len(), 1, "{lost:?}");
    }
}

/// How large an expression is in the dimension of a shape.
fn measure(shape: Feature, expr: &Expr) -> usize {
    use Feature::*;
    let is_call_of = |callee: &Expr, name| *callee == Expr::var(name);
    match (shape, &expr.kind) {
        (ManyFields, ExprKind::Record(fields)) => fields.len(),
        (ManyElements, ExprKind::Tuple(items)) => items.len(),
        (ManyPayloads, ExprKind::Call(callee, args)) if matches!(callee.kind, ExprKind::Tag(_)) => {
            args.len()
        }
        (ManyTags, ExprKind::When(_, branches)) => {
            branches.iter().filter(|it| matches!(it.patterns[0].kind, PatternKind::Tag(..))).count()
        }
        (ManyBranches, ExprKind::When(_, branches)) => branches.len(),
        (ManyArguments, ExprKind::Lambda(params, _)) => params.len(),
        (ManyLocals, ExprKind::Block(statements, _)) => {
            let bodies = statements.iter().flat_map(|statement| statement.children());
            bodies.filter(|body| is_detour(body)).count()
        }
        (ManyCaptures, ExprKind::Lambda(..)) => free_names(expr),
        (ManyLambdas, ExprKind::List(items)) => items.len(),
        (ManyMembers, ExprKind::Lambda(..)) => free_names(expr),
        (LongList, ExprKind::Call(callee, args)) if is_call_of(callee, "List.repeat") => {
            number(&args[1])
        }
        (LongString, ExprKind::Str(parts)) => match &parts[..] {
            [StrPart::Text(text)] => text.len(),
            _ => 0,
        },
        (SharedOnOneTurn, ExprKind::List(turns)) => turns.last().map_or(0, number),
        (DeepValue, ExprKind::When(_, branches)) => {
            let root = &branches[0].patterns[0];
            std::iter::successors(Some(root), |pattern| pattern.children().first().copied()).count()
        }
        (DeepCalls, ExprKind::Call(callee, _)) => 1 + measure(shape, callee),
        _ => 0,
    }
}

fn number(expr: &Expr) -> usize {
    if let ExprKind::Number(number) = &expr.kind { number.digits as usize } else { 0 }
}

fn is_detour(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Call(callee, _)
        if matches!(&callee.kind, ExprKind::Var(path) if path.name.starts_with("by_")))
}

fn all_within(expr: &Expr) -> Vec<&Expr> {
    std::iter::once(expr).chain(expr.children().into_iter().flat_map(all_within)).collect()
}

/// How many names a function mentions, less those that its blocks define.
fn free_names(expr: &Expr) -> usize {
    let (mut names, mut defined) = (BTreeSet::new(), 0);
    for part in all_within(expr) {
        match &part.kind {
            ExprKind::Var(path) if path.module.is_none() => drop(names.insert(&path.name)),
            ExprKind::Block(statements, _) => defined += statements.len(),
            _ => {}
        }
    }
    names.len().saturating_sub(defined)
}

#[test]
fn each_count_gets_past_its_last_boundaries() {
    use Feature::*;
    for &shape in shapes() {
        let wanted = match shape {
            DeepCalls => 32,
            ManyMembers | DeepValue | SharedOnOneTurn => 64,
            ManyArguments | ManyCaptures => 128,
            LongList => 1024,
            _ => 256,
        };
        let is_past = |seed| {
            let generated = with_shape(&Config::default(), Some(shape), seed);
            let statements = generated.modules().iter().flat_map(|file| &file.1.statements);
            let mut exprs =
                statements.flat_map(|statement| statement.children()).flat_map(all_within);
            exprs.any(|expr| (wanted + 1..wanted + 20).contains(&measure(shape, expr)))
        };
        assert!((0..300).any(is_past), "{shape:?} never gets past {wanted}");
    }
}
