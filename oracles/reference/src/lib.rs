//! A second type checker and an interpreter, independent of the compiler.
