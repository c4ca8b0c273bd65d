//! From a failure to something that a person wants to read: reduce, fingerprint, render.

mod example;
mod finding;
mod fingerprint;
mod html;
mod lexeme;
mod markdown;
mod summary;
pub mod text;
mod triage;

pub use example::{Example, Reduction};
pub use finding::{FORMAT, Finding, Moment, Setup, Variant, gist, title};
pub use fingerprint::{Shape, Symptom, digest};
pub use html::{html, is_page};
pub use markdown::{diagnosis, markdown};
pub use summary::{FeatureCount, Histogram, Summary};
pub use triage::triage;
