//! An inferred type in a form that belongs to neither checker, so that the two can be compared.

use crate::Name;
use crate::resolved::{AbilityId, Builtin, TypeDeclId};

/// A graph of nodes whose root is the first. Aliases are expanded and lambda sets left out.
#[derive(Clone, Debug)]
pub struct InferredType {
    pub nodes: Vec<InferredNode>,
}

#[derive(Clone, Debug)]
pub struct InferredNode {
    pub head: Head,
    /// Indices into [`InferredType::nodes`].
    pub children: Vec<usize>,
}

/// Rows are flat and sorted by label. An open row has its variable as one more, last child.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Head {
    /// One node for each variable, with its bounds sorted.
    Variable {
        bounds: Vec<AbilityId>,
        /// The bare tags that have this type, sorted. It can only be a union or a constructor.
        tags: Vec<Name>,
    },
    Builtin(Builtin),
    /// The children are the type's arguments.
    Opaque(TypeDeclId),
    /// The children are the parameters and then the result.
    Function,
    /// Each field with whether it is still optional. Absent fields are left out.
    Record {
        fields: Vec<(Name, bool)>,
        open: bool,
    },
    /// The positions that are known.
    Tuple {
        positions: Vec<u32>,
        open: bool,
    },
    /// Each tag with the number of its payloads.
    Union {
        tags: Vec<(Name, usize)>,
        open: bool,
    },
}
