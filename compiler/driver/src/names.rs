//! The names of the compiler's parts, as commands, reports and stored findings spell them.

/// Declares an enum whose variants each have one spelling, for display, parsing and storage.
#[macro_export]
macro_rules! named_enum {
    ($(#[$meta:meta])* $visibility:vis enum $type:ident {
        $($(#[$variant_meta:meta])* $variant:ident = $name:literal,)*
    }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[derive(serde::Serialize, serde::Deserialize)]
        $visibility enum $type {
            $($(#[$variant_meta])* #[serde(rename = $name)] $variant,)*
        }

        impl $type {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn name(self) -> &'static str {
                [$($name),*][self as usize]
            }

            pub fn from_name(name: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|variant| variant.name() == name)
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }
    };
}

named_enum! {
    /// A part that can be guilty of a failure, in the order in which a program meets them.
    pub enum Stage {
        Generate = "generate",
        Parse = "parse",
        Print = "print",
        Rewrite = "rewrite",
        Resolve = "resolve",
        ReferenceCheck = "reference_check",
        Reference = "reference",
        Solve = "solve",
        TypeSpecialize = "type_specialize",
        FunctionLift = "function_lift",
        Defunctionalize = "defunctionalize",
        FunctionSolve = "function_solve",
        FunctionSpecialize = "function_specialize",
        Erase = "erase",
        /// The evaluators of the IRs above LIR, which blame uses.
        Evaluate = "evaluate",
        Lower = "lower",
        Singletons = "singletons",
        Inline = "inline",
        TailCalls = "tail_calls",
        Borrow = "borrow",
        Refcount = "refcount",
        InPlace = "in_place",
        Lir = "lir",
        Llvm = "llvm",
        Wasm = "wasm",
        Dev = "dev",
        /// Another compiler, seen from outside.
        External = "external",
        /// Type specialization again, on several threads.
        Threads = "threads",
        /// Type specialization again, with a cache.
        Cache = "cache",
    }
}

named_enum! {
    /// A way to compile closures.
    pub enum Route {
        Ambient = "ambient",
        Late = "late",
        Erased = "erased",
    }
}

named_enum! {
    /// A pass over LIR that can be switched off.
    pub enum Pass {
        Singletons = "singletons",
        Inline = "inline",
        TailCalls = "tail_calls",
        Borrow = "borrow",
        InPlace = "in_place",
    }
}

impl Route {
    /// Whether the route uses the solver's lambda sets. The others run with those switched off.
    pub fn uses_solver_sets(self) -> bool {
        self == Self::Ambient
    }

    /// The stage that makes the route's first-order program.
    pub fn last_stage(self) -> Stage {
        match self {
            Self::Ambient => Stage::Defunctionalize,
            Self::Late => Stage::FunctionSpecialize,
            Self::Erased => Stage::Erase,
        }
    }
}

impl Pass {
    pub fn stage(self) -> Stage {
        match self {
            Self::Singletons => Stage::Singletons,
            Self::Inline => Stage::Inline,
            Self::TailCalls => Stage::TailCalls,
            Self::Borrow => Stage::Borrow,
            Self::InPlace => Stage::InPlace,
        }
    }
}

#[cfg(test)]
mod tests {
    use rocsmith_faults::Fault;

    use super::Stage;

    #[test]
    fn every_planted_fault_lies_in_a_stage_that_a_report_can_name() {
        for fault in Fault::all() {
            assert!(Stage::from_name(fault.stage()).is_some(), "{}", fault.name());
        }
    }
}
