//! Type inference with abilities and lambda sets.
