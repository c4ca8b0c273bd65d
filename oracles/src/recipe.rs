//! From a seed to a program of either dialect that keeps to an aim.

use rocsmith_driver::{Compiler, Options};
use rocsmith_generators::{
    Aim, Config, Dialect, Feature, FeatureSet, Generated, current, features_written_in,
};
use rocsmith_syntax::inferred::Head;
use rocsmith_syntax::resolved::{Builtin, NumberType, Origin};
use rocsmith_syntax::{Generalization, Sources};

use crate::{Case, Promise, programs, reference};

/// A program that misses the aim has a stand-in, whose seed is this much higher.
const STAND_IN_STEP: u64 = 0x2545_f491_4f6c_dd1d;
const MOST_ATTEMPTS: u64 = 200;
/// Of so many programs, the one with the most wanted features is taken. Later ones are ever smaller.
const CANDIDATES: u64 = 8;
const USUAL_LINES: usize = 80;

#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Recipe {
    pub config: Config,
    pub dialect: Dialect,
    pub rule: Generalization,
    pub aim: Aim,
}

/// A program with what its generator knows of it.
pub enum Built {
    Alpha4(Generated),
    Current(current::Program),
}

impl Built {
    pub(crate) fn features(&self) -> FeatureSet {
        match self {
            Self::Alpha4(it) => it.features(),
            Self::Current(it) => it.features(),
        }
    }
}

impl Recipe {
    pub fn new(config: Config, dialect: Dialect, rule: Generalization, aim: Aim) -> Self {
        Self { config, dialect, rule, aim }
    }

    /// A mutant has no [`Built`]. The error is a last attempt, which has a feature that it must not.
    pub fn case(&self, seed: u64, is_mutant: bool) -> Result<(Case, Option<Built>), Box<Case>> {
        if self.aim == Aim::default() {
            return Ok(self.attempt(self.config, seed, is_mutant));
        }
        let (wanted, mut best, mut attempt) = (self.aim.with().iter().count(), None, 0);
        loop {
            let lines = self.config.size.unwrap_or(USUAL_LINES) as u64 * CANDIDATES;
            let smaller = (attempt > CANDIDATES).then(|| (lines / attempt).max(2) as usize);
            let config = Config { size: smaller.or(self.config.size), ..self.config };
            let seed = seed.wrapping_add(attempt.wrapping_mul(STAND_IN_STEP));
            let (case, built) = self.attempt(config, seed, is_mutant);
            let planned = built.as_ref().map(Built::features).unwrap_or_default();
            attempt += 1;
            if planned.intersection(self.aim.without()).is_empty()
                && lacked_in(&case.sources, self.aim.without()).is_empty()
            {
                let score = planned.intersection(self.aim.with()).iter().count();
                if score == wanted || is_mutant {
                    return Ok((case, built));
                }
                if best.as_ref().is_none_or(|(most, _)| score > *most) {
                    best = Some((score, (case, built)));
                }
            } else if attempt == MOST_ATTEMPTS {
                return Err(Box::new(case));
            }
            if let Some((_, program)) = best.take_if(|_| attempt >= CANDIDATES) {
                return Ok(program);
            }
        }
    }

    fn attempt(&self, config: Config, seed: u64, is_mutant: bool) -> (Case, Option<Built>) {
        let generator = || programs::generator(config).aimed(self.aim);
        let (sources, built) = match (self.dialect, is_mutant) {
            (Dialect::Alpha4, true) => {
                return (Case::of_mutant(self.aim.mutant(self.rule, &config, seed)), None);
            }
            (Dialect::Current, true) => return (programs::mutant_of(generator(), seed), None),
            (Dialect::Alpha4, false) => {
                let generated = self.aim.program(self.rule, &config, seed);
                (generated.sources().clone(), Built::Alpha4(generated))
            }
            (Dialect::Current, false) => {
                let program = generator().program_from_seed(seed);
                (program.sources().clone(), Built::Current(program))
            }
        };
        (Case { sources, promise: Promise::WellTyped }, Some(built))
    }
}

/// The features of any program: those of its text, and if it is well typed, those of its types.
pub fn features_of(sources: &Sources) -> FeatureSet {
    features_written_in(sources).union(of_types(sources).unwrap_or_default())
}

/// Those of `lacked` that the program has.
pub fn lacked_in(sources: &Sources, lacked: FeatureSet) -> FeatureSet {
    if lacked.is_empty() {
        return lacked;
    }
    // Types cost more than text.
    let written = features_written_in(sources).intersection(lacked);
    if written.is_empty() { features_of(sources).intersection(lacked) } else { written }
}

/// A list or a `Dec` can come from the library, or from a literal's default, without being named.
/// Strings are left to the text, since the resolver makes up some for `main` and for each `expect`.
fn of_types(sources: &Sources) -> Option<FeatureSet> {
    let program = Compiler::new(Options::default()).resolve(sources).ok()?;
    let checked = reference::check(&program).ok()?;
    let own =
        program.modules.iter().filter(|it| matches!(it.origin, Origin::Entry | Origin::Imported));
    let nodes = own.flat_map(|module| checked.node_types(module.id)).flat_map(|it| it.1.nodes);
    let features = nodes.filter_map(|node| match node.head {
        Head::Builtin(Builtin::List) => Some(Feature::List),
        Head::Builtin(Builtin::Box) => Some(Feature::Box),
        Head::Builtin(Builtin::Width(NumberType::Dec)) => Some(Feature::Dec),
        Head::Builtin(Builtin::Width(NumberType::F32 | NumberType::F64)) => Some(Feature::Float),
        Head::Builtin(Builtin::Width(NumberType::I128 | NumberType::U128)) => Some(Feature::Wide),
        _ => None,
    });
    Some(features.collect())
}
