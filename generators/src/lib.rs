//! From bytes to well-typed Roc programs.
