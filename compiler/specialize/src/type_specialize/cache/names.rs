//! Names for definitions, lambdas and schemes that an edit elsewhere does not change.
//!
//! A specialization treats these as mere labels. So all that a right result needs is that no two
//! things of one program get one name.

use rocsmith_faults::{Fault, Faults};
use rocsmith_solve::Solved;
use rocsmith_solve::types::{Label, RowKind, SchemeId, Var};
use rocsmith_syntax::Name;
use rocsmith_syntax::resolved::{
    Builtin, Expr, ExprKind, GlobalId, LocalId, Module, NodeId, NumberType, Origin, Statement,
};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::{Bytes, Digest};
use crate::type_specialize::body_of;
use crate::type_specialize::ground::Ground;

/// The nth lambda, or the nth scheme, of a definition.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Place {
    definition: Digest,
    ordinal: u32,
}

/// A [`Ground`] that means the same in another program.
#[derive(Hash, Serialize, Deserialize)]
pub(super) enum StableLabel {
    /// A place in [`builtins`].
    Builtin(u8),
    /// A place in [`ROW_KINDS`], and the labels with their numbers of children.
    Row(u8, Vec<(RowLabel, u32)>),
    Function,
    Presence(bool),
    Lambda(Place),
    Tag(Place),
    Instance(Place),
    Scope(Option<Place>),
    TopScope,
    Resolved(Digest),
    Diverged(Digest),
    Unspecialized(Digest),
    Unbound,
    Optional,
}

#[derive(Hash, Serialize, Deserialize)]
pub(super) enum RowLabel {
    Position(u32),
    Name(#[serde(with = "crate::specialized::stored::text")] Name),
}

const ROW_KINDS: [RowKind; 3] = [RowKind::Record, RowKind::Tuple, RowKind::Union];

fn builtins() -> impl Iterator<Item = Builtin> {
    use Builtin::*;
    [Bool, Str, List, Box, Num, Integer, Fraction].into_iter().chain(NumberType::ALL.map(Width))
}

fn named_bodies(statement: &Statement) -> impl Iterator<Item = (LocalId, &Expr)> {
    let (one, group) = match statement {
        Statement::Define(local, definition) => (Some((*local, &definition.body)), &[][..]),
        Statement::Recursive(group) => (None, &group[..]),
        Statement::Destructure(..) => (None, &[][..]),
    };
    one.into_iter().chain(group.iter().map(|(local, definition)| (*local, &definition.body)))
}

struct Parts<'a> {
    global: GlobalId,
    /// With all else that may become one: bare tags, loops, and the bodies of generalized local values.
    lambdas: Vec<&'a Expr>,
    schemes: Vec<SchemeId>,
}

pub(super) struct Names<'a> {
    solved: &'a Solved,
    /// By module and index.
    globals: Vec<Vec<Digest>>,
    lambdas: FxHashMap<NodeId, Place>,
    schemes: FxHashMap<SchemeId, Place>,
    scopes: FxHashMap<Var, SchemeId>,
    parts: FxHashMap<Digest, Parts<'a>>,
    occurrences: FxHashMap<Digest, u32>,
}

impl<'a> Names<'a> {
    pub(super) fn new(solved: &'a Solved, faults: Faults) -> Self {
        let (globals, lambdas, schemes, scopes, parts, occurrences) = Default::default();
        let mut names = Self { solved, globals, lambdas, schemes, scopes, parts, occurrences };
        solved.program().modules.iter().for_each(|module| names.add_module(module, faults));
        names
    }

    fn add_module(&mut self, module: &'a Module, faults: Faults) {
        let mut bytes = Bytes::default();
        let module_name = match module.origin {
            Origin::Entry => bytes.digest(0),
            Origin::Library | Origin::Imported => bytes.digest((1, &module.name)),
            Origin::Generated => bytes.digest((2, &module.source.text)),
        };
        let mut names = Vec::new();
        for (index, written) in (0..).zip(&module.globals) {
            let global = GlobalId { module: module.id, index };
            let body = body_of(self.solved, global);
            // A number is copied to wherever its name stands, so it is part of the name.
            let number = body.and_then(|body| match body.kind {
                ExprKind::Number(number) if !faults.has(Fault::HashForgetsConstant) => Some(number),
                _ => None,
            });
            // The resolver numbers what it makes up by its place among all definitions.
            let is_place = |c: char| written.synthetic && c.is_ascii_digit();
            let name = bytes.digest((module_name, written.name.trim_end_matches(is_place), number));
            // Entries, and implementations by name, share their names.
            let occurrences = self.occurrences.entry(name).or_default();
            *occurrences += 1;
            let name = bytes.digest((name, occurrences));
            names.push(name);
            self.add_parts(name, self.parts_of(global, body));
        }
        self.globals.push(names);
    }

    fn parts_of(&self, global: GlobalId, body: Option<&'a Expr>) -> Parts<'a> {
        let own = self.solved.global(global).and_then(|binding| binding.scheme);
        let mut parts = Parts { global, lambdas: Vec::new(), schemes: Vec::from_iter(own) };
        let scheme = |local| self.solved.local(global.module, local)?.scheme;
        let mut pending = Vec::from_iter(body);
        while let Some(expr) = pending.pop() {
            match &expr.kind {
                ExprKind::Lambda(_) | ExprKind::Loop(_) => parts.lambdas.push(expr),
                ExprKind::Tag { args, .. } if args.is_empty() => parts.lambdas.push(expr),
                ExprKind::Block { statements, .. } => {
                    for (local, body) in statements.iter().flat_map(named_bodies) {
                        let Some(scheme) = scheme(local) else { continue };
                        parts.schemes.push(scheme);
                        parts.lambdas.extend((!rocsmith_solve::generalizes(body)).then_some(body));
                    }
                }
                _ => {}
            }
            let first = pending.len();
            expr.add_parts(&mut pending);
            pending[first..].reverse();
        }
        parts
    }

    fn add_parts(&mut self, definition: Digest, parts: Parts<'a>) {
        let places = (0..).map(|ordinal| Place { definition, ordinal });
        self.lambdas.extend(parts.lambdas.iter().map(|it| it.id).zip(places.clone()));
        for (&scheme, place) in parts.schemes.iter().zip(places) {
            // A recursive group has one scheme, whose name must not depend on the group's order.
            let known = self.schemes.entry(scheme).or_insert(place);
            *known = place.min(*known);
            self.scopes.insert(self.solved.view(self.solved.scheme(scheme).scope).root, scheme);
        }
        self.parts.insert(definition, parts);
    }

    pub(super) fn global_name(&self, global: GlobalId) -> Digest {
        self.globals[global.module.0 as usize][global.index as usize]
    }

    pub(super) fn lambda_place(&self, node: NodeId) -> Option<Place> {
        self.lambdas.get(&node).copied()
    }

    pub(super) fn scheme_place(&self, scheme: SchemeId) -> Option<Place> {
        self.schemes.get(&scheme).copied()
    }

    pub(super) fn global(&self, name: Digest) -> Option<GlobalId> {
        Some(self.parts.get(&name)?.global)
    }

    pub(super) fn lambda(&self, place: Place) -> Option<&'a Expr> {
        self.parts.get(&place.definition)?.lambdas.get(place.ordinal as usize).copied()
    }

    fn scheme(&self, place: Place) -> Option<SchemeId> {
        self.parts.get(&place.definition)?.schemes.get(place.ordinal as usize).copied()
    }

    pub(super) fn stable(&self, label: &Ground) -> Option<StableLabel> {
        let row_label = |(label, count): &(Label, u32)| match label {
            Label::Position(index) => (RowLabel::Position(*index), *count),
            Label::Name(name) => (RowLabel::Name(name.clone()), *count),
        };
        Some(match *label {
            Ground::Builtin(builtin) => {
                StableLabel::Builtin(builtins().position(|it| it == builtin)? as u8)
            }
            Ground::Row(kind, ref labels) => {
                let kind = ROW_KINDS.iter().position(|&it| it == kind)? as u8;
                StableLabel::Row(kind, labels.iter().map(row_label).collect())
            }
            Ground::Function => StableLabel::Function,
            Ground::Presence(is_present) => StableLabel::Presence(is_present),
            Ground::Lambda(node) => StableLabel::Lambda(self.lambda_place(node)?),
            Ground::Tag(node) => StableLabel::Tag(self.lambda_place(node)?),
            Ground::Instance(scheme) => StableLabel::Instance(self.scheme_place(scheme)?),
            Ground::Scope(None) => StableLabel::Scope(None),
            Ground::Scope(Some(scope)) if scope == self.solved.top_scope() => StableLabel::TopScope,
            Ground::Scope(Some(scope)) => {
                StableLabel::Scope(Some(self.scheme_place(*self.scopes.get(&scope)?)?))
            }
            Ground::Resolved(global) => StableLabel::Resolved(self.global_name(global)),
            Ground::Diverged(global) => StableLabel::Diverged(self.global_name(global)),
            Ground::Unspecialized(global) => StableLabel::Unspecialized(self.global_name(global)),
            Ground::Unbound => StableLabel::Unbound,
            Ground::Optional => StableLabel::Optional,
        })
    }

    /// `None` if this program has no such thing.
    pub(super) fn ground(&self, label: StableLabel) -> Option<Ground> {
        let row_label = |(label, count)| match label {
            RowLabel::Position(index) => (Label::Position(index), count),
            RowLabel::Name(name) => (Label::Name(name), count),
        };
        Some(match label {
            StableLabel::Builtin(index) => Ground::Builtin(builtins().nth(index.into())?),
            StableLabel::Row(kind, labels) => {
                let kind = *ROW_KINDS.get(usize::from(kind))?;
                Ground::Row(kind, labels.into_iter().map(row_label).collect())
            }
            StableLabel::Function => Ground::Function,
            StableLabel::Presence(is_present) => Ground::Presence(is_present),
            StableLabel::Lambda(place) => Ground::Lambda(self.lambda(place)?.id),
            StableLabel::Tag(place) => Ground::Tag(self.lambda(place)?.id),
            StableLabel::Instance(place) => Ground::Instance(self.scheme(place)?),
            StableLabel::Scope(None) => Ground::Scope(None),
            StableLabel::TopScope => Ground::Scope(Some(self.solved.top_scope())),
            StableLabel::Scope(Some(place)) => {
                let scope = self.solved.scheme(self.scheme(place)?).scope;
                Ground::Scope(Some(self.solved.view(scope).root))
            }
            StableLabel::Resolved(name) => Ground::Resolved(self.global(name)?),
            StableLabel::Diverged(name) => Ground::Diverged(self.global(name)?),
            StableLabel::Unspecialized(name) => Ground::Unspecialized(self.global(name)?),
            StableLabel::Unbound => Ground::Unbound,
            StableLabel::Optional => Ground::Optional,
        })
    }
}
