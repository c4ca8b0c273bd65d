//! What a built executable or WASI module writes to standard error. After any of these but
//! [`DBG`], it ends with status 1. The value of `main` goes to standard output.

/// The first three each start a line.
pub const DBG: &str = "dbg: ";
pub const EXPECT_FAILED: &str = "expect failed: ";
pub const CRASH: &str = "crash: ";

pub const OUT_OF_MEMORY: &str = "out of memory\n";
pub const OUT_OF_STACK: &str = "out of stack\n";
pub const UNREACHABLE: &str = "reached code that was compiled as unreachable\n";
pub const NO_THREAD: &str = "the system refuses a thread with the program's stack\n";
pub const CANNOT_WRITE: &str = "cannot write the output\n";
