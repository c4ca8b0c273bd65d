//! `function_solve`: infers function sets on the monomorphic, lifted program.
//!
//! This is Hindley-Milner inference in which sets are the only unknowns, as outlined in the Roc
//! proposal "Compiling lambda sets". Procedures are taken callees first. A recursive group shares
//! its sets; after that, each use of a procedure gets its own copy of the signature.

mod store;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rocsmith_faults::{Fault, Faults};
use rocsmith_syntax::limits::with_stack;
use rocsmith_syntax::resolved::Primitive;

use crate::function_solved::Program;
use crate::lifted::{self, Expr, Op};
use crate::sharing::{Outgrown, Sharing};
use crate::tree::{self, ExprKind, Member, Pattern, Procedure, ProcedureId, TypeId, Variable};
use store::Store;

/// Solves a program that has passed its check. It must come from a solver with lambda sets off.
///
/// # Errors
/// If sets for each use make too many types.
pub fn function_solve(
    lifted: &lifted::Program,
    sharing: Sharing,
    faults: Faults,
) -> Result<Program, Outgrown> {
    let mut store = Store::new(&lifted.types);
    let (mut variables, mut procedures) = (lifted.variables.clone(), lifted.procedures.clone());
    retype(&mut variables, &mut procedures, |ty| store.fresh(ty));

    let generalized = vec![false; procedures.len()];
    let allowance = sharing.allowance(&procedures);
    let mut solver = Solver {
        store,
        allowance,
        faults,
        variables: &variables,
        procedures: &procedures,
        generalized,
    };
    for group in callees_first(&procedures) {
        for id in &group {
            let body = &procedures[id.index()].body;
            body.visit(&mut |expr| solver.constrain(expr, body.ty));
        }
        group.iter().for_each(|id| solver.generalized[id.index()] = sharing == Sharing::PerUse);
    }
    if solver.store.len() > allowance {
        return Err(Outgrown);
    }

    let (ids, solved) = solver.store.finish();
    retype(&mut variables, &mut procedures, |ty| ids[ty.0 as usize]);
    let (types, bases, open) = solved.into_iter().collect();
    let tree = tree::Program { types, variables, procedures, entries: lifted.entries.clone() };
    Ok(Program { tree, bases, open, sharing })
}

fn retype(
    variables: &mut [Variable],
    procedures: &mut [Procedure<Op>],
    mut new: impl FnMut(TypeId) -> TypeId,
) {
    variables.iter_mut().for_each(|variable| variable.ty = new(variable.ty));
    procedures.iter_mut().for_each(|it| it.body.visit_mut(&mut |expr| expr.ty = new(expr.ty)));
}

/// The recursive groups, each after those that it calls or packs.
fn callees_first(procedures: &[Procedure<Op>]) -> Vec<Vec<NodeIndex>> {
    let mut uses = DiGraph::<(), ()>::new();
    let nodes: Vec<NodeIndex> = procedures.iter().map(|_| uses.add_node(())).collect();
    for (procedure, &user) in procedures.iter().zip(&nodes) {
        procedure.body.visit(&mut |expr| {
            if let ExprKind::Op(Op::Call { procedure: used, .. } | Op::Pack(used), _) = expr.kind {
                uses.add_edge(user, nodes[used.0 as usize], ());
            }
        });
    }
    kosaraju_scc(&uses)
}

struct Solver<'a> {
    store: Store<'a>,
    allowance: usize,
    faults: Faults,
    variables: &'a [Variable],
    procedures: &'a [Procedure<Op>],
    generalized: Vec<bool>,
}

impl Solver<'_> {
    /// Relates the type of one expression to those of its parts.
    fn constrain(&mut self, expr: &Expr, result: TypeId) {
        if self.store.len() > self.allowance {
            return;
        }
        let ty = expr.ty;
        expr.for_each_pattern(|pattern, subject| self.pattern(pattern, subject));
        match &expr.kind {
            ExprKind::Number(_) | ExprKind::Str(_) | ExprKind::Bool(_) | ExprKind::Crash(_) => {}
            ExprKind::Variable(id) => self.store.unify(self.variables[id.0 as usize].ty, ty),
            ExprKind::Op(op, operands) => self.op(*op, operands, ty),
            ExprKind::Primitive(op, args) => self.primitive(*op, args, ty),
            ExprKind::List(elements) => elements.iter().for_each(|it| self.part(ty, 0, it.ty)),
            ExprKind::Struct(fields) => self.fields(ty, fields),
            ExprKind::Field(record, index) => self.part(record.ty, *index as usize, ty),
            ExprKind::Update(record, fields) => {
                self.store.unify(record.ty, ty);
                self.fields(ty, fields);
            }
            ExprKind::Tag(tag, payloads) => {
                let places = self.store.first_payload(ty, *tag)..;
                places.zip(payloads).for_each(|(index, payload)| self.part(ty, index, payload.ty));
            }
            ExprKind::If { then, otherwise, .. } => {
                self.store.unify(then.ty, ty);
                if !self.faults.has(Fault::BranchSetsApart) {
                    self.store.unify(otherwise.ty, ty);
                }
            }
            ExprKind::When { branches, .. } => {
                branches.iter().for_each(|branch| self.store.unify(branch.body.ty, ty));
            }
            ExprKind::Block { result, .. } => self.store.unify(result.ty, ty),
            ExprKind::Return(value) => self.store.unify(value.ty, result),
        }
    }

    /// Makes `part` the part of `whole` at `index`.
    fn part(&mut self, whole: TypeId, index: usize, part: TypeId) {
        if !self.store.is_plain(whole) {
            let child = self.store.child(whole, index);
            self.store.unify(child, part);
        }
    }

    fn fields(&mut self, record: TypeId, fields: &[(u32, Expr)]) {
        fields.iter().for_each(|(index, field)| self.part(record, *index as usize, field.ty));
    }

    /// The captures, parameters and result of a procedure, for one use of it.
    fn instance(&mut self, id: ProcedureId) -> Vec<TypeId> {
        let procedure = &self.procedures[id.0 as usize];
        let inputs = procedure.captures.iter().chain(&procedure.params);
        let inputs = inputs.map(|input| self.variables[input.0 as usize].ty);
        let mut signature: Vec<TypeId> = inputs.chain([procedure.body.ty]).collect();
        if self.generalized[id.0 as usize] {
            self.store.instantiate(&mut signature);
        }
        signature
    }

    fn op(&mut self, op: Op, operands: &[Expr], ty: TypeId) {
        let types = operands.iter().map(|operand| operand.ty);
        match op {
            Op::Call { procedure, .. } => {
                let pairs = self.instance(procedure).into_iter().zip(types.chain([ty]));
                pairs.for_each(|(declared, used)| self.store.unify(declared, used));
            }
            Op::CallClosure { .. } => {
                let parts = types.skip(1).chain([ty]).enumerate();
                parts.for_each(|(index, part)| self.part(operands[0].ty, index, part));
            }
            Op::Pack(procedure) => {
                let mut captures = self.instance(procedure);
                let parts = captures.split_off(operands.len()).into_iter().enumerate();
                parts.for_each(|(index, part)| self.part(ty, index, part));
                if !self.faults.has(Fault::GeneralizeCaptures) {
                    captures.iter().zip(types).for_each(|(&own, used)| self.store.unify(own, used));
                }
                self.store.add_member(ty, Member { procedure, captures });
            }
        }
    }

    fn primitive(&mut self, op: Primitive, args: &[Expr], ty: TypeId) {
        use Primitive::*;
        match op {
            ListGet | Unbox => self.part(args[0].ty, 0, ty),
            Box => self.part(ty, 0, args[0].ty),
            ListSet | ListAppend => {
                self.store.unify(args[0].ty, ty);
                self.part(ty, 0, args[args.len() - 1].ty);
            }
            ListConcat => args.iter().for_each(|list| self.store.unify(list.ty, ty)),
            ListSwap | ListSublist | ListReserve => self.store.unify(args[0].ty, ty),
            _ => {}
        }
    }

    fn pattern(&mut self, pattern: &Pattern, ty: TypeId) {
        if self.store.is_plain(ty) {
            return;
        }
        let mut part = |index: usize, pattern| {
            let child = self.store.child(ty, index);
            with_stack(|| self.pattern(pattern, child));
        };
        match pattern {
            Pattern::Wildcard | Pattern::Number(_) | Pattern::Str(_) => {}
            Pattern::Bind(id, inner) => {
                self.store.unify(self.variables[id.0 as usize].ty, ty);
                inner.iter().for_each(|inner| with_stack(|| self.pattern(inner, ty)));
            }
            Pattern::Tag(tag, payloads) => {
                for (index, payload) in (self.store.first_payload(ty, *tag)..).zip(payloads) {
                    let child = self.store.child(ty, index);
                    with_stack(|| self.pattern(payload, child));
                }
            }
            Pattern::Struct(fields) => fields.iter().for_each(|(at, it)| part(*at as usize, it)),
            Pattern::List { before, rest, after } => {
                before.iter().chain(after).for_each(|element| part(0, element));
                rest.iter().for_each(|rest| self.pattern(rest, ty));
            }
        }
    }
}
