//! Worker processes and the output folder.
//!
//! Three kinds of process take part in a campaign. The first hands out seeds and is alone in writing
//! to the folder. Each of its workers blames or reduces. Each worker has a [`Sandbox`], which is the
//! only one that runs the compiler, and so the only one that a bug can bring down.

mod buckets;
mod error;
mod folder;
mod merge;
mod pool;
mod process;
mod replay;
mod run;
mod sandbox;
mod search;
mod trial;
mod worker;

pub use error::Error;
pub use folder::{Contents, Folder};
pub use merge::merge;
pub use pool::Pool;
pub use process::Limits;
pub use replay::replay;
pub use run::{Campaign, Event, Outcome, Until};
pub use sandbox::{Sandbox, isolated};
pub use search::{Progress, Search, Shard};
