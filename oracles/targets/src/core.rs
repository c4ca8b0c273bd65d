//! Our own compiler. The oracles check each of its stages, and it also runs as a whole, as the
//! others do: that is how another compiler's failure gets a second opinion.

use std::io;
use std::sync::LazyLock;
use std::time::Duration;

use rocsmith_driver::{Compiler, Engine, Error, Options, Route};
use rocsmith_generators::Dialect;
use rocsmith_runtime::{End, Limits, LogKind, Outcome};

use crate::{Access, Defect, DefectKind, ENTRY, Input, Invocation, Target, Tuning};

#[derive(Clone, Copy, Debug, Default)]
pub struct Core(pub Options);

/// A mode is an engine, on the `ambient` route.
static MODES: LazyLock<Vec<String>> =
    LazyLock::new(|| Engine::available().iter().map(|engine| engine.name().into()).collect());

impl Core {
    fn outcomes(self, input: Input, engine: Engine) -> Result<Vec<Outcome>, Error> {
        let compiler = Compiler::new(self.0);
        let first_order = compiler.follow(&compiler.resolve(input.files)?, Route::Ambient)?;
        let lowered = compiler.lower(&first_order, engine.pointer_width(), &[])?;
        compiler.execute(&lowered, engine, Limits::default())
    }
}

impl Target for Core {
    fn name(&self) -> &'static str {
        "rocsmith"
    }

    fn description(&self) -> String {
        format!("rocsmith {}", env!("CARGO_PKG_VERSION"))
    }

    fn arguments(&self) -> Vec<String> {
        Vec::new()
    }

    fn dialect(&self) -> Dialect {
        Dialect::Alpha4
    }

    fn modes(&self) -> &[String] {
        &MODES
    }

    fn access(&self) -> Access {
        Access::Stages(self.0)
    }

    fn tuning(&self) -> Tuning {
        Tuning { takes_mutants: true, ..Tuning::default() }
    }

    fn invocation(&self, mode: &str) -> Invocation {
        let short = format!("rocsmith check --engines {mode}");
        Invocation { line: format!("{short} {ENTRY}"), short }
    }

    /// Fuel limits the run, not time.
    fn run(&self, input: Input, mode: &str, _: Duration) -> io::Result<Option<Defect>> {
        let engine = Engine::from_name(mode);
        let engine = engine.ok_or_else(|| io::Error::other(format!("no engine is `{mode}`")))?;
        Ok(match self.outcomes(input, engine) {
            Ok(outcomes) => outcomes.iter().find_map(|outcome| defect(outcome, input.main)),
            Err(Error::Unavailable(reason)) => return Err(io::Error::other(reason)),
            Err(error @ Error::Refused(_)) => {
                Some(Defect::new(DefectKind::Refusal, format!("refuses: {error}")))
            }
            Err(error) => Some(Defect::new(DefectKind::Panic, format!("fails: {error}"))),
        })
    }

    /// It is this very binary, so it cannot be replaced or removed during a campaign.
    fn probe(&self, _: &str) -> Result<(), String> {
        Ok(())
    }
}

fn defect(outcome: &Outcome, main: Option<&str>) -> Option<Defect> {
    let is_wrong = |(kind, text): &(LogKind, String)| match kind {
        LogKind::Output => main.is_some_and(|right| right != text),
        LogKind::ExpectFailed => true,
        LogKind::Dbg => false,
    };
    let (kind, summary) = match (&outcome.end, outcome.heap_error) {
        (_, Some(error)) => (DefectKind::Death, format!("misuses the heap: {error}")),
        (End::Trap(reason), _) => (DefectKind::Death, format!("traps: {reason}")),
        (End::Crash(message), _) => (DefectKind::Crash, format!("makes it crash: {message}")),
        (End::OutOfFuel | End::OutOfStack, _) => (DefectKind::Hang, "does not end".into()),
        (End::OutOfMemory, _) => (DefectKind::OutOfMemory, "runs out of memory".into()),
        (End::Done, _) if !outcome.log.iter().any(is_wrong) => return None,
        (End::Done, _) => (DefectKind::WrongValue, "gives the wrong value".into()),
    };
    Some(Defect::new(kind, summary))
}

#[test]
fn it_passes_the_probes_of_the_others() {
    let core = Core::default();
    for mode in core.modes() {
        assert_eq!(crate::probe::both(&core, mode, "rocsmith", Duration::MAX), Ok(()));
    }
}
