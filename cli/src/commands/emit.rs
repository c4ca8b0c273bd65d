//! `rocsmith emit`

use std::path::PathBuf;

use rocsmith_driver::Emit;

use crate::setup::{AMPLE_LIMITS, CompilerOptions, PassOptions, RouteOptions, compile_file};
use crate::specialization::SpecializationOptions;
use crate::values::one_of;
use crate::{Status, output};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The stage to print
    #[arg(value_parser = one_of(Emit::ALL, Emit::name))]
    stage: Emit,
    /// A Roc module
    file: PathBuf,
    /// Leave out the standard library and derived implementations (not for llvm and wat)
    #[arg(long)]
    no_library: bool,
    #[command(flatten)]
    route: RouteOptions,
    #[command(flatten)]
    passes: PassOptions,
    #[command(flatten)]
    specialization: SpecializationOptions,
    /// Also print the cache's hits and misses, and how long specialization took
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    compiler: CompilerOptions,
}

impl Arguments {
    pub(crate) fn run(self) -> anyhow::Result<Status> {
        let RouteOptions { closures, optimize } = self.route;
        let text = compile_file(&self.file, self.compiler.language, AMPLE_LIMITS, |sources| {
            self.specialization.compile(self.compiler.options(), |compiler| {
                let without = &self.passes.without;
                if self.no_library {
                    compiler.emit_without_library(sources, self.stage, closures, without)
                } else {
                    compiler.emit(sources, self.stage, closures, without, optimize)
                }
            })
        })?;
        let (text, figures) = match text {
            Ok(result) => result,
            Err(complaint) => return Ok(complaint.report()),
        };
        output::exactly(&text)?;
        self.specialization.report(&figures, self.stats);
        Ok(Status::Held)
    }
}
