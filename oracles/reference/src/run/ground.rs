//! The types that are passed at run time, and environments that give them to type variables.
//!
//! A row stays a pair of its checked type and an environment until its entries are asked for.
//! Every cycle passes through a row, so ground types need no cycles of their own.

use std::hash::Hash;

use rocsmith_syntax::limits::with_stack;
use rocsmith_syntax::resolved::{Builtin, NumberType};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::types::{Constructor, Label, Node, RowKind, Store, Type};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Ground(u32);

pub(super) type Grounds = SmallVec<[Ground; 4]>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Environment(u32);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Form {
    /// A function has no arguments here, since nothing depends on them.
    Apply(Constructor, Grounds),
    Row(Type, Environment),
    /// Like a row, it can lead back to itself, so its arguments are worked out when they are needed.
    Evidence(Type, Environment),
    Unknown,
}

impl Ground {
    /// For a variable without bounds, of which nothing can be asked.
    pub(super) const UNKNOWN: Self = Self(0);
}

impl Environment {
    pub(super) const EMPTY: Self = Self(0);
}

type Bindings = SmallVec<[(Type, Ground); 4]>;

pub(super) struct GroundTypes<'p> {
    store: &'p Store,
    forms: Interner<Form>,
    /// Each sorted by variable.
    environments: Interner<Bindings>,
    known: FxHashMap<(Type, Environment), Ground>,
}

impl<'p> GroundTypes<'p> {
    pub(super) fn new(store: &'p Store) -> Self {
        let (forms, environments) =
            (Interner::with(Form::Unknown), Interner::with(Bindings::new()));
        Self { store, forms, environments, known: FxHashMap::default() }
    }

    pub(super) fn form(&self, ground: Ground) -> &Form {
        &self.forms.items[ground.0 as usize]
    }

    pub(super) fn extend(
        &mut self,
        outer: Environment,
        variables: &[Type],
        types: &[Ground],
    ) -> Environment {
        if types.is_empty() {
            return outer;
        }
        let mut bindings: Bindings = variables.iter().copied().zip(types.iter().copied()).collect();
        bindings.extend_from_slice(&self.environments.items[outer.0 as usize]);
        bindings.sort_by_key(|(variable, _)| *variable);
        bindings.dedup_by_key(|(variable, _)| *variable);
        Environment(self.environments.intern(bindings))
    }

    pub(super) fn ground_all(&mut self, types: &[Type], environment: Environment) -> Grounds {
        types.iter().map(|ty| self.ground(*ty, environment)).collect()
    }

    pub(super) fn ground(&mut self, ty: Type, environment: Environment) -> Ground {
        let ty = self.store.resolve(ty);
        if let Some(known) = self.known.get(&(ty, environment)) {
            return *known;
        }
        let form = match self.store.node(ty) {
            Node::Apply(Constructor::Function, _) => {
                Form::Apply(Constructor::Function, Grounds::new())
            }
            Node::Apply(
                Constructor::Instance(_) | Constructor::LocalInstance | Constructor::Derived(..),
                _,
            ) => Form::Evidence(ty, self.restrict(environment, ty)),
            Node::Apply(constructor, args) => {
                Form::Apply(*constructor, with_stack(|| self.ground_all(args, environment)))
            }
            Node::Row(_) => Form::Row(ty, self.restrict(environment, ty)),
            Node::Variable(_) | Node::Substituted(_) => {
                let bindings = &self.environments.items[environment.0 as usize];
                let place = bindings.binary_search_by_key(&ty, |(variable, _)| *variable);
                return place.map_or(Ground::UNKNOWN, |place| bindings[place].1);
            }
        };
        let ground = Ground(self.forms.intern(form));
        self.known.insert((ty, environment), ground);
        ground
    }

    /// Only the variables of `ty`, so that a type met again is the same ground type.
    fn restrict(&mut self, environment: Environment, ty: Type) -> Environment {
        if environment == Environment::EMPTY {
            return environment;
        }
        let (mut reached, mut pending) = (FxHashSet::default(), vec![ty]);
        while let Some(ty) = pending.pop() {
            if reached.insert(self.store.resolve(ty)) {
                self.store.each_part(self.store.node(ty), |part| pending.push(part));
            }
        }
        let mut bindings = self.environments.items[environment.0 as usize].clone();
        bindings.retain(|(variable, _)| reached.contains(variable));
        Environment(self.environments.intern(bindings))
    }

    /// What was chosen for a constraint, and its arguments.
    pub(super) fn evidence(&mut self, ground: Ground) -> Option<(Constructor, Grounds)> {
        let Form::Evidence(ty, environment) = *self.form(ground) else { return None };
        let Node::Apply(constructor, args) = self.store.node(ty) else { return None };
        Some((*constructor, self.ground_all(args, environment)))
    }

    /// A record's fields, each with whether it is optional.
    pub(super) fn fields(&mut self, mut ground: Ground) -> Vec<(Label, bool)> {
        let mut fields = Vec::new();
        while let Form::Row(ty, environment) = *self.form(ground)
            && let Node::Row(row) = self.store.node(ty)
        {
            for entry in row.entries.iter() {
                let presence = self.ground(entry.parts[0], environment);
                fields.push((
                    entry.label.clone(),
                    matches!(self.form(presence), Form::Apply(Constructor::Optional, _)),
                ));
            }
            ground = row.rest.map_or(Ground::UNKNOWN, |rest| self.ground(rest, environment));
        }
        fields
    }

    /// A row's entries, sorted by label: a field's or an element's type, or a tag's payloads.
    pub(super) fn entries(
        &mut self,
        mut ground: Ground,
    ) -> Option<(RowKind, Vec<(Label, Grounds)>)> {
        let (mut kind, mut entries) = (None, Vec::new());
        while let Form::Row(ty, environment) = *self.form(ground)
            && let Node::Row(row) = self.store.node(ty)
        {
            kind = Some(row.kind);
            for entry in row.entries.iter() {
                let mut parts = self.ground_all(&entry.parts, environment);
                if row.kind != RowKind::Record
                    || matches!(self.form(parts.remove(0)), Form::Apply(Constructor::Required, _))
                {
                    entries.push((entry.label.clone(), parts));
                }
            }
            ground = row.rest.map_or(Ground::UNKNOWN, |rest| self.ground(rest, environment));
        }
        entries.sort_by(|a, b| a.0.cmp(&b.0));
        entries.dedup_by(|a, b| a.0 == b.0);
        Some((kind?, entries))
    }

    /// What a `Num _` is. A range that is no number type, as in `Num {}`, acts as the default.
    pub(super) fn number(&self, mut ground: Ground) -> NumberType {
        let mut default = NumberType::I64;
        loop {
            let Form::Apply(Constructor::Builtin(builtin), args) = self.form(ground) else {
                return default;
            };
            match builtin {
                Builtin::Width(number) => return *number,
                Builtin::Fraction => default = NumberType::Dec,
                Builtin::Num | Builtin::Integer => {}
                _ => return default,
            }
            ground = args[0];
        }
    }
}

struct Interner<T> {
    items: Vec<T>,
    indices: FxHashMap<T, u32>,
}

impl<T: Clone + Eq + Hash> Interner<T> {
    fn with(first: T) -> Self {
        Self { items: vec![first.clone()], indices: FxHashMap::from_iter([(first, 0)]) }
    }

    fn intern(&mut self, item: T) -> u32 {
        *self.indices.entry(item).or_insert_with_key(|item| {
            self.items.push(item.clone());
            self.items.len() as u32 - 1
        })
    }
}
