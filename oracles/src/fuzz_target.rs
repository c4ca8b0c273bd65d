//! What each coverage-guided target makes of its bytes. It is here, and not in `fuzz/`, so that
//! `reduce` can read an artifact in the same way.

use arbitrary::Unstructured;
use rocsmith_driver::{Engine, Route, named_enum};
use rocsmith_generators::{Config, generate, mutant};
use rocsmith_syntax::Sources;

use crate::{Case, Examiner, InProcess, Plan, Promise, Subject, programs};

/// After the first byte, these ask for the current dialect. Other inputs keep their programs.
const CURRENT_MARK: &[u8] = b"now";

named_enum! {
    pub enum FuzzTarget {
        /// Generated programs, as far as the ambient route's first-order program.
        Resolution = "resolution",
        /// Generated programs, past every oracle.
        Differential = "differential",
        /// Generated programs and mutants, through the two checkers.
        Typing = "typing",
        /// Raw text, through the parser, the printer and the two checkers.
        Parser = "parser",
    }
}

impl FuzzTarget {
    pub fn examination(self, bytes: &[u8]) -> (Case, Plan) {
        // One byte chooses among the variants, and the rest of the program does not depend on it.
        let (&turn, rest) = bytes.split_first().unwrap_or((&0, &[]));
        let current = rest.strip_prefix(CURRENT_MARK);
        let (config, is_current) = (Config::default(), current.is_some());
        let mut data = Unstructured::new(current.unwrap_or(rest));
        let (sources, promise) = match self {
            Self::Parser => {
                (Sources::from_text("Main.roc", &String::from_utf8_lossy(bytes)), Promise::Nothing)
            }
            Self::Typing if is_current && turn % 2 == 1 => {
                let Case { sources, promise } = programs::mutant(config, &mut data);
                (sources, promise)
            }
            _ if is_current => (
                programs::generator(config).program(&mut data).sources().clone(),
                Promise::WellTyped,
            ),
            Self::Typing if turn % 2 == 1 => {
                let Case { sources, promise } = Case::of_mutant(mutant(&config, &mut data));
                (sources, promise)
            }
            _ => (generate(&config, &mut data).sources().clone(), Promise::WellTyped),
        };
        let plan = match self {
            Self::Resolution => Plan {
                routes: vec![Route::Ambient],
                both_ambient_algorithms: true,
                ..Plan::default()
            },
            Self::Differential => Plan::rotation(&Engine::available(), turn.into()),
            Self::Typing => Plan::default(),
            Self::Parser => Plan { round_trip: true, ..Plan::default() },
        };
        (Case { sources, promise }, plan)
    }

    /// If an oracle fails, says how, above the program's source.
    pub fn run(self, subject: &Subject, bytes: &[u8]) -> Result<(), String> {
        let (case, plan) = self.examination(bytes);
        let Some(failure) = InProcess::new(subject).examine(&case, &plan).into_failure() else {
            return Ok(());
        };
        let (headline, source) = (failure.kind.headline(), case.sources.to_text());
        Err(format!("{headline}, in {}: {}\n\n{source}", failure.place, failure.message))
    }
}
