//! How large a specialized program may be.

use rocsmith_solve::Solved;
use rocsmith_syntax::resolved::Origin;

#[derive(Clone, Copy)]
pub(super) struct Allowance {
    pub(super) specializations: usize,
    pub(super) expressions: usize,
    /// Ground nodes, the parts of keys included.
    pub(super) types: usize,
}

impl Allowance {
    pub(super) const LIMITS: Self =
        Self { specializations: 100_000, expressions: 4_000_000, types: 4_000_000 };

    /// The limits, with a lower one on expressions that grows with the program.
    pub(super) fn lowered(solved: &Solved, expressions: usize) -> Self {
        let expressions = expressions.saturating_add(32 * written_nodes(solved));
        Self { expressions: expressions.min(Self::LIMITS.expressions), ..Self::LIMITS }
    }

    /// The part of it that may be spent on telling lambdas apart by their instances.
    pub(super) fn for_exact_keys(self, solved: &Solved) -> Self {
        let nodes = written_nodes(solved);
        Self {
            specializations: (1_500 + nodes / 4).min(self.specializations / 2),
            expressions: (100_000 + nodes * 16).min(self.expressions),
            types: (60_000 + nodes * 8).min(self.types / 2),
        }
    }
}

fn written_nodes(solved: &Solved) -> usize {
    let own = solved.program().modules.iter().filter(|module| module.origin != Origin::Library);
    own.map(|module| module.node_count as usize).sum()
}
