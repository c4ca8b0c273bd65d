//! `rocsmith gen`

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Context;
use rocsmith_generators::Dialect;
use rocsmith_oracles::programs::{Recipe, Seeds, lacked_in};
use rocsmith_oracles::with_answer;
use rocsmith_reports::text::counted;
use rocsmith_syntax::{Generalization, Sources};

use crate::aim::AimOptions;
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
    aim: AimOptions,
    #[command(flatten)]
    seeds: SeedOptions,
}

impl Arguments {
    pub(crate) fn run(self) -> anyhow::Result<Status> {
        let seeds = self.seeds.open()?.map(|it| it.1);
        let (recipe, seeds) = (self.recipe(seeds.is_some())?, seeds.as_deref());
        let Some(out) = &self.out else {
            // The text is plain Roc, with no line that names the rule or the dialect.
            let sources = self
                .program(&recipe, seeds, self.seed)?
                .with_generalization(Generalization::default())
                .guessing(Dialect::default());
            output::exactly(&sources.to_text())?;
            return Ok(Status::Held);
        };
        for seed in (0..self.count as u64).map(|offset| self.seed.wrapping_add(offset)) {
            let sources = self.program(&recipe, seeds, seed)?;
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

    fn recipe(&self, has_seeds: bool) -> anyhow::Result<Recipe> {
        let (aim, of_model) = self.aim.open(self.language)?;
        let implied = of_model.or(has_seeds.then_some(Dialect::Current));
        let dialect = self.language.dialect.or(implied).unwrap_or_default();
        self.language.can_generate(dialect, has_seeds)?;
        let rule = self.language.generalize.unwrap_or_default();
        let recipe = Recipe::new(self.generator.config(), dialect, rule, aim);
        self.aim.check(&recipe).map(|()| recipe)
    }

    fn program(
        &self,
        recipe: &Recipe,
        seeds: Option<&Seeds>,
        seed: u64,
    ) -> anyhow::Result<Sources> {
        let generate = |seed| match seeds {
            Some(seeds) => Some(seeds.case(seed, self.mutant).sources),
            None => recipe.case(seed, self.mutant).ok().map(|it| it.0.sources),
        };
        if self.mutant || self.raw {
            return generate(seed)
                .with_context(|| format!("no program for seed {seed} keeps to --without"));
        }
        let stand_ins =
            (0..MOST_STAND_INS).map(|it| seed.wrapping_add(it.wrapping_mul(STAND_IN_STEP)));
        let mut answered = stand_ins.filter_map(|seed| with_answer(&generate(seed)?));
        answered.find(|it| lacked_in(it, recipe.aim.without()).is_empty()).with_context(|| {
            format!("no program for seed {seed} ends with a value; try a smaller --size")
        })
    }
}

fn write(folder: &Path, name: &str, text: &str) -> anyhow::Result<()> {
    let path = folder.join(name);
    fs::create_dir_all(folder)
        .and_then(|()| fs::write(&path, text))
        .with_context(|| format!("cannot write {}", path.display()))
}
