//! The ways to ask for a program, and what comes back.

use std::fmt;

use arbitrary::{Arbitrary, Unstructured};
use proptest::prelude::{Strategy, any};
use rocsmith_syntax::{Generalization, Sources};

use crate::build::{Flaw, build};
use crate::choices::{Choices, entropy};
use crate::config::Config;
use crate::modules::Modules;
use crate::table::Sites;
use crate::{Aim, FeatureSet};

/// A well-typed program that ends. Its entry module is `Main.roc`, and exposes `main`.
#[derive(Clone)]
pub struct Generated {
    modules: Modules,
    sources: Sources,
    pub(crate) sites: Sites,
}

/// A program that is well typed but for one flaw.
#[derive(Clone, Debug)]
pub struct Mutant {
    pub sources: Sources,
    pub flaw: Flaw,
}

/// Any bytes give a program, and fewer bytes a smaller one.
pub fn generate(config: &Config, data: &mut Unstructured) -> Generated {
    read_program(Generalization::default(), config, Aim::default(), data)
}

/// A seed gives the same program on every machine.
pub fn generate_from_seed(config: &Config, seed: u64) -> Generated {
    generate_under(Generalization::default(), config, seed)
}

/// A program that makes use of `rule`, and whose sources carry it.
pub fn generate_under(rule: Generalization, config: &Config, seed: u64) -> Generated {
    Aim::default().program(rule, config, seed)
}

fn read_program(
    rule: Generalization,
    config: &Config,
    aim: Aim,
    data: &mut Unstructured,
) -> Generated {
    let (modules, sites) = Choices::read(data, |choices| build(rule, config, aim, None, choices));
    Generated { sources: modules.to_sources().with_generalization(rule), modules, sites }
}

pub fn mutant(config: &Config, data: &mut Unstructured) -> Mutant {
    read_mutant(Generalization::default(), config, Aim::default(), data)
}

pub fn mutant_from_seed(config: &Config, seed: u64) -> Mutant {
    mutant_under(Generalization::default(), config, seed)
}

/// A program that is ill typed under `rule`, and whose sources carry it.
pub fn mutant_under(rule: Generalization, config: &Config, seed: u64) -> Mutant {
    Aim::default().mutant(rule, config, seed)
}

fn read_mutant(rule: Generalization, config: &Config, aim: Aim, data: &mut Unstructured) -> Mutant {
    Choices::read(data, |choices| {
        let flaw = Flaw::draw(choices);
        let (modules, _) = build(rule, config, aim, Some(flaw), choices);
        Mutant { sources: modules.to_sources().with_generalization(rule), flaw }
    })
}

/// Scaffolding may still use a feature that the aim leaves out, so the caller has to look.
impl Aim {
    pub fn program(self, rule: Generalization, config: &Config, seed: u64) -> Generated {
        let bytes = entropy(seed, config.bytes_needed());
        read_program(rule, config, self, &mut Unstructured::new(&bytes))
    }

    pub fn mutant(self, rule: Generalization, config: &Config, seed: u64) -> Mutant {
        let bytes = entropy(seed, config.bytes_needed());
        read_mutant(rule, config, self, &mut Unstructured::new(&bytes))
    }
}

/// The generator as a `proptest` strategy. A failure shrinks to fewer bytes, so to a shorter program.
pub fn programs(config: Config) -> impl Strategy<Value = Generated> {
    let most = config.bytes_needed();
    (any::<u64>().no_shrink(), 0..=most).prop_map(move |(seed, length)| {
        generate(&config, &mut Unstructured::new(&entropy(seed, length)))
    })
}

impl<'a> Arbitrary<'a> for Generated {
    fn arbitrary(data: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
        Ok(generate(&Config::default(), data))
    }
}

/// Shows Roc source, so that a fuzzer's crash report does.
impl fmt::Debug for Generated {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.sources.to_text())
    }
}

impl Generated {
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// Those that the generator set out to give it.
    pub fn features(&self) -> FeatureSet {
        self.sites.all()
    }

    /// The trees that the sources were printed from.
    pub fn modules(&self) -> &Modules {
        &self.modules
    }
}
