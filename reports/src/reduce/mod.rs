//! Shrinks a failing program.

use rocsmith_syntax::Sources;

pub fn reduce(
    sources: &Sources,
    _still_fails: &mut dyn FnMut(&Sources) -> bool,
    _out_of_time: &dyn Fn() -> bool,
) -> Sources {
    sources.clone()
}
