//! Each closure that the reference calls at a site is in that site's set.

use std::collections::{BTreeMap, BTreeSet};

use rocsmith_driver::Route;
use rocsmith_syntax::resolved::{GlobalKind, NodeId, Program};

use crate::reference::Reference;
use crate::{Failure, Kind, Place, Verdict};

/// `targets` are the lambdas that the route lets each call reach.
pub(crate) fn check(
    reference: &Reference,
    route: Route,
    targets: &BTreeMap<NodeId, BTreeSet<NodeId>>,
) -> Result<(), Verdict> {
    let is_allowed =
        |(site, lambda): &&_| targets.get(site).is_some_and(|set| set.contains(lambda));
    let Some(&(site, lambda)) = reference.run.calls.iter().find(|call| !is_allowed(call)) else {
        return Ok(());
    };
    let at = |node| position(reference.program, node);
    let message = format!(
        "the call at {} enters the lambda at {}, which is not in its set",
        at(site),
        at(lambda)
    );
    let set = targets.get(&site).cloned().unwrap_or_default();
    let list = |set: &BTreeSet<NodeId>| {
        set.iter().fold("a set of:".to_owned(), |list, &lambda| {
            format!("{list}\n  the lambda at {}", at(lambda))
        })
    };
    let least = set.iter().copied().chain([lambda]).collect();
    let place = Place { stage: route.last_stage(), route: Some(route), engine: None };
    Err(Failure::new(Kind::UnsoundSet, place, message).differing(list(&least), list(&set)).into())
}

/// As in `Main.roc:3:14`.
fn position(program: &Program, node: NodeId) -> String {
    let Some(module) = program.modules.get(node.module.0 as usize) else {
        return "a derived implementation".into();
    };
    let mut pending = Vec::new();
    for global in &module.globals {
        if let GlobalKind::Definition { definition, .. } = &global.kind {
            pending.push(&definition.body);
        }
    }
    while let Some(expr) = pending.pop() {
        if expr.id == node {
            let before = module.source.text.get(..expr.span.start as usize).unwrap_or_default();
            let column = 1 + before.rsplit('\n').next().unwrap_or_default().chars().count();
            let line = module.source.line_of(expr.span.start);
            return format!("{}:{line}:{column}", module.source.file_name());
        }
        expr.add_parts(&mut pending);
    }
    module.source.file_name().into()
}

#[cfg(test)]
mod tests {
    use rocsmith_driver::{Compiler, Options};
    use rocsmith_syntax::Sources;

    use super::*;
    use crate::Budget;

    #[test]
    fn fails_when_a_set_lacks_the_lambda_that_is_called() {
        let text = "module [main]\nmain = (if 1 < 2 then |n| n else |n| n + 1)(5)\n";
        let compiler = Compiler::new(Options::default());
        let program = compiler.resolve(&Sources::new("Main.roc", text)).unwrap();
        let checked = crate::reference::check(&program).unwrap();
        let reference = Reference::run(&program, &checked, Budget::Fuzzing.reference_options());
        let mut targets = compiler.follow(&program, Route::Late).unwrap().call_targets();
        assert_eq!(check(&reference, Route::Late, &targets), Ok(()));

        let (site, lambda) = reference.run.calls.first().unwrap();
        targets.get_mut(site).unwrap().remove(lambda);
        let failure = check(&reference, Route::Late, &targets).unwrap_err().into_failure().unwrap();
        assert!(failure.message.contains("the lambda at Main.roc:2:23"), "{}", failure.message);
    }
}
