//! New opaque types and recursive types, and the wrapping and unwrapping of opaque values.

use rocsmith_syntax::Name;
use rocsmith_syntax::ast::{Expr, Ident, Pattern, PatternKind, StatementKind};

use super::{Builder, call};
use crate::feature::Feature;
use crate::model::{Bound, Class, Con, Decl, DeclId, Ty, VarId};
use crate::names::{OPAQUES, RECURSIVE_TYPES};

impl Builder<'_, '_> {
    pub(super) fn declare_opaque(&mut self) -> DeclId {
        let is_parametric = self.wants(Feature::OpaqueParameter, 35);
        self.declare_opaque_with(is_parametric)
    }

    pub(super) fn declare_opaque_with(&mut self, is_parametric: bool) -> DeclId {
        self.at_top_level(|this| {
            let mut params = Vec::new();
            if is_parametric {
                let bound =
                    this.wants(Feature::BoundOpaqueParameter, 60).then(|| this.old_ability());
                let bounds = bound.flatten().map(Bound::Invented).into_iter().collect();
                params.push(this.fresh_variable(Class::Any, bounds));
            }
            let mut body = match this.choices.weighted(&[6, 1, 5, 3]) {
                0 if params.is_empty() => this.digest_type(),
                1 if params.is_empty() => Ty::unit(),
                3 if this.settings.allows(Feature::FunctionInData) => {
                    this.function_type(&params, 1)
                }
                _ => this.type_over(&params, 1),
            };
            if let Some(&param) = params.first().filter(|&&param| !body.mentions(param)) {
                body = match this.choices.below(3) {
                    0 => Ty::new(Con::Tuple, [param.into(), body]),
                    1 => Ty::function([body], param.into()),
                    _ => Ty::function([param.into()], body),
                };
            }
            let id = this.add_opaque(params, body);
            this.claim_derivable(id, &[]);
            id
        })
    }

    /// Declares an opaque type that has no abilities yet. No block is open.
    pub(super) fn add_opaque(&mut self, params: Vec<VarId>, body: Ty) -> DeclId {
        let name = self.names.next_of(OPAQUES);
        let id = self.add_decl(name, params, body, true);
        self.emit_decl(id);
        id
    }

    fn add_decl(&mut self, name: Name, params: Vec<VarId>, body: Ty, is_opaque: bool) -> DeclId {
        let is_sealed = is_opaque && self.wants(Feature::Modules, 60);
        let (family, claims) = (Vec::new(), Vec::new());
        let decl = Decl {
            name,
            params,
            body,
            is_opaque,
            family,
            is_sealed,
            claims,
            cost: 0,
            statement: 0,
        };
        self.world.decls.push(decl);
        DeclId(self.world.decls.len() - 1)
    }

    fn emit_decl(&mut self, id: DeclId) {
        let Decl { name, params, body, is_opaque, .. } = &self.world[id];
        let (name, vars, body, is_opaque) = (name.into(), params.clone(), body.clone(), *is_opaque);
        let params: Vec<Ident> = vars.iter().map(|&var| (&self.world[var].name).into()).collect();
        let body = match self.world[id].is_recursive() {
            true => self.plain_annotation(&body, &vars),
            false => self.full_annotation(&body, &vars),
        };
        self.world[id].statement = self.statements.len();
        self.world[id].cost = self.world.derived_cost(&self.world[id].body);
        self.emit(match is_opaque {
            true => StatementKind::Opaque { name, params, body, claims: Vec::new() },
            false => StatementKind::Alias { name, params, body },
        });
    }

    /// Declares one recursive union, or two that mention each other. They recurse only to the right
    /// of arrows, so their values are finite and a fold over one ends.
    pub(super) fn declare_recursive(&mut self) -> DeclId {
        self.at_top_level(|this| {
            let has_param = this.choices.chance(30);
            let params = Vec::from_iter(has_param.then(|| this.fresh_variable(Class::Any, vec![])));
            let count = 1 + usize::from(
                this.wants(Feature::MutualTypes, 40) && !(this.settings.is_current && has_param),
            );
            // These come first, as they may declare types, which must not see unfinished ones.
            let parts: Vec<[Ty; 3]> = (0..count)
                .map(|_| {
                    let first = params.first().map(|&param| param.into());
                    let first = first.unwrap_or_else(|| this.part_type(&[], 0));
                    [first, this.type_over(&params, 0), this.scalar_type()]
                })
                .collect();
            let is_opaque = this.wants(Feature::Opaque, 25) || this.settings.is_current;
            let first = this.world.decls.len();
            let family: Vec<DeclId> = (first..first + count).map(DeclId).collect();
            for (index, [element, other, scalar]) in parts.into_iter().enumerate() {
                let args = params.iter().map(|&param| param.into());
                let next = Ty::new(Con::Named(family[(index + 1) % count]), args);
                let base = Vec::from_iter(this.choices.chance(40).then_some(other));
                let mut link = vec![element, this.recursive_position(&next, &scalar)];
                this.choices.shuffle(&mut link);
                let mut tags = vec![("End", base), ("Link", link)];
                if this.choices.chance(30) {
                    tags.push((
                        "Split",
                        vec![next.clone(), this.recursive_position(&next, &scalar)],
                    ));
                }
                let name = this.names.next_of(RECURSIVE_TYPES);
                let id = this.add_decl(name, params.clone(), Ty::union(tags), is_opaque);
                this.world[id].family = family.clone();
            }
            family.iter().for_each(|&id| this.emit_decl(id));
            if is_opaque && count == 1 {
                this.claim_derivable(family[0], &[]);
            }
            family[0]
        })
    }

    fn recursive_position(&mut self, next: &Ty, scalar: &Ty) -> Ty {
        let (next, scalar) = (next.clone(), scalar.clone());
        match self.choose(&[
            (Feature::Constructor, 8, 0),
            (Feature::LazyType, 5, 1),
            (Feature::LazyType, 2, 2),
            (Feature::List, 2, 3),
            (Feature::Box, 2, 4),
            (Feature::Tuple, 1, 5),
        ]) {
            0 => next,
            1 => Ty::function([Ty::unit()], next),
            2 => Ty::function([scalar], next),
            3 => Ty::list(next),
            4 => Ty::new(Con::Box, [next]),
            _ => Ty::list(Ty::new(Con::Tuple, [scalar, next])),
        }
    }

    pub(super) fn wrap(&mut self, id: DeclId, payload: Expr) -> Expr {
        let wrapped = match self.world[id].is_sealed {
            true => call(&self.seal_function(id, "make"), [payload]),
            false => Expr::wrap(self.world[id].name.clone(), payload),
        };
        let params = &self.world[id].params;
        let features = crate::feature::FeatureSet::from(Feature::Opaque)
            .with_if(!params.is_empty(), Feature::OpaqueParameter)
            .with_if(params.iter().any(|&p| self.world.is_able(p)), Feature::BoundOpaqueParameter);
        self.mark(features, wrapped)
    }

    /// The payload of `value`. A type that is not opaque is its own payload.
    pub(super) fn unwrap(&mut self, ty: &Ty, value: Expr) -> Expr {
        match ty.con {
            Con::Named(id) if self.world[id].is_sealed => {
                call(&self.seal_function(id, "open"), [value])
            }
            Con::Named(id) if self.world[id].is_opaque => {
                let name = self.local_name(&self.world.body(ty));
                self.destructure(self.opaque_pattern(id, Pattern::var(name.clone())), value);
                Expr::var(&name)
            }
            _ => value,
        }
    }

    pub(super) fn opaque_pattern(&self, id: DeclId, payload: Pattern) -> Pattern {
        PatternKind::Opaque(self.world[id].name.clone(), Box::new(payload)).into()
    }

    /// The function that wraps (`make`) or unwraps (`open`) a sealed type.
    fn seal_function(&mut self, id: DeclId, verb: &str) -> Name {
        let name = format!("{verb}_{}", self.world[id].name.to_lowercase());
        self.helper(&name, |this, name| {
            let (pattern, payload) = (Pattern::var("inner"), Expr::var("inner"));
            let (pattern, body) = match verb {
                "make" => (pattern, Expr::wrap(this.world[id].name.clone(), payload)),
                _ => (this.opaque_pattern(id, pattern), payload),
            };
            this.define(name, None, Expr::lambda(vec![pattern], body));
        })
    }

    /// A top-level name that `write` defines the first time that it is asked for.
    pub(super) fn helper(&mut self, name: &str, write: impl FnOnce(&mut Self, &Name)) -> Name {
        let name = Name::new(name);
        if !self.helpers.contains(&name) {
            self.helpers.push(name.clone());
            self.at_top_level(|this| write(this, &name));
        }
        name
    }
}
