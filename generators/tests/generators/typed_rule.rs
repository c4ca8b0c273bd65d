//! Programs, mutants and rewrites under the typed rule of generalization.

use std::collections::{BTreeMap, BTreeSet};

use rocsmith_generators::{Config, Flaw, generate_under, mutant_under, rewrite_from_seed};
use rocsmith_reference::{End, Event};
use rocsmith_syntax::Generalization::{Syntactic, Typed};
use rocsmith_syntax::Sources;
use rocsmith_syntax::resolved::{Definition, ExprKind, GlobalKind, Origin, Program, Statement};

use crate::{check, run};

fn sized(lines: usize) -> Config {
    Config { size: Some(lines), ..Config::default() }
}

/// The user's definitions that are not written as functions, each with whether it is local.
fn computed(program: &Program) -> Vec<(&Definition, bool)> {
    let modules = program.modules.iter().filter(|module| module.origin != Origin::Library);
    let mut found = Vec::new();
    for global in modules.flat_map(|module| &module.globals) {
        let GlobalKind::Definition { definition, implements } = &global.kind else { continue };
        found.extend(implements.is_empty().then_some((definition, false)));
        let mut pending = vec![&definition.body];
        while let Some(expr) = pending.pop() {
            expr.add_parts(&mut pending);
            let ExprKind::Block { statements, .. } = &expr.kind else { continue };
            found.extend(statements.iter().filter_map(|statement| match statement {
                Statement::Define(_, definition) => Some((definition, true)),
                _ => None,
            }));
        }
    }
    found.retain(|it| matches!(it.0.body.kind, ExprKind::Call { .. } | ExprKind::Block { .. }));
    found
}

#[test]
fn programs_end_and_many_need_the_rule() {
    let (mut counts, seeds) = (BTreeMap::<_, u64>::new(), 80);
    for seed in 0..seeds {
        let generated = generate_under(Typed, &sized(80), seed);
        let (program, run) = run(generated.sources());
        assert!(matches!(run.outcomes[0].end, End::Done | End::Crash(_)), "{generated:?}");

        let plain = generated.sources().clone().with_generalization(Syntactic);
        // Without an annotation to give it away, a value is refused for its use at two types.
        let mut seen = BTreeSet::from_iter(check(&plain).err().map(|error| error.code));
        seen.extend(seen.first().map(|_| "refused"));
        for (definition, is_local) in computed(&program) {
            let variables = definition.annotation.iter().flat_map(|it| &it.variables);
            for variable in variables.filter(|_| run.executed.contains(&definition.body.id)) {
                seen.insert(if is_local { "local" } else { "top-level" });
                seen.extend(variable.bounds.first().map(|_| "bound"));
            }
        }
        seen.into_iter().for_each(|kind| *counts.entry(kind).or_default() += 1);
    }
    assert!(counts["refused"] * 2 > seeds, "{counts:?}");
    for kind in ["type-mismatch", "weak-annotation", "local", "top-level", "bound"] {
        assert!(counts.get(kind).is_some_and(|count| count * 20 >= seeds), "{kind}: {counts:?}");
    }
}

#[test]
fn every_flaw_is_still_one() {
    let mut seen = BTreeSet::new();
    for seed in 0..200 {
        let mutant = mutant_under(Typed, &sized(25), seed);
        let error = check(&mutant.sources).err();
        let is_named = error.as_ref().is_some_and(|error| mutant.flaw.explains(error));
        assert!(is_named, "{}\n{:?} gave {error:?}", mutant.sources.to_text(), mutant.flaw);
        seen.insert(mutant.flaw);
    }
    assert_eq!(Vec::from_iter(seen), Flaw::ALL);
}

/// The log changes if a rewrite puts off a mention of `same`, or repeats one.
const WRITTEN: &str = r#"module [main]
# --generalize typed
main =
    same =
        dbg("computed")
        |item| item
    (same(dbg(1u8)), same(dbg("a")))
"#;

#[test]
fn rewrites_keep_the_log() {
    let outcomes = |sources: &Sources| -> Vec<(Vec<Event>, End)> {
        run(sources).1.outcomes.into_iter().map(|outcome| (outcome.log, outcome.end)).collect()
    };
    for seed in 0..40 {
        let generated = generate_under(Typed, &sized(50), seed);
        for sources in [generated.sources(), &Sources::from_text("Main.roc", WRITTEN)] {
            let Some(rewritten) = rewrite_from_seed(sources, seed) else { continue };
            let text = rewritten.sources.to_text();
            assert_eq!(outcomes(sources), outcomes(&rewritten.sources), "{text}");
        }
    }
}
