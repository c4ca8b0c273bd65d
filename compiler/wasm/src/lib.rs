//! WebAssembly from LIR, run by wasmtime.
