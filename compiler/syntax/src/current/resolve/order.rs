//! The order in which a module's definitions are inferred.
//!
//! A function with a complete annotation can be used before it is inferred, and which method a call
//! means shows only in inference. Neither puts two definitions in one group; both are only preferred
//! to come first. A function with no complete annotation has one type for all that it reaches by
//! name, so it shares a group with those of them that mention it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::context::Lowering;
use crate::Name;
use crate::resolve::order::{components, cycles};
use crate::resolved::*;

impl Lowering<'_> {
    pub(super) fn order(&mut self) {
        let globals = &self.module.globals;
        let definition = |index: u32| match &globals[index as usize].kind {
            GlobalKind::Definition { definition, .. } => Some(definition),
            _ => None,
        };
        let is_declared: Vec<bool> = (0..globals.len() as u32)
            .map(|it| definition(it).is_some_and(Definition::is_declared_function))
            .collect();
        let mut methods = FxHashMap::<&Name, Vec<u32>>::default();
        for ((_, name), associated) in &self.dispatch.methods {
            if let Associated::Global(global) = associated {
                methods.entry(name).or_default().push(global.index);
            }
        }
        let edges = |counts: &dyn Fn(u32, u32, bool) -> bool| -> Vec<Vec<u32>> {
            let targets = |from| {
                let all = self.edges.get(&from).into_iter().flatten();
                all.filter(|&&(to, is_eager)| counts(from, to, is_eager))
                    .map(|edge| edge.0)
                    .collect()
            };
            (0..globals.len() as u32).map(targets).collect()
        };
        let mentions = edges(&|_, _, _| true);
        let mut preferred = mentions.clone();
        for (global, targets) in globals.iter().zip(&mut preferred) {
            if let GlobalKind::Method = global.kind {
                targets.extend(methods.get(&global.name).into_iter().flatten());
            }
        }
        let roots =
            components(&preferred, 0..globals.len() as u32).into_iter().flat_map(|mut it| {
                it.members.sort_by_key(|&member| is_declared[member as usize]);
                it.members
            });
        let mut needed = edges(&|from, to, _| {
            definition(to).is_some() && (from == to || !is_declared[to as usize])
        });
        join_callers(&mut needed, &mentions, |it| {
            definition(it).is_some_and(|it| matches!(it.body.kind, ExprKind::Lambda(_)))
                && !is_declared[it as usize]
        });
        let id = |index| GlobalId { module: self.module.id, index };
        let groups = components(&needed, roots.filter(|&it| definition(it).is_some())).into_iter();
        let groups = groups.map(|it| Group {
            globals: it.members.into_iter().map(id).collect(),
            recursive: it.recursive,
        });
        let (groups, circular) = (groups.collect(), cycles(&edges(&|_, _, is_eager| is_eager)));
        self.module.order = groups;
        for cycle in circular {
            let members = cycle.iter().map(|&index| &self.module.globals[index as usize]);
            if let Some(Global { name, span, .. }) = members.min_by_key(|global| global.synthetic) {
                let (title, span) = (format!("`{name}` is defined by itself"), *span);
                self.error("circular-definition", span, title, "only functions can be recursive");
            }
        }
    }
}

/// Makes each inferred function need whatever mentions it from inside its own cycle of names.
fn join_callers(needed: &mut [Vec<u32>], mentions: &[Vec<u32>], is_inferred: impl Fn(u32) -> bool) {
    for cycle in cycles(mentions) {
        let inferred: FxHashSet<u32> =
            cycle.iter().copied().filter(|&it| is_inferred(it)).collect();
        for caller in cycle {
            for &callee in mentions[caller as usize].iter().filter(|it| inferred.contains(it)) {
                needed[callee as usize].push(caller);
            }
        }
    }
}
