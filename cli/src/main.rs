//! The `rocsmith` command: arguments and printing only.

mod commands;
mod other_compiler;
mod output;
mod setup;
mod values;

use std::io::ErrorKind;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::commands::{
    bench, build, check, emit, faults, fuzz, generate, reduce, replay, report, run,
};

/// Every stage builds and drops small trees, on which this is much faster than the C library.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const AFTER_HELP: &str = "\
Start with `rocsmith fuzz`: one minute on all cores, then a summary.

Exit status:
  0  all held
  1  a finding, a failed `expect`, or a crash under `run`
  2  an invalid program, input or call";

/// Finds bugs in compilers that defunctionalize closures under ad-hoc polymorphism.
#[derive(Parser)]
#[command(name = "rocsmith", version, after_help = AFTER_HELP)]
enum Command {
    /// Generate programs, test the compiler on them, and report what breaks
    Fuzz(fuzz::Arguments),
    /// Hold files to every oracle, on every route and engine
    Check(check::Arguments),
    /// Print a program's `main`
    Run(run::Arguments),
    /// Print or write generated programs, each with its right answer
    Gen(generate::Arguments),
    /// Print one stage of a program's compilation
    Emit(emit::Arguments),
    /// Write a stand-alone executable or WASI module that prints `main`
    Build(build::Arguments),
    /// Shrink a failing program or a libFuzzer artifact, and print its report
    Reduce(reduce::Arguments),
    /// Say of each saved finding whether it still fails
    Replay(replay::Arguments),
    /// Merge output folders and write the HTML report
    Report(report::Arguments),
    /// List the faults that can be planted
    Faults,
    /// Measure how soon each planted fault is found
    Bench(bench::Arguments),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

/// The exit status. Of several results, the greatest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Held,
    Failed,
    Invalid,
}

fn main() -> ExitCode {
    let result = match Command::parse() {
        Command::Fuzz(arguments) => arguments.run(),
        Command::Check(arguments) => arguments.run(),
        Command::Run(arguments) => arguments.run(),
        Command::Gen(arguments) => arguments.run(),
        Command::Emit(arguments) => arguments.run(),
        Command::Build(arguments) => arguments.run(),
        Command::Reduce(arguments) => arguments.run(),
        Command::Replay(arguments) => arguments.run(),
        Command::Report(arguments) => arguments.run(),
        Command::Faults => faults::run(),
        Command::Bench(arguments) => arguments.run(),
        Command::Completions { shell } => completions(shell),
    };
    let status = result.unwrap_or_else(|error| {
        // A reader such as `head` has all that it wants.
        if error.downcast_ref::<std::io::Error>().is_some_and(|e| e.kind() == ErrorKind::BrokenPipe)
        {
            return Status::Held;
        }
        output::note(format!("error: {error:#}"));
        Status::Invalid
    });
    ExitCode::from(status as u8)
}

fn completions(shell: clap_complete::Shell) -> anyhow::Result<Status> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "rocsmith", &mut script);
    output::exactly(&String::from_utf8(script)?)?;
    Ok(Status::Held)
}

#[test]
fn the_arguments_are_consistent() {
    Command::command().debug_assert();
}
