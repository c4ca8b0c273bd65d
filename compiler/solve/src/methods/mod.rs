//! Static dispatch: the ambient note's algorithm, for methods.
//!
//! A call of a method is a use of a member that has no declaration. Its signature is whatever the
//! call says, and it hangs on the type of its receiver. Once that is known, the method is looked up,
//! and its ambient function is unified with the signature, lambda sets and all. Unlike a member's, a
//! method's type can tell inference something new, so uses are resolved as early as they can be.

mod choose;
mod defaults;
mod derive;
mod errors;
mod parts;
mod resolve;

pub(crate) use derive::Shape;
pub(crate) use resolve::Timing;
use rocsmith_syntax::resolved::{GlobalId, Method, NodeId};
use rocsmith_syntax::{Dialect, Name, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::solver::Solver;
use crate::types::{Head, Var};

#[derive(Default)]
pub(crate) struct Methods {
    /// The uses that the `where` clauses of the enclosing annotations make.
    pub(crate) given: Vec<Var>,
    /// Where in the module under inference each use came about.
    pub(crate) places: FxHashMap<Var, Span>,
    /// The definitions whose bodies are being inferred.
    pub(crate) unfinished: Vec<GlobalId>,
    /// The uses that have been told the annotation of a method that is not inferred yet.
    assumed: FxHashSet<Var>,
    derived: FxHashMap<(Name, Shape), GlobalId>,
}

/// The parts of a use.
#[derive(Clone, Copy)]
struct Use {
    var: Var,
    member: GlobalId,
    receiver: Var,
    signature: Var,
}

impl Solver {
    pub(crate) fn is_current(&self) -> bool {
        self.module().dialect() == Dialect::Current
    }

    /// The signature, and the use as its witness.
    pub(crate) fn use_method(&mut self, method: &Method, site: NodeId) -> (Var, Var) {
        let (receiver, signature) =
            (self.written_type(&method.receiver), self.written_type(&method.signature));
        self.add_use(method.member, site, receiver, signature)
    }

    /// Within the definition, each call of a method that a clause names is that clause's use.
    pub(crate) fn assume_where_clauses(&mut self, body: NodeId, rigid: &[Var]) {
        let module = self.module().clone();
        for clause in module.where_clauses(body) {
            let (_, clause) = self.use_method(clause, body);
            if rigid.contains(&self.store.find(self.store[clause].children[0])) {
                self.methods.given.push(clause);
            }
        }
    }

    pub(crate) fn note_place(&mut self, member_use: Var) {
        if self.is_current() {
            self.methods.places.insert(member_use, self.context.span);
        }
    }

    /// `None` once it is resolved, or merged with another.
    fn pending(&self, var: Var) -> Option<Use> {
        let node = &self.store[var];
        let (&Head::Use(member, _), true) = (&node.head, node.link == var) else { return None };
        Some(Use {
            var,
            member,
            receiver: self.store.find(node.children[0]),
            signature: node.children[1],
        })
    }

    fn name_of(&self, member_use: Use) -> &Name {
        &self.program.global(member_use.member).name
    }

    fn go_to(&mut self, member_use: Use) {
        self.context.span =
            self.methods.places.get(&member_use.var).copied().unwrap_or(self.context.span);
    }

    /// The parameters and then the result, if the signature is known to be a function.
    fn parts_of(&self, member_use: Use) -> &[Var] {
        let node = self.store.get(member_use.signature);
        if let Head::Function = node.head { &node.children } else { &[] }
    }
}
