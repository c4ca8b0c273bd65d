//! What a caller may choose about inference.

use rocsmith_faults::Faults;

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Applies the higher region restriction.
    pub strict_regions: bool,
    pub ambient: Ambient,
    /// Records each specialization time, under the explicit algorithm.
    pub trace: bool,
    pub faults: Faults,
}

/// Two ways to resolve unspecialized lambdas, which give the same sets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Ambient {
    /// Unifies the ambient function of every region, the highest first.
    Explicit,
    /// Unifies only the functions that no other region encloses.
    #[default]
    LowestRegions,
}
