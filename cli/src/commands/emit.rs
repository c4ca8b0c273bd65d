//! `rocsmith emit`

use std::path::PathBuf;

use rocsmith_driver::{Compiler, Emit};

use crate::setup::{AMPLE_LIMITS, CompilerOptions, PassOptions, RouteOptions, compile_file};
use crate::values::one_of;
use crate::{Status, output};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The stage to print
    #[arg(value_parser = one_of(Emit::ALL, Emit::name))]
    stage: Emit,
    /// A Roc module
    file: PathBuf,
    #[command(flatten)]
    route: RouteOptions,
    #[command(flatten)]
    passes: PassOptions,
    #[command(flatten)]
    compiler: CompilerOptions,
}

impl Arguments {
    pub(crate) fn run(self) -> anyhow::Result<Status> {
        let RouteOptions { closures, optimize } = self.route;
        let text = compile_file(&self.file, self.compiler.language, AMPLE_LIMITS, |sources| {
            Compiler::new(self.compiler.options()).emit(
                sources,
                self.stage,
                closures,
                &self.passes.without,
                optimize,
            )
        })?;
        match text {
            Ok(text) => output::exactly(&text)?,
            Err(complaint) => return Ok(complaint.report()),
        }
        Ok(Status::Held)
    }
}
