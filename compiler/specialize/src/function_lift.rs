//! `function_lift`: makes every lambda a top-level procedure, and its captures explicit.
//!
//! Local functions that are defined together never capture each other. Each captures what the
//! siblings that it can reach capture, and packs a sibling anew where it mentions one. So closures
//! hold no cycles, which reference counts could not free.

use rocsmith_faults::{Fault, Faults};
use rocsmith_syntax::limits::with_stack;
use rustc_hash::FxHashMap;

use crate::hoisted::{self, Hoisted};
use crate::lifted::{Expr, Op, Program};
use crate::specialized;
use crate::stage::Stage;
use crate::tree::for_each_binding;
use crate::tree::{self, ExprKind, Procedure, ProcedureId, Rewrite, TypeId, Variable, VariableId};

/// Lifts a program that has passed its check.
pub fn function_lift(program: &specialized::Program, faults: Faults) -> Program {
    let hoisted = Hoisted::new(program);
    let mut lifter = Lifter {
        hoisted: &hoisted,
        faults,
        captures: FreeVariables::of_lambdas(&hoisted, faults),
        definitions: lift_definitions(&hoisted),
        variables: hoisted.tree.variables.clone(),
        current: ProcedureId(0),
        captured: FxHashMap::default(),
    };
    let mut procedures = Vec::with_capacity(hoisted.tree.procedures.len());
    for id in (0..hoisted.tree.procedures.len() as u32).map(ProcedureId) {
        let is_lambda = (id.0 as usize) < hoisted.lambda_count;
        if is_lambda || matches!(lifter.definition(id), Definition::Value(_)) {
            procedures.push(lifter.lift(id));
        }
    }
    let entries = hoisted.tree.entries.iter().map(|&(kind, id)| {
        let (Definition::Value(procedure) | Definition::Function(procedure)) =
            lifter.definition(id);
        (kind, procedure)
    });
    let (entries, variables) = (entries.collect(), lifter.variables);
    Program { types: hoisted.tree.types, variables, procedures, entries }
}

/// What a top-level definition becomes.
#[derive(Clone, Copy)]
enum Definition {
    /// Its lambda, which captures nothing.
    Function(ProcedureId),
    /// A procedure with no parameters, called at each use.
    Value(ProcedureId),
}

fn lift_definitions(hoisted: &Hoisted) -> Vec<Definition> {
    let mut count = hoisted.lambda_count as u32;
    let lift = |definition: &Procedure<hoisted::Op>| match definition.body.kind {
        ExprKind::Op(hoisted::Op::Lambda(lambda), _) => Definition::Function(lambda),
        _ => {
            count += 1;
            Definition::Value(ProcedureId(count - 1))
        }
    };
    hoisted.tree.procedures[hoisted.lambda_count..].iter().map(lift).collect()
}

/// Finds each lambda's captures, in the order of their first mention.
struct FreeVariables<'a> {
    hoisted: &'a Hoisted,
    faults: Faults,
    /// The procedure that binds each variable that has been passed.
    binder: Vec<Option<ProcedureId>>,
    captures: Vec<Option<Vec<VariableId>>>,
}

impl<'a> FreeVariables<'a> {
    fn of_lambdas(hoisted: &'a Hoisted, faults: Faults) -> Vec<Vec<VariableId>> {
        let count = hoisted.tree.procedures.len();
        let binder = vec![None; hoisted.tree.variables.len()];
        let mut analysis = Self { hoisted, faults, binder, captures: vec![None; count] };
        for definition in hoisted.lambda_count..count {
            analysis.free_in(ProcedureId(definition as u32));
        }
        analysis.captures.into_iter().map(Option::unwrap_or_default).collect()
    }

    /// The variables from outside that a procedure mentions, or must pass to a lambda in it.
    fn free_in(&mut self, id: ProcedureId) -> Vec<VariableId> {
        let procedure = self.hoisted.tree.procedure(id);
        procedure.params.iter().for_each(|param| self.binder[param.0 as usize] = Some(id));
        let mut free = Vec::new();
        procedure.body.visit(&mut |expr| {
            let mentions = match &expr.kind {
                ExprKind::Variable(variable) => std::slice::from_ref(variable),
                ExprKind::Op(hoisted::Op::Lambda(lambda), _) => {
                    with_stack(|| self.find_captures(*lambda));
                    self.captures[lambda.0 as usize].as_deref().unwrap_or_default()
                }
                _ => &[],
            };
            for &variable in mentions {
                if self.binder[variable.0 as usize] != Some(id) && !free.contains(&variable) {
                    free.push(variable);
                }
            }
            expr.for_each_pattern(|pattern, _| {
                for_each_binding(pattern, &mut |bound| self.binder[bound.0 as usize] = Some(id));
            });
        });
        free
    }

    fn find_captures(&mut self, lambda: ProcedureId) {
        if self.captures[lambda.0 as usize].is_some() {
            return;
        }
        let group = self.hoisted.siblings(lambda);
        if group.is_empty() {
            self.captures[lambda.0 as usize] = Some(self.free_in(lambda));
            return;
        }
        let free: FxHashMap<_, _> =
            group.iter().map(|&(name, f)| (name, self.free_in(f))).collect();
        for &(name, function) in group {
            let (mut captures, mut reached) = (Vec::new(), vec![name]);
            let mut next = 0;
            while let Some(sibling) = reached.get(next) {
                for &variable in &free[sibling] {
                    let list =
                        if free.contains_key(&variable) { &mut reached } else { &mut captures };
                    if !list.contains(&variable) {
                        list.push(variable);
                    }
                }
                next += 1;
                if self.faults.has(Fault::SiblingCaptures) {
                    break;
                }
            }
            self.captures[function.0 as usize] = Some(captures);
        }
    }
}

struct Lifter<'a> {
    hoisted: &'a Hoisted,
    faults: Faults,
    /// By procedure, under the names that they have outside it.
    captures: Vec<Vec<VariableId>>,
    definitions: Vec<Definition>,
    variables: Vec<Variable>,
    current: ProcedureId,
    /// The current procedure's own names for its captures.
    captured: FxHashMap<VariableId, VariableId>,
}

impl Lifter<'_> {
    fn lift(&mut self, id: ProcedureId) -> Procedure<Op> {
        self.current = id;
        self.captured.clear();
        let mut captures = Vec::new();
        for &outer in &self.captures[id.0 as usize] {
            let own = VariableId(self.variables.len() as u32);
            self.variables.push(self.hoisted.tree.variable(outer).clone());
            self.captured.insert(outer, own);
            captures.push(own);
        }
        Procedure { captures, ..self.procedure(self.hoisted.tree.procedure(id)) }
    }

    fn definition(&self, id: ProcedureId) -> Definition {
        self.definitions[id.0 as usize - self.hoisted.lambda_count]
    }

    fn sibling(&self, variable: VariableId) -> Option<ProcedureId> {
        let mut group = self.hoisted.siblings(self.current).iter();
        group.find(|sibling| sibling.0 == variable).map(|sibling| sibling.1)
    }

    /// The procedure that a callee must be, if its captures are at hand.
    fn known_function(&self, callee: &tree::Expr<hoisted::Op>) -> Option<ProcedureId> {
        match callee.kind {
            ExprKind::Variable(variable) => self.sibling(variable),
            ExprKind::Op(hoisted::Op::Definition(id), _) => match self.definition(id) {
                Definition::Function(lambda) => Some(lambda),
                Definition::Value(_) => None,
            },
            _ => None,
        }
    }

    fn captures_of(&mut self, lambda: ProcedureId) -> Vec<Expr> {
        let captures = self.captures[lambda.0 as usize].clone().into_iter();
        let ty = |variable| self.hoisted.tree.variable(variable).ty;
        captures.map(|variable| Expr { ty: ty(variable), kind: self.mention(variable) }).collect()
    }

    fn pack(&mut self, lambda: ProcedureId) -> ExprKind<Op> {
        let mut captures = self.captures_of(lambda);
        if self.faults.has(Fault::SwapCaptures) {
            swap_two_of_one_type(&mut captures);
        }
        if self.faults.has(Fault::LateCapturesSwapped) {
            swap_two_of_one_type(captures.get_mut(8..).unwrap_or_default());
        }
        ExprKind::Op(Op::Pack(lambda), captures)
    }
}

impl Rewrite for Lifter<'_> {
    type From = hoisted::Op;
    type To = Op;

    fn mention(&mut self, variable: VariableId) -> ExprKind<Op> {
        match self.sibling(variable) {
            Some(function) => self.pack(function),
            None => ExprKind::Variable(self.captured.get(&variable).copied().unwrap_or(variable)),
        }
    }

    fn op(
        &mut self,
        op: &Self::From,
        operands: &[tree::Expr<Self::From>],
        _: TypeId,
    ) -> ExprKind<Op> {
        match *op {
            hoisted::Op::Lambda(lambda) => self.pack(lambda),
            hoisted::Op::Definition(id) => match self.definition(id) {
                Definition::Function(lambda) => self.pack(lambda),
                Definition::Value(procedure) => {
                    ExprKind::Op(Op::Call { site: None, procedure }, Vec::new())
                }
            },
            hoisted::Op::Call(site) => match self.known_function(&operands[0]) {
                Some(procedure) => {
                    let mut all = self.captures_of(procedure);
                    all.extend(self.exprs(&operands[1..]));
                    ExprKind::Op(Op::Call { site: Some(site), procedure }, all)
                }
                None => ExprKind::Op(Op::CallClosure { site }, self.exprs(operands)),
            },
        }
    }
}

/// For planted faults: a mix-up that no type checker can see.
pub(crate) fn swap_two_of_one_type<Op>(operands: &mut [tree::Expr<Op>]) {
    let mut pairs = (0..operands.len()).flat_map(|second| (0..second).map(move |i| (i, second)));
    if let Some((first, second)) = pairs.find(|&(a, b)| operands[a].ty == operands[b].ty) {
        operands.swap(first, second);
    }
}
