//! `rocsmith gen`

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use rocsmith_generators::{Config, Dialect, generate_under, mutant_under};
use rocsmith_oracles::{in_dialect, with_answer};
use rocsmith_reports::text::counted;
use rocsmith_syntax::{Generalization, Sources};

use crate::setup::{GeneratorOptions, LanguageOptions};
use crate::values::positive;
use crate::{Status, output};

/// A program that crashes has no answer, and a few cannot be translated. The stand-in of either
/// has a seed this much higher.
const STAND_IN_STEP: u64 = 0x9e37_79b9_7f4a_7c15;
const MOST_STAND_INS: u64 = 100;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The same seed gives the same program on every machine
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many programs to write, with consecutive seeds
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = positive, requires = "out")]
    count: usize,
    /// Write each program to DIR/SeedN.roc, or with its modules to DIR/SeedN/
    #[arg(long, short, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The program just as `fuzz` tests it: it has no final `expect`, and may crash
    #[arg(long)]
    raw: bool,
    /// The seed's ill-typed mutant
    #[arg(long, conflicts_with = "raw")]
    mutant: bool,
    #[command(flatten)]
    language: LanguageOptions,
    #[command(flatten)]
    generator: GeneratorOptions,
}

impl Arguments {
    pub(crate) fn run(self) -> anyhow::Result<Status> {
        let Some(out) = &self.out else {
            // The text is plain Roc, with no line that names the rule or the dialect.
            let sources = self
                .program(self.seed)?
                .with_generalization(Generalization::default())
                .guessing(Dialect::default());
            output::exactly(&sources.to_text())?;
            return Ok(Status::Held);
        };
        for seed in (0..self.count as u64).map(|offset| self.seed.wrapping_add(offset)) {
            let sources = self.program(seed)?;
            match sources.files().count() {
                1 => write(out, &format!("Seed{seed}.roc"), &sources.entry().text)?,
                _ => sources.files().try_for_each(|(name, file)| {
                    write(&out.join(format!("Seed{seed}")), name, &file.text)
                })?,
            }
        }
        output::line(format!("{} in {}", counted(self.count as u64, "program"), out.display()))?;
        Ok(Status::Held)
    }

    fn program(&self, seed: u64) -> anyhow::Result<Sources> {
        let dialect = self.language.dialect.unwrap_or_default();
        let config = Config { dialect, ..self.generator.config() };
        let rule = self.language.generalize.unwrap_or_default();
        ensure!(
            rule == Generalization::Syntactic || dialect == Dialect::Alpha4,
            "--generalize typed needs --dialect alpha4"
        );
        if self.mutant {
            return Ok(mutant_under(rule, &config, seed).sources);
        }
        // `fuzz` keeps a program in alpha4's dialect, whichever it must fit.
        if self.raw {
            return Ok(generate_under(rule, &config, seed).sources().clone());
        }
        for attempt in 0..MOST_STAND_INS {
            let generated = generate_under(
                rule,
                &config,
                seed.wrapping_add(attempt.wrapping_mul(STAND_IN_STEP)),
            );
            let answered = with_answer(generated.sources());
            if let Some(Ok(written)) = answered.map(|answered| in_dialect(&answered, dialect)) {
                return Ok(written);
            }
        }
        bail!("no program for seed {seed} ends with a value; try a smaller --size")
    }
}

fn write(folder: &Path, name: &str, text: &str) -> anyhow::Result<()> {
    let path = folder.join(name);
    fs::create_dir_all(folder)
        .and_then(|()| fs::write(&path, text))
        .with_context(|| format!("cannot write {}", path.display()))
}
