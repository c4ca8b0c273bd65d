//! The options that say which features programs have.

use std::path::PathBuf;

use anyhow::{anyhow, bail, ensure};
use clap::Args;
use rocsmith_generators::{Aim, Dialect, FeatureSet};
use rocsmith_oracles::programs::{Recipe, features_of, lacked_in};
use rocsmith_syntax::Sources;

use crate::output;
use crate::setup::LanguageOptions;
use crate::values::{features, optional_features};

#[derive(Args)]
#[command(next_help_heading = "Programs")]
pub(crate) struct AimOptions {
    /// Features or groups from `rocsmith features` that programs are to be full of
    #[arg(long, value_name = "FEATURES", value_delimiter = ',', value_parser = features, conflicts_with = "seeds")]
    with: Vec<FeatureSet>,
    /// Features or groups that no program, mutant or step of a reduction may have
    #[arg(long, value_name = "FEATURES", value_delimiter = ',', value_parser = optional_features, conflicts_with = "seeds")]
    without: Vec<FeatureSet>,
    /// As --with, for the features that this program has
    #[arg(long, value_name = "FILE", conflicts_with = "seeds")]
    like: Option<PathBuf>,
}

impl AimOptions {
    /// With the dialect of the file that programs are to be like.
    pub(crate) fn open(&self, language: LanguageOptions) -> anyhow::Result<(Aim, Option<Dialect>)> {
        let all = |sets: &[FeatureSet]| {
            sets.iter().copied().fold(FeatureSet::default(), FeatureSet::union)
        };
        let left_out = Aim::new(FeatureSet::default(), all(&self.without)).without();
        if let Some(set) = self.with.iter().find(|set| set.intersection(left_out) == **set) {
            bail!("--with asks for `{}`, which --without rules out", set.names()[0]);
        }
        let model = self.model(language)?;
        let of_model = model.as_ref().map(features_of).unwrap_or_default();
        if let Some(path) = &self.like {
            ensure!(!of_model.is_empty(), "{} has no feature that can be aimed at", path.display());
            output::note(format!("Aiming at: {}.", of_model.names().join(", ")));
        }
        Ok((Aim::new(all(&self.with).union(of_model), left_out), model.map(|it| it.dialect())))
    }

    fn model(&self, language: LanguageOptions) -> anyhow::Result<Option<Sources>> {
        let Some(path) = &self.like else { return Ok(None) };
        let sources = language.load(path).map_err(|error| anyhow!("{error}"))?;
        let parses = sources.dialect().parses(sources.entry());
        ensure!(parses, "{} does not parse; `rocsmith check` says why", path.display());
        Ok(Some(sources))
    }

    /// An error if no program can be as asked.
    pub(crate) fn check(&self, recipe: &Recipe) -> anyhow::Result<()> {
        let available = FeatureSet::from_iter(rocsmith_generators::Feature::of(recipe.dialect));
        if let Some(set) = self.with.iter().find(|set| set.intersection(available).is_empty()) {
            let (name, dialect) = (set.names()[0], recipe.dialect.name());
            bail!(
                "programs in the dialect `{dialect}` never have `{name}`; --dialect chooses the other"
            );
        }
        if !recipe.aim.without().is_empty()
            && let Err(last) = recipe.case(0, false)
        {
            let needed = lacked_in(&last.sources, recipe.aim.without()).names().join("`, `");
            bail!("the generator cannot do without all of these at once; it needs `{needed}`");
        }
        Ok(())
    }
}
