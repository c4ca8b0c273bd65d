//! Runs any IR directly, so that a wrong result can be traced to the first stage that has it.
//!
//! The evaluator knows nothing of layouts or reference counts, and shares no code with the engines.

mod machine;
mod number;
mod value;

use rocsmith_syntax::resolved::NodeId;

use crate::print;
use crate::stage::{Action, Stage};
use crate::tree::{ExprKind, ProcedureId};

/// What came of running one entry.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub log: Vec<Event>,
    pub end: End,
    /// The first calls and returns.
    trace: Vec<Step>,
}

/// Two runs are equal if a program could not tell them apart.
impl PartialEq for Outcome {
    fn eq(&self, other: &Self) -> bool {
        self.log == other.log && self.end == other.end
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    Output(String),
    Dbg(String),
    ExpectFailed(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum End {
    Done,
    Crash(String),
    OutOfFuel,
    OutOfStack,
    OutOfMemory,
    /// The program did what no well-typed one does, such as calling through a set without the callee.
    Stuck(String),
}

impl End {
    /// Whether a limit cut the run short, so that it shows nothing either way.
    pub fn is_inconclusive(&self) -> bool {
        matches!(self, Self::OutOfFuel | Self::OutOfStack | Self::OutOfMemory)
    }
}

/// A call or a return.
#[derive(Clone, Copy, Debug)]
struct Step {
    /// The procedure's source, and a hash of the values passed: the same at every stage.
    seen: (NodeId, u64),
    procedure: ProcedureId,
    /// For a call, the procedure that made it.
    caller: Option<ProcedureId>,
}

pub(crate) fn run<S: Stage>(stage: &S, fuel: u64) -> Vec<Outcome> {
    stage.tree().entries.iter().map(|entry| machine::run(stage, entry.1, fuel)).collect()
}

/// Prints the procedure that first saw or gave another value, and those that handed it its inputs.
pub(crate) fn excerpt<S: Stage>(stage: &S, expected: &Outcome, found: &Outcome) -> String {
    let steps = expected.trace.iter().zip(&found.trace);
    let agreed = steps.take_while(|(a, b)| a.seen == b.seen).count();
    let Some(step) = found.trace.get(agreed).or(found.trace.last()) else { return String::new() };
    let mut suspects: Vec<ProcedureId> = step.caller.into_iter().collect();
    // A wrong capture goes wrong where it is packed, but shows only where it is used.
    for user in step.caller.into_iter().chain([step.procedure]) {
        suspects.extend(packer(stage, user));
    }
    suspects.push(step.procedure);
    let mut unique = Vec::new();
    for id in suspects {
        if !unique.contains(&id) {
            unique.push(id);
        }
    }
    print::procedures(stage, &unique)
}

/// The first procedure that gives `closure` its captures.
fn packer<S: Stage>(stage: &S, closure: ProcedureId) -> Option<ProcedureId> {
    let position = stage.tree().procedures.iter().position(|procedure| {
        let mut packs = false;
        procedure.body.visit(&mut |expr| {
            if let ExprKind::Op(op, captures) = &expr.kind
                && let Some(Action::Pack(packed)) = stage.action(op, captures, expr.ty)
            {
                packs |= packed == closure && !captures.is_empty();
            }
        });
        packs
    });
    position.map(|index| ProcedureId(index as u32))
}
