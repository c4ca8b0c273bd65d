//! From sources and options to the output of any stage.
//!
//! A [`Compiler`] has one method for each step of the pipeline. Each runs the checker of what it
//! made, so an invalid IR is an [`Error`] that names its stage, and never reaches the next one.

mod cache;
mod compiler;
mod emit;
mod engine;
mod error;
mod library;
#[cfg(not(feature = "llvm"))]
#[path = "no_llvm.rs"]
mod llvm;
mod load;
mod names;

use std::collections::BTreeMap;

pub use cache::{Cache, CacheStatistics};
pub use compiler::{Compiler, Options, Sets};
#[doc(hidden)]
pub use emit::Artifact as Target;
pub use emit::{Artifact, Emit};
pub use engine::Engine;
pub use error::Error;
pub use library::{warm_up, warm_up_for};
pub use load::{load, preferring};
pub use names::{Pass, Route, Stage};
#[cfg(feature = "llvm")]
use rocsmith_llvm as llvm;

/// Of this program and the code generators in it, for reports.
pub fn versions() -> BTreeMap<String, String> {
    let versions = [
        ("rocsmith", env!("CARGO_PKG_VERSION").to_owned()),
        #[cfg(feature = "llvm")]
        ("LLVM", llvm::version()),
        ("wasmtime", rocsmith_wasm::version()),
        ("host", format!("{}-{}", std::env::consts::ARCH, std::env::consts::OS)),
    ];
    versions.into_iter().map(|(name, version)| (name.to_owned(), version)).collect()
}
