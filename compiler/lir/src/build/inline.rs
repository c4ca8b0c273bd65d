//! The `inline` pass: decides what is compiled in place of its calls.
//!
//! The aim is less code, since code generation is most of a fuzzer's time. So there are just two
//! cases: a body that is no larger than a call, and a body that is called from one place.

use rocsmith_specialize::first_order::{Expr, ExprKind, Op, Program};
use rocsmith_syntax::limits::with_stack;
use rustc_hash::FxHashMap;

use super::call::{Callee, members};
use crate::{Options, Pass};

/// The most operations in a tiny body, with the tiny bodies that it calls.
const TINY: u32 = 3;

#[derive(Default)]
pub(super) struct Inlining {
    singletons: bool,
    nodes: FxHashMap<Callee, Node>,
}

#[derive(Default)]
struct Node {
    /// Its operations, calls aside. A branch is more than is ever tiny.
    cost: u32,
    calls: Vec<Callee>,
    state: State,
    /// How many calls of it are left once tiny bodies are inlined.
    sites: u32,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum State {
    #[default]
    Open,
    Tiny,
    Large,
}

impl Inlining {
    pub(super) fn new(program: &Program, options: Options) -> Self {
        let mut inlining =
            Self { singletons: options.passes.has(Pass::Singletons), ..Self::default() };
        if !options.passes.has(Pass::Inline) {
            return inlining;
        }
        let mut sites: Vec<Callee> =
            program.entries.iter().map(|it| Callee::Procedure(it.1)).collect();
        for &entry in &sites {
            inlining.measure(program, entry);
        }
        while let Some(callee) = sites.pop() {
            let node = inlining.nodes.get_mut(&callee).expect("it was measured");
            node.sites += 1;
            if node.sites == 1 || node.state == State::Tiny {
                sites.extend(&node.calls);
            }
        }
        inlining
    }

    pub(super) fn is_tiny(&self, callee: Callee) -> bool {
        self.nodes.get(&callee).is_some_and(|node| node.state == State::Tiny)
    }

    pub(super) fn is_called_once(&self, callee: Callee) -> bool {
        self.nodes.get(&callee).is_some_and(|node| node.sites == 1)
    }

    /// Gives the cost of a call of `callee`. Whatever is reached again from its own body is large,
    /// so every cycle of calls keeps a function.
    fn measure(&mut self, program: &Program, callee: Callee) -> u32 {
        if let Some(node) = self.nodes.get_mut(&callee) {
            if node.state == State::Tiny {
                return node.cost;
            }
            node.state = State::Large;
            return 1;
        }
        self.nodes.insert(callee, Node::default());
        let mut node = Node::of(program, callee);
        for call in &mut node.calls {
            if let Callee::Set(ty) = *call
                && let [only] = members(program, ty)
                && self.singletons
            {
                *call = Callee::Procedure(only.procedure);
            }
        }
        for &inner in &node.calls {
            // A call costs at least one, which bounds how many tiny bodies one can hold.
            node.cost += with_stack(|| self.measure(program, inner)).max(1);
        }
        let is_tiny = node.cost <= TINY && self.nodes[&callee].state == State::Open;
        node.state = if is_tiny { State::Tiny } else { State::Large };
        let cost = if is_tiny { node.cost } else { 1 };
        self.nodes.insert(callee, node);
        cost
    }
}

impl Node {
    fn of(program: &Program, callee: Callee) -> Self {
        let mut node = Self::default();
        match callee {
            Callee::Procedure(id) => node.scan(&program.procedure(id).body),
            Callee::Set(ty) => {
                node.calls
                    .extend(members(program, ty).iter().map(|it| Callee::Procedure(it.procedure)));
                node.cost = if node.calls.len() > 1 { TINY } else { 0 };
            }
            Callee::Erased(id) => {
                node.calls.push(Callee::Procedure(id));
                node.cost = TINY;
            }
        }
        node
    }

    fn scan(&mut self, body: &Expr) {
        let mut pending = vec![body];
        while let Some(expr) = pending.pop() {
            let mut visit = |expr| pending.push(expr);
            match &expr.kind {
                ExprKind::Number(_)
                | ExprKind::Str(_)
                | ExprKind::Bool(_)
                | ExprKind::Variable(_) => {}
                ExprKind::Op(op, operands) => {
                    operands.iter().for_each(visit);
                    let callee = match *op {
                        Op::PackErased(id) => Some(Callee::Erased(id)),
                        _ => Callee::of(*op, operands),
                    };
                    self.calls.extend(callee);
                    self.cost += u32::from(callee.is_none());
                }
                ExprKind::Primitive(_, operands) | ExprKind::Tag(_, operands) => {
                    operands.iter().for_each(visit);
                    self.cost += 1;
                }
                ExprKind::List(elements) => {
                    elements.iter().for_each(visit);
                    self.cost += elements.len() as u32;
                }
                ExprKind::Struct(fields) => {
                    fields.iter().for_each(|field| visit(&field.1));
                    self.cost += fields.len() as u32 / 4;
                }
                ExprKind::Update(record, fields) => {
                    fields.iter().map(|field| &field.1).chain([&**record]).for_each(visit);
                    self.cost += 1;
                }
                ExprKind::Field(inner, _) | ExprKind::Return(inner) | ExprKind::Crash(inner) => {
                    visit(inner);
                }
                ExprKind::Block { lets, result } => {
                    lets.iter().map(|it| &it.1).chain([&**result]).for_each(visit);
                }
                ExprKind::If { condition, then, otherwise } => {
                    [&**condition, then, otherwise].into_iter().for_each(visit);
                    self.cost += TINY + 1;
                }
                ExprKind::When { subject, branches } => {
                    branches.iter().map(|it| &it.body).chain([&**subject]).for_each(visit);
                    pending.extend(branches.iter().flat_map(|branch| &branch.guard));
                    self.cost += if branches.len() > 1 { TINY + 1 } else { 0 };
                }
            }
        }
    }
}
