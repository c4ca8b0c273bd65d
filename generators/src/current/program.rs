//! The ways to ask for a program of today's Roc, and what comes back.

use std::collections::BTreeSet;

use arbitrary::Unstructured;
use rocsmith_syntax::current::ast::*;
use rocsmith_syntax::current::parse;
use rocsmith_syntax::resolved::{self, NodeId};
use rocsmith_syntax::{Dialect, Sources};

use super::build::build;
use super::pairs::{Pair, each_pair};
use super::{Flaw, Library};
use crate::choices::{Choices, entropy};
use crate::config::Config;
use crate::table::Sites;
use crate::usage::{Usage, starts_that_ran};
use crate::{Aim, FeatureSet};

#[derive(Clone, Copy)]
pub struct Generator<'l> {
    library: &'l Library,
    config: Config,
    aim: Aim,
}

/// A program that ends. It is well typed, unless it was asked for as a mutant.
#[derive(Clone)]
pub struct Program {
    sources: Sources,
    /// In the order of the files.
    modules: Vec<Module>,
    sites: Sites,
}

impl<'l> Generator<'l> {
    /// The dialect of `config` does not matter.
    pub fn new(library: &'l Library, config: Config) -> Self {
        Self { library, config, aim: Aim::default() }
    }

    /// Scaffolding may still use a feature that the aim leaves out, so the caller has to look.
    #[must_use]
    pub fn aimed(self, aim: Aim) -> Self {
        Self { aim, ..self }
    }

    /// Any bytes give a program, and fewer bytes a smaller one.
    pub fn program(&self, data: &mut Unstructured) -> Program {
        Choices::read(data, |choices| self.read(None, choices))
    }

    /// A seed gives the same program on every machine.
    pub fn program_from_seed(&self, seed: u64) -> Program {
        self.program(&mut Unstructured::new(&entropy(seed, self.bytes_needed())))
    }

    /// A program that is well typed but for one flaw.
    pub fn mutant(&self, data: &mut Unstructured) -> (Program, Flaw) {
        Choices::read(data, |choices| {
            let flaw = Flaw::draw(choices);
            (self.read(Some(flaw), choices), flaw)
        })
    }

    pub fn mutant_from_seed(&self, seed: u64) -> (Program, Flaw) {
        self.mutant(&mut Unstructured::new(&entropy(seed, self.bytes_needed())))
    }

    fn bytes_needed(&self) -> usize {
        3 * self.config.bytes_needed()
    }

    fn read(&self, flaw: Option<Flaw>, choices: &mut Choices) -> Program {
        let (files, sites) = build(self.library, &self.config, self.aim, flaw, choices);
        let mut sources = Sources::new("Main.roc", "").guessing(Dialect::Current);
        files.iter().for_each(|(name, _, text)| sources.insert(name, text));
        Program { sources, modules: files.into_iter().map(|it| it.1).collect(), sites }
    }
}

impl Program {
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// Those that the generator set out to give it.
    pub fn features(&self) -> FeatureSet {
        self.sites.all()
    }

    /// Each file's name, the tree that was built, and the one that its text parses as.
    fn trees(&self) -> impl Iterator<Item = (&str, Module, Module)> {
        let files = self.sources.files().zip(&self.modules);
        files.map(|((name, file), built)| (name, built.clone(), parse(file).unwrap_or_default()))
    }

    /// Whether the text says what was built, apart from parentheses that the printer added.
    pub fn is_printed_right(&self) -> bool {
        self.trees()
            .all(|(_, built, parsed)| without_parentheses(built) == without_parentheses(parsed))
    }

    /// `program` is resolved from the sources, and `executed` are its expressions that ran.
    pub fn usage(&self, program: &resolved::Program, executed: &BTreeSet<NodeId>) -> Usage {
        let mut usage = Usage::default();
        let (mut occurred, mut ran) = (self.sites.declared, self.sites.declared);
        for (name, built, parsed) in self.trees() {
            let (starts, mut marks) = (starts_that_ran(program, name, executed), Vec::new());
            each_expr(&mut without_parentheses(built), |expr| marks.push(self.sites.at(expr.at)));
            let mut marks = marks.into_iter();
            each_expr(&mut without_parentheses(parsed), |expr| {
                let features = marks.next().unwrap_or_default();
                occurred = occurred.union(features);
                ran = if has_run(&starts, expr.at) { ran.union(features) } else { ran };
                if let ExprKind::Lambda(_, body) = &expr.kind {
                    usage.lambdas += 1;
                    usage.lambdas_run += usize::from(has_run(&starts, body.at));
                }
            });
        }
        Usage { occurred: occurred.to_vec(), ran: ran.to_vec(), ..usage }
    }

    /// Each construct in each place where the program has it, and whether it ran there.
    pub fn pairs(
        &self,
        program: &resolved::Program,
        executed: &BTreeSet<NodeId>,
    ) -> Vec<(Pair, bool)> {
        let mut pairs = std::collections::BTreeMap::new();
        for (name, _, mut parsed) in self.trees() {
            let starts = starts_that_ran(program, name, executed);
            each_pair(&mut parsed, &mut |pair, place| {
                *pairs.entry(pair).or_default() |= has_run(&starts, place)
            });
        }
        pairs.into_iter().collect()
    }
}

fn has_run(starts: &BTreeSet<u32>, Place(span): Place) -> bool {
    starts.range(span.start..span.end.max(span.start)).next().is_some()
}

fn each_expr(module: &mut Module, mut visit: impl FnMut(&Expr)) {
    module.walk(&mut |part| {
        if let Part::Expr(expr) = part {
            visit(expr);
        }
    });
}

fn without_parentheses(mut module: Module) -> Module {
    module.walk(&mut |part| match part {
        Part::Expr(expr) => {
            while let ExprKind::Parenthesized(inner) = &mut expr.kind {
                *expr = inner.take();
            }
            // The braces that a `while` gets where it is no statement.
            if let ExprKind::Block(statements) = &mut expr.kind
                && let [Statement { kind: StatementKind::Expr(only), .. }] = &mut statements[..]
                && matches!(only.kind, ExprKind::While(..))
            {
                *expr = only.take();
            }
        }
        Part::Type(ty) => {
            while let TypeKind::Parenthesized(inner) = &ty.kind {
                *ty = (**inner).clone();
            }
        }
        _ => {}
    });
    module
}
