//! Finding out which features a half-built compiler lacks.
//!
//! A feature that shows in a program's text is tried in a sample of a few lines. The others are
//! shapes of program, and are tried in small generated ones that keep to what the samples left.

use rocsmith_generators::{Aim, Config, Dialect, Feature, FeatureSet};
use rocsmith_syntax::Sources;

use crate::programs::{Recipe, features_of};
use crate::{Budget, Case, Examiner, Failure, Kind, Promise, Runner, Scope};

/// A shape is lacking if so many programs that have it all fail. One failure is a bug.
const TRIES: usize = 4;
const LINES: usize = 10;

/// Each with how the compiler took it. What is `known` to be lacking is not tried.
pub fn lacking_features(
    examiner: &mut dyn Examiner,
    dialect: Dialect,
    known: FeatureSet,
) -> Vec<(Feature, String)> {
    let mut discovery = Discovery { examiner, without: known, lacking: Vec::new() };
    let samples = samples(dialect);
    for (feature, sources) in &samples {
        // Whether it has this feature cannot be told through one that it lacks.
        if features_of(sources).with(*feature).intersection(discovery.aim().without()).is_empty() {
            let case = Case { sources: sources.clone(), promise: Promise::ExpectsHold };
            discovery.try_out(*feature, [case]);
        }
    }
    for feature in Feature::of(dialect).filter(|it| it.is_optional()) {
        let without = discovery.aim().without();
        if without.contains(feature) || samples.iter().any(|it| it.0 == feature) {
            continue;
        }
        let config = Config { size: Some(LINES), ..Config::default() };
        let recipe = |aim| Recipe::new(config, dialect, Default::default(), aim);
        let [with, control] = [
            Aim::new(feature.into(), without),
            Aim::new(FeatureSet::default(), without.with(feature)),
        ]
        .map(recipe);
        let programs = (0..2 * TRIES as u64).filter_map(|seed| with.case(seed, false).ok());
        let programs =
            programs.filter(|it| it.1.as_ref().is_some_and(|it| it.features().contains(feature)));
        let count = discovery.lacking.len();
        if discovery.try_out(feature, programs.take(TRIES).map(|it| it.0)) < TRIES
            || discovery.fails_all(control)
        {
            discovery.lacking.truncate(count);
        }
    }
    discovery.lacking
}

struct Discovery<'e> {
    examiner: &'e mut dyn Examiner,
    without: FeatureSet,
    lacking: Vec<(Feature, String)>,
}

impl Discovery<'_> {
    fn aim(&self) -> Aim {
        let found = self.lacking.iter().map(|it| it.0).collect();
        Aim::new(FeatureSet::default(), self.without.union(found))
    }

    /// A wrong value is a bug in a feature that the compiler has.
    fn refusal(&mut self, case: &Case) -> Option<Failure> {
        let scope = Scope { runner: Runner::Target, turn: Some(0), ..Scope::default() };
        let failure = self.examiner.judge(case, &scope, Budget::Fuzzing.into()).into_failure()?;
        let is_refusal = matches!(failure.kind, Kind::WronglyRefused | Kind::Panic | Kind::Abort);
        (is_refusal && failure.external.is_some()).then_some(failure)
    }

    /// Notes the feature as lacking if all of these are refused, and gives their number if so.
    fn try_out(&mut self, feature: Feature, cases: impl IntoIterator<Item = Case>) -> usize {
        let refusals = Option::<Vec<_>>::from_iter(cases.into_iter().map(|it| self.refusal(&it)));
        let refusals = refusals.unwrap_or_default();
        self.lacking.extend(refusals.first().map(|it| (feature, it.first_line().to_owned())));
        refusals.len()
    }

    fn fails_all(&mut self, recipe: Recipe) -> bool {
        let mut cases = (0..TRIES as u64).filter_map(|seed| recipe.case(seed, false).ok());
        cases.all(|it| self.refusal(&it.0).is_some())
    }
}

/// A sample comes after those of the features that it uses.
fn samples(dialect: Dialect) -> Vec<(Feature, Sources)> {
    let (text, header) = match dialect {
        Dialect::Alpha4 => (include_str!("alpha4.txt"), "module [main]\n\n"),
        Dialect::Current => (include_str!("current.txt"), ""),
    };
    let sample = |section: &str| {
        let (name, text) = section.split_once('\n')?;
        let sources = Sources::from_text("Main.roc", &format!("{header}{text}"));
        Some((Feature::from_name(name)?, sources.guessing(dialect)))
    };
    text.split("# === ").filter_map(sample).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::with_answer;

    #[test]
    fn each_sample_has_its_feature_and_an_answer_and_uses_only_earlier_ones() {
        let mut faults = Vec::new();
        for dialect in Dialect::ALL {
            let mut earlier = FeatureSet::default();
            assert!(samples(dialect).len() > 30);
            for (feature, sources) in samples(dialect) {
                earlier = earlier.with(feature);
                let has = features_of(&sources);
                if !has.contains(feature)
                    || has.union(earlier) != earlier
                    || with_answer(&sources).is_none()
                {
                    faults.push((dialect, feature, has.names()));
                }
            }
        }
        assert_eq!(faults, []);
    }
}
