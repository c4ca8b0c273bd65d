//! The options that several commands share.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use clap::Args;
use rocsmith_campaign::{Limits, isolated, seeds_in};
use rocsmith_driver::{Engine, Error, Options, Pass, Route};
use rocsmith_faults::Fault;
use rocsmith_generators::{Config, Feature, Profile};
use rocsmith_oracles::Subject;
use rocsmith_oracles::programs::Seeds;
use rocsmith_reports::Setup;
use rocsmith_syntax::{Dialect, Generalization, Sources};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::other_compiler::OtherCompilerOptions;
use crate::output::{self, Complaint};
use crate::values::{duration, fault, one_of, positive};

/// For one generated program.
pub(crate) const FUZZING_LIMITS: Limits =
    Limits { time: Duration::from_secs(10), memory_bytes: 450 << 20 };
/// For one program that a person wrote.
pub(crate) const AMPLE_LIMITS: Limits =
    Limits { time: Duration::from_secs(300), memory_bytes: 4 << 30 };

/// How a program is read.
#[derive(Args, Clone, Copy, Default)]
pub(crate) struct LanguageOptions {
    /// Generalize what is written as a function, or all that is typed as one [default: syntactic]
    #[arg(long, value_name = "RULE", value_parser = one_of(&Generalization::ALL, Generalization::name))]
    pub(crate) generalize: Option<Generalization>,
    /// The generation of Roc to read or write [default: go by each file; alpha4 if generated]
    #[arg(long, value_name = "DIALECT", value_parser = one_of(&Dialect::ALL, Dialect::name))]
    pub(crate) dialect: Option<Dialect>,
    /// That of the compiler under test, if it is another.
    #[arg(skip)]
    of_target: Option<Dialect>,
}

impl LanguageOptions {
    /// An option that is given goes before what the program says of itself.
    pub(crate) fn apply(self, sources: Sources) -> Sources {
        let rule = self.generalize.unwrap_or(sources.generalization());
        let sources = sources.with_generalization(rule);
        match self.dialect {
            Some(dialect) => sources.with_dialect(dialect),
            None => sources,
        }
    }

    pub(crate) fn can_generate(self, dialect: Dialect, has_seeds: bool) -> anyhow::Result<()> {
        let is_typed = self.generalize == Some(Generalization::Typed);
        anyhow::ensure!(
            !is_typed || dialect == Dialect::Alpha4,
            "--generalize typed needs --dialect alpha4"
        );
        anyhow::ensure!(
            !has_seeds || dialect == Dialect::Current,
            "--seeds needs --dialect current"
        );
        Ok(())
    }

    pub(crate) fn load(self, path: &Path) -> Result<Sources, Error> {
        let sources = self.apply(rocsmith_driver::load(path)?);
        let sources = match self.of_target {
            Some(dialect) => rocsmith_driver::preferring(dialect, sources),
            None => sources,
        };
        if sources.dialect() == Dialect::Current
            && sources.generalization() == Generalization::Typed
        {
            return Err(Error::Unavailable(format!(
                "{} is in the current dialect, and --generalize typed needs alpha4",
                path.display()
            )));
        }
        Ok(sources)
    }
}

/// The errors of a file, and the dialect in which it was read unless that is beyond doubt.
pub(crate) fn naming_dialect(errors: String, sources: &Sources) -> String {
    let dialect = sources.dialect();
    if sources.is_dialect_stated()
        || !errors.starts_with("error[")
        || Dialect::of_header(sources.entry()).is_some()
    {
        return errors;
    }
    let other = Dialect::ALL.into_iter().find(|other| *other != dialect).unwrap_or(dialect);
    format!(
        "{}\n\nnote: the file was read in the dialect `{}`; `--dialect {}` chooses the other",
        errors.trim_end(),
        dialect.name(),
        other.name()
    )
}

/// How our own compiler is set up.
#[derive(Args, Clone, Default)]
pub(crate) struct CompilerOptions {
    /// Switch on a fault from `rocsmith faults`; may be given several times
    #[arg(long, value_name = "NAME", value_parser = fault, value_delimiter = ',')]
    pub(crate) plant: Vec<Fault>,
    /// Apply the higher region restriction as "Let-generalization: Let's not?" words it
    #[arg(long)]
    pub(crate) strict_regions: bool,
    #[command(flatten)]
    pub(crate) language: LanguageOptions,
}

impl CompilerOptions {
    pub(crate) fn options(&self) -> Options {
        Options {
            faults: self.plant.iter().copied().collect(),
            strict_regions: self.strict_regions,
        }
    }
}

/// The compiler under test.
#[derive(Args, Clone, Default)]
#[command(next_help_heading = "The compiler under test")]
pub(crate) struct SubjectOptions {
    #[command(flatten)]
    pub(crate) compiler: CompilerOptions,
    #[command(flatten)]
    pub(crate) other: OtherCompilerOptions,
}

impl SubjectOptions {
    /// Other compilers have only Roc's own rule, whatever a program asks for.
    pub(crate) fn language(&self) -> LanguageOptions {
        match self.other.is_given() {
            true => LanguageOptions {
                generalize: Some(Generalization::Syntactic),
                ..self.compiler.language
            },
            false => self.compiler.language,
        }
    }

    /// The same, for files that are to go to `subject`.
    pub(crate) fn language_for(&self, subject: &Subject) -> LanguageOptions {
        let of_target = subject.external.as_ref().map(|other| other.dialect());
        LanguageOptions { of_target, ..self.language() }
    }

    /// The compiler, and how findings describe it.
    pub(crate) fn open(&self) -> anyhow::Result<(Subject, Setup)> {
        let options = self.compiler.options();
        let planted = options.faults.iter().map(|fault| fault.name().to_owned()).collect();
        let subject = Subject { options, external: self.other.open()? };
        let (target, strict_regions) = (subject.target(), options.strict_regions);
        target.advice().into_iter().for_each(|advice| output::note(format!("note: {advice}")));
        Ok((subject, Setup { planted, strict_regions, external: target.arguments() }))
    }
}

#[derive(Args)]
#[command(next_help_heading = "Workers")]
pub(crate) struct WorkerOptions {
    /// How many programs to work on at once [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    jobs: Option<u16>,
    /// The processor time after which one stage counts as a hang [default: 10s if generated, else 5m]
    #[arg(long, value_name = "TIME", value_parser = duration)]
    time_limit: Option<Duration>,
    /// The memory that one worker may use [default: 450 for generated programs, else 4096]
    #[arg(long, value_name = "MB", value_parser = positive)]
    memory_limit: Option<usize>,
}

impl WorkerOptions {
    pub(crate) fn jobs(&self) -> usize {
        self.jobs.map_or_else(
            || std::thread::available_parallelism().map_or(1, usize::from),
            usize::from,
        )
    }

    pub(crate) fn limits(&self, default: Limits) -> Limits {
        Limits {
            time: self.time_limit.unwrap_or(default.time),
            memory_bytes: self
                .memory_limit
                .map_or(default.memory_bytes, |mb| (mb as u64).saturating_mul(1 << 20)),
        }
    }
}

#[derive(Args)]
pub(crate) struct EngineOptions {
    /// The engines to hold against the reference; `llvm` and `wasm` each stand for two [default: all]
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = engine_names())]
    engines: Vec<String>,
}

fn engine_names() -> Vec<&'static str> {
    ["reference", "llvm", "wasm"]
        .into_iter()
        .chain(Engine::ALL.iter().map(|engine| engine.name()))
        .collect()
}

impl EngineOptions {
    pub(crate) fn engines(&self) -> anyhow::Result<Vec<Engine>> {
        if self.engines.is_empty() {
            return Ok(Engine::available());
        }
        let is_named = |engine: &Engine| {
            self.engines.iter().any(|name| name == engine.name() || name == engine.stage().name())
        };
        let engines: Vec<_> = Engine::ALL.iter().copied().filter(is_named).collect();
        engines.iter().try_for_each(|engine| engine.load())?;
        Ok(engines)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Programs")]
pub(crate) struct GeneratorOptions {
    /// The part of the language to dwell on
    #[arg(long, value_name = "P", default_value = "mixed", value_parser = one_of(&Profile::ALL, Profile::name))]
    profile: Profile,
    /// About how many lines a program has [default: each draws its own size]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=20_000))]
    size: Option<u16>,
    /// Let every program use every feature, instead of a random subset
    #[arg(long)]
    no_swarm: bool,
    /// Features that only a tenth as many programs may use
    #[arg(long, value_name = "FEATURES", value_delimiter = ',', hide_possible_values = true)]
    #[arg(value_parser = one_of(Feature::EVERY, Feature::name))]
    avoid: Vec<Feature>,
}

impl GeneratorOptions {
    pub(crate) fn config(&self) -> Config {
        let size = self.size.map(usize::from);
        Config {
            profile: self.profile,
            size,
            swarm: !self.no_swarm,
            avoided: self.avoid.iter().copied().collect(),
            ..Config::default()
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Programs")]
pub(crate) struct SeedOptions {
    /// Instead of generating programs, change and splice those in this folder, which are today's Roc
    #[arg(long, value_name = "DIR", conflicts_with_all = ["profile", "size", "no_swarm", "avoid"])]
    seeds: Option<PathBuf>,
}

impl SeedOptions {
    /// The folder's whole path, and its programs.
    pub(crate) fn open(&self) -> anyhow::Result<Option<(PathBuf, Arc<Seeds>)>> {
        let Some(folder) = self.seeds.as_deref().map(std::path::absolute).transpose()? else {
            return Ok(None);
        };
        let seeds = seeds_in(&folder).map_err(anyhow::Error::msg)?;
        Ok(Some((folder, seeds)))
    }
}

/// One way through the compiler.
#[derive(Args)]
pub(crate) struct RouteOptions {
    /// How to compile closures
    #[arg(long, value_name = "ROUTE", default_value = "ambient", value_parser = one_of(Route::ALL, Route::name))]
    pub(crate) closures: Route,
    /// Use LLVM at -O2 instead of -O0; under `run`, also Cranelift instead of Winch for Wasm
    #[arg(long)]
    pub(crate) optimize: bool,
}

#[derive(Args)]
pub(crate) struct PassOptions {
    /// Switch off these passes over LIR
    #[arg(long, value_name = "PASSES", value_delimiter = ',', value_parser = one_of(Pass::ALL, Pass::name))]
    pub(crate) without: Vec<Pass>,
}

/// Loads a file and compiles it in a process of its own, whose death is a fault of the compiler.
pub(crate) fn compile_file<T: Serialize + DeserializeOwned>(
    path: &Path,
    language: LanguageOptions,
    limits: Limits,
    compile: impl FnOnce(&Sources) -> Result<T, Error> + Send,
) -> anyhow::Result<Result<T, Complaint>> {
    let sources = match language.load(path) {
        Ok(sources) => sources,
        Err(error) => return Ok(Err(error.into())),
    };
    let complaint = |error: Error| match error.into() {
        Complaint::Invalid(errors) => Complaint::Invalid(naming_dialect(errors, &sources)),
        fault => fault,
    };
    let result = isolated(limits, || compile(&sources).map_err(complaint))?;
    Ok(result
        .unwrap_or_else(|death| Err(Complaint::CompilerFault(format!("the compiler {death}")))))
}
