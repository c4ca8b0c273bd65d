//! What a caller may choose about lowering.

use rocsmith_faults::Faults;
use strum::{IntoStaticStr, VariantArray};

use crate::ir::PointerWidth;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Options {
    pub pointer_width: PointerWidth,
    pub passes: Passes,
    pub faults: Faults,
}

/// A pass that can be switched off. No choice of passes changes what a program computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum Pass {
    /// A set of one lambda has no tag, and is called directly.
    Singletons,
    /// Tiny procedures, and those with one caller, are compiled where they are called.
    Inline,
    /// A function that ends by calling itself becomes a loop.
    TailCalls,
    /// A parameter that is only read is borrowed, not owned.
    Borrow,
    /// A list or string with one reference is updated, not copied.
    InPlace,
}

impl Pass {
    /// In the order in which they act.
    pub const ALL: [Self; 5] = *Self::VARIANTS.as_array().unwrap();

    /// As reports and the list of planted faults name it.
    pub fn name(self) -> &'static str {
        self.into()
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|pass| pass.name() == name)
    }
}

/// The passes that are on. By default all are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Passes {
    off: u8,
}

impl Passes {
    pub const ALL: Self = Self { off: 0 };
    pub const NONE: Self = Self { off: (1 << Pass::ALL.len()) - 1 };

    pub fn has(self, pass: Pass) -> bool {
        self.off >> pass as u8 & 1 == 0
    }

    #[must_use]
    pub fn with(self, pass: Pass) -> Self {
        Self { off: self.off & !(1 << pass as u8) }
    }

    #[must_use]
    pub fn without(self, pass: Pass) -> Self {
        Self { off: self.off | 1 << pass as u8 }
    }
}
