//! The five abilities that the language implements by itself for structures.

use rocsmith_syntax::Diagnostic;
use rocsmith_syntax::resolved::{AbilityId, GlobalKind, Program};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Derivable {
    Eq,
    Hash,
    Inspect,
    Encoding,
    Decoding,
}

/// Each with the module and the member by which it is found.
const ALL: [(Derivable, &str, &str); 5] = [
    (Derivable::Eq, "Bool", "is_eq"),
    (Derivable::Hash, "Hash", "hash"),
    (Derivable::Inspect, "Inspect", "to_inspector"),
    (Derivable::Encoding, "Encode", "to_encoder"),
    (Derivable::Decoding, "Decode", "decoder"),
];

#[derive(Clone, Debug)]
pub(crate) struct DerivableAbilities(Vec<AbilityId>);

impl DerivableAbilities {
    pub(crate) fn find(library: &Program) -> Result<Self, Diagnostic> {
        let find = |&(_, module, name): &(Derivable, &str, &str)| match library
            .library_global(module, name)
            .map(|id| &library.global(id).kind)
        {
            Some(GlobalKind::Member(member)) => Ok(member.ability),
            _ => Err(Diagnostic::new(
                "missing-implementation",
                format!("The library has no ability member {module}.{name}"),
            )),
        };
        ALL.iter().map(find).collect::<Result<_, _>>().map(Self)
    }

    pub(crate) fn ability(&self, derivable: Derivable) -> AbilityId {
        self.0[derivable as usize]
    }

    pub(crate) fn classify(&self, ability: AbilityId) -> Option<Derivable> {
        self.0.iter().position(|known| *known == ability).map(|index| ALL[index].0)
    }
}
