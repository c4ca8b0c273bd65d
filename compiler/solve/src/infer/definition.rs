//! Definitions, and which of them are generalized.
//!
//! Only number literals and syntactic functions are. Everything else is weak: its variables belong
//! to what encloses it, so it is computed once. See Roc's proposal "Let-generalization: Let's not?".
//! [`super::by_type`] has the other rule of that proposal.

use std::sync::Arc;

use rocsmith_faults::Fault;
use rocsmith_syntax::resolved::{
    Definition, Expr, ExprKind, GlobalId, GlobalKind, LocalId, Module, Origin,
};
use rocsmith_syntax::{Name, Span};

use crate::annotation::Annotated;
use crate::by_annotation::Assumption;
use crate::methods::Timing;
use crate::solver::Solver;
use crate::store::Rank;
use crate::types::{Binding, Head, SchemeId, Var};

/// One definition of a group.
struct Part<'a> {
    name: &'a Name,
    span: Span,
    definition: &'a Definition,
    weak: bool,
    annotated: Annotated,
}

/// Whether a definition with this body is generalized, whatever its type.
pub fn generalizes(body: &Expr) -> bool {
    match &body.kind {
        ExprKind::Number(_) | ExprKind::Lambda(_) => true,
        ExprKind::Wrap { inner, .. } => matches!(inner.kind, ExprKind::Lambda(_)),
        _ => false,
    }
}

/// An annotation with nothing under it stands for any value of its type.
fn is_bodiless(definition: &Definition) -> bool {
    definition.annotation.is_some() && matches!(definition.body.kind, ExprKind::Crash(_))
}

impl Solver {
    /// Whether a top-level definition is generalized, whatever its type.
    fn is_general(&self, definition: &Definition) -> bool {
        if !self.is_current() {
            return generalizes(&definition.body) || is_bodiless(definition);
        }
        matches!(definition.body.kind, ExprKind::Lambda(_) | ExprKind::Global(_))
            || definition.annotation.as_ref().is_some_and(|it| !it.variables.is_empty())
    }

    pub(crate) fn infer_global_group(
        &mut self,
        module: &Arc<Module>,
        group: &[GlobalId],
        recursive: bool,
    ) {
        self.context.global = group.first().copied();
        let (given, unfinished) = (self.methods.given.len(), self.methods.unfinished.len());
        self.methods.unfinished.extend(group);
        let scheme = self.enter_scheme(Var::TOP);
        let (mut parts, mut undecided) = (Vec::new(), Vec::new());
        for &id in group {
            let global = &module.globals[id.index as usize];
            let GlobalKind::Definition { definition, implements } = &global.kind else { continue };
            let weak = matches!(module.origin, Origin::Entry | Origin::Imported)
                && implements.is_empty()
                && !self.is_general(definition)
                && !self.is_thunked(definition.body.id)
                && !self.has(Fault::GeneralizeWeak);
            let by_type = weak && !global.synthetic && self.goes_by_type(&definition.body);
            undecided.extend(by_type.then_some(parts.len()));
            let part = self.declare(&global.name, global.span, definition, weak && !by_type);
            let binding = Binding { ty: part.annotated.ty, scheme: Some(scheme) };
            self.own_tables().globals[id.index as usize] = Some(binding);
            parts.push(part);
        }
        let assumptions = self.assumptions(&parts, recursive);
        self.check_bodies(&parts);
        undecided.into_iter().for_each(|index| self.decide_by_type(&mut parts[index]));
        let types: Vec<Var> = parts.iter().map(|part| part.annotated.ty).collect();
        let all_weak = parts.iter().all(|part| part.weak);
        self.pool().weak = all_weak;
        // A weak value of a known type is still copied at each use, for its lambda sets.
        let own = self.store.reachable(types.iter().copied(), self.store.rank);
        if all_weak && (self.is_current() || own.iter().any(|&var| self.store.is_variable(var))) {
            self.merge_pool();
        } else {
            let has_sets = own.iter().any(|&var| matches!(self.store[var].head, Head::Function));
            for part in parts.iter().filter(|part| part.weak && !(all_weak && has_sets)) {
                self.lower(part.annotated.ty, Rank::MODULE);
            }
            self.generalize_parts(scheme, &parts);
            assumptions
                .into_iter()
                .for_each(|assumption| self.check_assumption(scheme, assumption));
        }
        self.methods.given.truncate(given);
        self.methods.unfinished.truncate(unfinished);
        for &id in group {
            self.check_implementation(module, id);
        }
    }

    pub(super) fn infer_local_group(&mut self, group: &[(LocalId, &Definition)], recursive: bool) {
        let module = self.module().clone();
        let local = |id: LocalId| &module.locals[id.0 as usize];
        if let [(id, definition)] = *group
            && !recursive
            && !self.is_current()
            && !generalizes(&definition.body)
            && !self.is_thunked(definition.body.id)
        {
            let binding = self.infer_local_value(&local(id).name, local(id).span, definition);
            self.own_tables().locals[id.0 as usize] = Some(binding);
            return;
        }
        let (parent, given) = (self.pool().scope, self.methods.given.len());
        let scheme = self.enter_scheme(parent);
        let mut parts = Vec::new();
        for &(id, definition) in group {
            let part = self.declare(&local(id).name, local(id).span, definition, false);
            let binding = Binding { ty: part.annotated.ty, scheme: Some(scheme) };
            self.own_tables().locals[id.0 as usize] = Some(binding);
            parts.push(part);
        }
        let assumptions = self.assumptions(&parts, recursive);
        self.check_bodies(&parts);
        self.generalize_parts(scheme, &parts);
        self.methods.given.truncate(given);
        assumptions.into_iter().for_each(|assumption| self.check_assumption(scheme, assumption));
    }

    fn assumptions(&mut self, parts: &[Part], recursive: bool) -> Vec<Assumption> {
        let assumption = |Part { definition, annotated, .. }: &Part| {
            self.assume_annotation(definition, annotated.ty, &annotated.rigid)
        };
        parts.iter().filter(|_| recursive).filter_map(assumption).collect()
    }

    /// A local definition that is neither a number literal nor written as a function.
    fn infer_local_value(&mut self, name: &Name, span: Span, definition: &Definition) -> Binding {
        let parent = self.pool().scope;
        let scheme = self.goes_by_type(&definition.body).then(|| self.enter_scheme(parent));
        let mut part = self.declare(name, span, definition, scheme.is_none());
        self.check_bodies(std::slice::from_ref(&part));
        if let Some(scheme) = scheme {
            self.decide_by_type(&mut part);
            if part.weak {
                self.dissolve_scheme();
            } else {
                self.generalize_parts(scheme, std::slice::from_ref(&part));
            }
        }
        Binding { ty: part.annotated.ty, scheme: scheme.filter(|_| !part.weak) }
    }

    fn decide_by_type(&mut self, part: &mut Part) {
        if !self.is_polymorphic_function(&part.annotated) {
            part.weak = true;
            self.refuse_variables(part.name, part.definition, &mut part.annotated);
            self.note_weak(part.name, part.span, part.definition, part.annotated.ty);
        }
    }

    /// The annotation of a weak definition may introduce none.
    fn refuse_variables(
        &mut self,
        name: &Name,
        definition: &Definition,
        annotated: &mut Annotated,
    ) {
        if let Some(variable) = definition.annotation.as_ref().and_then(|it| it.variables.first()) {
            self.report_weak_annotation(name, variable, definition.body.span);
            for var in annotated.rigid.drain(..) {
                self.make_flexible(var);
            }
        }
    }

    /// The value that a pattern takes apart.
    pub(super) fn infer_weak(&mut self, definition: &Definition, span: Span) -> Var {
        let name = Name::new_static("this value");
        let part = self.declare(&name, span, definition, true);
        self.check_bodies(std::slice::from_ref(&part));
        part.annotated.ty
    }

    fn declare<'a>(
        &mut self,
        name: &'a Name,
        span: Span,
        definition: &'a Definition,
        weak: bool,
    ) -> Part<'a> {
        let Some(annotation) = &definition.annotation else {
            let annotated =
                Annotated { ty: self.store.fresh(), rigid: Vec::new(), open_ends: Vec::new() };
            return Part { name, span, definition, weak, annotated };
        };
        self.context.span = annotation.span;
        let mut annotated = self.annotate(annotation, definition.body.id);
        if weak {
            self.refuse_variables(name, definition, &mut annotated);
        }
        Part { name, span, definition, weak, annotated }
    }

    fn check_bodies(&mut self, parts: &[Part]) {
        for part in parts {
            self.check(&part.definition.body, "this value", part.annotated.ty);
        }
        for part in parts {
            let gained = part.annotated.open_ends.iter().filter_map(|&end| self.store.flatten(end));
            if let Some((tag, _)) = gained.flat_map(|row| row.entries).next() {
                let annotation =
                    part.definition.annotation.as_ref().map_or(part.span, |it| it.span);
                self.report_extra_tag(part.name, part.definition.body.span, annotation, &tag);
            }
            if part.weak {
                self.note_weak(part.name, part.span, part.definition, part.annotated.ty);
            }
        }
    }

    fn generalize_parts(&mut self, scheme: SchemeId, parts: &[Part]) {
        let mut roots: Vec<Var> = parts.iter().map(|part| part.annotated.ty).collect();
        if self.is_current() {
            self.resolve_methods(Timing::Last);
        } else if self.options.strict_regions && !self.is_library(self.context.module) {
            self.restrict_higher_regions(&roots);
        }
        for part in parts {
            let variables = part.definition.annotation.iter().flat_map(|it| &it.variables);
            for (&var, variable) in part.annotated.rigid.iter().zip(variables) {
                if self.store.get(var).rank < self.store.rank {
                    self.report_escape(part.name, variable);
                }
            }
            roots.extend(&part.annotated.rigid);
        }
        self.context.span = parts.first().map_or(self.context.span, |part| part.span);
        self.generalize(scheme, &roots);
    }
}
