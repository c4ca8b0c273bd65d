//! A program with its names resolved and its sugar removed: what both type checkers read.
//!
//! Operators, pipes, interpolation, accessors, `?`, `??`, backpassing, record builders, `dbg` and
//! `expect` have all become calls, lambdas, `if` and `when`. Nothing here depends on inference.

mod expr;
pub(crate) mod index;
mod methods;
mod primitive;
mod types;
mod walk;

use std::sync::Arc;

pub use expr::*;
pub(crate) use methods::Dispatch;
pub use methods::{Associated, BUILTIN_MODULE, Method, Owner, hidden};
pub use primitive::Primitive;
pub use types::*;

use crate::{Generalization, Name, Source, Span};

/// An index into [`Program::modules`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ModuleId(pub u32);

macro_rules! module_item_ids {
    ($($(#[$doc:meta])* $name:ident),*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name {
            pub module: ModuleId,
            pub index: u32,
        }
    )*};
}

module_item_ids! {
    /// A top-level definition, an ability member or a primitive.
    GlobalId,
    /// An alias or an opaque type.
    TypeDeclId,
    AbilityId,
    /// An expression or a pattern. The indices of a module are below its `node_count`.
    NodeId
}

/// A variable or a local definition: an index into [`Module::locals`]. Each is bound once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LocalId(pub u32);

/// Modules, each after those that it imports. The standard library comes first, so its ids are the
/// same in every program, and the entry module is the last one that the user wrote.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub modules: Vec<Arc<Module>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The standard library.
    Library,
    /// The module that the user named.
    Entry,
    Imported,
    /// Written by a type checker, to derive an implementation.
    Generated,
}

#[derive(Debug)]
pub struct Module {
    pub id: ModuleId,
    pub name: Name,
    pub origin: Origin,
    pub source: Arc<Source>,
    pub types: Vec<TypeDecl>,
    pub abilities: Vec<Ability>,
    pub globals: Vec<Global>,
    /// Every definition once, after those that it mentions. Implementations of members come as
    /// early as that allows and entries last; the rest keep the source's order.
    pub order: Vec<Group>,
    pub entries: Vec<Entry>,
    pub locals: Vec<Local>,
    pub node_count: u32,
    pub(crate) index: index::Index,
    pub(crate) generalization: Generalization,
    pub(crate) dispatch: Option<Box<Dispatch>>,
}

impl Module {
    /// The rule of the sources that it came from. Ours are read under the default.
    pub fn generalization(&self) -> Generalization {
        self.generalization
    }

    pub(crate) fn declared_type(&self, name: &str) -> Option<TypeDeclId> {
        match self.index.types.get(name)? {
            index::TypeName::Declared(id) => Some(*id),
            index::TypeName::Ability(_) => None,
        }
    }
}

/// One definition, or several that mention each other.
#[derive(Debug)]
pub struct Group {
    pub globals: Vec<GlobalId>,
    pub recursive: bool,
}

/// Something to run: a definition of type `{}`, made by the resolver, whose work is its log.
///
/// For `main` it is `Prim.output(Inspect.render(main))`, and for a top-level `expect` the same as
/// an inline one. Only the entry module has entries.
#[derive(Debug)]
pub struct Entry {
    pub kind: EntryKind,
    pub global: GlobalId,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EntryKind {
    Main,
    Expect,
}

#[derive(Debug)]
pub struct Local {
    pub name: Name,
    pub span: Span,
}

#[derive(Debug)]
pub struct Global {
    pub name: Name,
    /// Where the name is defined.
    pub span: Span,
    pub exposed: bool,
    /// Made up by the resolver: an entry, or the value that a top-level pattern takes apart.
    pub synthetic: bool,
    pub kind: GlobalKind,
}

#[derive(Debug)]
pub enum GlobalKind {
    Definition {
        definition: Definition,
        implements: Vec<Implements>,
    },
    Member(Member),
    /// Mentioned only by [`ExprKind::Primitive`].
    Primitive(Primitive, Annotation),
    /// Stands for the methods of its name. Mentioned only by a [`Method`].
    Method,
}

/// Says that a definition is an implementation of a member.
#[derive(Clone, Copy, Debug)]
pub struct Implements {
    pub member: GlobalId,
    /// `None` for a specialization by name, where inference finds the type. Inside such a
    /// definition the name still means the member.
    pub opaque: Option<TypeDeclId>,
}

#[derive(Debug)]
pub struct Ability {
    pub name: Name,
    pub span: Span,
    pub members: Vec<GlobalId>,
}

#[derive(Debug)]
pub struct Member {
    pub ability: AbilityId,
    pub signature: Annotation,
    /// The variable of the signature that is bound to `ability`. It occurs in the type.
    pub able_variable: TypeVariableId,
}

impl Program {
    pub fn module(&self, id: ModuleId) -> &Arc<Module> {
        &self.modules[id.0 as usize]
    }

    pub fn global(&self, id: GlobalId) -> &Global {
        &self.module(id.module).globals[id.index as usize]
    }

    pub fn type_decl(&self, id: TypeDeclId) -> &TypeDecl {
        &self.module(id.module).types[id.index as usize]
    }

    pub fn ability(&self, id: AbilityId) -> &Ability {
        &self.module(id.module).abilities[id.index as usize]
    }

    pub fn entry_module(&self) -> Option<&Arc<Module>> {
        self.modules.iter().rfind(|module| module.origin == Origin::Entry)
    }

    /// A global of the standard library, exposed or not.
    pub fn library_global(&self, module: &str, name: &str) -> Option<GlobalId> {
        self.library_module(module)?.index.values.get(name).copied()
    }

    pub(crate) fn library_module(&self, name: &str) -> Option<&Arc<Module>> {
        let mut library = self.modules.iter().take_while(|module| module.origin == Origin::Library);
        library.find(|module| module.name == name)
    }
}
