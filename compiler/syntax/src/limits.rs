//! The stated limits of the front end. A program past one is refused with the code `limit`.

/// The size of one file.
pub const MAX_FILE_BYTES: usize = 4 << 20;

/// How deep an expression may be. Each operator of a chain and each `else if` is a level.
pub const MAX_DEPTH: usize = 1000;

/// How deep a pattern or a written type may be.
pub const MAX_SHAPE_DEPTH: usize = 200;

/// The names that one top-level pattern binds.
pub const MAX_PATTERN_NAMES: usize = 100;

/// The parameters of one type, and the bounds of one annotation.
pub const MAX_TYPE_VARIABLES: usize = 200;

/// The files of one program.
pub const MAX_FILES: usize = 1000;

/// The errors that are reported for one file.
pub const MAX_ERRORS: usize = 50;

/// Runs one level of a recursive walk, on a new piece of stack if this one is nearly used up.
pub fn with_stack<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, step)
}
