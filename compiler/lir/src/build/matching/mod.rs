//! Compiles `when` to a backtracking automaton, after Augustsson's "Compiling Pattern Matching".
//!
//! The leading rows that test the same value share one switch. If none of them matches, control
//! jumps to the rows below. No row is ever copied, so the code is linear in the patterns, where a
//! decision tree can be exponential.

mod rows;

use rocsmith_faults::Fault;
use rocsmith_specialize::first_order::{Branch, TypeId, VariableId};
use rocsmith_syntax::limits::with_stack;
use rustc_hash::FxHashMap;
use smallvec::smallvec;

use super::{Builder, Exit, Flow};
use crate::ir::BinaryOp;
use crate::layout::LayoutId;
use crate::mid::{End, JoinPoint, Label, Op, Var, Vars};
use rows::{Key, Row, Test, variables_of};

struct When<'a> {
    subject: Var,
    ty: TypeId,
    branches: &'a [Branch],
    exit: Exit,
    /// For a branch of alternatives, the join where they meet and the variables that it takes.
    shared: FxHashMap<usize, (Label, Vec<VariableId>)>,
}

/// The rows that ask the same of a value, each with that test.
type Case<'a> = Vec<(Row<'a>, Test<'a>)>;

impl<'a> Builder<'a> {
    pub(super) fn when(
        &mut self,
        subject: Var,
        ty: TypeId,
        branches: &'a [Branch],
        exit: Exit,
    ) -> Flow<End> {
        self.share_bodies(
            &mut When { subject, ty, branches, exit, shared: FxHashMap::default() },
            0,
        )
    }

    /// Opens a join for each branch of alternatives from `first` on, and matches inside them all.
    fn share_bodies(&mut self, when: &mut When<'a>, first: usize) -> Flow<End> {
        let mut branches = when.branches.iter().enumerate().skip(first);
        let Some((index, branch)) =
            branches.find(|(_, branch)| branch.patterns.len() > 1 && branch.guard.is_none())
        else {
            let rows = self.first_rows(when);
            return self.rows(when, rows, None);
        };
        let variables = variables_of(&branch.patterns[0]);
        let layouts: Vec<_> = variables.iter().map(|&it| self.layout_of_variable(it)).collect();
        let values = self.join(&layouts, |this, label| {
            when.shared.insert(index, (label, variables.clone()));
            this.share_bodies(when, index + 1)
        })?;
        variables.iter().zip(values).for_each(|(&variable, value)| self.bind(variable, value));
        self.tail(&branch.body, when.exit)
    }

    fn first_rows(&mut self, when: &When<'a>) -> Vec<Row<'a>> {
        let mut rows = Vec::new();
        for (index, branch) in when.branches.iter().enumerate() {
            if has_guarded_alternatives(branch) {
                rows.push(Row::new(index));
                continue;
            }
            for pattern in &branch.patterns {
                let mut row = Row::new(index);
                rows.extend(
                    self.add_pattern(&mut row, when.subject, when.ty, pattern).map(|()| row),
                );
            }
        }
        rows
    }

    /// Tries the rows in order, and then jumps to `fail`. With no such label one of them matches.
    fn rows(&mut self, when: &When<'a>, rows: Vec<Row<'a>>, fail: Option<Label>) -> Flow<End> {
        let mut rows = rows.into_iter().peekable();
        while let Some(row) = rows.peek() {
            let Some(&first) = row.tests.front() else {
                let row = rows.next().expect("it was peeked at");
                self.matched(when, &row)?;
                if self.options.faults.has(Fault::GuardSkipsBranch) && rows.len() > 1 {
                    rows.next();
                }
                continue;
            };
            let shares = |test: &Test| test.value == first.value && first.key.goes_with(test.key);
            let mut cases: Vec<Case<'a>> = Vec::new();
            let mut positions = FxHashMap::default();
            while let Some(at) = rows.peek().and_then(|row| row.tests.iter().position(shares)) {
                let mut row = rows.next().expect("it was peeked at");
                let test = row.tests.remove(at).expect("it was found");
                let position = *positions.entry(test.key).or_insert(cases.len());
                cases.resize_with(cases.len().max(position + 1), Vec::new);
                cases[position].push((row, test));
            }
            if rows.peek().is_none() {
                return self.choose(when, cases, fail);
            }
            self.join(&[], |this, below| this.choose(when, cases, Some(below)))?;
        }
        Ok(self.give_up(fail))
    }

    fn give_up(&mut self, fail: Option<Label>) -> End {
        fail.map_or(End::Unreachable, |label| self.jump(label, Vars::new()))
    }

    /// Tests the one value that all the cases ask about.
    fn choose(&mut self, when: &When<'a>, cases: Vec<Case<'a>>, fail: Option<Label>) -> Flow<End> {
        let Test { value, ty, key, .. } = cases[0][0].1;
        let mut complete = fail.is_none();
        let on = match key {
            Key::Tag(_) => {
                complete |= cases.len() == self.types.of(ty).inhabited.len();
                self.tag(value, ty)
            }
            Key::Length(_) | Key::AtLeast(_) => self.compute(LayoutId::I64, Op::Length, &[value]),
            Key::Integer(_) | Key::Number(_) | Key::Str(_) => value,
        };
        let mut numbered = Vec::new();
        let count = cases.len();
        for (index, case) in cases.into_iter().enumerate() {
            let condition = match case[0].1.key {
                Key::Tag(variant) => {
                    numbered.push((variant.into(), case));
                    continue;
                }
                Key::Integer(key) | Key::Length(key) => {
                    numbered.push((key, case));
                    continue;
                }
                _ if complete && index + 1 == count => return self.case(when, case, fail),
                Key::AtLeast(least) => {
                    let least = self.constant(LayoutId::I64, least);
                    self.binary(LayoutId::BOOL, BinaryOp::LessOrEqual { signed: false }, least, on)
                }
                Key::Number(bits) => {
                    let literal = self.number(self.layout_of(on), bits);
                    self.numbers_equal(on, literal)
                }
                Key::Str(text) => {
                    let literal = self.text(text);
                    self.compute(LayoutId::BOOL, Op::StrEqual, &[on, literal])
                }
            };
            self.leave_if(condition, |this| this.case(when, case, fail))?;
        }
        self.switch(on, numbered, complete, |this, _, case| this.case(when, case, fail))?;
        Ok(self.give_up(fail))
    }

    fn case(&mut self, when: &When<'a>, case: Case<'a>, fail: Option<Label>) -> Flow<End> {
        let mut read = Vec::new();
        let passed = |(mut row, test)| self.pass(&mut row, test, &mut read).map(|()| row);
        let rows = case.into_iter().filter_map(passed).collect();
        with_stack(|| self.rows(when, rows, fail))
    }

    /// Enters the branch of a row that has passed its tests. Control goes on if a guard fails.
    fn matched(&mut self, when: &When<'a>, row: &Row<'a>) -> Flow<()> {
        self.bind_row(row);
        if let Some((label, variables)) = when.shared.get(&row.branch) {
            let values = variables.iter().map(|variable| self.bound[variable.0 as usize]).collect();
            return Err(self.jump(*label, values));
        }
        let branch = &when.branches[row.branch];
        match &branch.guard {
            None => Err(self.tail(&branch.body, when.exit)?),
            Some(_) if has_guarded_alternatives(branch) => {
                self.join(&[], |this, below| this.guarded_alternatives(when, row.branch, below))?;
                Ok(())
            }
            Some(guard) => {
                let holds = self.value(guard)?;
                self.leave_if(holds, |this| {
                    // A `..` is cut again here, where no other row needs the whole list.
                    this.bind_row(row);
                    this.tail(&branch.body, when.exit)
                })
            }
        }
    }

    /// When a guard fails, the next alternative is tried and the guard runs again. Copies of the
    /// guard would multiply as guards nest, so this is a loop over the alternative to go on from.
    fn guarded_alternatives(&mut self, when: &When<'a>, index: usize, below: Label) -> Flow<End> {
        let branch = &when.branches[index];
        let guard = branch.guard.as_ref().expect("the branch has a guard");
        let variables = variables_of(&branch.patterns[0]);
        let mut layouts: Vec<_> = variables.iter().map(|&it| self.layout_of_variable(it)).collect();
        layouts.push(LayoutId::I64);
        let (again, from) = (self.label(), self.variable(LayoutId::I64));
        let body = self.block(|this| {
            let values = this.join(&layouts, |this, found| {
                for (number, pattern) in (0..).zip(&branch.patterns) {
                    let mut row = Row::new(index);
                    if this.add_pattern(&mut row, when.subject, when.ty, pattern).is_some() {
                        this.alternative(when, row, (from, number), (found, &variables))?;
                    }
                }
                Ok(this.jump(below, Vars::new()))
            })?;
            variables
                .iter()
                .zip(&values)
                .for_each(|(&variable, &value)| this.bind(variable, value));
            let holds = this.value(guard)?;
            this.leave_if(holds, |this| this.tail(&branch.body, when.exit))?;
            Ok(this.jump(again, smallvec![values[variables.len()]]))
        });
        let first = self.constant(LayoutId::I64, 0);
        let target = JoinPoint { label: again, params: smallvec![from], body };
        Ok(End::Loop(Box::new(target), smallvec![first]))
    }

    /// If the row is not before `from` and matches, jumps to `found` with its variables and the
    /// number of the next row.
    fn alternative(
        &mut self,
        when: &When<'a>,
        row: Row<'a>,
        (from, number): (Var, u64),
        (found, variables): (Label, &[VariableId]),
    ) -> Flow<()> {
        let next = self.constant(LayoutId::I64, number + 1);
        self.join(&[], |this, missed| {
            let was_tried =
                this.binary(LayoutId::BOOL, BinaryOp::LessOrEqual { signed: false }, next, from);
            this.leave_if(was_tried, |this| Ok(this.jump(missed, Vars::new())))?;
            let layouts: Vec<_> = variables.iter().map(|&it| this.layout_of_variable(it)).collect();
            let mut values = this.join(&layouts, |this, label| {
                let shared = [(row.branch, (label, variables.to_vec()))].into_iter().collect();
                this.rows(&When { shared, ..*when }, vec![row], Some(missed))
            })?;
            values.push(next);
            Ok(this.jump(found, values))
        })?;
        Ok(())
    }
}

fn has_guarded_alternatives(branch: &Branch) -> bool {
    branch.patterns.len() > 1 && branch.guard.is_some()
}
