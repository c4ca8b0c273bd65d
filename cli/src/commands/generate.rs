//! `rocsmith gen`

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};
use rocsmith_generators::{Dialect, generate_under, mutant_under};
use rocsmith_oracles::{programs, with_answer};
use rocsmith_reports::text::counted;
use rocsmith_syntax::{Generalization, Sources};

use crate::setup::{GeneratorOptions, LanguageOptions, SeedOptions};
use crate::values::positive;
use crate::{Status, output};

/// A program that crashes has no answer. Its stand-in has a seed this much higher.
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
    #[command(flatten)]
    seeds: SeedOptions,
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
        let (config, seeds) = (self.generator.config(), self.seeds.open()?);
        let dialect =
            self.language.dialect.or(seeds.as_ref().map(|_| Dialect::Current)).unwrap_or_default();
        self.language.can_generate(dialect, seeds.is_some())?;
        let rule = self.language.generalize.unwrap_or_default();
        let generate = |seed| match (&seeds, dialect, self.mutant) {
            (Some((_, seeds)), ..) => seeds.case(seed, self.mutant).sources,
            (_, Dialect::Alpha4, true) => mutant_under(rule, &config, seed).sources,
            (_, Dialect::Alpha4, false) => generate_under(rule, &config, seed).sources().clone(),
            (_, Dialect::Current, true) => programs::mutant_from_seed(config, seed).sources,
            (_, Dialect::Current, false) => {
                programs::generator(config).program_from_seed(seed).sources().clone()
            }
        };
        if self.mutant || self.raw {
            return Ok(generate(seed));
        }
        for attempt in 0..MOST_STAND_INS {
            if let Some(answered) =
                with_answer(&generate(seed.wrapping_add(attempt.wrapping_mul(STAND_IN_STEP))))
            {
                return Ok(answered);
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
