//! From a failure to something that a person wants to read: reduce, fingerprint, render.

mod finding;
mod fingerprint;
mod html;
mod lexeme;
mod markdown;
mod reduce;
mod summary;
pub mod text;
mod triage;

pub use finding::{Example, FORMAT, Finding, Moment, Reduction, Setup, Variant, gist, title};
pub use fingerprint::{Shape, Symptom, digest};
pub use html::html;
pub use markdown::{diagnosis, markdown};
pub use summary::{FeatureCount, Histogram, Summary};
pub use triage::triage;
