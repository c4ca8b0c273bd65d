//! Modules: their groups of definitions in order, and then their entries and final checks.

use std::sync::Arc;

use rocsmith_syntax::resolved::{GlobalKind, Module, NodeId, Origin};

use crate::methods::Timing;
use crate::solver::Solver;
use crate::state::{Context, Tables};
use crate::types::Var;

impl Solver {
    /// Infers the modules that have no tables yet, up to the first one with errors.
    pub(crate) fn infer_program(&mut self) {
        let modules = self.program.modules[self.tables.len()..].to_vec();
        for module in &modules {
            self.add_tables(module);
        }
        for module in &modules {
            self.context = Context::new(module.id);
            self.open_pool(Var::TOP);
            self.infer_groups(module);
            self.finish_module(module);
            self.pools.pop();
            if !self.errors.is_empty() {
                break;
            }
        }
    }

    /// Infers a derived implementation, in the middle of whatever needs it.
    pub(crate) fn infer_generated(&mut self, module: Arc<Module>) {
        self.program.modules.push(module.clone());
        self.add_tables(&module);
        let outer = std::mem::replace(&mut self.context, Context::new(module.id));
        // The module stays, also if a check that needs no sets has asked for it.
        let sets = std::mem::replace(&mut self.lambda_sets, self.keeps_lambda_sets);
        self.infer_groups(&module);
        (self.context, self.lambda_sets) = (outer, sets);
    }

    fn infer_groups(&mut self, module: &Arc<Module>) {
        for group in &module.order {
            self.infer_top_level(module, group);
            if self.is_current() && module.origin != Origin::Generated {
                self.resolve_methods(Timing::Early);
            }
        }
    }

    fn add_tables(&mut self, module: &Module) {
        self.tables.push(Tables {
            types: vec![Var::TOP; module.node_count as usize],
            witnesses: vec![Var::TOP; module.node_count as usize],
            locals: vec![None; module.locals.len()],
            globals: vec![None; module.globals.len()],
        });
        self.implementations.declare(module);
    }

    fn finish_module(&mut self, module: &Arc<Module>) {
        self.recheck_postponed_bounds();
        self.check_claims(module);
        if module.origin == Origin::Library {
            return;
        }
        if self.errors.is_empty() {
            self.check_exposed(module);
        }
        for entry in &module.entries {
            if let GlobalKind::Definition { definition, .. } =
                &self.program.global(entry.global).kind
            {
                let body = definition.body.id;
                let (_, instance) = self.instantiate_global(entry.global, body);
                self.entries.push(instance);
            }
        }
        self.settle(&[]);
        if self.is_current() {
            self.check_late_uses();
        }
        for &member in module.abilities.iter().flat_map(|ability| &ability.members) {
            self.enter_scheme(Var::TOP);
            let (signature, _) =
                self.instantiate_global(member, NodeId { module: module.id, index: 0 });
            self.discard_pool();
            self.members.push((member, signature));
        }
        if self.errors.is_empty() {
            self.check_final_types(module);
        }
    }
}
