//! The two rules of Roc's proposal "Let-generalization: Let's not?".

/// Which definitions may be used at many types. Number literals may under either rule.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Generalization {
    /// Those that are written as functions: the proposal's extension, and Roc's own rule.
    #[default]
    Syntactic,
    /// Those that are typed as functions: the proposal's baseline.
    Typed,
}

impl Generalization {
    pub const ALL: [Self; 2] = [Self::Syntactic, Self::Typed];

    pub fn name(self) -> &'static str {
        ["syntactic", "typed"][self as usize]
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|rule| rule.name() == name)
    }
}
