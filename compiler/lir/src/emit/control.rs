//! Blocks, branches, joins and loops.

use rocsmith_faults::Fault;
use rocsmith_syntax::limits::with_stack;

use super::Emitter;
use super::value::{Value, is_small};
use crate::ir::{self, BinaryOp, Operand};
use crate::mid::{Block, End, JoinPoint, Label, Statement, Var};

/// A switch of fewer cases than this is a chain of comparisons.
const MIN_TABLE_CASES: usize = 3;
/// So is one whose table would have more than this many entries for each case.
const MAX_TABLE_SPREAD: u64 = 4;

/// What a jump to a label does.
pub(super) struct Destination {
    label: ir::Label,
    params: Vec<Var>,
    is_loop: bool,
}

impl Emitter<'_> {
    /// `follows` is the join that control reaches by falling off the end of this code.
    pub(super) fn block(&mut self, block: &Block, follows: Option<Label>) {
        let slots = self.slots.mark();
        with_stack(|| {
            block.statements.iter().for_each(|statement| self.statement(statement));
            self.end(&block.end, follows);
        });
        self.slots.free_since(slots);
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Let(var, op, operands) => {
                self.values[var.index()] = self.operation(op, operands, self.function.layout(*var));
            }
            Statement::If(condition, then) => {
                let condition = self.operand(*condition);
                self.leave_if(condition, then);
            }
            Statement::Switch(on, cases) => self.switch(*on, cases),
            Statement::Join(target) => {
                self.make_room(&target.params);
                let label = self.out.code.begin_block();
                self.enter(target, label, false);
            }
            &Statement::Retain(var) => self.retain(&self.value(var), self.parts_of(var)),
            &Statement::Release(var) => self.release(&self.value(var), self.parts_of(var)),
            Statement::Split { .. } => {}
        }
    }

    fn end(&mut self, end: &End, follows: Option<Label>) {
        match end {
            End::Return(result) => self.give_back(*result),
            End::Jump(label, args) => {
                let destination =
                    self.destinations[label.index()].take().expect("a label in scope");
                self.assign(&destination.params, args, destination.is_loop);
                if follows != Some(*label) {
                    self.out.code.jump(destination.label);
                }
                self.destinations[label.index()] = Some(destination);
            }
            End::Loop(target, args) => {
                self.make_room(&target.params);
                self.assign(&target.params, args, false);
                let label = self.out.code.begin_loop();
                self.enter(target, label, true);
            }
            End::Crash(message) => {
                let (text, length) = self.text(*message);
                self.out.code.crash(text, length);
            }
            End::Unreachable => self.out.code.unreachable(),
        }
    }

    fn enter(&mut self, target: &JoinPoint, label: ir::Label, is_loop: bool) {
        let params = target.params.to_vec();
        self.destinations[target.label.index()] = Some(Destination { label, params, is_loop });
        self.block(&target.body, (!is_loop).then_some(target.label));
        self.out.code.end();
    }

    fn make_room(&mut self, params: &[Var]) {
        for &param in params {
            let parts = self.parts_of(param);
            self.values[param.index()] = if is_small(parts) {
                let local = |(class, _): (crate::layout::Class, u32)| {
                    self.out.code.local(class.scalar()).into()
                };
                Value::Operands(parts.iter().map(local).collect())
            } else {
                Value::Memory(self.slot(parts).1)
            };
        }
    }

    /// Sets the parameters of a label. In a loop the arguments may be made of those very
    /// parameters, so whatever would be overwritten before it is read is saved first.
    fn assign(&mut self, params: &[Var], args: &[Var], is_loop: bool) {
        let saves = is_loop && !self.out.module.options.faults.has(Fault::TailArgumentsInOrder);
        let (mut moves, mut copies) = (Vec::new(), Vec::new());
        let in_memory = |var: &&Var| matches!(self.values[var.index()], Value::Memory(_));
        let large_params: Vec<Var> = params.iter().filter(in_memory).copied().collect();
        for (&param, &arg) in params.iter().zip(args).filter(|(param, arg)| param != arg) {
            let parts = self.parts_of(param);
            match (self.value(param), self.value(arg)) {
                (Value::Operands(locals), _) => {
                    moves.extend(locals.into_iter().zip(self.operands(arg)))
                }
                (Value::Memory(to), Value::Memory(from))
                    if saves && self.lies_in(from, &large_params) =>
                {
                    copies.push((to, self.load(from, parts), parts));
                }
                (Value::Memory(to), from) => copies.push((to, from, parts)),
            }
        }
        moves.retain(|(to, from)| to != from);
        for index in 0..moves.len() {
            let from = moves[index].1;
            if saves && moves[..index].iter().any(|earlier| earlier.0 == from) {
                moves[index].1 = self.out.code.variable(from).into();
            }
        }
        for (to, from, parts) in copies {
            self.store_value(to, &from, parts);
        }
        for (to, from) in moves {
            let Operand::Local(local) = to else { unreachable!("a parameter is made of locals") };
            self.out.code.set(local, from);
        }
    }

    fn leave_if(&mut self, condition: Operand, then: &Block) {
        self.out.code.begin_if(condition);
        self.block(then, None);
        self.out.code.end();
    }

    fn switch(&mut self, on: Var, cases: &[(u64, Block)]) {
        let on = self.operand(on);
        let greatest = cases.iter().map(|case| case.0).max().unwrap_or(0);
        if cases.len() < MIN_TABLE_CASES || greatest / MAX_TABLE_SPREAD >= cases.len() as u64 {
            for (key, case) in cases {
                let key = Operand::constant(self.out.code.scalar_of(on), *key);
                let condition = self.out.code.binary(BinaryOp::Equal, on, key);
                self.leave_if(condition, case);
            }
            return;
        }
        let default = self.out.code.begin_block();
        let mut targets = vec![default; greatest as usize + 1];
        for (key, _) in cases.iter().rev() {
            targets[*key as usize] = self.out.code.begin_block();
        }
        self.out.code.switch(on, targets, default);
        for (_, case) in cases {
            self.out.code.end();
            self.block(case, None);
        }
        self.out.code.end();
    }
}
