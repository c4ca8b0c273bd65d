//! The table of implementations.

use rocsmith_syntax::Name;
use rocsmith_syntax::resolved::{
    AbilityId, GlobalId, GlobalKind, Member, Module, Program, TypeDeclId,
};
use rustc_hash::FxHashMap;

use crate::derive::Layer;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Derivable {
    Eq,
    Hash,
    Inspect,
    Encoding,
    Decoding,
}

pub(crate) struct Custom {
    pub(crate) global: GlobalId,
    /// The bounds that it puts on the type's parameters, by position, once it is inferred.
    pub(crate) needs: Option<Vec<(usize, AbilityId)>>,
}

#[derive(Default)]
pub(crate) struct Implementations {
    pub(crate) customs: FxHashMap<(TypeDeclId, GlobalId), Custom>,
    /// Specializations by name whose opaque type inference has yet to find.
    pub(crate) unplaced: Vec<GlobalId>,
    pub(crate) derived: FxHashMap<(GlobalId, Layer), GlobalId>,
    derivable: Vec<(AbilityId, Derivable)>,
    /// The functions of the library's module `Derive`.
    pub(crate) built_in: FxHashMap<Name, GlobalId>,
    /// The hidden member of `Inspect`.
    pub(crate) render: Option<GlobalId>,
}

impl Implementations {
    /// What the solver must know of the standard library by name.
    pub(crate) fn of_library(library: &Program) -> Self {
        use Derivable::*;
        let members = [
            ("Bool", "is_eq", Eq),
            ("Hash", "hash", Hash),
            ("Inspect", "to_inspector", Inspect),
            ("Encode", "to_encoder", Encoding),
            ("Decode", "decoder", Decoding),
        ];
        let derivable = members.into_iter().filter_map(|(module, name, derivable)| {
            let member = as_member(library, library.library_global(module, name)?)?;
            Some((member.ability, derivable))
        });
        let built_in =
            library.modules.iter().filter(|module| module.name == "Derive").flat_map(|module| {
                let id = |index| GlobalId { module: module.id, index };
                (0..)
                    .zip(&module.globals)
                    .map(move |(index, global)| (global.name.clone(), id(index)))
            });
        Self {
            derivable: derivable.collect(),
            built_in: built_in.collect(),
            render: library.library_global("Inspect", "render"),
            ..Self::default()
        }
    }

    pub(crate) fn with_customs_of(self, other: Self) -> Self {
        Self { customs: other.customs, ..self }
    }

    pub(crate) fn declare(&mut self, module: &Module) {
        for (index, global) in (0..).zip(&module.globals) {
            let GlobalKind::Definition { implements, .. } = &global.kind else { continue };
            let global = GlobalId { module: module.id, index };
            for implements in implements {
                match implements.opaque {
                    Some(id) => drop(
                        self.customs
                            .insert((id, implements.member), Custom { global, needs: None }),
                    ),
                    None => self.unplaced.push(global),
                }
            }
        }
    }

    pub(crate) fn derivable(&self, ability: AbilityId) -> Option<Derivable> {
        self.derivable.iter().find(|known| known.0 == ability).map(|known| known.1)
    }

    /// Whether a variable with this bound may become the empty union.
    pub(crate) fn defaults(&self, ability: AbilityId) -> bool {
        self.derivable(ability).is_some_and(|derivable| derivable != Derivable::Decoding)
    }
}

pub(crate) fn as_member(program: &Program, global: GlobalId) -> Option<&Member> {
    match &program.global(global).kind {
        GlobalKind::Member(member) => Some(member),
        _ => None,
    }
}

/// Why a definition cannot stand for a member.
pub(crate) enum Unfit {
    WrongType,
    LessGeneral,
    NoOpaque,
    Duplicate(GlobalId),
}
