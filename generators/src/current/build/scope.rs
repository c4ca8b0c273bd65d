//! The names in reach, and the statements that wait to be put before the expression under way.

use std::sync::Arc;

use rocsmith_syntax::Name;
use rocsmith_syntax::current::ast::*;

use super::ty::{Con, Ty};
use super::world::{Bound, Callee, Head};
use super::{Builder, Goal};
use crate::current::quote::{binder, define, perform, quote_statements};
use crate::feature::Feature;
use crate::names::Names;

/// Of one top-level definition.
#[derive(Default)]
pub(super) struct Scope {
    pub locals: Vec<Local>,
    /// Of the innermost block.
    pub statements: Vec<Statement>,
    /// An expression for each type variable, so that every goal can be met.
    pub supplies: Vec<(Name, Expr)>,
    pub bounds: Vec<Bound>,
    /// The type variables that a local annotation has named.
    pub written_vars: Vec<Name>,
    pub frame: Frame,
    /// Whether a value was used whose type inference may not know yet.
    pub is_loose: bool,
    /// Whether an enclosing function has its type inferred.
    pub is_inferred: bool,
    /// Whether the code under way never runs.
    pub is_dead: bool,
    pub in_string: bool,
    pub loop_depth: usize,
    pub leaf_depth: usize,
    /// The argument that Roc does not know while it compiles.
    pub unseen: Option<Name>,
    names: Names,
}

/// Of the innermost function.
#[derive(Clone, Default)]
pub(super) struct Frame {
    /// The type that `return` takes.
    pub result: Option<Ty>,
    pub in_loop: bool,
    /// The locals from here on are its own, and those from `assignable` on may be assigned.
    pub first_local: usize,
    pub assignable: usize,
}

pub(super) struct Local {
    pub head: Arc<Head>,
    pub is_owed: bool,
    pub is_var: bool,
}

/// Where a block began.
pub(super) struct Opening {
    first_local: usize,
    outer: Vec<Statement>,
}

impl Builder<'_, '_> {
    pub(super) fn fresh(&mut self, word: &str) -> Name {
        self.scope.names.fresh(word)
    }

    /// A name that hints at the type.
    pub(super) fn name_for(&mut self, ty: &Ty) -> Name {
        let words: &[&str] = match (&ty.con, ty.name()) {
            _ if ty.number().is_some() => &["n", "k", "m", "count"],
            (_, "Str") => &["text", "word"],
            (_, "Bool") => &["flag", "ok"],
            (_, "List" | "Iter" | "Set" | "Range") => &["items", "xs"],
            (_, "Try") => &["outcome"],
            (Con::Function, _) => &["f", "g", "step"],
            (Con::Record, _) => &["rec", "info"],
            (Con::Tuple, _) => &["pair"],
            (Con::Union, _) => &["state", "choice"],
            _ => &["x", "y", "item"],
        };
        self.scope.names.next_of(words)
    }

    pub(super) fn bind_head(&mut self, head: Head) -> &mut Local {
        self.scope.locals.push(Local { head: Arc::new(head), is_owed: true, is_var: false });
        self.scope.locals.last_mut().expect("one was just added")
    }

    pub(super) fn bind(&mut self, name: &Name, ty: &Ty, is_loose: bool) -> &mut Local {
        let head = Head::new(Callee::Name(name.clone()), ty.clone(), Feature::Variable);
        self.bind_head(Head { is_loose, ..head })
    }

    pub(super) fn is_bound(&self, name: &Name) -> bool {
        self.scope.locals.iter().any(|local| local.head.name() == name)
    }

    pub(super) fn emit(&mut self, statement: Statement) {
        self.lines += match &statement.kind {
            StatementKind::Define { annotation: Some(_), .. } => 2,
            _ => 1,
        };
        self.scope.statements.push(statement);
    }

    pub(super) fn emit_quoted(&mut self, text: &str, parts: impl IntoIterator<Item = Expr>) {
        quote_statements(text, parts).into_iter().for_each(|statement| self.emit(statement));
    }

    pub(super) fn open(&mut self) -> Opening {
        let outer = std::mem::take(&mut self.scope.statements);
        Opening { first_local: self.scope.locals.len(), outer }
    }

    /// The block that ends in `value`, into which what the block still owes is mixed if it can be.
    pub(super) fn close(&mut self, opening: Opening, ty: &Ty, value: Expr) -> Expr {
        let value = self.settle(opening.first_local, ty, value);
        self.close_as_is(opening, Some(value))
    }

    pub(super) fn close_as_is(&mut self, opening: Opening, value: Option<Expr>) -> Expr {
        self.scope.locals.truncate(opening.first_local);
        let mut statements = std::mem::replace(&mut self.scope.statements, opening.outer);
        match value {
            None if statements.is_empty() => return ExprKind::Record(Record::default()).into(),
            None => {}
            Some(value) if statements.is_empty() => return value,
            Some(value) => statements.push(perform(value)),
        }
        self.lines += 2;
        ExprKind::Block(statements).into()
    }

    /// An expression with a block of its own for the statements that it needs.
    pub(super) fn enclosed(&mut self, goal: &Goal) -> Expr {
        let opening = self.open();
        let value = self.expr(goal);
        self.close(opening, &goal.ty, value)
    }

    /// What `build` gives, and whether its type is loose.
    pub(super) fn tracking<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> (T, bool) {
        let outer = std::mem::take(&mut self.scope.is_loose);
        let built = build(self);
        (built, std::mem::replace(&mut self.scope.is_loose, outer))
    }

    /// An expression that fixes its own type, and whether that is loose.
    pub(super) fn subject(&mut self, ty: &Ty, budget: usize) -> (Expr, bool) {
        self.tracking(|this| this.expr(&Goal::unknown(ty, budget)))
    }

    /// Binds the value to an annotated name.
    pub(super) fn pin(&mut self, ty: &Ty, value: Expr) -> Expr {
        let (name, annotation) = (self.name_for(ty), self.annotation(ty));
        self.emit(define(Some(annotation), binder(&name), value));
        self.bind(&name, ty, false).is_owed = false;
        Expr::name(name)
    }

    /// For what can only be built where the type is known.
    pub(super) fn pinned(
        &mut self,
        goal: &Goal,
        build: impl FnOnce(&mut Self, &Goal) -> Expr,
    ) -> Expr {
        if goal.is_known() {
            return build(self, goal);
        }
        let (value, _) = self.tracking(|this| build(this, &goal.fixed()));
        self.pin(&goal.ty, value)
    }

    /// Builds a top-level definition in the middle of another.
    pub(super) fn at_top_level<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::take(&mut self.scope);
        self.nesting += 1;
        let built = build(self);
        self.nesting -= 1;
        self.scope = outer;
        built
    }

    pub(super) fn add_statement(&mut self, statement: Statement) {
        self.lines += 2;
        self.statements.push(statement);
    }

    /// The name of a fixed definition, which is added when it is first needed.
    pub(super) fn helper(&mut self, name: &str, text: &str) -> Expr {
        if !self.helpers.iter().any(|it| it == name) {
            self.helpers.push(name.into());
            quote_statements(text, []).into_iter().for_each(|it| self.add_statement(it));
        }
        Expr::name(name)
    }
}
