//! From bytes to Roc programs: well-typed ones, ill-typed ones, and rewrites that keep the meaning.
//!
//! ```
//! use rocsmith_generators::{Config, generate_from_seed};
//!
//! let program = generate_from_seed(&Config::default(), 7);
//! assert!(program.sources().to_text().starts_with("module [main]"));
//! ```

mod aim;
mod build;
mod choices;
mod config;
pub mod current;
mod edit;
mod feature;
mod generated;
mod model;
mod modules;
mod names;
mod rewrite;
mod spot;
mod table;
mod tidy;
mod tree;
mod usage;

pub use aim::Aim;
pub use build::Flaw;
pub use choices::entropy;
pub use config::{Config, Dialect, Profile};
pub use edit::{Edit, edits};
pub use feature::{Feature, FeatureSet};
pub use generated::{
    Generated, Mutant, generate, generate_from_seed, generate_under, mutant, mutant_from_seed,
    mutant_under, programs,
};
pub use modules::Modules;
pub use rewrite::{Rewrite, Rewritten, rewrite, rewrite_from_seed};
pub use spot::features_written_in;
pub use usage::Usage;
