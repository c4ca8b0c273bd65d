//! Scopes: what has a name at the point being generated, and the block that it is in.
//!
//! Any construct may add statements to the innermost open block. Evaluation is pure, so that keeps
//! the program valid, and it keeps lines short.

use std::rc::Rc;

use rocsmith_syntax::Name;
use rocsmith_syntax::ast::{Annotation, Expr, ExprKind, Pattern, Statement, StatementKind};

use super::{Builder, Context, Goal};
use crate::feature::Feature;
use crate::model::{Class, Con, Head, Ty, VarId};
use crate::names::Names;

/// The state of one top-level definition.
#[derive(Default)]
pub(super) struct Scope {
    pub(super) locals: Vec<Rc<Head>>,
    /// The type variables that values can be had of. Each needs only those before it.
    pub(super) known: Vec<VarId>,
    blocks: Vec<Vec<Statement>>,
    pub(super) names: Names,
    pub(super) type_names: Names,
    /// The result type of the innermost function, and the index of its first local.
    pub(super) function: Option<(Ty, usize)>,
    /// How many goals with no budget are under way.
    pub(super) leaf_depth: usize,
    /// How many loops are around this point.
    pub(super) loops: u32,
    /// A rough count of the steps that the definition takes.
    pub(super) cost: usize,
    /// The head that the last finished use started from.
    pub(super) last_used: Option<Rc<Head>>,
}

/// A block that is open.
#[must_use]
pub(super) struct Open {
    locals: usize,
    known: usize,
}

impl Builder<'_, '_> {
    pub(super) fn open(&mut self) -> Open {
        self.scope.blocks.push(Vec::new());
        Open { locals: self.scope.locals.len(), known: self.scope.known.len() }
    }

    /// Ends a block with `result`, into which goes what the block still owes.
    pub(super) fn close(&mut self, open: Open, ty: &Ty, result: Expr) -> Expr {
        self.plant_flaw_at_times();
        let result = self.settle(open.locals, ty, result);
        self.close_as_is(open, result)
    }

    pub(super) fn close_as_is(&mut self, open: Open, result: Expr) -> Expr {
        self.scope.locals.truncate(open.locals);
        self.scope.known.truncate(open.known);
        Expr::block(self.scope.blocks.pop().expect("a block is open"), result)
    }

    /// An expression in a block of its own.
    pub(super) fn block(&mut self, goal: &Goal) -> Expr {
        let open = self.open();
        let result = self.expr(goal);
        self.close(open, &goal.ty, result)
    }

    /// Runs `generate` with no locals in scope.
    pub(super) fn at_top_level<T>(&mut self, generate: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::take(&mut self.scope);
        self.nesting += 1;
        let result = generate(self);
        self.nesting -= 1;
        self.scope = outer;
        result
    }

    /// Adds a statement to the innermost block, or to the module if none is open.
    pub(super) fn emit(&mut self, statement: impl Into<Statement>) {
        let statement = statement.into();
        self.lines += match &statement.kind {
            StatementKind::Define { annotation, body, .. } => {
                1 + usize::from(annotation.is_some()) + usize::from(is_tall(body))
            }
            StatementKind::Ability { members, .. } => 1 + members.len(),
            _ => 1,
        };
        self.scope.blocks.last_mut().unwrap_or(&mut self.statements).push(statement);
    }

    pub(super) fn define(&mut self, name: &Name, annotation: Option<Annotation>, body: Expr) {
        self.emit(Statement::define(name.clone(), annotation, body));
    }

    pub(super) fn destructure(&mut self, pattern: Pattern, body: Expr) {
        self.emit(StatementKind::Define { annotation: None, pattern, body });
    }

    /// A new local name that suggests `ty`.
    pub(super) fn local_name(&mut self, ty: &Ty) -> Name {
        let words: &[&str] = match ty.con {
            _ if self.world.class(ty) != Class::Any => &["n", "m", "k"],
            Con::Bool => &["flag"],
            Con::Str => &["text", "word"],
            Con::List => &["items"],
            Con::Box => &["boxed"],
            Con::Dict | Con::Set => &["table"],
            Con::Tuple => &["parts"],
            Con::Record(_) => &["fields"],
            Con::Union(_) => &["choice"],
            Con::Function => &["f", "g", "h"],
            Con::Named(id) => {
                let word = self.world[id].name.trim_end_matches(char::is_numeric).to_lowercase();
                return self.scope.names.fresh(&word);
            }
            _ => &["x", "y", "z"],
        };
        self.scope.names.next_of(words)
    }

    /// Brings a head into scope.
    pub(super) fn introduce(&mut self, head: Rc<Head>) {
        let teaches = head.ty.vars().iter().any(|var| !self.scope.known.contains(var));
        self.scope.locals.push(head);
        if teaches {
            self.learn(&[]);
        }
    }

    /// Finds out which type variables values can now be had of.
    pub(super) fn learn(&mut self, wanted: &[VarId]) {
        let plain = self.scope.locals.iter().filter(|head| head.is_plain());
        let given: Vec<Ty> = plain.map(|head| head.ty.clone()).collect();
        self.world.learn(&given, wanted, &mut self.scope.known);
    }

    /// Brings a variable into scope, which is owed.
    pub(super) fn bind(&mut self, name: &Name, ty: &Ty) -> Rc<Head> {
        let head = Rc::new(Head::new(&self.world, name.clone(), ty.clone()));
        head.owed.set(usize::from(!ty.is_unit()));
        self.introduce(head.clone());
        head
    }

    /// Defines a variable as `value`, which fixes its own type.
    pub(super) fn let_bind(&mut self, ty: &Ty, value: Expr) -> Rc<Head> {
        let name = self.named(ty, value);
        self.bind(&name, ty)
    }

    /// A name for `value` that nothing else will use, unless it is a local's name already.
    pub(super) fn named(&mut self, ty: &Ty, value: Expr) -> Name {
        match &value.kind {
            ExprKind::Var(path) if self.scope.names.contains(&path.name) => path.name.clone(),
            _ => self.renamed(ty, value),
        }
    }

    pub(super) fn renamed(&mut self, ty: &Ty, value: Expr) -> Name {
        let name = self.local_name(ty);
        self.define(&name, None, value);
        name
    }

    /// Meets `goal` with an expression that does not fix its own type, by pinning it if need be.
    pub(super) fn in_context(
        &mut self,
        goal: &Goal,
        needs_context: bool,
        generate: impl FnOnce(&mut Self, &Goal) -> Expr,
    ) -> Expr {
        if goal.context == Context::Known || !needs_context {
            return generate(self, goal);
        }
        let value = generate(self, &Goal::known(&goal.ty, goal.budget));
        self.pin(&goal.ty, value)
    }

    pub(super) fn pin(&mut self, ty: &Ty, value: Expr) -> Expr {
        let name = self.local_name(ty);
        let annotation = self.full_annotation(ty, &[]);
        self.define(&name, Some(annotation), value);
        Expr::var(&name)
    }

    /// An expression that is short enough to stand inside another.
    pub(super) fn operand(&mut self, goal: &Goal) -> Expr {
        let value = self.expr(goal);
        self.shortened(&goal.ty, value)
    }

    pub(super) fn shortened(&mut self, ty: &Ty, value: Expr) -> Expr {
        // A lambda that gets a name is generalized, so some must stay where they are.
        let stays = matches!(value.kind, ExprKind::Lambda(..)) && self.choices.chance(50);
        if !stays && (is_tall(&value) || node_count(&value) > 14) {
            Expr::var(self.renamed(ty, value))
        } else {
            value
        }
    }

    /// A function whose `body` is generated with the parameters in scope.
    pub(super) fn function(
        &mut self,
        result: &Ty,
        params: impl FnOnce(&mut Self) -> Vec<Pattern>,
        body: impl FnOnce(&mut Self) -> Expr,
    ) -> Expr {
        self.function_as_is(result, |this, first_local| {
            let params = params(this);
            this.learn(&result.vars());
            let body = body(this);
            this.plant_flaw_at_times();
            (params, this.settle(first_local, result, body))
        })
    }

    /// The same, with nothing mixed into the result. `generate` is given its first local's index.
    pub(super) fn function_as_is(
        &mut self,
        result: &Ty,
        generate: impl FnOnce(&mut Self, usize) -> (Vec<Pattern>, Expr),
    ) -> Expr {
        let open = self.open();
        let outer = self.scope.function.replace((result.clone(), open.locals));
        let (params, body) = generate(self, open.locals);
        self.scope.function = outer;
        let body = self.mark(Feature::Lambda, body);
        Expr::lambda(params, self.close_as_is(open, body))
    }

    pub(super) fn is_buildable(&self, ty: &Ty) -> bool {
        self.world.is_buildable(ty, &self.scope.known)
    }
}

/// Whether an expression takes several lines.
pub(super) fn is_tall(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Block(..) | ExprKind::When(..))
        || expr.children().into_iter().any(is_tall)
}

pub(super) fn node_count(expr: &Expr) -> usize {
    1 + expr.children().into_iter().map(node_count).sum::<usize>()
}
