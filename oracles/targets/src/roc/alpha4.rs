//! Roc at the tag `alpha4-rolling`, which is written in Rust and has abilities.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use rocsmith_generators::Dialect;
use rocsmith_process::Finished;
use rocsmith_process::Termination::Exit;
use rocsmith_syntax::Sources;

use super::output::{crash, refusal, says};
use super::{Binary, Usage, batch, mode, stricter};
use crate::panic::panic_in;
use crate::{Access, Defect, ENTRY, Input, Invocation, Target, Tuning};

pub(super) static USAGE: Usage = Usage {
    name: "alpha4",
    modes: &[
        mode("llvm", &[], true),
        mode("optimize", &["--optimize"], true),
        mode("size", &["--opt-size"], false),
    ],
    check: &["check"],
    check_suffix: "",
    one_thread: "--max-threads=1",
    into_target: |mut binary| {
        binary.launcher.leftover_prefix = Some("/dev/shm/roc_expect_buffer_");
        Arc::new(Alpha4(binary))
    },
};

/// A name that no generated program binds.
const SHOWN: &str = "value_of_main";

#[derive(Debug)]
struct Alpha4(Binary);

impl Target for Alpha4 {
    fn name(&self) -> &'static str {
        USAGE.name
    }

    fn description(&self) -> String {
        self.0.description()
    }

    fn arguments(&self) -> Vec<String> {
        self.0.arguments()
    }

    fn dialect(&self) -> Dialect {
        Dialect::Alpha4
    }

    fn modes(&self) -> &[String] {
        &self.0.modes
    }

    fn access(&self) -> Access {
        Access::Outcomes(self.0.launcher.limits)
    }

    fn invocation(&self, mode: &str) -> Invocation {
        self.0.invocation(mode)
    }

    fn probe(&self, mode: &str) -> Result<(), String> {
        self.0.probe(self, mode)
    }

    /// It fails on most larger programs. In a larger batch, one failure wastes more than is saved.
    fn tuning(&self) -> Tuning {
        Tuning { largest_batch: 8, ..Binary::tuning(20) }
    }

    fn run(&self, input: Input, mode: &str, time: Duration) -> io::Result<Option<Defect>> {
        let (files, run) = (input.files, &self.0.test(input.files, mode, time)?);
        Ok(Some(match run.termination {
            _ if let Some(panic) = panic_in(run) => panic,
            _ if passed_expects(run).is_some() => return Ok(None),
            Exit(1) if !says(run, "EXPECT ") && says(run, "crashed") => crash(run),
            Exit(1) if !says(run, "EXPECT ") => refusal_of(files, run),
            Exit(1) => match self.0.check(files, time)? {
                checked if checked.termination == Exit(1) => refusal_of(files, &checked),
                _ if says(run, "EXPECT PANICKED") || says(run, "crashed") => crash(run),
                _ if says(run, "EXPECT FAILED") => {
                    Defect { value: self.value_of_main(input, mode)?, ..Defect::failed_expect(run) }
                }
                _ => refusal_of(files, run),
            },
            _ => Defect::of_ending(run, files),
        }))
    }

    fn passes_all(&self, programs: &[Sources]) -> bool {
        let Some((batch, expects)) = batch::batch(programs) else { return false };
        self.0.modes.iter().all(|mode| {
            let run = self.0.test(&batch, mode, self.0.launcher.limits.time);
            run.is_ok_and(|run| passed_expects(&run).is_some_and(|passed| passed >= expects))
        })
    }
}

impl Alpha4 {
    /// It shows the names that are bound in a failing `expect`, on several lines if they are long.
    fn value_of_main(&self, input: Input, mode: &str) -> io::Result<Option<String>> {
        if input.main.is_none() {
            return Ok(None);
        }
        let (mut showing, text) = (input.files.clone(), &input.files.entry().text);
        let expect = format!("expect\n    {SHOWN} = main\n    List.is_empty([{SHOWN}])");
        showing.insert(ENTRY, format!("{text}\n{expect}\n"));
        let run = self.0.test(&showing, mode, self.0.launcher.limits.time)?;
        Ok(run.stdout.rsplit_once(&format!("\n{SHOWN} =")).map(|(_, rest)| {
            let lines = rest.trim_start().lines().take_while(|line| !line.is_empty());
            Vec::from_iter(lines.map(str::trim)).join(" ")
        }))
    }
}

fn refusal_of(program: &Sources, run: &Finished) -> Defect {
    let refusal = refusal(run);
    Defect { rule: stricter::rule_behind(&refusal.output, program), ..refusal }
}

/// How many `expect`s passed, if all did. Status 2 stands for warnings.
fn passed_expects(run: &Finished) -> Option<usize> {
    let count = run.stdout.lines().find_map(|line| line.strip_prefix("0 failed and "))?;
    count.split(' ').next()?.parse().ok().filter(|_| matches!(run.termination, Exit(0 | 2)))
}
