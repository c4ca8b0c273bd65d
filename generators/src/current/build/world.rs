//! What a program has to work with: things that can be named, nominal types and methods.

use std::sync::Arc;

use rocsmith_syntax::Name;
use rocsmith_syntax::current::ast::{DeclarationSort, Expr, Statement};

use super::Builder;
use super::ty::{Bindings, Con, Ty};
use crate::current::library::Builtin;
use crate::feature::Feature;

/// The variable that stands for the owner in the signature of a [`Member`].
pub(super) const SELF: &str = "self";

/// A variable, a definition or a method, from which a use starts.
#[derive(Clone)]
pub(in crate::current) struct Head {
    pub callee: Callee,
    pub ty: Ty,
    /// The variables that each use chooses anew.
    pub vars: Vec<Name>,
    pub bounds: Vec<Bound>,
    /// With no annotation, its type is as planned only after so many calls whose arguments fix theirs.
    pub inferred_calls: usize,
    /// Whether inference may not know its type yet where it is used.
    pub is_loose: bool,
    /// If there is one, it has to be called at once.
    pub limit: Option<Limit>,
    pub feature: Feature,
}

#[derive(Clone)]
pub(in crate::current) enum Callee {
    Name(Name),
    /// With the type that owns it.
    Method(Ty, Name),
}

/// What makes a call end soon.
#[derive(Clone)]
pub(in crate::current) enum Limit {
    /// Each argument that is a number is small.
    Small,
    /// The first argument is this one, which is less than that of the call under way.
    First(Expr),
}

/// `var.method : signature`
#[derive(Clone, PartialEq)]
pub(in crate::current) struct Bound {
    pub var: Name,
    pub method: Name,
    pub signature: Ty,
}

/// A method that any of the program's types may come to have.
pub(super) struct Member {
    pub name: Name,
    /// Over [`SELF`], and perhaps a further variable.
    pub signature: Ty,
    pub is_annotated: bool,
}

#[derive(Clone)]
pub(in crate::current) struct Nominal {
    pub path: Name,
    pub params: Vec<Name>,
    pub backing: Ty,
    /// An alias is here only if it has fields that may be left out.
    pub sort: DeclarationSort,
    pub is_builtin: bool,
    pub is_recursive: bool,
    /// The fields that may be left out, each with its default unless it is optional.
    pub omissible: Vec<(Name, Option<Expr>)>,
    /// The finished methods, and those under way.
    pub methods: Vec<Name>,
    pub writing: Vec<Name>,
    pub items: Vec<Statement>,
}

impl Head {
    pub(in crate::current) fn new(callee: Callee, ty: Ty, feature: Feature) -> Self {
        let (vars, bounds) = Default::default();
        Self { callee, ty, vars, bounds, inferred_calls: 0, is_loose: false, limit: None, feature }
    }

    pub(super) fn name(&self) -> &Name {
        let (Callee::Name(name) | Callee::Method(_, name)) = &self.callee;
        name
    }
}

impl Member {
    pub(super) fn takes_receiver(&self) -> bool {
        self.signature.signature().is_some_and(|it| it.0.first() == Some(&Ty::var(SELF)))
    }

    pub(super) fn head(&self) -> Arc<Head> {
        let (method, signature) = (self.name.clone(), self.signature.clone());
        let callee = Callee::Method(Ty::var(SELF), method.clone());
        Arc::new(Head {
            vars: signature.vars(),
            inferred_calls: if self.is_annotated { 0 } else { inferred_calls(&signature) },
            bounds: vec![Bound { var: SELF.into(), method, signature: signature.clone() }],
            ..Head::new(callee, signature, Feature::Member)
        })
    }
}

/// A function with no annotation may return a lambda whose parameters only its caller fixes.
pub(super) fn inferred_calls(function: &Ty) -> usize {
    1 + usize::from(function.signature().is_some_and(|it| it.1.is_function()))
}

impl Nominal {
    pub(in crate::current) fn builtin(path: &str, params: Vec<Name>, backing: Ty) -> Self {
        let (omissible, methods, writing, items) = Default::default();
        Self {
            path: path.into(),
            params,
            backing,
            sort: DeclarationSort::Nominal,
            is_builtin: true,
            is_recursive: false,
            omissible,
            methods,
            writing,
            items,
        }
    }

    /// Applied to its own parameters.
    pub(super) fn ty(&self) -> Ty {
        Ty::named(&self.path, self.params.iter().map(|it| Ty::var(it)))
    }

    pub(super) fn has(&self, method: &str) -> bool {
        self.methods.iter().any(|it| it == method)
    }

    pub(super) fn is_optional(&self, field: &Name) -> bool {
        self.omissible.iter().any(|it| it.0 == *field && it.1.is_none())
    }
}

impl Builder<'_, '_> {
    pub(super) fn nominal_index(&self, ty: &Ty) -> Option<usize> {
        self.nominals.iter().position(|it| it.path == ty.name())
    }

    pub(super) fn nominal(&self, ty: &Ty) -> Option<&Nominal> {
        Some(&self.nominals[self.nominal_index(ty)?])
    }

    /// One that the program declares.
    pub(super) fn own_nominal(&self, ty: &Ty) -> Option<&Nominal> {
        self.nominal(ty).filter(|it| !it.is_builtin)
    }

    /// What a nominal type is made of. Any other type is made of itself.
    pub(super) fn backing(&self, ty: &Ty) -> Ty {
        let Some(nominal) = self.nominal(ty) else { return ty.clone() };
        nominal.backing.with(&nominal.params.iter().cloned().zip(ty.args.clone()).collect())
    }

    pub(super) fn holds(&self, ty: &Ty, is_wanted: &dyn Fn(&Ty) -> bool) -> bool {
        let in_backing = |part: &Ty| {
            self.own_nominal(part).is_some_and(|it| match it.is_recursive {
                true => it.backing.any(is_wanted),
                false => self.holds(&it.backing, is_wanted),
            })
        };
        ty.any(is_wanted) || ty.any(&in_backing)
    }

    /// Whether it has `is_eq`, under which each value equals itself.
    pub(super) fn is_comparable(&self, ty: &Ty) -> bool {
        self.derives(ty, "is_eq")
    }

    /// Whether a structure has a derived method, given that each named type in it has to.
    pub(super) fn derives(&self, ty: &Ty, method: &str) -> bool {
        let all = || ty.args.iter().all(|part| self.derives(part, method));
        match &ty.con {
            Con::Function | Con::Var(_) => false,
            _ if let Some(nominal) = self.own_nominal(ty) => nominal.has(method) && all(),
            _ if let Some(number) = ty.number() => !number.is_float(),
            Con::Named(name) => match &**name {
                "Str" | "Bool" | "List" => all(),
                "Try" => method != "encoder_for" && all(),
                "Dict" | "Set" => method == "is_eq" && all(),
                _ => false,
            },
            _ => all(),
        }
    }

    /// Whether the swarm allows the type, and its keys and bounds are what they have to be.
    pub(super) fn is_usable(&self, ty: &Ty) -> bool {
        !ty.any(&|part| {
            let is_fit = match part.name() {
                "Dict" => self.derives(&part.args[0], "to_hash"),
                "Set" => self.is_comparable(&part.args[0]),
                "Range" => part.args[0].number().is_some(),
                _ => true,
            };
            !is_fit || feature_of(part).is_some_and(|feature| !self.settings.allows(feature))
        })
    }

    pub(super) fn may_call(&self, builtin: &Builtin) -> bool {
        !builtin.is_open
            && (builtin.name != "inspect" || self.settings.allows(Feature::Inspect))
            && (!builtin.may_crash || self.settings.allows(Feature::Overflow))
            && !(if self.keeps_order { builtin.disorders } else { builtin.shows_order })
    }

    /// Whether the type has the method, or can still be given it.
    pub(super) fn can_have(&self, ty: &Ty, method: &Name, signature: &Ty) -> bool {
        if method == "is_eq" && self.is_comparable(ty) {
            return signature.args.last() == Some(&Ty::plain("Bool"));
        } else if method == "to_hash" {
            return self.derives(ty, method);
        } else if let Some(var) = ty.as_var() {
            let (var, method, signature) = (var.clone(), method.clone(), signature.clone());
            return self.scope.bounds.contains(&Bound { var, method, signature });
        } else if let Some(nominal) = self.own_nominal(ty) {
            let Some(member) = self.members.iter().find(|it| it.name == *method) else {
                return false;
            };
            let mut bindings = vec![(SELF.into(), ty.clone())];
            return member.signature.fits(signature, &member.signature.vars(), &mut bindings)
                && (nominal.has(method) || self.may_implement(nominal, member));
        }
        self.library.method(ty.name(), method).is_some_and(|builtin| {
            let (head, mut bindings) = (&builtin.head, Bindings::new());
            let is_evidence = method.starts_with("range_") && builtin.is_open;
            (is_evidence || self.may_call(builtin) && head.limit.is_none())
                && head.ty.fits(signature, &head.vars, &mut bindings)
                && self.meets(&head.bounds, &bindings)
        })
    }

    pub(super) fn meets(&self, bounds: &[Bound], bindings: &Bindings) -> bool {
        bounds.iter().all(|Bound { var, method, signature }| {
            self.can_have(&Ty::var(var).with(bindings), method, &signature.with(bindings))
        })
    }

    fn may_implement(&self, nominal: &Nominal, member: &Member) -> bool {
        nominal.sort != DeclarationSort::Alias
            && !nominal.writing.contains(&member.name)
            && (member.takes_receiver() || nominal.params.is_empty())
            && self.nesting < 4
    }
}

/// The feature that a program needs in order to have values of the type.
pub(super) fn feature_of(ty: &Ty) -> Option<Feature> {
    Some(match ty.name() {
        "Str" => Feature::Str,
        "List" => Feature::List,
        "Try" => Feature::Result,
        "Box" => Feature::Box,
        "Iter" => Feature::Iter,
        "Range" => Feature::Range,
        "Dict" => Feature::Dict,
        "Set" => Feature::Set,
        "Dec" => Feature::Dec,
        "F32" | "F64" => Feature::Float,
        "U128" | "I128" => Feature::Wide,
        _ => return None,
    })
}
