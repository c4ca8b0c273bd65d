//! Native code from LIR, through LLVM.
