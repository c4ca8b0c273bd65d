//! Writing types down, in each way that they can be.

use rocsmith_syntax::Name;
use rocsmith_syntax::current::ast::*;

use super::Builder;
use super::ty::{Bindings, Con, Ty, bound};
use super::world::Bound;
use crate::current::quote::{ident, path};
use crate::feature::Feature;
use crate::names::ALIASES;

const WHERE_ALIASES: &[&str] = &["Able", "Fit", "Ready"];

/// With no alias and nothing left out.
pub(super) fn plain(ty: &Ty) -> Type {
    written(ty, &mut plain)
}

fn written(ty: &Ty, part: &mut dyn FnMut(&Ty) -> Type) -> Type {
    let rest = ty.rest().map_or(Rest::Closed, |var| Rest::Named(Box::new(plain(&Ty::var(var)))));
    let mut all = |types: &[Ty]| Vec::from_iter(types.iter().map(&mut *part));
    Type::from(match &ty.con {
        Con::Named(name) if name == "_" => TypeKind::Hole,
        Con::Named(name) | Con::Label(name) => TypeKind::Apply(path(name), all(&ty.args)),
        Con::Var(name) => TypeKind::Variable(name.clone()),
        Con::Tuple => TypeKind::Tuple(all(&ty.args)),
        Con::Function => {
            let mut params = all(&ty.args);
            let result = Box::new(params.pop().expect("a function has a result"));
            TypeKind::Function { params, result, is_effectful: false }
        }
        Con::Record => {
            let field = |(name, ty): (&Name, &[Ty])| FieldType {
                name: ident(name),
                is_optional: false,
                ty: all(ty).remove(0),
                default: None,
            };
            TypeKind::Record(ty.labels().map(field).collect(), rest)
        }
        Con::Union => {
            TypeKind::Union(ty.labels().map(|it| (ident(it.0), all(it.1))).collect(), rest)
        }
    })
}

pub(super) fn declaration(
    name: &str,
    params: &[Name],
    sort: DeclarationSort,
    ty: Type,
) -> TypeDeclaration {
    TypeDeclaration {
        name: ident(name),
        params: params.iter().map(|it| ident(it)).collect(),
        sort,
        body: Annotation { ty, clauses: Vec::new() },
        associated: None,
    }
}

impl Builder<'_, '_> {
    pub(super) fn annotation(&mut self, ty: &Ty) -> Annotation {
        self.scope.written_vars.extend(ty.vars());
        Annotation { ty: self.spelled(ty), clauses: Vec::new() }
    }

    /// With `_` for some parts that have no variable.
    pub(super) fn with_holes(&mut self, ty: &Ty) -> Type {
        self.scope.written_vars.extend(ty.vars());
        match ty.is_closed() && self.choices.chance(35) {
            true => TypeKind::Hole.into(),
            false => written(ty, &mut |part| self.with_holes(part)),
        }
    }

    pub(super) fn spelled(&mut self, ty: &Ty) -> Type {
        let mut spelled =
            self.aliased(ty).unwrap_or_else(|| written(ty, &mut |it| self.spelled(it)));
        // The order of fields and of tags means nothing.
        match &mut spelled.kind {
            TypeKind::Record(fields, _) if self.choices.chance(30) => fields.reverse(),
            TypeKind::Union(tags, _) if self.choices.chance(30) => tags.reverse(),
            _ => {}
        }
        match self.wants(Feature::GroupedPattern, 10) {
            true => TypeKind::Parenthesized(Box::new(spelled)).into(),
            false => spelled,
        }
    }

    fn aliased(&mut self, ty: &Ty) -> Option<Type> {
        if ty.as_var().is_some() || !self.wants(Feature::Alias, 60) {
            return None;
        }
        let fitting = |(name, params, body): &(Name, Vec<Name>, Ty)| {
            let mut bindings = Bindings::new();
            let is_fit = body.fits(ty, params, &mut bindings);
            let args = params.iter().map(|param| bound(&bindings, param).cloned());
            Some(Ty::named(name, args.collect::<Option<Vec<_>>>().filter(|_| is_fit)?))
        };
        let found = self.aliases.iter().find_map(fitting);
        let applied = found.or_else(|| fitting(self.invent_alias(ty)?))?;
        Some(plain(&applied))
    }

    fn invent_alias(&mut self, ty: &Ty) -> Option<&(Name, Vec<Name>, Ty)> {
        let is_open = ty.any(&|part| part.rest().is_some());
        if is_open || !self.choices.chance(if ty.args.is_empty() { 2 } else { 25 }) {
            return None;
        }
        let scalars = Vec::from_iter(ty.subtypes().into_iter().skip(1).filter(|it| it.is_scalar()));
        let body = match self.choices.pick_if_any(&scalars).filter(|_| self.choices.chance(40)) {
            Some(part) => ty.replacing(part, &Ty::var("z")),
            None => ty.clone(),
        };
        let (name, params) = (self.names.next_of(ALIASES), body.vars());
        let alias = declaration(&name, &params, DeclarationSort::Alias, plain(&body));
        self.add_statement(StatementKind::Type(alias).into());
        self.declare_feature(Feature::Alias);
        self.aliases.push((name, params, body));
        self.aliases.last()
    }

    pub(super) fn clauses(&mut self, bounds: &[Bound]) -> Vec<Clause> {
        let clauses =
            Vec::from_iter(bounds.iter().map(|Bound { var, method, signature }| Clause {
                variable: ident(var),
                kind: ClauseKind::Method(
                    method.clone(),
                    match self.settings.allows(Feature::GroupedPattern) {
                        true => self.spelled(signature),
                        false => written(signature, &mut |it| self.spelled(it)),
                    },
                ),
            }));
        let Some(Bound { var, .. }) = bounds.first() else { return clauses };
        let is_of_one =
            bounds.iter().all(|it| it.signature.vars() == [var.clone()] && it.var == *var);
        if !is_of_one || !self.wants(Feature::WhereAlias, 70) {
            return clauses;
        }
        let name = self.names.next_of(WHERE_ALIASES);
        let (receiver, params) = (var.clone(), Vec::new());
        self.add_statement(
            StatementKind::WhereAlias { receiver, name: ident(&name), params, clauses }.into(),
        );
        self.declare_feature(Feature::WhereAlias);
        vec![Clause { variable: ident(var), kind: ClauseKind::Alias(vec![name], Vec::new()) }]
    }
}
