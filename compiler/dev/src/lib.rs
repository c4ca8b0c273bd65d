//! Native code from LIR, quickly, through Cranelift.
