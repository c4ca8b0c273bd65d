//! Programs in today's Roc: built from bytes, varied from what people wrote, or translated from alpha4.
//!
//! ```
//! use rocsmith_generators::current::{Generator, Library};
//! use rocsmith_generators::{Config, Dialect};
//!
//! let library = Library::read(rocsmith_std::program_of(Dialect::Current));
//! let program = Generator::new(&library, Config::default()).program_from_seed(7);
//! assert!(program.sources().to_text().contains("main = compute("));
//! ```

mod build;
mod layout;
mod library;
mod modules;
mod names;
mod pairs;
mod program;
mod quote;
mod translate;
mod vary;

pub use build::Flaw;
pub use library::Library;
pub use pairs::{Pair, legal_pairs};
pub use program::{Generator, Program};
pub(crate) use translate::is_translatable;
pub use translate::translate;
pub use vary::{as_seed, varied};
