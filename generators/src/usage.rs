//! Counting the features that a program has, and those that ran.

use std::collections::BTreeSet;
use std::sync::Arc;

use rocsmith_syntax::ast::{Expr, ExprKind, Statement};
use rocsmith_syntax::resolved::{GlobalKind, Module, NodeId, Origin, Program};

use crate::feature::{Feature, FeatureSet};
use crate::generated::Generated;
use crate::modules::Modules;

/// What a program contains, and how much of it one run reached.
#[derive(Clone, Debug, Default)]
pub struct Usage {
    pub occurred: Vec<Feature>,
    /// Features of declarations, such as annotations, count as run.
    pub ran: Vec<Feature>,
    pub lambdas: usize,
    pub lambdas_run: usize,
}

impl Generated {
    /// `program` is resolved from the sources, and `executed` are its expressions that ran.
    pub fn usage(&self, program: &Program, executed: &BTreeSet<NodeId>) -> Usage {
        let mut usage = Usage::default();
        let (mut occurred, mut ran) = (self.sites.declared, self.sites.declared);
        // The built tree knows the features, and its parsed twin knows the places.
        let parsed = Modules::parse(self.sources()).unwrap_or_else(|_| self.modules().clone());
        for ((name, built), (_, parsed)) in self.modules().iter().zip(parsed.iter()) {
            let starts = starts_that_ran(program, name, executed);
            let has_run = |expr: &Expr| {
                starts.range(expr.at.0.start..expr.at.0.end.max(expr.at.0.start)).next().is_some()
            };
            let roots = built.statements.iter().flat_map(Statement::children);
            let mut pending: Vec<_> =
                roots.zip(parsed.statements.iter().flat_map(Statement::children)).collect();
            while let Some((built, parsed)) = pending.pop() {
                let features: FeatureSet = self.sites.at(built.at);
                occurred = occurred.union(features);
                if has_run(parsed) {
                    ran = ran.union(features);
                }
                if let ExprKind::Lambda(_, body) = &parsed.kind {
                    usage.lambdas += 1;
                    usage.lambdas_run += usize::from(has_run(body));
                }
                pending.extend(built.children().into_iter().zip(parsed.children()));
            }
        }
        Usage { occurred: occurred.to_vec(), ran: ran.to_vec(), ..usage }
    }
}

/// Where in `file` the expressions start that ran.
pub(crate) fn starts_that_ran(
    program: &Program,
    file: &str,
    executed: &BTreeSet<NodeId>,
) -> BTreeSet<u32> {
    let is_wanted = |module: &&Arc<Module>| {
        module.origin != Origin::Library && module.source.file_name() == file
    };
    let globals = program.modules.iter().filter(is_wanted).flat_map(|module| &module.globals);
    let mut pending = Vec::new();
    for global in globals.filter(|global| !global.synthetic) {
        if let GlobalKind::Definition { definition, .. } = &global.kind {
            pending.push(&definition.body);
        }
    }
    let mut starts = BTreeSet::new();
    while let Some(expr) = pending.pop() {
        if executed.contains(&expr.id) {
            starts.insert(expr.span.start);
            expr.add_parts(&mut pending);
        }
    }
    starts
}
