//! What the generator knows about the program so far: its type variables, declared types and
//! abilities, and the questions that make up the preconditions of constructs.

mod head;
mod ty;

use std::ops::{Index, IndexMut};
use std::rc::Rc;

pub(crate) use head::{Counter, Head, Route, Step, Typing};
use rocsmith_syntax::Name;
use rocsmith_syntax::ast::NumberType;
pub(crate) use ty::{Con, DeclId, Subst, Ty, VarId, lookup};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct AbilityId(pub(crate) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bound {
    Invented(AbilityId),
    Eq,
    Hash,
    Inspect,
    Encoding,
    Decoding,
    /// Fit for a dictionary: it has Hash, and an Eq that is sure to agree with it.
    Key,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Class {
    #[default]
    Any,
    /// Written `Num a`.
    Num,
    /// Written `Int a`.
    Int,
}

#[derive(Clone, Default)]
pub(crate) struct Variable {
    pub(crate) name: Name,
    pub(crate) class: Class,
    pub(crate) bounds: Vec<Bound>,
    /// An inner annotation names it, so the definition that it belongs to needs one too.
    pub(crate) is_named: bool,
    /// The members that are called on it.
    pub(crate) members: Vec<Name>,
}

/// An opaque type or a recursive alias.
pub(crate) struct Decl {
    pub(crate) name: Name,
    pub(crate) params: Vec<VarId>,
    pub(crate) body: Ty,
    pub(crate) is_opaque: bool,
    /// The types that it is mutually recursive with, itself included. Empty if it is not recursive.
    pub(crate) family: Vec<DeclId>,
    /// Most code goes through functions to wrap and unwrap it, so it can move to another module.
    pub(crate) is_sealed: bool,
    pub(crate) claims: Vec<(Bound, Claim)>,
    /// A rough count of the steps that the dearest of its derivable abilities takes.
    pub(crate) cost: usize,
    /// The index of its top-level statement.
    pub(crate) statement: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Claim {
    /// Still being written. Nothing may use it yet, which is why programs end.
    Unfinished,
    Derived,
    Custom,
}

impl Decl {
    pub(crate) fn is_recursive(&self) -> bool {
        !self.family.is_empty()
    }

    pub(crate) fn claim(&self, bound: Bound) -> Option<Claim> {
        self.claims.iter().find(|claim| claim.0 == bound).map(|claim| claim.1)
    }
}

pub(crate) struct Ability {
    pub(crate) name: Name,
    /// The variable that its members dispatch on.
    pub(crate) able: VarId,
    pub(crate) members: Vec<Rc<Head>>,
}

#[derive(Default)]
pub(crate) struct World {
    pub(crate) variables: Vec<Variable>,
    pub(crate) decls: Vec<Decl>,
    pub(crate) abilities: Vec<Ability>,
    /// Whether a box has Eq in the dialect.
    pub(crate) compares_boxes: bool,
}

macro_rules! indexes {
    ($($id:ty => $field:ident: $item:ty),*) => {$(
        impl Index<$id> for World {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0]
            }
        }

        impl IndexMut<$id> for World {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$field[id.0]
            }
        }
    )*};
}

indexes!(VarId => variables: Variable, DeclId => decls: Decl, AbilityId => abilities: Ability);

impl World {
    pub(crate) fn add_variable(&mut self, name: Name, class: Class, bounds: Vec<Bound>) -> VarId {
        self.variables.push(Variable { name, class, bounds, ..Variable::default() });
        VarId(self.variables.len() - 1)
    }

    pub(crate) fn decl_of(&self, ty: &Ty) -> Option<&Decl> {
        if let Con::Named(id) = ty.con { Some(&self[id]) } else { None }
    }

    /// What a declared type stands for. Any other type stands for itself.
    pub(crate) fn body(&self, ty: &Ty) -> Ty {
        let Some(decl) = self.decl_of(ty) else { return ty.clone() };
        let subst: Subst = decl.params.iter().copied().zip(ty.args.iter().cloned()).collect();
        decl.body.substitute(&subst)
    }

    pub(crate) fn class(&self, ty: &Ty) -> Class {
        match ty.con {
            Con::Number(number) if number.is_integer() => Class::Int,
            Con::Number(_) => Class::Num,
            Con::Var(var) => self[var].class,
            _ => Class::Any,
        }
    }

    /// Whether other values can be mixed into one of this type.
    pub(crate) fn is_scalar(&self, ty: &Ty) -> bool {
        matches!(ty.con, Con::Number(_) | Con::Str | Con::Bool) || self.class(ty) == Class::Int
    }

    /// The invented abilities that a variable or an opaque type has.
    pub(crate) fn abilities_of(&self, ty: &Ty) -> Vec<AbilityId> {
        let all = (0..self.abilities.len()).map(AbilityId);
        all.filter(|&ability| self.implements(ty, Bound::Invented(ability))).collect()
    }

    pub(crate) fn is_able(&self, var: VarId) -> bool {
        self[var].bounds.iter().any(|bound| matches!(bound, Bound::Invented(_)))
    }

    /// Whether a member could dispatch on a part of `ty`. Inference must find all such parts, or a
    /// variable would be shy. It may leave the rest to defaulting.
    pub(crate) fn can_dispatch(&self, ty: &Ty) -> bool {
        self.reaches(ty, &|part| match part.con {
            Con::Var(var) => self[var].class == Class::Any,
            Con::Named(id) => self[id].is_opaque,
            _ => false,
        })
    }

    pub(crate) fn holds_function(&self, ty: &Ty) -> bool {
        self.reaches(ty, &Ty::is_function)
    }

    /// Whether `test` holds for a part of `ty`, also inside declared types.
    pub(crate) fn reaches(&self, ty: &Ty, test: &impl Fn(&Ty) -> bool) -> bool {
        fn walk(world: &World, ty: &Ty, test: &dyn Fn(&Ty) -> bool, seen: &mut Vec<Ty>) -> bool {
            test(ty)
                || ty.args.iter().any(|arg| walk(world, arg, test, seen))
                || (world.decl_of(ty).is_some() && !seen.contains(ty) && {
                    seen.push(ty.clone());
                    walk(world, &world.body(ty), test, seen)
                })
        }
        walk(self, ty, test, &mut Vec::new())
    }

    /// A rough count of the steps that a derivable ability takes on a value of type `ty`.
    pub(crate) fn derived_cost(&self, ty: &Ty) -> usize {
        let parts: usize = ty.args.iter().map(|arg| self.derived_cost(arg)).sum();
        let repeats = if matches!(ty.con, Con::List | Con::Dict | Con::Set) { 3 } else { 1 };
        let own = if ty.as_var().is_some() { 100 } else { 10 };
        own + repeats * parts + self.decl_of(ty).map_or(0, |decl| decl.cost)
    }

    /// Whether `var` may stand for `ty`.
    pub(crate) fn satisfies(&self, ty: &Ty, var: VarId) -> bool {
        self.is_in_class(ty, self[var].class)
            && self[var].bounds.iter().all(|&bound| self.implements(ty, bound))
    }

    pub(crate) fn is_in_class(&self, ty: &Ty, class: Class) -> bool {
        class == Class::Any || self.class(ty) == class || self.class(ty) == Class::Int
    }

    pub(crate) fn implements(&self, ty: &Ty, bound: Bound) -> bool {
        self.implements_assuming(ty, bound, &mut Vec::new())
    }

    /// Whether `ty` has `bound`, if the `assumed` types do.
    pub(crate) fn implements_assuming(&self, ty: &Ty, bound: Bound, assumed: &mut Vec<Ty>) -> bool {
        use Bound::*;
        let mut parts = || ty.args.iter().all(|arg| self.implements_assuming(arg, bound, assumed));
        match (&ty.con, bound) {
            (&Con::Var(var), _) => {
                self[var].bounds.contains(&bound)
                    || (self[var].class == Class::Int && matches!(bound, Eq | Inspect))
            }
            (&Con::Named(id), Invented(_)) => self[id].claim(bound) == Some(Claim::Custom),
            (_, Invented(_)) | (Con::Function | Con::Between(..), _) => false,
            (Con::Number(NumberType::F32 | NumberType::F64), Eq | Hash | Key) => false,
            (Con::Box, _) => bound == Eq && self.compares_boxes && parts(),
            (Con::Dict | Con::Set, _) => matches!(bound, Eq | Inspect) && parts(),
            (Con::Union(_), Decoding) => false,
            (&Con::Named(id), _) => {
                let decl = &self[id];
                match decl.claim(if bound == Key { Eq } else { bound }) {
                    _ if assumed.contains(ty) => true,
                    Some(Claim::Unfinished) => false,
                    Some(Claim::Custom) => bound != Key,
                    None if decl.is_opaque => bound == Inspect,
                    _ if bound == Key && decl.is_opaque && !self.implements(ty, Hash) => false,
                    _ => {
                        assumed.push(ty.clone());
                        self.implements_assuming(&self.body(ty), bound, assumed)
                    }
                }
            }
            _ => parts(),
        }
    }

    /// Whether a value of type `ty` can be written where the `known` variables have values.
    pub(crate) fn is_buildable(&self, ty: &Ty, known: &[VarId]) -> bool {
        if !ty.any(&|part| part.as_var().is_some_and(|var| !known.contains(&var))) {
            return true;
        }
        let all = |parts: &[Ty]| parts.iter().all(|part| self.is_buildable(part, known));
        if let Some((params, result)) = ty.as_function() {
            let mut inner = known.to_vec();
            self.learn(params, &result.vars(), &mut inner);
            return self.is_buildable(result, &inner);
        }
        match ty.con {
            Con::Var(var) => self[var].class != Class::Any,
            Con::List | Con::Dict | Con::Set => true,
            Con::Union(_) => ty.tags().iter().any(|tag| all(tag.1)),
            Con::Named(id) if !self[id].is_recursive() => self.is_buildable(&self.body(ty), known),
            // Each recursive type has a tag without recursion, which may hold the arguments.
            _ => all(&ty.args),
        }
    }

    /// Adds to `known` the variables that values can be had of, from values of the `given` types
    /// or from members. Each needs only those before it. `wanted` are further ones to look for.
    pub(crate) fn learn(&self, given: &[Ty], wanted: &[VarId], known: &mut Vec<VarId>) {
        let mut missing = wanted.to_vec();
        given.iter().for_each(|ty| ty.add_vars(&mut missing));
        missing.retain(|var| !known.contains(var));
        while let Some(found) = missing.iter().position(|&var| {
            given.iter().any(|ty| self.yields(ty, var, known)) || self.makers(var).next().is_some()
        }) {
            known.push(missing.remove(found));
        }
    }

    fn yields(&self, ty: &Ty, var: VarId, known: &[VarId]) -> bool {
        ty.con == Con::Var(var)
            || (ty.mentions(var)
                && self.steps(ty).iter().any(|(_, args, end)| {
                    self.yields(end, var, known)
                        && args.iter().all(|arg| self.is_buildable(arg, known))
                }))
    }

    /// The uses of members that give a value of type `var` and need none.
    pub(crate) fn makers(&self, var: VarId) -> impl Iterator<Item = (&Rc<Head>, &Route, Subst)> {
        self.abilities_of(&var.into()).into_iter().flat_map(move |id| {
            let Ability { able, members, .. } = &self[id];
            let plain = members.iter().filter(|member| member.vars.len() == 1);
            plain.flat_map(move |member| {
                let routes = member.routes.iter().filter(|route| {
                    route.end.as_var() == Some(*able)
                        && !route.args.iter().any(|arg| arg.mentions(*able))
                });
                routes.map(move |route| (member, route, vec![(*able, var.into())]))
            })
        })
    }
}
