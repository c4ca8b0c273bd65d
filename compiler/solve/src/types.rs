//! The nodes of the type graph, as type specialization reads them.
//!
//! Besides types, the graph holds *witnesses*, which say what a name means at one mention: an
//! [`Head::Instance`] of a definition, or a [`Head::Use`] of a member that will become one. A lambda
//! in a set points at the witness of the definition that it was written in, so its identity covers
//! every type that its body depends on.

use std::sync::Arc;

use rocsmith_syntax::Name;
use rocsmith_syntax::resolved::{AbilityId, Builtin, GlobalId, NodeId, NumberType, TypeDeclId};
use smallvec::SmallVec;

/// A node of the graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub(crate) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SchemeId(pub(crate) u32);

pub(crate) type Vars = SmallVec<[Var; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum RowKind {
    Record,
    Tuple,
    Union,
}

/// A field, a position or a tag.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Label {
    Position(u32),
    Name(Name),
}

/// Sorted labels, each with its number of children: a field has its presence and its type, a
/// position its type, and a tag its payloads.
pub(crate) type Labels = Arc<[(Label, u32)]>;

/// What is known of a type variable.
#[derive(Clone, Debug, Default)]
pub struct Variable {
    pub(crate) name: Option<Name>,
    /// Sorted.
    pub(crate) bounds: SmallVec<[AbilityId; 2]>,
    /// Bare tags of this type, which may yet turn out to be values or functions.
    pub(crate) tags: Vec<(Name, NodeId)>,
    /// For a rigid variable, the definition whose annotation names it.
    pub(crate) rigid: Option<NodeId>,
    pub(crate) kind: Option<Kind>,
    /// What it defaults to, if a literal of this range or width is negative or past `I64`.
    pub(crate) wide_default: Option<NumberType>,
    /// For the type of number literals of the current dialect, a bit for each type that they all fit.
    pub(crate) numerals: Option<u16>,
    /// One of those literals.
    pub(crate) literal: Option<NodeId>,
    /// The record literals that lack the field of this presence, or all fields in this end of a row.
    pub(crate) omissions: Vec<(Name, NodeId)>,
}

#[derive(Clone, Debug)]
pub enum Head {
    /// Most variables have no name and no bounds, and then no box.
    Variable(Option<Arc<Variable>>),
    Builtin(Builtin),
    /// The children are the arguments and then the payload, whose lambda sets are thus parameters.
    Opaque(TypeDeclId),
    /// The children are the parameters and then the result.
    Function,
    /// The last child is the rest of the row.
    Row(RowKind, Labels),
    /// The end of a row, and so also `{}` and `[]`.
    Closed(RowKind),
    Required,
    Absent,
    /// A member whose implementation is not known yet, and where it is mentioned. The children are
    /// the able variable, the whole signature, and the function at each region.
    Use(GlobalId, NodeId),
    /// The children are the enclosing scope and the value of each of the scheme's variables.
    Instance(SchemeId),
    /// A use that is resolved: the implementation, with its instance as the only child.
    Resolved(GlobalId),
    /// A use whose implementations need each other at ever larger types.
    Diverged(GlobalId),
    /// Inside a definition, its own instance. One that is not generalized has only one.
    Scope,
    /// The presence of a field that holds `Ok(value)` or `Err(MissingField)`.
    Optional,
    /// The presence of a required field that a record literal may leave to this global.
    Defaulted(GlobalId),
}

/// One entry of a lambda set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Item {
    Lambda {
        node: NodeId,
        owner: Var,
    },
    /// A tag that is used as a function. Its type is all that it depends on.
    Tag(NodeId),
    /// The ambient note's `a:member:region`.
    Unspecialized {
        member_use: Var,
        region: u32,
    },
}

impl Item {
    pub(crate) fn witness(self) -> Option<Var> {
        match self {
            Self::Lambda { owner: var, .. } | Self::Unspecialized { member_use: var, .. } => {
                Some(var)
            }
            Self::Tag(_) => None,
        }
    }

    pub(crate) fn map(self, change: impl FnOnce(Var) -> Var) -> Self {
        match self {
            Self::Lambda { node, owner } => Self::Lambda { node, owner: change(owner) },
            Self::Unspecialized { member_use, region } => {
                Self::Unspecialized { member_use: change(member_use), region }
            }
            Self::Tag(_) => self,
        }
    }
}

/// The only sort of type that a variable may become.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Row(RowKind),
    /// The argument of `Num`.
    Range,
    IntegerWidth,
    FractionWidth,
    /// Of a field that has a value, and so cannot be absent.
    Presence,
}

/// A row with its chain of rests put together, sorted by label.
pub(crate) struct Row {
    pub(crate) kind: RowKind,
    pub(crate) entries: Vec<(Label, Vars)>,
    /// A variable, or [`Head::Closed`].
    pub(crate) rest: Var,
}

/// How a name gets its type.
#[derive(Clone, Copy, Debug)]
pub struct Binding {
    pub ty: Var,
    /// `None` for parameters and weak local values.
    pub scheme: Option<SchemeId>,
}

/// What a group of definitions is generalized over.
#[derive(Clone)]
pub struct Scheme {
    pub scope: Var,
    /// The scope that the definitions are written in.
    pub(crate) parent: Var,
    /// Each mention copies all of these, since a variable's place in them decides its default.
    pub(crate) roots: Vec<Var>,
    /// Type variables, the functions whose sets a user can add to, and unresolved uses.
    pub variables: Vec<Var>,
    /// Lambdas that each instance adds to the sets of functions in the environment.
    pub(crate) escapes: Vec<(Var, Item)>,
    /// False while the group is inferred, and for good if it is weak.
    pub generalized: bool,
}

impl std::fmt::Display for Label {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Position(index) => index.fmt(out),
            Self::Name(name) => name.fmt(out),
        }
    }
}
