//! Nominal types and their methods, as the current dialect has them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Builtin, GlobalId, Module, NodeId, Program, Type, TypeDeclId};
use crate::{Dialect, Name};

/// The one module that holds the current dialect's library.
pub const BUILTIN_MODULE: &str = "Builtin";

/// The methods that no program can name. The library spells the `#` as `hidden_`.
pub mod hidden {
    /// `a -> Str`, which every type has.
    pub const INSPECT: &str = "#inspect";
    /// `Str, n -> a`: a number literal, as its digits and as a built-in number.
    pub const NUMERAL: &str = "#numeral";
    /// `Str -> a`: a string literal.
    pub const QUOTE: &str = "#quote";
    /// `() -> parts`, `a -> parts` and `parts -> a`: a structure as a tree of named parts.
    pub const BLANK: &str = "#blank";
    pub const SPLIT: &str = "#split";
    pub const JOIN: &str = "#join";
    /// How a format reads and writes the key of a dictionary.
    pub const PARSE_KEY: &str = "#parse_key";
    pub const ENCODE_KEY: &str = "#encode_key";

    /// Whether code can call it on an annotation's variable, and leave the demand to its users.
    pub fn needs_no_clause(name: &str) -> bool {
        [INSPECT, BLANK, JOIN].contains(&name)
    }

    /// Whether a literal calls this method on its own type.
    pub fn is_literal(name: &str) -> bool {
        [NUMERAL, QUOTE, "from_interpolation"].contains(&name)
    }
}

/// The demand that a type have a method: an ability member without a declaration.
#[derive(Clone, Debug)]
pub struct Method {
    /// A [`super::GlobalKind::Method`], which has the name.
    pub member: GlobalId,
    /// Variables that no annotation introduces are inferred.
    pub receiver: Type,
    pub signature: Type,
}

/// A type that can have methods.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Owner {
    Declared(TypeDeclId),
    /// `Str`, `List`, `Box`, or the `Width` of a number type.
    Builtin(Builtin),
}

/// What a type has under a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associated {
    /// A number's method serves several types. The variable `self` of its annotation says which.
    Global(GlobalId),
    /// `name : _`
    Derived,
    /// A definition of a local type that uses the locals around it. It cannot be dispatched to.
    Local,
}

/// What only a module of the current dialect has.
#[derive(Debug, Default)]
pub(crate) struct Dispatch {
    pub methods: FxHashMap<(Owner, Name), Associated>,
    pub nested_types: FxHashMap<(Owner, Name), TypeDeclId>,
    /// The types that are declared with `::`.
    pub hidden_backings: FxHashSet<TypeDeclId>,
    /// By the body of the annotated definition.
    pub where_clauses: FxHashMap<NodeId, Vec<Method>>,
    /// The record patterns that have a `..`.
    pub open_patterns: FxHashSet<NodeId>,
    pub has_field_kinds: bool,
    /// The expressions that have an assignment or a loop outside their lambdas.
    pub assigning: FxHashSet<NodeId>,
}

impl Module {
    pub fn dialect(&self) -> Dialect {
        if self.dispatch.is_some() { Dialect::Current } else { Dialect::Alpha4 }
    }

    /// The `where` clauses of the annotation of the definition that has this body.
    pub fn where_clauses(&self, body: NodeId) -> &[Method] {
        self.dispatch.as_ref().and_then(|it| it.where_clauses.get(&body)).map_or(&[], |all| all)
    }

    /// Whether a record or tuple pattern with this many parts also matches a value with more.
    pub fn is_open_pattern(&self, pattern: NodeId, parts: usize) -> bool {
        self.dispatch.as_ref().map_or(parts > 0, |it| it.open_patterns.contains(&pattern))
    }

    /// Whether the expression has an assignment or a loop outside its lambdas.
    pub fn assigns(&self, expr: NodeId) -> bool {
        self.dispatch.as_ref().is_some_and(|it| it.assigning.contains(&expr))
    }

    pub fn has_assignments(&self) -> bool {
        self.dispatch.as_ref().is_some_and(|it| !it.assigning.is_empty())
    }

    /// Whether the program has an optional or a defaulted field. If not, every field is required.
    pub fn has_field_kinds(&self) -> bool {
        self.dispatch.as_ref().is_some_and(|it| it.has_field_kinds)
    }
}

impl Program {
    pub fn dialect(&self) -> Dialect {
        self.modules
            .iter()
            .rfind(|it| it.dispatch.is_some())
            .map_or(Dialect::Alpha4, |it| it.dialect())
    }

    pub(crate) fn home_of(&self, owner: Owner) -> Option<&Module> {
        match owner {
            Owner::Declared(id) => self.modules.get(id.module.0 as usize).map(|it| &**it),
            Owner::Builtin(_) => self.library_module(BUILTIN_MODULE).map(|it| &**it),
        }
    }

    pub fn method(&self, owner: Owner, name: &Name) -> Option<Associated> {
        self.home_of(owner)?.dispatch.as_ref()?.methods.get(&(owner, name.clone())).copied()
    }

    /// Whether only the type's own module can see what it is made of.
    pub fn hides_backing(&self, id: TypeDeclId) -> bool {
        self.module(id.module).dispatch.as_ref().is_none_or(|it| it.hidden_backings.contains(&id))
    }

    /// A type at the top level of the current dialect's library.
    pub fn builtin_type(&self, name: &str) -> Option<TypeDeclId> {
        self.library_module(BUILTIN_MODULE)?.declared_type(name)
    }
}
