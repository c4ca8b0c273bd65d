//! The checks that every program must pass.
