//! Starting another compiler on a program.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use rocsmith_process::{Command, CommandLimits, Finished};
use rocsmith_syntax::Sources;
use tempfile::TempDir;

#[derive(Clone, Debug)]
pub(crate) struct Launcher {
    pub(crate) limits: CommandLimits,
    /// As in [`Command`]. By default a run is waited for: it may print a panic and then recover.
    pub(crate) has_failed: fn(&str) -> bool,
    pub(crate) leftover_prefix: Option<&'static str>,
    /// Holds the folder of each run, so that even a worker that is killed leaves none behind.
    scratch: Arc<TempDir>,
}

impl Launcher {
    pub(crate) fn new(limits: CommandLimits) -> Result<Self, String> {
        let scratch = tempfile::Builder::new().prefix("rocsmith-").tempdir();
        let scratch =
            scratch.map_err(|error| format!("cannot make a temporary folder: {error}"))?;
        Ok(Self {
            limits,
            has_failed: |_| false,
            leftover_prefix: None,
            scratch: Arc::new(scratch),
        })
    }

    /// For what a run makes that has to outlive its folder.
    pub(crate) fn scratch_file(&self) -> io::Result<tempfile::NamedTempFile> {
        tempfile::NamedTempFile::new_in(self.scratch.path())
    }

    pub(crate) fn run(
        &self,
        words: &[String],
        files: &Sources,
        time: Duration,
    ) -> io::Result<Finished> {
        let command = Command {
            words,
            files: &Vec::from_iter(files.files().map(|(name, file)| (name, file.text.as_str()))),
            scratch: self.scratch.path(),
            limits: CommandLimits { time, ..self.limits },
            has_failed: self.has_failed,
            leftover_prefix: self.leftover_prefix,
        };
        let cannot = |error| io::Error::other(format!("cannot run `{}`: {error}", words[0]));
        command.run().map_err(cannot)
    }
}
