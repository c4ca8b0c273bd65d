//! What a resolved module keeps for resolving the modules that import it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{AbilityId, GlobalId, TypeDeclId, TypeVariableId};
use crate::Name;

/// The top-level names of a module.
#[derive(Debug, Default)]
pub(crate) struct Index {
    pub values: FxHashMap<Name, GlobalId>,
    pub types: FxHashMap<Name, TypeName>,
    pub exposed_types: FxHashSet<Name>,
    /// The type variables that end a row or are the argument of a number type.
    pub kinds: FxHashMap<TypeVariableId, Kind>,
    /// The definitions that take the module's parameters as an extra, first call.
    pub parameterized: FxHashSet<GlobalId>,
    /// The names that were left out, each with the effect or package that it needs.
    pub impure: FxHashMap<Name, String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TypeName {
    Declared(TypeDeclId),
    Ability(AbilityId),
}

/// The only sort of type that a type variable may stand for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Record,
    Tuple,
    Union,
    Range,
    IntegerWidth,
    FractionWidth,
}
