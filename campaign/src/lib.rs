//! Worker processes and the output folder.
//!
//! Three kinds of process take part in a campaign. The first hands out seeds and is alone in writing
//! to the folder. Each of its workers blames or reduces. Each worker has a [`Sandbox`], which is the
//! only one that runs the compiler, and so the only one that a bug can bring down.

mod buckets;
mod campaign;
mod compare;
mod error;
mod folder;
mod hits;
mod jobs;
mod merge;
mod pool;
mod replay;
mod run;
mod sandbox;
mod search;
mod seeds;
mod trial;

pub use campaign::{Campaign, Conclusion, Event, Outcome, Until};
pub use compare::{Change, Comparison};
pub use error::Error;
pub use folder::{Contents, Folder, Stored};
pub use hits::Hit;
pub use merge::merge;
pub use pool::Pool;
pub use replay::{Replayed, Standing, replay};
pub use rocsmith_process::Limits;
pub use run::probe;
pub use sandbox::{Sandbox, isolated};
pub use search::{Progress, Search, Shard};
pub use seeds::seeds_in;
