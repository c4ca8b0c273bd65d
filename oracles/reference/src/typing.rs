//! What the checker finds out, and the interpreter needs in order to pass types.

use std::sync::Arc;

use rocsmith_syntax::resolved::{AbilityId, Builtin, GlobalId, LocalId, NodeId, TypeDeclId};
use rocsmith_syntax::{Name, Span};
use rustc_hash::FxHashMap;

use crate::types::{RowKind, Scheme, Type, Types};

/// The types in one module. The tables are indexed as the module's own are.
#[derive(Default)]
pub(crate) struct ModuleTyping {
    pub nodes: Vec<Option<(Type, Span)>>,
    pub globals: Vec<Option<Scheme>>,
    pub locals: Vec<Option<Scheme>>,
    /// For each member, the place of its able variable in its scheme. For a number's method, of `self`.
    pub able_indices: FxHashMap<u32, usize>,
    /// Of each opaque type, quantified over its parameters.
    pub payloads: Vec<Option<Scheme>>,
    /// What a mention gives for each variable of its scheme. One inside its own group has no entry.
    pub arguments: FxHashMap<u32, Types>,
    /// The outer locals that each lambda mentions.
    pub free_locals: FxHashMap<u32, Vec<LocalId>>,
    /// Whether a shy variable was let through, so that `main` has no value.
    pub is_unrunnable: bool,
    /// Of each mention of a method, or of a function that had no scheme yet.
    pub evidence: FxHashMap<u32, Type>,
    pub derivations: Vec<Derivation>,
    /// What record literals, of this module or an earlier one, hold in fields that they leave out.
    pub defaults: FxHashMap<(NodeId, Name), GlobalId>,
}

/// A derived method of one type.
pub(crate) struct Derivation {
    pub method: DerivedMethod,
    /// `None` for a nominal type that passes the call on to its backing.
    pub kind: Option<RowKind>,
    /// Each tag with its payloads, or the one nameless case of a record or a tuple.
    pub cases: Cases,
}

pub(crate) type Cases = Vec<(Name, Vec<(Name, Leaf)>)>;

#[derive(Clone, Copy)]
pub(crate) enum DerivedMethod {
    IsEq,
    ToHash,
    Inspect,
    /// With the case and the payload that it changes.
    Map((usize, usize)),
    Blank,
    Split,
    Join,
    /// Of the empty union, with its number of parameters.
    Never(usize),
}

/// What sort of field, element or payload a part is.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Leaf {
    Required,
    /// A `Try` whose error may be `Missing`.
    Missable,
    Optional,
    Defaulted(GlobalId),
}

impl Leaf {
    /// The library's type for it in a tree of parts.
    pub(crate) fn type_name(self) -> &'static str {
        match self {
            Self::Required => "Part",
            Self::Missable => "MissablePart",
            Self::Optional | Self::Defaulted(_) => "OptionalPart",
        }
    }
}

/// What an implementation is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Subject {
    Opaque(TypeDeclId),
    /// `Width` is one number type, and `Num` the rest.
    Builtin(Builtin),
    Function,
    /// An opaque type that does not claim `Inspect`.
    Unclaimed,
    /// An opaque type with its own `to_inspector`.
    Custom,
}

pub(crate) struct Implementation {
    pub definition: GlobalId,
    /// Stand for the member's type arguments, followed by the subject's.
    pub variables: Arc<[Type]>,
    /// The definition's type arguments, in terms of `variables`.
    pub arguments: Types,
    /// The bounds that it puts on the subject's arguments, by their index.
    pub needs: Vec<(usize, AbilityId)>,
}

type Table = FxHashMap<(GlobalId, Subject), Implementation>;

/// By member and subject: first the library's, and then the program's own.
#[derive(Default)]
pub(crate) struct Implementations {
    shared: Arc<Table>,
    pub own: Table,
}

impl Implementations {
    pub(crate) fn get(&self, member: GlobalId, subject: Subject) -> Option<&Implementation> {
        self.shared.get(&(member, subject)).or_else(|| self.own.get(&(member, subject)))
    }

    pub(crate) fn freeze(&mut self) {
        self.shared = Arc::new(std::mem::take(&mut self.own));
    }

    pub(crate) fn extension(&self) -> Self {
        Self { shared: self.shared.clone(), own: Table::default() }
    }
}
