//! Today's Roc, which is written in Zig and has static dispatch.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use rocsmith_generators::Dialect;
use rocsmith_process::Finished;
use rocsmith_process::Termination::Exit;
use rocsmith_syntax::Sources;

use super::output::{crash, is_compiler_error, refusal, says};
use super::{Binary, Usage, mode};
use crate::defect::{clipped, lines};
use crate::panic::panic_in;
use crate::{Access, Defect, DefectKind, Input, Invocation, Target, Tuning};

pub(super) static USAGE: Usage = Usage {
    name: "current",
    modes: &[
        mode("interpreter", &["--no-cache", "--opt=interpreter"], true),
        mode("dev", &["--no-cache", "--opt=dev"], true),
        mode("speed", &["--no-cache", "--opt=speed"], true),
        mode("size", &["--no-cache", "--opt=size"], true),
        mode("unspecialized", &["--no-cache", "--specialize=no"], false),
    ],
    check: &["check", "--no-cache"],
    check_suffix: "\nmain! = |_| Ok({})\n",
    one_thread: "-j1",
    into_target: |binary| Arc::new(Current(binary)),
};

#[derive(Debug)]
struct Current(Binary);

impl Target for Current {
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
        Dialect::Current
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

    /// On larger programs it is too slow for a reduction to end.
    fn tuning(&self) -> Tuning {
        Binary::tuning(40)
    }

    fn advice(&self) -> Option<&'static str> {
        (!self.0.version.to_lowercase().contains("debug")).then_some(
            "this `roc` seems to be a release build, in which many bugs are a bare signal. \
             A debug build tells more.",
        )
    }

    fn run(&self, input: Input, mode: &str, time: Duration) -> io::Result<Option<Defect>> {
        let mut binary = self.0.clone();
        if input.wants_trace {
            binary.launcher.has_failed = |_| false;
        }
        let (files, run) = (input.files, &binary.test(input.files, mode, time)?);
        Ok(Some(match run.termination {
            _ if let Some(panic) = panic_in(run).or_else(|| compiler_error(run)) => panic,
            // Status 2 stands for warnings.
            Exit(0 | 2) => return Ok(None),
            Exit(1) if self.is_out_of_memory(run, files) => {
                Defect::new(DefectKind::OutOfMemory, "runs out of memory").seen_in(run)
            }
            Exit(1) => match self.0.check(files, time)? {
                checked if checked.termination == Exit(1) => refusal(&checked),
                _ if says(run, "crashed") => crash(run),
                _ if self.has_back_end_error(run, files) => Defect::of_ending(run, files),
                _ => Defect::failed_expect(run),
            },
            _ => Defect::of_ending(run, files),
        }))
    }
}

/// A "Compiler Error" block is the compiler's word that it has a bug, whatever its exit status.
fn compiler_error(run: &Finished) -> Option<Defect> {
    let mut block = lines(run).skip_while(|line| !is_compiler_error(line));
    let title = block.next()?;
    let on_same_line = title.split_once(": ").map(|(_, message)| message);
    let message = clipped(on_same_line.or(block.next()).unwrap_or("no message").trim());
    Some(Defect::new(DefectKind::Panic, format!("has a compiler error: {message}")).seen_in(run))
}

impl Current {
    fn is_out_of_memory(&self, run: &Finished, program: &Sources) -> bool {
        self.unusual_lines(run, program)
            .iter()
            .any(|line| line.replace(' ', "").contains("outofmemory"))
    }

    /// A failed `expect` has the same status, but is not called an error.
    fn has_back_end_error(&self, run: &Finished, program: &Sources) -> bool {
        let signs = ["error:", "error.", "failed to ", "compilation failed", "generation failed"];
        let is_error =
            |line: &String| line.starts_with("error") || signs.iter().any(|it| line.contains(it));
        self.unusual_lines(run, program).iter().any(is_error)
    }

    /// In lower case, without those that any failed `expect` has, or that quote the program.
    fn unusual_lines(&self, run: &Finished, program: &Sources) -> Vec<String> {
        let letters = |line: &str| String::from_iter(line.chars().filter(|c| c.is_alphabetic()));
        let (program, usual) =
            (program.to_text(), Vec::from_iter(self.0.on_failed_expect.lines().map(letters)));
        let is_quoted = |line: &str| {
            line.contains('│') || line.contains("dbg") || program.contains(line.trim())
        };
        let unusual = lines(run).filter(|line| !is_quoted(line) && !usual.contains(&letters(line)));
        unusual.map(|line| line.trim().to_lowercase()).collect()
    }
}
