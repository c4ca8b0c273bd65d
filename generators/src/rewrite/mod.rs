//! Rewrites that keep a program's meaning and change its lambda sets.
//!
//! They know no types, so they apply to any program. In Roc the type of a literal decides its
//! value, so each also keeps every type, and keeps a weak definition weak and a generalized one
//! generalized.

mod current;
mod definitions;
mod detours;
mod relocate;

use arbitrary::Unstructured;
pub(crate) use relocate::move_to_module;
use rocsmith_syntax::ast::{Expr, Module, Pattern};
use rocsmith_syntax::{Dialect, Name, Sources, print};
use strum::{IntoStaticStr, VariantArray};

use crate::choices::{Choices, entropy};
use crate::modules::Modules;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Rewrite {
    /// `f` becomes `|x| f(x)`.
    EtaExpand,
    /// `e` becomes a block that binds it to a name.
    NameValue,
    /// A use of a function becomes a copy of its lambda.
    Inline,
    /// `e` becomes `identity(e)`.
    ThroughIdentity,
    /// `e` becomes `{ routed: e }.routed`.
    ThroughRecord,
    /// `f` meets another function, in a branch that is never taken.
    UntakenBranch,
    /// `f` meets another function, in a local function that is never called.
    UncalledFunction,
    /// `f` goes through a function whose recursive partner, which nothing reaches, adds to its set.
    UnreachedPartner,
    /// A definition gets an annotation made of `_`.
    AddAnnotation,
    /// A function loses its annotation, which stays on a wrapper to fix the types of its uses.
    DropAnnotation,
    /// The top-level definitions change places.
    Reorder,
    /// A definition moves to a new module, with all that it needs.
    MoveToModule,
}

impl Rewrite {
    pub const ALL: [Self; 12] = *Self::VARIANTS.as_array().unwrap();

    pub fn name(self) -> &'static str {
        self.into()
    }
}

#[derive(Clone, Debug)]
pub struct Rewritten {
    pub sources: Sources,
    /// What was done, in order.
    pub steps: Vec<Rewrite>,
}

/// Applies a few rewrites, or none if the program does not parse or offers no place for one.
///
/// If the result is well typed, it gives the same values, log and crash, except that a failed
/// `expect` may be on another line. It nearly always is. The exception is a literal that wraps
/// through a generalized function, and is out of range once that function is inlined.
pub fn rewrite(sources: &Sources, data: &mut Unstructured) -> Option<Rewritten> {
    let mut fresh = Fresh { text: sources.to_text(), count: 0 };
    if sources.dialect() == Dialect::Current {
        return Choices::read(data, |choices| current::rewrite(sources, choices, &mut fresh));
    }
    let mut modules = Modules::parse(sources).ok()?;
    let mut steps = Vec::new();
    Choices::read(data, |choices| {
        for _ in 0..choices.between(2, 8) {
            let step = choices.pick(&Rewrite::ALL);
            let file = if choices.chance(25) { choices.below(modules.files.len()) } else { 0 };
            let module: &mut Module = &mut modules.files[file].1;
            let is_done = match step {
                Rewrite::Inline => definitions::inline(module, choices, &mut fresh),
                Rewrite::AddAnnotation => definitions::add_annotation(module, choices),
                Rewrite::DropAnnotation => {
                    definitions::drop_annotation(module, choices, &mut fresh)
                }
                Rewrite::Reorder => definitions::reorder(module, choices),
                Rewrite::MoveToModule => move_to_module(&mut modules, choices),
                _ => {
                    detours::add_detour(step, sources.generalization(), module, choices, &mut fresh)
                }
            };
            steps.extend(is_done.then_some(step));
        }
    });
    let mut sources = sources.clone();
    modules.iter().for_each(|(name, module)| sources.insert(name, print(module)));
    (!steps.is_empty()).then_some(Rewritten { sources, steps })
}

pub fn rewrite_from_seed(sources: &Sources, seed: u64) -> Option<Rewritten> {
    rewrite(sources, &mut Unstructured::new(&entropy(seed, 2048)))
}

/// Names that the program does not have.
struct Fresh {
    text: String,
    count: usize,
}

impl Fresh {
    fn name(&mut self, word: &str) -> Name {
        loop {
            self.count += 1;
            let name = format!("{word}_{}", self.count);
            if !self.text.contains(&name) {
                return name.into();
            }
        }
    }

    /// `|a, b| callee(a, b)`
    fn forwarder(&mut self, callee: Expr, arity: usize) -> Expr {
        let names: Vec<Name> = (0..arity).map(|_| self.name("arg")).collect();
        let body = Expr::call(callee, names.iter().map(Expr::var).collect());
        Expr::lambda(names.into_iter().map(Pattern::var).collect(), body)
    }
}
