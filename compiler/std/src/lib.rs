//! The standard library, in Roc.
