//! The bounds on the checker's memory, stack and time. They count work, so a verdict is repeatable.

use rocsmith_syntax::limits::with_stack;

use super::Checker;
use super::unify::Clash;

/// The type nodes that one program may need.
pub(super) const MAX_TYPE_NODES: usize = 4_000_000;

/// How deep a type may be expanded, copied or unified.
pub(super) const MAX_DEPTH: usize = 10_000;

/// The looks at a type that a program may take, and that each expression and pattern adds. Some
/// walks are repeated for each definition, so without a bound the time would be quadratic.
pub(super) const BASE_STEPS: usize = 20_000_000;
pub(super) const STEPS_PER_NODE: usize = 100;

impl Checker<'_> {
    pub(super) fn check_limits(&self) -> Result<(), Clash> {
        if self.store.own_count() > MAX_TYPE_NODES {
            Err(Clash::TooLarge)
        } else if self.depth > MAX_DEPTH {
            Err(Clash::TooDeep)
        } else if self.store.steps() > self.max_steps {
            Err(Clash::TooSlow)
        } else {
            Ok(())
        }
    }

    /// Takes a recursive walk one level into a type.
    pub(super) fn deeper<T>(
        &mut self,
        walk: impl FnOnce(&mut Self) -> Result<T, Clash>,
    ) -> Result<T, Clash> {
        self.store.spend(1);
        self.check_limits()?;
        self.depth += 1;
        let result = with_stack(|| walk(self));
        self.depth -= 1;
        result
    }
}
