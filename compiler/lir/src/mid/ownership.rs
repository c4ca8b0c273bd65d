//! Checks reference counts without running anything.
//!
//! It walks forward and keeps a ledger of the references that each variable holds, knowing nothing
//! of liveness. No variable may be used once nothing keeps it alive, paths that meet must have the
//! same ledger, and the ledger must be empty at a return.

use rocsmith_syntax::limits::with_stack;

use super::{Block, End, Function, Label, Program, Statement, Var, View, ViewKind};

impl Program {
    pub(crate) fn check_ownership(&self) -> Result<(), String> {
        for function in &self.functions {
            let labels = vec![None; function.label_count as usize];
            let mut auditor = Auditor { program: self, function, borrowed: Vec::new(), labels };
            let mut ledger = Ledger::new();
            for (&param, &borrows) in function.params.iter().zip(&function.borrows) {
                if borrows {
                    auditor.borrowed.push(param)
                } else {
                    auditor.give(&mut ledger, param)
                }
            }
            let outcome = auditor.block(&function.body, ledger);
            outcome.map_err(|message| format!("{message} in `{}`", function.name))?;
        }
        Ok(())
    }
}

/// Each variable as many times as it holds its references, in order.
type Ledger = Vec<Var>;
type Checked = Result<(), String>;

struct Auditor<'a> {
    program: &'a Program,
    function: &'a Function,
    borrowed: Vec<Var>,
    /// The ledger at each label that has been reached, without its parameters.
    labels: Vec<Option<Ledger>>,
}

impl Auditor<'_> {
    fn is_counted(&self, var: Var) -> bool {
        self.function.variables[var.index()].counted
    }

    fn complain(&self, what: &str, var: Var) -> Checked {
        Err(format!("{what}: `{}`", self.function.show(var)))
    }

    fn give(&self, ledger: &mut Ledger, var: Var) {
        if self.is_counted(var) {
            ledger.insert(ledger.partition_point(|&held| held < var), var);
        }
    }

    fn take(&self, ledger: &mut Ledger, var: Var) -> Checked {
        match ledger.binary_search(&var) {
            Ok(position) => _ = ledger.remove(position),
            Err(_) if self.is_counted(var) => {
                return self.complain("a value is given away with no reference to give", var);
            }
            Err(_) => {}
        }
        Ok(())
    }

    fn read(&self, ledger: &Ledger, var: Var) -> Checked {
        let parent = |var: &Var| self.function.variables[var.index()].view.map(|view| view.of);
        let is_held = |var: Var| ledger.binary_search(&var).is_ok() || self.borrowed.contains(&var);
        if !self.is_counted(var) || std::iter::successors(Some(var), parent).any(is_held) {
            return Ok(());
        }
        self.complain("a value is used after its release", var)
    }

    fn block(&mut self, block: &Block, mut ledger: Ledger) -> Checked {
        with_stack(|| {
            for statement in &block.statements {
                self.statement(statement, &mut ledger)?;
            }
            self.end(&block.end, ledger)
        })
    }

    fn statement(&mut self, statement: &Statement, ledger: &mut Ledger) -> Checked {
        match statement {
            Statement::Let(var, op, operands) => {
                let borrows =
                    |id: crate::ir::FunctionId, at| self.program.functions[id.index()].borrows[at];
                let consumed = |operand: &(usize, &Var)| op.consumes(operand.0, borrows);
                for (_, &operand) in operands.iter().enumerate().filter(consumed) {
                    self.take(ledger, operand)?;
                }
                // What is only read must outlast the whole operation.
                for (_, &operand) in operands.iter().enumerate().filter(|it| !consumed(it)) {
                    self.read(ledger, operand)?;
                }
                if op.view_kind().is_none() {
                    self.give(ledger, *var);
                }
            }
            Statement::If(_, then) => self.block(then, ledger.clone())?,
            Statement::Switch(_, cases) => {
                cases.iter().try_for_each(|case| self.block(&case.1, ledger.clone()))?;
            }
            Statement::Join(target) => {
                self.block(&target.body, std::mem::take(ledger))?;
                *ledger =
                    self.labels[target.label.index()].take().ok_or("a join is never reached")?;
                target.params.iter().for_each(|&param| self.give(ledger, param));
            }
            &Statement::Retain(var) => {
                self.read(ledger, var)?;
                self.give(ledger, var);
            }
            &Statement::Release(var) => self.take(ledger, var)?,
            Statement::Split { whole, fields } => {
                if !self.is_partition(*whole, fields) {
                    return self.complain("a value is split into other than its fields", *whole);
                }
                self.take(ledger, *whole)?;
                fields.iter().for_each(|&field| self.give(ledger, field));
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

    fn end(&mut self, end: &End, mut ledger: Ledger) -> Checked {
        if let End::Crash(message) = *end {
            return self.read(&ledger, message);
        }
        end.operands().iter().try_for_each(|&operand| self.take(&mut ledger, operand))?;
        match end {
            End::Return(_) => {
                ledger.first().map_or(Ok(()), |&var| self.complain("a value leaks", var))
            }
            End::Jump(label, _) => self.arrive(*label, ledger),
            End::Loop(target, _) => {
                self.arrive(target.label, ledger.clone())?;
                target.params.iter().for_each(|&param| self.give(&mut ledger, param));
                self.block(&target.body, ledger)
            }
            End::Crash(_) | End::Unreachable => Ok(()),
        }
    }

    fn arrive(&mut self, label: Label, ledger: Ledger) -> Checked {
        let Some(first) = &self.labels[label.index()] else {
            self.labels[label.index()] = Some(ledger);
            return Ok(());
        };
        let differing = first.iter().zip(&ledger).find(|(a, b)| a != b).map(|(a, b)| a.min(b));
        match differing.or(first.get(ledger.len())).or(ledger.get(first.len())) {
            Some(&var) => self.complain("paths that meet hold different references", var),
            None => Ok(()),
        }
    }
}
