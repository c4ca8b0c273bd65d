//! From a failure to something that a person wants to read: reduce, fingerprint, render.

mod cures;
mod example;
mod filing;
mod finding;
mod fingerprint;
mod html;
mod lexeme;
mod mark;
mod markdown;
mod regression;
mod summary;
pub mod text;
mod triage;

pub use example::{Example, Reduction};
pub use finding::{FORMAT, Finding, Moment, Setup, Variant, gist, title};
pub use fingerprint::{Shape, Symptom, digest};
pub use html::{html, html_with_marks, is_page};
pub use mark::{Mark, Marks, State};
pub use markdown::{diagnosis, markdown};
pub use summary::{FeatureCount, Histogram, Summary};
pub use triage::triage;
