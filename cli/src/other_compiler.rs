//! The options that put another compiler under test.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Error;
use clap::{ArgGroup, Args};
use rocsmith_oracles::external::{Choice, External, Known, Limits, Request};

use crate::values::{duration, positive};

#[derive(Args, Clone, Default)]
#[command(group = ArgGroup::new("other").conflicts_with_all(["plant", "strict_regions", "generalize"]))]
pub(crate) struct OtherCompilerOptions {
    /// Test this `roc`, of either generation, instead of our compiler
    #[arg(long, value_name = "PATH", group = "other")]
    roc: Option<PathBuf>,
    /// Test any command that runs a file's `expect`s or prints its `main`, as in 'roc test {}'
    #[arg(long, value_name = "COMMAND", group = "other")]
    exec: Option<String>,
    /// Roc's back ends and optimization levels [default: the usual ones of its generation]
    #[arg(long, value_name = "LIST", value_delimiter = ',', requires = "roc")]
    modes: Vec<String>,
    /// A file of the other compiler's known bugs, which are counted but do not fail the command
    #[arg(long, value_name = "FILE", requires = "other")]
    known: Option<PathBuf>,
    /// What reports call this build, such as its commit
    #[arg(long, value_name = "NAME", requires = "other")]
    label: Option<String>,
    /// How long one run of the other compiler may take [default: 10s]
    #[arg(long, value_name = "TIME", value_parser = duration, requires = "other")]
    external_timeout: Option<Duration>,
    /// The memory that one run of the other compiler may use [default: 2048]
    #[arg(long, value_name = "MB", value_parser = positive, requires = "other")]
    external_memory: Option<usize>,
}

impl OtherCompilerOptions {
    pub(crate) fn is_given(&self) -> bool {
        self.roc.is_some() || self.exec.is_some()
    }

    pub(crate) fn choice(&self) -> Option<Choice> {
        self.roc.clone().map(Choice::Roc).or(self.exec.clone().map(Choice::Exec))
    }

    pub(crate) fn open(&self) -> anyhow::Result<Option<External>> {
        let opened = self.choice().map(|choice| self.open_as(choice)).transpose()?;
        Ok(opened.map(|it| it.with_label(self.label.clone())))
    }

    /// Another build, with the same modes, limits and known bugs.
    pub(crate) fn open_as(&self, target: Choice) -> anyhow::Result<External> {
        External::open(self.request(target)?).map_err(Error::msg)
    }

    pub(crate) fn request(&self, target: Choice) -> anyhow::Result<Request> {
        let usual = Limits::default();
        let limits = Limits {
            time: self.external_timeout.unwrap_or(usual.time),
            memory: self
                .external_memory
                .map_or(usual.memory, |mb| (mb as u64).saturating_mul(1 << 20)),
            ..usual
        };
        let known = self.known.as_deref().map(Known::load).transpose().map_err(Error::msg)?;
        Ok(Request { target, modes: self.modes.clone(), limits, known: known.unwrap_or_default() })
    }
}
