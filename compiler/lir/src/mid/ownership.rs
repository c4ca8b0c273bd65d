//! Checks reference counts without running anything.
//!
//! It walks forward and counts the references that each variable holds, knowing nothing
//! of liveness. No variable may be used once nothing keeps it alive, paths that meet must hold the
//! same references, and none may be held at a return.

use rocsmith_syntax::limits::with_stack;

use super::{Block, End, Function, Label, Program, Statement, Var, View, ViewKind};

impl Program {
    pub(crate) fn check_ownership(&self) -> Result<(), String> {
        for function in &self.functions {
            let labels = vec![None; function.label_count as usize];
            let mut checker =
                OwnershipChecker { program: self, function, borrowed: Vec::new(), labels };
            let mut held = Held::new();
            for (&param, &borrows) in function.params.iter().zip(&function.borrows) {
                if borrows { checker.borrowed.push(param) } else { checker.give(&mut held, param) }
            }
            let outcome = checker.block(&function.body, held);
            outcome.map_err(|message| format!("{message} in `{}`", function.name))?;
        }
        Ok(())
    }
}

/// Each variable as many times as it holds its references, in order.
type Held = Vec<Var>;
type Checked = Result<(), String>;

struct OwnershipChecker<'a> {
    program: &'a Program,
    function: &'a Function,
    borrowed: Vec<Var>,
    /// What is held at each label that has been reached, without its parameters.
    labels: Vec<Option<Held>>,
}

impl OwnershipChecker<'_> {
    fn is_counted(&self, var: Var) -> bool {
        self.function.variables[var.index()].counted
    }

    fn complain(&self, what: &str, var: Var) -> Checked {
        Err(format!("{what}: `{}`", self.function.show(var)))
    }

    fn give(&self, held: &mut Held, var: Var) {
        if self.is_counted(var) {
            held.insert(held.partition_point(|&other| other < var), var);
        }
    }

    fn take(&self, held: &mut Held, var: Var) -> Checked {
        match held.binary_search(&var) {
            Ok(position) => _ = held.remove(position),
            Err(_) if self.is_counted(var) => {
                return self.complain("a value is given away with no reference to give", var);
            }
            Err(_) => {}
        }
        Ok(())
    }

    fn read(&self, held: &Held, var: Var) -> Checked {
        let parent = |var: &Var| self.function.variables[var.index()].view.map(|view| view.of);
        let is_held = |var: Var| held.binary_search(&var).is_ok() || self.borrowed.contains(&var);
        if !self.is_counted(var) || std::iter::successors(Some(var), parent).any(is_held) {
            return Ok(());
        }
        self.complain("a value is used after its release", var)
    }

    fn block(&mut self, block: &Block, mut held: Held) -> Checked {
        with_stack(|| {
            for statement in &block.statements {
                self.statement(statement, &mut held)?;
            }
            self.end(&block.end, held)
        })
    }

    fn statement(&mut self, statement: &Statement, held: &mut Held) -> Checked {
        match statement {
            Statement::Let(var, op, operands) => {
                let borrows =
                    |id: crate::ir::FunctionId, at| self.program.functions[id.index()].borrows[at];
                let consumed = |operand: &(usize, &Var)| op.consumes(operand.0, borrows);
                for (_, &operand) in operands.iter().enumerate().filter(consumed) {
                    self.take(held, operand)?;
                }
                // What is only read must outlast the whole operation.
                for (_, &operand) in operands.iter().enumerate().filter(|it| !consumed(it)) {
                    self.read(held, operand)?;
                }
                if op.view_kind().is_none() {
                    self.give(held, *var);
                }
            }
            Statement::If(_, then) => self.block(then, held.clone())?,
            Statement::Switch(_, cases) => {
                cases.iter().try_for_each(|case| self.block(&case.1, held.clone()))?;
            }
            Statement::Join(target) => {
                self.block(&target.body, std::mem::take(held))?;
                *held =
                    self.labels[target.label.index()].take().ok_or("a join is never reached")?;
                target.params.iter().for_each(|&param| self.give(held, param));
            }
            &Statement::Retain(var) => {
                self.read(held, var)?;
                self.give(held, var);
            }
            &Statement::Release(var) => self.take(held, var)?,
            Statement::Split { whole, fields } => {
                if !self.is_partition(*whole, fields) {
                    return self.complain("a value is split into other than its fields", *whole);
                }
                self.take(held, *whole)?;
                fields.iter().for_each(|&field| self.give(held, field));
            }
        }
        Ok(())
    }

    /// Whether these are views of just the fields of one variant that have references.
    fn is_partition(&self, whole: Var, fields: &[Var]) -> bool {
        let view = |var: &Var| self.function.variables[var.index()].view;
        let Some(View { kind: ViewKind::Field { variant, .. }, .. }) =
            fields.first().and_then(view)
        else {
            return false;
        };
        let layouts = &self.program.layouts;
        let all = (0..).zip(layouts.fields(self.function.layout(whole), variant));
        all.filter(|(_, field)| layouts.has_references(field.layout))
            .map(|(index, _)| Some(View { of: whole, kind: ViewKind::Field { variant, index } }))
            .eq(fields.iter().map(view))
    }

    fn end(&mut self, end: &End, mut held: Held) -> Checked {
        if let End::Crash(message) = *end {
            return self.read(&held, message);
        }
        end.operands().iter().try_for_each(|&operand| self.take(&mut held, operand))?;
        match end {
            End::Return(_) => {
                held.first().map_or(Ok(()), |&var| self.complain("a value leaks", var))
            }
            End::Jump(label, _) => self.arrive(*label, held),
            End::Loop(target, _) => {
                self.arrive(target.label, held.clone())?;
                target.params.iter().for_each(|&param| self.give(&mut held, param));
                self.block(&target.body, held)
            }
            End::Crash(_) | End::Unreachable => Ok(()),
        }
    }

    fn arrive(&mut self, label: Label, held: Held) -> Checked {
        let Some(first) = &self.labels[label.index()] else {
            self.labels[label.index()] = Some(held);
            return Ok(());
        };
        let differing = first.iter().zip(&held).find(|(a, b)| a != b).map(|(a, b)| a.min(b));
        match differing.or(first.get(held.len())).or(held.get(first.len())) {
            Some(&var) => self.complain("paths that meet hold different references", var),
            None => Ok(()),
        }
    }
}
