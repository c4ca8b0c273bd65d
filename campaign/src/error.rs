//! Why a campaign or a folder cannot be used.

use std::io;
use std::path::{Path, PathBuf};

use rocsmith_reports::FORMAT;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot {verb} {}: {error}", path.display())]
    File { verb: &'static str, path: PathBuf, error: io::Error },
    #[error("{} is in use by another rocsmith; wait for it, or choose another --out", .0.display())]
    InUse(PathBuf),
    #[error(
        "{} has format version {version}, and this rocsmith reads only up to version {FORMAT}; \
         use a newer rocsmith",
        path.display()
    )]
    NewerFormat { path: PathBuf, version: u64 },
    #[error("{} is damaged: {error}", path.display())]
    Damaged { path: PathBuf, error: serde_json::Error },
    #[error("{} is not an output folder of rocsmith: it has no campaign.json", .0.display())]
    NotACampaign(PathBuf),
    #[error("cannot start a worker: {0}")]
    Worker(io::Error),
}

/// For `map_err`.
pub(crate) fn cannot(verb: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Error {
    move |error| Error::File { verb, path: path.to_owned(), error }
}
