//! An interpreter for LIR.
