//! The `rocsmith` command: arguments and printing only.

mod aim;
mod baseline;
mod commands;
mod help;
mod junit;
mod other_compiler;
mod output;
mod setup;
mod specialization;
mod values;

use std::io::ErrorKind;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::commands::{
    bench, build, check, emit, faults, features, findings, fuzz, generate, reduce, replay, report,
    run,
};

/// Every stage builds and drops small trees, on which this is much faster than the C library.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Finds bugs in compilers that defunctionalize closures under ad-hoc polymorphism.
#[derive(Parser)]
#[command(name = "rocsmith", version = help::VERSIONS.as_str(), after_help = help::START)]
enum Command {
    /// Generate programs, test the compiler on them, and report what breaks
    #[command(after_help = help::FUZZ)]
    Fuzz(fuzz::Arguments),
    /// Hold files to every oracle, on every route and engine
    #[command(after_help = help::CHECK)]
    Check(check::Arguments),
    /// Print a program's `main`
    #[command(after_help = help::RUN)]
    Run(run::Arguments),
    /// Print or write generated programs, each with its right answer
    #[command(after_help = help::GEN)]
    Gen(generate::Arguments),
    /// Print one stage of a program's compilation
    #[command(after_help = help::EMIT)]
    Emit(emit::Arguments),
    /// Write a stand-alone executable or WASI module that prints `main`
    #[command(after_help = help::BUILD)]
    Build(build::Arguments),
    /// Shrink a failing program or a libFuzzer artifact, and print its report
    #[command(after_help = help::REDUCE)]
    Reduce(reduce::Arguments),
    /// List a folder's findings, mark them, and export them as tests or known bugs
    #[command(after_help = help::FINDINGS)]
    Findings(findings::Arguments),
    /// Say of each saved finding whether it still fails
    #[command(after_help = help::REPLAY)]
    Replay(replay::Arguments),
    /// Merge output folders and write the HTML report
    #[command(after_help = help::REPORT)]
    Report(report::Arguments),
    /// List the features that programs can be aimed at, or kept from
    #[command(after_help = help::FEATURES)]
    Features,
    /// List the faults that can be planted
    #[command(after_help = help::FAULTS)]
    Faults,
    /// Measure how soon each planted fault is found
    #[command(after_help = help::BENCH)]
    Bench(bench::Arguments),
    /// Print a completion script for a shell
    #[command(after_help = help::COMPLETIONS)]
    Completions {
        /// The shell that will read the script
        shell: clap_complete::Shell,
    },
}

/// The exit status. Of several results, the greatest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Held,
    Failed,
    Invalid,
    /// For `git bisect run`: this build cannot be judged.
    Skip = 125,
    /// For the same: no build can be.
    Abort = 128,
}

fn main() -> ExitCode {
    // To `git bisect run`, a wrong call must not look like a bad commit.
    let on_error = if std::env::args_os().any(|it| it == "--bisect") {
        Status::Abort
    } else {
        Status::Invalid
    };
    let command = Command::try_parse().unwrap_or_else(|error| {
        _ = error.print();
        std::process::exit(if error.use_stderr() { on_error as i32 } else { 0 })
    });
    let result = match command {
        Command::Fuzz(arguments) => arguments.run(),
        Command::Check(arguments) => arguments.run(),
        Command::Run(arguments) => arguments.run(),
        Command::Gen(arguments) => arguments.run(),
        Command::Emit(arguments) => arguments.run(),
        Command::Build(arguments) => arguments.run(),
        Command::Reduce(arguments) => arguments.run(),
        Command::Replay(arguments) => arguments.run(),
        Command::Report(arguments) => arguments.run(),
        Command::Findings(arguments) => arguments.run(),
        Command::Features => features::run(),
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
        on_error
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

#[test]
fn each_command_has_examples_that_parse() {
    for command in Command::command().get_subcommands() {
        let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
        let examples = help.lines().filter_map(|line| line.split(['#', '>']).next());
        let examples: Vec<Vec<_>> =
            examples.skip(1).map(|example| example.split_whitespace().collect()).collect();
        assert!(!examples.is_empty(), "`{command}` has no example");
        for words in examples {
            assert_eq!(words[..2], ["rocsmith", command.get_name()]);
            assert!(Command::try_parse_from(&words).is_ok(), "{words:?}");
        }
    }
}
