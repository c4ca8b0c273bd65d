//! `rocsmith build`

use std::path::PathBuf;

use anyhow::ensure;
use rocsmith_driver::{Artifact, Options};

use crate::Status;
use crate::output::Complaint;
use crate::setup::{AMPLE_LIMITS, LanguageOptions, RouteOptions, compile_file};
use crate::specialization::SpecializationOptions;
use crate::values::one_of;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A Roc module with a `main`
    file: PathBuf,
    /// An executable for this machine, or a WASI module
    #[arg(long, default_value = "native", value_parser = one_of(Artifact::ALL, Artifact::name))]
    target: Artifact,
    /// The file to write
    #[arg(long, short)]
    out: PathBuf,
    #[command(flatten)]
    route: RouteOptions,
    #[command(flatten)]
    specialization: SpecializationOptions,
    /// Also print the cache's hits and misses, and how long specialization took
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    language: LanguageOptions,
}

impl Arguments {
    pub(crate) fn run(self) -> anyhow::Result<Status> {
        let out = self.out.canonicalize().ok();
        ensure!(
            out.is_none() || out != self.file.canonicalize().ok(),
            "the output would overwrite the program"
        );
        let RouteOptions { closures, optimize } = self.route;
        let built = compile_file(&self.file, self.language, AMPLE_LIMITS, |sources| {
            self.specialization.compile(Options::default(), |compiler| {
                compiler.build(sources, self.target, closures, optimize, &self.out)
            })
        })?;
        Ok(built.map_or_else(Complaint::report, |((), figures)| {
            self.specialization.report(&figures, self.stats);
            Status::Held
        }))
    }
}
