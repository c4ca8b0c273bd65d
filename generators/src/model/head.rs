//! Heads and routes: how a name in scope leads to a value of some type.
//!
//! A head is anything with a name: a variable, a definition, a member, a library function. A route
//! is a series of eliminations from it, such as "call, take a field, call again". Every use of a
//! name is a head and a route, so a member can be called, passed on or half applied by one rule.

use std::cell::Cell;

use rocsmith_syntax::Name;

use super::{Con, Subst, Ty, VarId, World};
use crate::feature::FeatureSet;

pub(crate) struct Head {
    pub(crate) name: Name,
    /// The variables that each use instantiates.
    pub(crate) vars: Vec<VarId>,
    /// Instantiations that every use must make.
    pub(crate) preset: Subst,
    /// The type, without the counter.
    pub(crate) ty: Ty,
    pub(crate) typing: Typing,
    pub(crate) counter: Counter,
    pub(crate) routes: Vec<Route>,
    /// What a use shows.
    pub(crate) features: FeatureSet,
    /// A rough count of the steps that a use takes.
    pub(crate) cost: Cell<usize>,
    /// How many more uses it needs in order to flow into the result.
    pub(crate) owed: Cell<usize>,
    /// How many more uses it may have.
    pub(crate) allowance: Cell<usize>,
}

/// How much of a head's intended type inference is sure to find.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Typing {
    /// All of it.
    Declared,
    /// A function with no annotation. Its arguments fix its result.
    Inferred,
    /// A function with no annotation, whose result must be fixed by the place of use.
    InferredInContext,
}

/// A first parameter that counts down to zero, so that recursion ends.
#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Counter {
    None,
    /// Callers pass a small literal.
    Fresh,
    /// A recursive call passes one less than this variable.
    Below(Name),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Step {
    Call,
    /// A field of a record or an element of a tuple.
    Part(usize),
    Unbox,
    Unwrap,
}

#[derive(Clone)]
pub(crate) struct Route {
    /// Each step with the type that it starts from.
    pub(crate) steps: Vec<(Step, Ty)>,
    /// The arguments of all its calls.
    pub(crate) args: Vec<Ty>,
    pub(crate) end: Ty,
}

impl Route {
    pub(crate) fn only_calls(&self) -> bool {
        self.steps.iter().all(|step| step.0 == Step::Call)
    }
}

impl Head {
    pub(crate) fn new(world: &World, name: Name, ty: Ty) -> Self {
        Self {
            name,
            vars: Vec::new(),
            preset: Vec::new(),
            routes: world.routes(&ty),
            ty,
            typing: Typing::Declared,
            counter: Counter::None,
            features: FeatureSet::default(),
            cost: Cell::new(1),
            owed: Cell::new(0),
            allowance: Cell::new(usize::MAX),
        }
    }

    /// Whether it can be used at any time, as it is.
    pub(crate) fn is_plain(&self) -> bool {
        self.vars.is_empty() && self.counter == Counter::None && self.typing == Typing::Declared
    }

    /// The route that calls it, and what it returns, until that is no function.
    pub(crate) fn last_call(&self) -> Option<&Route> {
        self.routes.iter().rfind(|route| route.only_calls())
    }

    /// The same head, which can only be called, and then with a counter.
    pub(crate) fn counted(mut self, counter: Counter) -> Self {
        self.routes.retain(|route| counter == Counter::None || !route.steps.is_empty());
        Self { counter, ..self }
    }
}

impl World {
    /// All routes from a value of type `ty`, the empty one first.
    pub(crate) fn routes(&self, ty: &Ty) -> Vec<Route> {
        let mut routes = vec![Route { steps: Vec::new(), args: Vec::new(), end: ty.clone() }];
        let mut next = 0;
        while let Some(route) = routes.get(next).cloned() {
            for (step, args, end) in self.steps(&route.end) {
                let mut longer = Route { end, ..route.clone() };
                longer.steps.push((step, route.end.clone()));
                longer.args.extend_from_slice(args);
                routes.push(longer);
            }
            next += 1;
        }
        routes
    }

    /// The eliminations that cannot fail, each with its arguments and its result.
    pub(super) fn steps<'t>(&self, ty: &'t Ty) -> Vec<(Step, &'t [Ty], Ty)> {
        if let Some((params, result)) = ty.as_function() {
            return vec![(Step::Call, params, result.clone())];
        }
        match ty.con {
            Con::Record(_) | Con::Tuple => (ty.args.iter().enumerate())
                .map(|(index, part)| (Step::Part(index), &[][..], part.clone()))
                .collect(),
            Con::Box => vec![(Step::Unbox, &[], ty.args[0].clone())],
            Con::Named(id) if !self[id].is_recursive() => vec![(Step::Unwrap, &[], self.body(ty))],
            _ => Vec::new(),
        }
    }
}
