//! Local functions that are polymorphic in the fields of a record, each called with two shapes.

use rocsmith_syntax::ast::{Expr, ExprKind, FieldPattern, Pattern, PatternKind, TypeKind};

use super::functions::Place;
use super::{Builder, Goal, call};
use crate::feature::Feature;
use crate::model::Ty;
use crate::names::{FIELDS, Label};

impl Builder<'_, '_> {
    /// A local function with an optional field, called once with it and once without.
    pub(super) fn invent_optional(&mut self, goal: &Goal) -> Option<Expr> {
        let labels = self.choices.sample(FIELDS, 2);
        let optional = self.choices.below(2);
        let types = [self.scalar_type(), self.scalar_type()];
        let name = self.function_name(Place::Local);
        // The name of an optional field is also that of its variable.
        if self.scope.names.contains(labels[optional]) {
            return None;
        }
        let variable = self.scope.names.fresh(labels[optional]);
        let default = self.construct(&Goal::unknown(&types[optional], 0))?;
        let function = self.function(
            &goal.ty,
            |this| {
                this.bind(&variable, &types[optional]);
                let required = this.variable_pattern(&types[1 - optional]);
                let fields = vec![
                    FieldPattern {
                        name: labels[1 - optional].into(),
                        pattern: required,
                        default: None,
                    },
                    FieldPattern {
                        name: variable.clone(),
                        pattern: Pattern::var(variable.clone()),
                        default: Some(default),
                    },
                ];
                vec![PatternKind::Record(fields).into()]
            },
            |this| this.expr(&Goal::unknown(&goal.ty, goal.budget)),
        );
        let annotation = self.wants_annotation(45).then(|| {
            let record = Ty::record(labels.iter().copied().zip(types.clone()).collect());
            let mut annotation =
                self.plain_annotation(&Ty::function([record], goal.ty.clone()), &[]);
            if let TypeKind::Record(fields, _) = &mut annotation.ty.children_mut()[0].kind {
                fields[optional].optional = true;
            }
            annotation
        });
        self.define(&name, annotation, function);
        let fields: Vec<_> = labels.into_iter().zip(types).collect();
        let shapes = [&fields[..], &fields[1 - optional..][..1]];
        Some(self.call_with_both(&name, shapes, goal, Feature::OptionalField))
    }

    /// Each call has the one field that the function reads, and may have others around it.
    pub(super) fn invent_open_record(&mut self, goal: &Goal) -> Option<Expr> {
        let labels = self.choices.sample(FIELDS, 3);
        let fields: Vec<_> = labels.into_iter().map(|label| (label, self.any_type(1))).collect();
        if fields.iter().any(|field| self.world.can_dispatch(&field.1)) {
            return None;
        }
        let (label, ty) = &fields[1];
        let name = self.function_name(Place::Local);
        let function = self.function(
            &goal.ty,
            |this| {
                let pattern = this.variable_pattern(ty);
                let field = FieldPattern { name: (*label).into(), pattern, default: None };
                vec![PatternKind::Record(vec![field]).into()]
            },
            |this| this.expr(&Goal::unknown(&goal.ty, goal.budget)),
        );
        let annotation = self.wants_annotation(45).then(|| {
            let record = Ty::record(vec![fields[1].clone()]);
            let mut annotation =
                self.plain_annotation(&Ty::function([record], goal.ty.clone()), &[]);
            if let TypeKind::Record(_, rest) = &mut annotation.ty.children_mut()[0].kind {
                *rest = Some(Box::new(TypeKind::Wildcard.into()));
            }
            annotation
        });
        self.define(&name, annotation, function);
        let shapes = [&fields[..2], &fields[1..self.choices.between(2, 3)]];
        Some(self.call_with_both(&name, shapes, goal, Feature::OpenRecord))
    }

    fn call_with_both(
        &mut self,
        name: &str,
        shapes: [&[(Label, Ty)]; 2],
        goal: &Goal,
        feature: Feature,
    ) -> Expr {
        let mut calls = shapes.map(|fields| {
            let field =
                |(label, ty): &(Label, Ty)| ((*label).into(), self.operand(&Goal::unknown(ty, 0)));
            let record = ExprKind::Record(fields.iter().map(field).collect()).into();
            self.mark(feature, call(name, [record]))
        });
        self.choices.shuffle(&mut calls);
        let [first, second] = calls;
        self.let_bind(&goal.ty, first);
        second
    }
}
