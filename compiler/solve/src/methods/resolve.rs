//! Resolving the uses of a pool, and those that their methods bring along.

use std::collections::VecDeque;

use rocsmith_syntax::resolved::{GlobalId, GlobalKind};
use rustc_hash::FxHashMap;

use super::Use;
use super::choose::Choice;
use crate::ambient::{MAX_SIGNATURES, MAX_SPECIALIZATION_DEPTH};
use crate::solver::Solver;
use crate::state::Ready;
use crate::types::{Binding, Head, Kind, Var};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Timing {
    /// In the middle of a definition.
    Early,
    /// When nothing but its other uses can change its types.
    Last,
}

/// A global, and the type of a local function in it if that is what is meant.
type Target = (GlobalId, Option<Var>);

/// A use that was resolved to a new instance.
struct Step {
    resolved: Use,
    target: Target,
    /// The step whose instance has the use, and the one that all began with.
    parent: Option<usize>,
    origin: usize,
    depth: u32,
}

#[derive(Default)]
struct History {
    steps: Vec<Step>,
    by_origin: FxHashMap<(usize, Target), Vec<usize>>,
}

impl Solver {
    /// Resolves each use of the innermost pool that can be.
    pub(crate) fn resolve_methods(&mut self, timing: Timing) {
        if self.pool().uses.is_empty() {
            return;
        }
        let (span, mut history) = (self.context.span, History::default());
        let mut queue: VecDeque<_> = self.pool().uses.drain(..).map(|var| (var, None)).collect();
        let (mut waiting, mut has_progressed) = (Vec::new(), false);
        while let Some((var, parent)) = queue.pop_front() {
            if let Some(wanted) = self.pending(var) {
                let steps = history.steps.len();
                if self.errors.is_empty()
                    && self.resolve_method(wanted, parent, timing, &mut history)
                {
                    let step = (history.steps.len() > steps).then_some(steps);
                    queue.extend(self.pool().uses.drain(..).map(|var| (var, step)));
                    has_progressed = true;
                } else {
                    waiting.push((var, parent));
                }
            }
            if queue.is_empty() && std::mem::take(&mut has_progressed) {
                queue.extend(waiting.drain(..));
            }
        }
        self.pool().uses.extend(waiting.into_iter().map(|it| it.0));
        self.context.span = span;
    }

    /// Says whether anything came of it.
    fn resolve_method(
        &mut self,
        wanted: Use,
        parent: Option<usize>,
        timing: Timing,
        history: &mut History,
    ) -> bool {
        if self.store.is_flexible(wanted.receiver) {
            return false;
        }
        self.go_to(wanted);
        let global = match self.choose_method(wanted, timing) {
            Choice::Definition(global) => global,
            Choice::Wait => return false,
            Choice::Given(clause) => {
                self.merge_use(wanted, clause, self.store[clause].children[1]);
                return true;
            }
            Choice::Missing => {
                self.report_missing_method(wanted);
                return false;
            }
        };
        let local = self.local_function(wanted.var);
        let is_finished = |binding: &Binding| match local {
            Some(_) => binding.scheme.is_some_and(|scheme| self.scheme(scheme).generalized),
            None => !self.methods.unfinished.contains(&global),
        };
        let Some(binding) = local.or(self.binding(global)).filter(is_finished) else {
            return self.assume_method(wanted, global);
        };
        let target = (global, local.map(|it| it.ty));
        if let Some(twin) = parent.and_then(|parent| self.twin_of(wanted, target, parent, history))
        {
            self.merge_use(wanted, twin.var, twin.signature);
            return true;
        }
        let index = history.steps.len();
        let (origin, depth) =
            parent.map_or((index, 0), |at| (history.steps[at].origin, history.steps[at].depth + 1));
        history.steps.push(Step { resolved: wanted, target, parent, origin, depth });
        let alike = history.by_origin.entry((origin, target)).or_default();
        alike.push(index);
        if depth > MAX_SPECIALIZATION_DEPTH || alike.len() > MAX_SIGNATURES {
            self.give_up(format!(
                "This needs methods at ever larger types, beyond the limit of \
                 {MAX_SPECIALIZATION_DEPTH} levels or {MAX_SIGNATURES} signatures"
            ));
            return false;
        }
        let instance = self.specialize_method(wanted, global, binding);
        let node = &mut self.store[wanted.var];
        match local {
            Some(_) => node.link = instance,
            None => {
                (node.head, node.children) =
                    (Head::Resolved(global), [instance].into_iter().collect())
            }
        }
        true
    }

    /// A method that is reached again at the same types shares its sets. So does one that keeps
    /// reaching itself with only new variables in its signature.
    fn twin_of(
        &self,
        wanted: Use,
        target: Target,
        parent: usize,
        history: &History,
    ) -> Option<Use> {
        let has_receiver = |step: &&Step| {
            step.target == target && self.store.same_type(step.resolved.receiver, wanted.receiver)
        };
        let alike = history.by_origin.get(&(history.steps[parent].origin, target))?;
        let mut alike = alike.iter().map(|&at| &history.steps[at]).filter(has_receiver);
        let same =
            alike.find(|step| self.store.same_type(step.resolved.signature, wanted.signature));
        let ancestors = std::iter::successors(Some(&history.steps[parent]), |step| {
            Some(&history.steps[step.parent?])
        });
        let looser = || {
            let fits =
                |step: &&Step| self.store.is_instance(step.resolved.signature, wanted.signature);
            let mut ancestors = ancestors.filter(has_receiver).filter(fits);
            ancestors.next().filter(|_| ancestors.next().is_some())
        };
        same.or_else(looser).map(|step| step.resolved)
    }

    pub(super) fn merge_use(&mut self, wanted: Use, into: Var, its_signature: Var) {
        self.remove_regions(wanted.var);
        self.unify_signature(wanted, its_signature);
        self.store[wanted.var].link = into;
    }

    fn unify_signature(&mut self, wanted: Use, actual: Var) {
        if let Err(failure) = self.unify(actual, wanted.signature) {
            self.report_unfit_method(wanted, failure, actual);
        }
    }

    /// Until a method is inferred, its annotation says what a call of it gives.
    fn assume_method(&mut self, wanted: Use, global: GlobalId) -> bool {
        let module = self.program.module(global.module).clone();
        let GlobalKind::Definition { definition, .. } = &module.globals[global.index as usize].kind
        else {
            return false;
        };
        let Some(annotation) = definition.annotation.as_ref().filter(|_| global != wanted.member)
        else {
            return false;
        };
        if !self.methods.assumed.insert(wanted.var) {
            return false;
        }
        let (assumed, _) = self.assumed_type(annotation);
        self.unify_signature(wanted, assumed);
        self.pool().uses.push(wanted.var);
        true
    }

    /// Step 3 of the ambient note, on the lowest region, which holds all the others.
    fn specialize_method(&mut self, wanted: Use, global: GlobalId, binding: Binding) -> Var {
        let (member_use, member) = (wanted.var, wanted.member);
        let ready =
            Ready { member_use, member, implementation: global, origin: member_use, depth: 0 };
        self.count(&ready);
        self.trace_specialization_time(&[ready]);
        let (specialization, instance) = self.instantiate(binding);
        self.trace_iteration(wanted.signature);
        self.remove_regions(wanted.var);
        self.trace_pair(wanted.signature, specialization);
        if let (Some(number), Some(scheme)) =
            (self.store.number_type(wanted.receiver), binding.scheme)
        {
            let is_self = |var: &Var| {
                self.store.details(*var).is_some_and(|it| it.name.as_deref() == Some("self"))
            };
            if let Some(position) = self.scheme(scheme).variables.iter().position(is_self) {
                let own = self.store[instance].children[1 + position];
                let is_range = self.store.kind(own) == Some(Kind::Range);
                self.store[own].link =
                    if is_range { Var::number_range(number) } else { Var::width(number) };
            }
        }
        // A method with no annotation may see through its own opaque type.
        let is_inferred = matches!(&self.program.global(global).kind,
            GlobalKind::Definition { definition, .. } if definition.annotation.is_none());
        self.context.guest = is_inferred.then_some(global.module);
        self.unify_signature(wanted, specialization);
        self.context.guest = None;
        self.trace_unifier(wanted.signature);
        instance
    }

    /// A use that waited for a later definition is checked even if nothing mentions its own.
    pub(crate) fn check_late_uses(&mut self) {
        let module = self.module().clone();
        for (index, global) in (0..).zip(&module.globals) {
            let Some(binding) = self.binding(GlobalId { module: module.id, index }) else {
                continue;
            };
            let mut variables =
                binding.scheme.iter().flat_map(|&scheme| &self.scheme(scheme).variables);
            let is_late =
                |&var: &Var| self.pending(var).is_some_and(|it| self.blockers(it).is_empty());
            if self.errors.is_empty() && variables.any(is_late) {
                let lambda_sets = std::mem::replace(&mut self.lambda_sets, false);
                self.context.span = global.span;
                self.enter_scheme(Var::TOP);
                self.instantiate(binding);
                self.resolve_methods(Timing::Last);
                self.discard_pool();
                self.lambda_sets = lambda_sets;
            }
        }
    }
}
