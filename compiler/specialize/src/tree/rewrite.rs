//! Copies an expression from one IR to the next, so that a pass spells out only what it changes.

use rocsmith_syntax::limits::with_stack;

use super::{Branch, Expr, ExprKind, Pattern, Procedure, TypeId, VariableId};

pub(crate) trait Rewrite {
    type From;
    type To;

    /// Rewrites an operation whose type has become `ty`.
    fn op(
        &mut self,
        op: &Self::From,
        operands: &[Expr<Self::From>],
        ty: TypeId,
    ) -> ExprKind<Self::To>;

    fn ty(&mut self, ty: TypeId) -> TypeId {
        ty
    }

    /// The copy of a variable, where it is bound.
    fn variable(&mut self, variable: VariableId) -> VariableId {
        variable
    }

    fn mention(&mut self, variable: VariableId) -> ExprKind<Self::To> {
        ExprKind::Variable(self.variable(variable))
    }

    fn procedure(&mut self, procedure: &Procedure<Self::From>) -> Procedure<Self::To> {
        Procedure {
            name: procedure.name.clone(),
            source: procedure.source,
            origin: procedure.origin,
            captures: procedure.captures.iter().map(|&capture| self.variable(capture)).collect(),
            params: procedure.params.iter().map(|&param| self.variable(param)).collect(),
            body: self.expr(&procedure.body),
        }
    }

    fn expr(&mut self, expr: &Expr<Self::From>) -> Expr<Self::To> {
        let ty = self.ty(expr.ty);
        let kind = match &expr.kind {
            ExprKind::Number(bits) => ExprKind::Number(*bits),
            ExprKind::Str(text) => ExprKind::Str(text.clone()),
            ExprKind::Bool(value) => ExprKind::Bool(*value),
            ExprKind::Variable(variable) => self.mention(*variable),
            ExprKind::Op(op, operands) => self.op(op, operands, ty),
            ExprKind::Primitive(op, args) => ExprKind::Primitive(*op, self.exprs(args)),
            ExprKind::List(elements) => ExprKind::List(self.exprs(elements)),
            ExprKind::Struct(fields) => ExprKind::Struct(self.fields(fields)),
            ExprKind::Field(record, index) => ExprKind::Field(self.boxed(record), *index),
            ExprKind::Update(record, fields) => {
                ExprKind::Update(self.boxed(record), self.fields(fields))
            }
            ExprKind::Tag(index, payloads) => ExprKind::Tag(*index, self.exprs(payloads)),
            ExprKind::If { condition, then, otherwise } => ExprKind::If {
                condition: self.boxed(condition),
                then: self.boxed(then),
                otherwise: self.boxed(otherwise),
            },
            ExprKind::When { subject, branches } => ExprKind::When {
                subject: self.boxed(subject),
                branches: with_stack(|| {
                    branches.iter().map(|branch| self.branch(branch)).collect()
                }),
            },
            ExprKind::Block { lets, result } => ExprKind::Block {
                lets: with_stack(|| {
                    lets.iter().map(|(p, e)| (self.pattern(p), self.expr(e))).collect()
                }),
                result: self.boxed(result),
            },
            ExprKind::Return(value) => ExprKind::Return(self.boxed(value)),
            ExprKind::Crash(message) => ExprKind::Crash(self.boxed(message)),
        };
        Expr { ty, kind }
    }

    fn boxed(&mut self, expr: &Expr<Self::From>) -> Box<Expr<Self::To>> {
        with_stack(|| Box::new(self.expr(expr)))
    }

    fn exprs(&mut self, exprs: &[Expr<Self::From>]) -> Vec<Expr<Self::To>> {
        with_stack(|| exprs.iter().map(|expr| self.expr(expr)).collect())
    }

    fn fields(&mut self, fields: &[(u32, Expr<Self::From>)]) -> Vec<(u32, Expr<Self::To>)> {
        with_stack(|| fields.iter().map(|(index, field)| (*index, self.expr(field))).collect())
    }

    fn branch(&mut self, branch: &Branch<Self::From>) -> Branch<Self::To> {
        Branch {
            patterns: self.patterns(&branch.patterns),
            guard: branch.guard.as_ref().map(|guard| self.expr(guard)),
            body: self.expr(&branch.body),
        }
    }

    fn patterns(&mut self, patterns: &[Pattern]) -> Vec<Pattern> {
        patterns.iter().map(|pattern| self.pattern(pattern)).collect()
    }

    fn pattern(&mut self, pattern: &Pattern) -> Pattern {
        with_stack(|| match pattern {
            Pattern::Wildcard | Pattern::Number(_) | Pattern::Str(_) => pattern.clone(),
            Pattern::Bind(variable, inner) => Pattern::Bind(
                self.variable(*variable),
                inner.as_ref().map(|inner| Box::new(self.pattern(inner))),
            ),
            Pattern::Tag(index, payloads) => Pattern::Tag(*index, self.patterns(payloads)),
            Pattern::Struct(fields) => Pattern::Struct(
                fields.iter().map(|(index, field)| (*index, self.pattern(field))).collect(),
            ),
            Pattern::List { before, rest, after } => Pattern::List {
                before: self.patterns(before),
                rest: rest.as_ref().map(|rest| Box::new(self.pattern(rest))),
                after: self.patterns(after),
            },
        })
    }
}
