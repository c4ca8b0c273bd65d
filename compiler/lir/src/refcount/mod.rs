//! The `refcount` pass: adds `Retain`, `Release` and `Split`, and drops what nothing uses.
//!
//! Ownership follows from liveness alone. A live variable owns its references, unless it is a
//! borrowed parameter, or a view of something that is borrowed or still live. So paths that meet
//! always agree, and one backward walk is enough.
//!
//! When an owner dies, its live views take references of their own before it is released. The
//! fields of an unboxed value simply take over the ones that it had.

mod live;

use rocsmith_faults::{Fault, Faults};
use rocsmith_syntax::limits::with_stack;
use rustc_hash::FxHashSet;
use smallvec::smallvec;

use crate::layout::Layouts;
use crate::mid::{
    Block, End, JoinPoint, Op, Program, Statement, Var, Variable, Vars, View, ViewKind,
};
use live::{Live, ancestors};

/// A value is split only if at most this many of its fields then have to be released one by one.
const MAX_RELEASED_FIELDS: usize = 4;

pub(crate) fn run(program: &mut Program, faults: Faults) {
    let borrows: Vec<_> = program.functions.iter().map(|it| it.borrows.clone()).collect();
    for function in &mut program.functions {
        let mut borrowed = vec![false; function.variables.len()];
        for (param, &borrows) in function.params.iter().zip(&function.borrows) {
            borrowed[param.index()] = borrows;
        }
        for (index, variable) in function.variables.iter().enumerate() {
            borrowed[index] |= variable.view.is_some_and(|view| borrowed[view.of.index()]);
        }
        let mut counter = Counter {
            layouts: &program.layouts,
            borrows: &borrows,
            faults,
            is_erased: function.is_erased,
            borrowed,
            used: vec![false; function.variables.len()],
            variables: &mut function.variables,
            labels: vec![Live::default(); function.label_count as usize],
        };
        let live = counter.block(&mut function.body);
        let start = counter.define(&function.params, &live);
        function.body.statements.splice(..0, start);
    }
}

struct Counter<'a> {
    layouts: &'a Layouts,
    borrows: &'a [Vec<bool>],
    faults: Faults,
    /// An erased closure borrows its environment whatever the borrow pass decides.
    is_erased: bool,
    variables: &'a mut Vec<Variable>,
    /// The borrowed parameters and their views.
    borrowed: Vec<bool>,
    /// The variables that the walk has seen a use of, counted or not.
    used: Vec<bool>,
    /// What is live at each label, besides its parameters.
    labels: Vec<Live>,
}

impl Counter<'_> {
    /// Rewrites a block, and gives what is live at its start.
    fn block(&mut self, block: &mut Block) -> Live {
        with_stack(|| {
            let mut reversed = Vec::with_capacity(block.statements.len() + 2);
            let mut live = self.end(&mut block.end, &mut reversed);
            while let Some(mut statement) = block.statements.pop() {
                let mut before = Vec::new();
                let after = match &mut statement {
                    Statement::Let(var, op, _) if !self.used[var.index()] && !op.has_effect() => {
                        continue;
                    }
                    Statement::Let(var, op, operands) => {
                        self.operation(*var, op, operands, &mut live, &mut before)
                    }
                    Statement::If(on, then) => self.branch(*on, &mut [then], &mut live),
                    Statement::Switch(on, cases) => {
                        let mut arms: Vec<_> = cases.iter_mut().map(|case| &mut case.1).collect();
                        self.branch(*on, &mut arms, &mut live)
                    }
                    Statement::Join(target) => self.join(target, &mut live),
                    Statement::Retain(_) | Statement::Release(_) | Statement::Split { .. } => {
                        unreachable!("references are counted once")
                    }
                };
                reversed.extend(after.into_iter().rev());
                reversed.push(statement);
                reversed.extend(before.into_iter().rev());
            }
            reversed.reverse();
            block.statements = reversed;
            live
        })
    }

    fn end(&mut self, end: &mut End, reversed: &mut Vec<Statement>) -> Live {
        let mut live = match end {
            End::Jump(label, _) => self.labels[label.index()].clone(),
            End::Loop(target, _) => self.repeat(target),
            End::Return(_) | End::Crash(_) | End::Unreachable => Live::default(),
        };
        match *end {
            End::Crash(message) => {
                self.read(message, &mut live);
            }
            End::Return(value)
                if self.borrowed[value.index()]
                    && !self.is_erased
                    && self.faults.has(Fault::BorrowReturned) =>
            {
                self.read(value, &mut live);
            }
            _ => self.consume(end.operands(), &mut live, reversed),
        }
        live
    }

    /// Rewrites a loop, and gives what has to stay alive all through it.
    fn repeat(&mut self, target: &mut JoinPoint) -> Live {
        let (mut mentioned, mut live) = (Vec::new(), Live::default());
        let mut defined: FxHashSet<Var> = target.params.iter().copied().collect();
        for block in target.body.descendants() {
            for statement in &block.statements {
                match statement {
                    Statement::Let(var, _, operands) => {
                        defined.insert(*var);
                        mentioned.extend_from_slice(operands);
                    }
                    Statement::Join(inner) => defined.extend(&inner.params),
                    _ => {}
                }
            }
            mentioned.extend_from_slice(block.end.operands());
            match &block.end {
                // A label inside the loop has nothing live at it yet.
                End::Jump(label, _) => live.add_all(&self.labels[label.index()]),
                End::Loop(inner, _) => defined.extend(&inner.params),
                _ => {}
            }
        }
        for var in mentioned.into_iter().filter(|var| !defined.contains(var)) {
            self.read(var, &mut live);
        }
        self.labels[target.label.index()] = live.clone();
        let inside = self.block(&mut target.body);
        let mut at_start = live.clone();
        target.params.iter().for_each(|&param| _ = self.read(param, &mut at_start));
        let start = self.narrow(&at_start, &inside, false);
        target.body.statements.splice(..0, start);
        live
    }

    /// Like the other steps, this turns `live` into what is live before the statement, and gives
    /// the statements that go after it.
    fn operation(
        &mut self,
        var: Var,
        op: &Op,
        operands: &[Var],
        live: &mut Live,
        before: &mut Vec<Statement>,
    ) -> Vec<Statement> {
        let (mut consumed, mut dying) = (Vars::new(), Vars::new());
        // The result is live for a moment, even if nothing uses it.
        dying.extend(self.read(var, live).then_some(var));
        for (index, &operand) in operands.iter().enumerate() {
            if op.consumes(index, |id, index| self.borrows[id.index()][index]) {
                consumed.push(operand);
            } else {
                dying.extend(self.read(operand, live).then_some(operand));
            }
        }
        let after = self.release_dying(&dying, live, false);
        live.remove(var);
        let is_stored = matches!(op, Op::Make { .. } | Op::MakeCell { .. } | Op::MakeList);
        if is_stored && self.faults.has(Fault::MissingIncrement) {
            consumed.retain(|operand| !live.contains(*operand));
        }
        if matches!(op, Op::MakeCell { .. }) && self.faults.has(Fault::CountedAfterEmpty) {
            let is_empty =
                |var: Var| self.layouts[self.variables[var.index()].layout].parts.total() == 0;
            for pair in operands.windows(2).filter(|pair| is_empty(pair[0])) {
                consumed.retain(|operand| *operand != pair[1] || !live.contains(*operand));
            }
        }
        self.consume(&consumed, live, before);
        after
    }

    fn branch(&mut self, on: Var, arms: &mut [&mut Block], live: &mut Live) -> Vec<Statement> {
        self.used[on.index()] = true;
        let onward = live.clone();
        let inside: Vec<Live> = arms.iter_mut().map(|arm| self.block(arm)).collect();
        inside.iter().for_each(|inside| live.add_all(inside));
        for (arm, inside) in arms.iter_mut().zip(&inside) {
            let may_leak = always_crashes(arm) || self.faults.has(Fault::MissingDecrement);
            let start = self.narrow(live, inside, may_leak);
            arm.statements.splice(..0, start);
        }
        self.narrow(live, &onward, false)
    }

    fn join(&mut self, target: &mut JoinPoint, live: &mut Live) -> Vec<Statement> {
        let after = self.define(&target.params, live);
        target.params.iter().for_each(|&param| live.remove(param));
        self.labels[target.label.index()] = std::mem::take(live);
        *live = self.block(&mut target.body);
        after
    }

    /// Releases the parameters that nothing uses.
    fn define(&mut self, params: &[Var], live: &Live) -> Vec<Statement> {
        let mut with_params = live.clone();
        let unused: Vars =
            params.iter().copied().filter(|&it| self.read(it, &mut with_params)).collect();
        self.release_dying(&unused, &mut with_params, false)
    }

    /// Notes a use. Gives whether it is the last one of a counted variable.
    fn read(&mut self, var: Var, live: &mut Live) -> bool {
        self.used[var.index()] = true;
        self.variables[var.index()].counted && live.insert(var)
    }

    fn owns(&self, var: Var, live: &Live) -> bool {
        !self.borrowed[var.index()] && !live.keeps_alive(self.variables, var)
    }

    /// Finds a reference for each operand: its own, at an owner's last use, or else a new one.
    fn consume(&mut self, operands: &[Var], live: &mut Live, retains: &mut Vec<Statement>) {
        let mut last_uses = Vars::new();
        for &operand in operands {
            if self.read(operand, live) {
                last_uses.push(operand);
            } else if self.variables[operand.index()].counted {
                retains.push(Statement::Retain(operand));
            }
        }
        for (owner, views) in self.live_views(&last_uses, live) {
            let retained = views.unwrap_or_else(|| vec![owner]);
            retains.extend(retained.into_iter().map(Statement::Retain));
        }
    }

    /// For each of some variables in `live` that die together: its live views, if it is an owner.
    fn live_views(&self, dying: &[Var], live: &mut Live) -> Vec<(Var, Option<Vec<Var>>)> {
        let owners: Vec<bool> = dying.iter().map(|&var| self.owns(var, live)).collect();
        dying.iter().rev().for_each(|&var| live.remove(var));
        let with_views =
            |(&var, owns): (&Var, bool)| (var, owns.then(|| live.views_of(self.variables, var)));
        let found = dying.iter().zip(owners).map(with_views).collect();
        dying.iter().for_each(|&var| _ = live.insert(var));
        found
    }

    /// The statements that lead from one live set to a smaller one.
    fn narrow(&mut self, from: &Live, to: &Live, may_leak: bool) -> Vec<Statement> {
        let dying: Vars = from.iter().filter(|&var| !to.contains(var)).collect();
        if dying.is_empty() {
            Vec::new()
        } else {
            self.release_dying(&dying, &mut from.clone(), may_leak)
        }
    }

    /// Releases the owners among some variables in `live` that die together.
    fn release_dying(&mut self, dying: &[Var], live: &mut Live, may_leak: bool) -> Vec<Statement> {
        let mut statements = Vec::new();
        for (var, views) in self.live_views(dying, live) {
            match views {
                Some(views) if !(may_leak && views.is_empty()) => {
                    self.release(var, views, &mut statements);
                }
                _ => {}
            }
        }
        statements
    }

    fn release(&mut self, owner: Var, mut views: Vec<Var>, statements: &mut Vec<Statement>) {
        if let Some(position) = views.iter().position(|&view| view == owner) {
            views.remove(position);
            return statements.extend(views.into_iter().map(Statement::Retain));
        }
        let Some((variant, mut groups)) = self.views_by_field(owner, &views) else {
            statements.extend(views.into_iter().map(Statement::Retain));
            return statements.push(Statement::Release(owner));
        };
        // A field that was read twice has two views, and just one of them can take it over.
        let grouped: FxHashSet<Var> =
            groups.iter().flat_map(|it| it.views.iter().copied()).collect();
        statements
            .extend(views.into_iter().filter(|it| !grouped.contains(it)).map(Statement::Retain));
        for group in groups.iter_mut().filter(|group| group.owner.is_none()) {
            let index = group.index;
            let layout = self.layouts.fields(self.variables[owner.index()].layout, variant);
            let view = Some(View { of: owner, kind: ViewKind::Field { variant, index } });
            let var = Var(self.variables.len() as u32);
            let layout = layout[index as usize].layout;
            self.variables.push(Variable { name: None, layout, counted: true, view });
            statements.push(Statement::Let(var, Op::Field { variant, index }, smallvec![owner]));
            group.owner = Some(var);
        }
        let fields: Vars = groups.iter().filter_map(|group| group.owner).collect();
        statements.push(Statement::Split { whole: owner, fields: fields.clone() });
        for (field, group) in fields.into_iter().zip(groups) {
            with_stack(|| self.release(field, group.views, statements));
        }
    }

    /// Sorts the live views of an unboxed value by their fields, if it pays to split it.
    fn views_by_field(&self, owner: Var, views: &[Var]) -> Option<(u32, Vec<FieldViews>)> {
        let child_towards = |view: Var| {
            let mut path = std::iter::once(view).chain(ancestors(self.variables, view));
            path.find_map(|var| match self.variables[var.index()].view? {
                View { of, kind: ViewKind::Field { variant, index } } if of == owner => {
                    Some((var, variant, index))
                }
                _ => None,
            })
        };
        let (_, variant, _) = child_towards(*views.first()?)?;
        let fields = self.layouts.fields(self.variables[owner.index()].layout, variant);
        let counted =
            (0..).zip(fields).filter(|(_, field)| self.layouts.has_references(field.layout));
        let mut groups: Vec<_> = counted
            .map(|(index, _)| FieldViews { index, owner: None, views: Vec::new() })
            .collect();
        for &view in views {
            let (child, _, index) = child_towards(view).filter(|child| child.1 == variant)?;
            let group = groups.iter_mut().find(|group| group.index == index)?;
            if *group.owner.get_or_insert(child) == child {
                group.views.push(view);
            }
        }
        let released = groups.iter().filter(|group| group.owner.is_none()).count();
        (released <= MAX_RELEASED_FIELDS).then_some((variant, groups))
    }
}

/// A field with references, the view of it that takes them over, and the live views within that.
struct FieldViews {
    index: u32,
    owner: Option<Var>,
    views: Vec<Var>,
}

/// The heap is thrown away after a crash, so such a block need not tidy up.
fn always_crashes(block: &Block) -> bool {
    let is_straight = |statement: &Statement| {
        !matches!(statement, Statement::If(..) | Statement::Switch(..) | Statement::Join(_))
    };
    matches!(block.end, End::Crash(_) | End::Unreachable)
        && block.statements.iter().all(is_straight)
}
