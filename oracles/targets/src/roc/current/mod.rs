//! Today's Roc, which is written in Zig and has static dispatch.

mod sides;
mod steps;
mod wasm;

use std::io;
use std::sync::Arc;
use std::time::Duration;

use rocsmith_generators::Dialect;
use rocsmith_process::Finished;
use rocsmith_process::Termination::Exit;
use rocsmith_syntax::Sources;

use super::output::{crash, is_compiler_error, refusal, says, segfault, shows_segfault};
use super::{Binary, Usage, batch, extra, mode};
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
        extra("build"),
        extra("wasm"),
        extra("fmt"),
        extra("cache"),
    ],
    check: &["check", "--no-cache"],
    check_suffix: "\nmain! = |_| Ok({})\n",
    one_thread: "-j1",
    into_target: |binary| Arc::new(Current(binary)),
};

/// A campaign gives each program one of these. Its `main` is evaluated at compile time in any case.
const ROTATION: [&str; 13] = [
    "dev",
    "speed",
    "interpreter",
    "wasm",
    "dev",
    "fmt",
    "speed",
    "interpreter",
    "build",
    "dev",
    "size",
    "wasm",
    "cache",
];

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
        steps::invocation(mode).unwrap_or_else(|| self.0.invocation(mode))
    }

    fn files_for(&self, program: &Sources, mode: &str) -> Sources {
        self.0.as_wanted(steps::files(program, mode).as_ref().unwrap_or(program))
    }

    fn mode_on_turn(&self, turn: u64) -> Option<&str> {
        let unlisted = self.0.modes.iter().map(String::as_str).filter(|it| !ROTATION.contains(it));
        let listed = ROTATION.into_iter().filter(|it| self.0.modes.iter().any(|mode| mode == it));
        let modes = Vec::from_iter(listed.chain(unlisted));
        Some(modes[(turn % modes.len() as u64) as usize])
    }

    /// One mode takes the whole batch.
    fn passes_all(&self, programs: &[Sources]) -> bool {
        let plain =
            Vec::from_iter(self.0.modes.iter().filter(|it| steps::invocation(it).is_none()));
        let turn: usize = programs.iter().map(|it| it.entry().text.len()).sum();
        plain.get(turn % plain.len().max(1)).is_some_and(|mode| self.passes_all_in(programs, mode))
    }

    fn passes_all_in(&self, programs: &[Sources], mode: &str) -> bool {
        if steps::invocation(mode).is_some() {
            return false;
        }
        let run =
            self.0.test(&batch::batch_of_current(programs), mode, self.0.launcher.limits.time);
        run.is_ok_and(|run| {
            matches!(run.termination, Exit(0 | 2))
                && compiler_error(&run).is_none()
                && passed_expects(&run).is_some_and(|passed| passed >= programs.len())
        })
    }

    fn probe(&self, mode: &str) -> Result<(), String> {
        self.0.probe(self, mode)
    }

    /// On larger programs it is too slow for a reduction to end.
    fn tuning(&self) -> Tuning {
        Tuning { largest_batch: 8, takes_mutants: true, ..Binary::tuning(20) }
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
        if steps::invocation(mode).is_some() {
            return Self(binary).run_steps(input.files, mode, time);
        }
        let defect = self.read(&binary.test(input.files, mode, time)?, input.files, time)?;
        Ok(defect.map(|defect| match defect.kind {
            DefectKind::WrongValue if input.wants_trace => {
                self.with_sides(defect, input, mode, time)
            }
            _ => defect,
        }))
    }
}

fn passed_expects(run: &Finished) -> Option<usize> {
    lines(run)
        .find_map(|line| line.strip_prefix("All (")?.split_once(") tests passed")?.0.parse().ok())
}

/// The titles of its error reports, but for those of failed `expect`s.
fn errors(run: &Finished) -> impl Iterator<Item = &str> {
    let titles = lines(run).filter_map(|line| line.strip_prefix("── ✗ ")?.split(" ─").next());
    titles.filter(|&title| title != "fail")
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
    /// What a run of `roc test` or `roc build` on these files shows.
    fn read(&self, run: &Finished, files: &Sources, time: Duration) -> io::Result<Option<Defect>> {
        // An error stands for a value that crashes, which compile-time evaluation may come upon.
        let is_crash = |title: &str| title == "compile time crash";
        Ok(Some(match run.termination {
            _ if let Some(panic) = panic_in(run).or_else(|| compiler_error(run)) => panic,
            _ if shows_segfault(&run.stderr) => segfault(run),
            // Status 2 stands for warnings.
            Exit(0 | 2) => return Ok(None),
            Exit(1) if self.is_out_of_memory(run, files) => {
                Defect::new(DefectKind::OutOfMemory, "runs out of memory").seen_in(run)
            }
            Exit(1) if !errors(run).all(is_crash) => refusal(&first_error_first(run)),
            Exit(1) if says(run, "── ✗ fail ") || errors(run).next().is_some() => {
                match says(run, "crashed") {
                    true => crash(run),
                    false => Defect::failed_expect(run),
                }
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

/// Reports come in the order of the file, so those that only follow from an error may be above it.
fn first_error_first(run: &Finished) -> Finished {
    const CONSEQUENCES: [&str; 3] = ["fail ", "compile time crash", "polymorphic value"];
    let text = format!("{}{}", run.stderr, run.stdout);
    let mut reports = Vec::from_iter(text.split("── ✗ ").skip(1));
    reports.sort_by_key(|report| {
        let is_unresolved =
            report.starts_with("missing method") && report.contains("unresolved type");
        (CONSEQUENCES.iter().any(|it| report.starts_with(it)), is_unresolved)
    });
    let stderr = reports.iter().flat_map(|report| ["── ✗ ", report]).collect();
    Finished { termination: run.termination, stdout: String::new(), stderr }
}
