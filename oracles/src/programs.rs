//! Programs of the current dialect. The generator knows no library and no checker, so it gets them here.

use std::sync::LazyLock;

use arbitrary::Unstructured;
use rocsmith_driver::{Compiler, Options};
use rocsmith_generators::current::{self, Flaw, Generator, Library, Program};
use rocsmith_generators::{Config, Dialect};
use rocsmith_syntax::Sources;

pub use crate::discovery::lacking_features;
use crate::question::Question;
pub use crate::recipe::{Built, Recipe, features_of, lacked_in};
use crate::{Case, Promise, reference};

/// The reason that a mutant is promised to be ill typed for, if no flaw was planted in it.
const SLIP: &str = "slip";
/// How many changes a seed gets at most.
const MOST_CHANGES: usize = 4;

pub(crate) fn builtins() -> &'static Library {
    static LIBRARY: LazyLock<Library> =
        LazyLock::new(|| Library::read(Compiler::library_of(Dialect::Current)));
    &LIBRARY
}

pub fn generator(config: Config) -> Generator<'static> {
    Generator::new(builtins(), config)
}

fn with_flaw((program, flaw): (Program, Flaw)) -> Case {
    Case { sources: program.sources().clone(), promise: Promise::IllTyped(flaw.name().into()) }
}

pub(crate) fn mutant(config: Config, data: &mut Unstructured) -> Case {
    with_flaw(generator(config).mutant(data))
}

/// Half have a planted flaw, and half a slip: a small change that the reference checker refuses.
pub fn mutant_from_seed(config: Config, seed: u64) -> Case {
    mutant_of(generator(config), seed)
}

pub(crate) fn mutant_of(generator: Generator, seed: u64) -> Case {
    let slipped =
        (seed / 2 % 2 == 1).then(|| with_slip(generator.program_from_seed(seed).sources(), seed));
    slipped.flatten().unwrap_or_else(|| with_flaw(generator.mutant_from_seed(seed)))
}

fn with_slip(sources: &Sources, seed: u64) -> Option<Case> {
    let is_ill_typed = |candidate: &Sources| {
        let program = Compiler::new(Options::default()).resolve(candidate);
        program.is_ok_and(|it| reference::check(&it).is_err_and(|error| error.code != "limit"))
    };
    let sources = current::varied(sources, sources, 1, seed, &is_ill_typed)?;
    Some(Case { sources, promise: Promise::IllTyped(SLIP.into()) })
}

/// Programs that people wrote, from which others are made.
#[derive(Clone, Debug)]
pub struct Seeds(Vec<Sources>);

impl Seeds {
    /// `None` if none of them has an answer that can be asked for.
    pub fn new(programs: impl IntoIterator<Item = Sources>) -> Option<Self> {
        let usable = programs.into_iter().filter_map(|program| {
            let program = Question::without_answer(&program).ok()?.sources;
            current::as_seed(builtins(), &program).filter(has_answer)
        });
        Some(Self(usable.collect())).filter(|seeds| !seeds.0.is_empty())
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// One of them after a few well-typed changes, or with one slip.
    pub fn case(&self, seed: u64, is_mutant: bool) -> Case {
        let count = self.0.len() as u64;
        let [own, donor] = [seed, seed / count].map(|at| &self.0[(at % count) as usize]);
        let varied = || {
            current::varied(own, donor, MOST_CHANGES, seed, &has_answer)
                .unwrap_or_else(|| own.clone())
        };
        let slipped = is_mutant.then(|| with_slip(own, seed)).flatten();
        slipped.unwrap_or_else(|| Case { sources: varied(), promise: Promise::Nothing })
    }
}

fn has_answer(sources: &Sources) -> bool {
    crate::answer::run_briefly(sources)
        .is_some_and(|entries| entries.iter().all(crate::answer::passes))
}
