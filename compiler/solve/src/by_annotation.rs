//! A second way to infer recursive functions that have complete annotations.
//!
//! A recursive group is monomorphic inside itself. Roc also lets such a function be used at any
//! instance of its annotation, as a parser's rule is where more errors can occur. So a program that
//! is refused is tried again, with each such mention kept like a use of a member and resolved once
//! the function is generalized.
//!
//! A body may be less general than its annotation seems: one that returns a parameter closes the
//! union in its result. The mentions must share such a variable with the definition, which shows
//! only afterwards. So attempts are repeated until none finds another.

use std::sync::Arc;

use rocsmith_syntax::resolved::{
    Annotation, Definition, GlobalId, GlobalKind, Group, Module, NodeId, Origin,
};
use rustc_hash::FxHashMap;

use crate::solver::Solver;
use crate::state::Restrictions;
use crate::store::Rank;
use crate::types::{Binding, SchemeId, Var};

/// An annotation that mentions rely on while its definition is inferred.
pub(crate) struct Assumption {
    body: NodeId,
    ty: Var,
    /// Its variables, open ends and presences, each with its number of bounds.
    variables: Vec<(Var, usize)>,
}

fn complete_annotation(definition: &Definition) -> Option<&Annotation> {
    definition.annotation.as_ref().filter(|_| definition.is_declared_function())
}

impl Solver {
    /// Infers a top-level group, one function at a time if each is as general as its annotation.
    pub(crate) fn infer_top_level(&mut self, module: &Arc<Module>, group: &Group) {
        let stands_alone = |restrictions: &Restrictions, id: &GlobalId| {
            matches!(&module.globals[id.index as usize].kind, GlobalKind::Definition { definition, .. }
                if complete_annotation(definition).is_some()
                    && !restrictions.shared.contains_key(&definition.body.id))
        };
        let restrictions = self.by_annotation.restrictions.as_ref();
        if restrictions.is_some_and(|it| group.globals.iter().all(|id| stands_alone(it, id))) {
            for &global in &group.globals {
                self.infer_global_group(module, &[global], group.recursive);
            }
        } else {
            self.infer_global_group(module, &group.globals, group.recursive);
        }
    }

    /// Lets the group mention one of its functions by its annotation, just declared as `ty`.
    pub(crate) fn assume_annotation(
        &mut self,
        definition: &Definition,
        ty: Var,
        rigid: &[Var],
    ) -> Option<Assumption> {
        if !matches!(self.module().origin, Origin::Entry | Origin::Imported) {
            return None;
        }
        let (annotation, body) = (complete_annotation(definition)?, definition.body.id);
        let Some(restrictions) = &self.by_annotation.restrictions else {
            self.by_annotation.next.get_or_insert_default();
            return None;
        };
        if restrictions.monomorphic.contains(&body) {
            return None;
        }
        let shared = restrictions.shared.get(&body).cloned().unwrap_or_default();
        let own = self.annotation_variables(ty, rigid);

        let scheme = self.enter_scheme(Var::TOP);
        let (template, named) = self.assumed_type(annotation);
        let mut roots = vec![template];
        for (place, var) in self.annotation_variables(template, &named).into_iter().enumerate() {
            if shared.contains(&place) {
                self.store[var].link = own[place];
            } else {
                roots.push(var);
            }
        }
        self.generalize(scheme, &roots);
        self.by_annotation.templates.insert(ty, Binding { ty: template, scheme: Some(scheme) });
        let variables = own.into_iter().map(|var| (var, self.count_bounds(var))).collect();
        Some(Assumption { body, ty, variables })
    }

    /// In the same order for each expansion of an annotation.
    fn annotation_variables(&self, ty: Var, named: &[Var]) -> Vec<Var> {
        let roots = named.iter().copied().chain([ty]);
        let mut nodes = self.store.reachable(roots, self.store.rank);
        nodes.retain(|&var| self.store.is_variable(var));
        nodes
    }

    fn count_bounds(&self, var: Var) -> usize {
        self.store.details(var).map_or(0, |details| details.bounds.len())
    }

    /// Notes for the next attempt where the generalized definition is less general.
    pub(crate) fn check_assumption(&mut self, scheme: SchemeId, assumption: Assumption) {
        self.by_annotation.templates.remove(&assumption.ty);
        let Some(restrictions) = &self.by_annotation.restrictions else { return };
        if !self.errors.is_empty() {
            return;
        }
        let mut counts: FxHashMap<Var, usize> = FxHashMap::default();
        for &(var, _) in &assumption.variables {
            *counts.entry(self.store.row_end(var)).or_default() += 1;
        }
        let shared = restrictions.shared.get(&assumption.body);
        let is_broken = |place: &usize| {
            let (var, bounds) = assumption.variables[*place];
            let var = self.store.row_end(var);
            let is_kept = self.store.is_variable(var)
                && self.store[var].rank == Rank::generic(scheme)
                && counts[&var] == 1
                && self.count_bounds(var) == bounds;
            !is_kept && !shared.is_some_and(|shared| shared.contains(place))
        };
        let broken: Vec<usize> = (0..assumption.variables.len()).filter(is_broken).collect();
        // A mention leaves the variables of the function's partners to their defaults.
        let is_shy = |var: &Var| {
            let mut bounds = self.store.details(*var).into_iter().flat_map(|it| &it.bounds);
            !counts.contains_key(var) && bounds.any(|&ability| !self.library.defaults(ability))
        };
        let has_shy = self.scheme(scheme).variables.iter().any(is_shy);
        if has_shy || !broken.is_empty() {
            let next = self.by_annotation.next.get_or_insert_with(|| restrictions.clone());
            next.shared.entry(assumption.body).or_default().extend(broken);
            next.monomorphic.extend(has_shy.then_some(assumption.body));
        }
    }

    /// The type and the witness of a mention of `binding`, which is `global` or local to it.
    pub(crate) fn mention_of(
        &mut self,
        binding: Binding,
        global: Option<GlobalId>,
        site: NodeId,
    ) -> (Var, Var) {
        let template = binding.scheme.and_then(|_| self.by_annotation.templates.get(&binding.ty));
        let (Some(&template), Some(owner)) = (template, global.or(self.context.global)) else {
            return self.instantiate(binding);
        };
        if global.is_none() {
            self.by_annotation.local_mentions.insert(site, binding);
        }
        let (signature, _) = self.instantiate(template);
        self.add_use(owner, site, Var::TOP, signature)
    }

    /// A mention of a partner that is inferred later.
    pub(crate) fn use_ahead(
        &mut self,
        global: GlobalId,
        definition: &Definition,
        site: NodeId,
    ) -> (Var, Var) {
        let Some(annotation) = &definition.annotation else {
            return (self.store.fresh(), Var::TOP);
        };
        let (signature, _) = self.assumed_type(annotation);
        self.add_use(global, site, Var::TOP, signature)
    }
}
