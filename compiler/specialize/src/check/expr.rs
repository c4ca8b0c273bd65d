//! Checks expressions and patterns: their types, and that each variable is bound once and used in
//! its scope.

use rocsmith_syntax::limits::with_stack;

use super::{Checked, primitive, problem, same};
use crate::stage::{Action, SetView, Stage};
use crate::tree::VariableId;
use crate::tree::{Branch, Expr, ExprKind, Pattern, ProcedureId, Program, Type, TypeId};

pub(super) struct Checker<'a, S: Stage> {
    stage: &'a S,
    tree: &'a Program<S::Op, S::Set>,
    ever_bound: Vec<bool>,
    visible: Vec<bool>,
    /// The visible variables, innermost last.
    scope: Vec<VariableId>,
    /// What `return` must be given.
    result: TypeId,
}

impl<'a, S: Stage> Checker<'a, S> {
    pub(super) fn new(stage: &'a S) -> Self {
        let tree = stage.tree();
        let none = vec![false; tree.variables.len()];
        let (ever_bound, visible) = (none.clone(), none);
        Self { stage, tree, ever_bound, visible, scope: Vec::new(), result: TypeId(0) }
    }

    pub(super) fn procedure(&mut self, id: ProcedureId) -> Checked {
        let procedure = self.tree.procedure(id);
        let outer = std::mem::replace(&mut self.result, procedure.body.ty);
        self.scoped(|this| {
            this.stage.siblings(id).iter().for_each(|sibling| this.reveal(sibling.0));
            procedure.captures.iter().chain(&procedure.params).try_for_each(|&v| this.bind(v))?;
            this.expr(&procedure.body)
        })?;
        self.result = outer;
        Ok(())
    }

    fn scoped(&mut self, check: impl FnOnce(&mut Self) -> Checked) -> Checked {
        let depth = self.scope.len();
        check(self)?;
        self.scope.drain(depth..).for_each(|variable| self.visible[variable.0 as usize] = false);
        Ok(())
    }

    fn reveal(&mut self, variable: VariableId) {
        if !std::mem::replace(&mut self.visible[variable.0 as usize], true) {
            self.scope.push(variable);
        }
    }

    fn bind(&mut self, variable: VariableId) -> Checked {
        if std::mem::replace(&mut self.ever_bound[variable.0 as usize], true) {
            return problem(format!("`{}` is bound twice", self.tree.variable(variable).name), &[]);
        }
        self.reveal(variable);
        Ok(())
    }

    fn typed(&mut self, what: &str, expected: TypeId, expr: &Expr<S::Op>) -> Checked {
        self.expr(expr)?;
        same(what, expected, expr.ty)
    }

    fn condition(&mut self, expr: &Expr<S::Op>) -> Checked {
        self.expr(expr)?;
        match self.tree.ty(expr.ty) {
            Type::Bool => Ok(()),
            _ => problem("a condition is not a Bool", &[expr.ty]),
        }
    }

    fn operands(&mut self, operands: &[Expr<S::Op>]) -> Checked<Vec<TypeId>> {
        operands.iter().map(|operand| self.expr(operand).map(|()| operand.ty)).collect()
    }

    fn expr(&mut self, expr: &Expr<S::Op>) -> Checked {
        let (ty, tree) = (expr.ty, self.tree);
        with_stack(|| match (&expr.kind, tree.ty(ty)) {
            (ExprKind::Number(bits), _) => self.number(*bits, ty),
            (ExprKind::Str(_), Type::Str) | (ExprKind::Bool(_), Type::Bool) => Ok(()),
            (ExprKind::Variable(id), _) => {
                let variable = tree.variable(*id);
                if !self.visible[id.0 as usize] {
                    return problem(format!("`{}` is used outside its scope", variable.name), &[]);
                }
                same(format_args!("`{}`", variable.name), variable.ty, ty)
            }
            (ExprKind::Op(op, operands), _) => {
                let types = self.operands(operands)?;
                match self.stage.action(op, operands, ty) {
                    Some(action) => self.action(action, &types, ty),
                    None => problem("a closure is made or called at a type without it", &[ty]),
                }
            }
            (ExprKind::Primitive(op, args), _) => {
                primitive::check(&tree.types, *op, &self.operands(args)?, ty)
            }
            (ExprKind::List(elements), Type::List(element)) => {
                elements.iter().try_for_each(|it| self.typed("an element", *element, it))
            }
            (ExprKind::Struct(fields), Type::Struct(declared))
                if fields.len() == declared.len() =>
            {
                self.fields(ty, fields)
            }
            (ExprKind::Field(record, index), _) => {
                self.expr(record)?;
                same("a field", self.field(record.ty, *index)?, ty)
            }
            (ExprKind::Update(record, fields), Type::Struct(_)) => {
                self.typed("an updated record", ty, record)?;
                self.fields(ty, fields)
            }
            (ExprKind::Tag(index, payloads), _) => {
                let mut pairs = self.payloads(ty, *index, payloads.len())?.iter().zip(payloads);
                pairs.try_for_each(|(&declared, it)| self.typed("a payload", declared, it))
            }
            (ExprKind::If { condition, then, otherwise }, _) => {
                self.condition(condition)?;
                self.typed("a branch of an `if`", ty, then)?;
                self.typed("a branch of an `if`", ty, otherwise)
            }
            (ExprKind::When { subject, branches }, _) => {
                self.expr(subject)?;
                branches.iter().try_for_each(|it| self.scoped(|s| s.branch(it, subject.ty, ty)))
            }
            (ExprKind::Block { lets, result }, _) => self.scoped(|this| {
                for (pattern, value) in lets {
                    this.expr(value)?;
                    this.bindings(pattern, value.ty)?.into_iter().try_for_each(|v| this.bind(v))?;
                }
                this.typed("the result of a block", ty, result)
            }),
            (ExprKind::Return(value), _) => self.typed("a returned value", self.result, value),
            (ExprKind::Crash(message), _) if matches!(tree.ty(message.ty), Type::Str) => {
                self.expr(message)
            }
            (ExprKind::Crash(message), _) => problem("a crash has no message", &[message.ty]),
            _ => problem("a literal does not fit its type", &[ty]),
        })
    }

    fn action(&mut self, action: Action, operands: &[TypeId], ty: TypeId) -> Checked {
        match action {
            Action::Call(id) => self.used_at(id, &[operands, &[ty]].concat()),
            Action::Pack(id) => self.closure(id, operands, ty),
            Action::Lambda(id) => self.closure(id, &[], ty).and_then(|()| self.procedure(id)),
            Action::CallClosure => {
                let Some((&callee, args)) = operands.split_first() else {
                    return problem("a call has no callee", &[]);
                };
                match self.tree.ty(callee) {
                    Type::Function { params, result, .. } if params.len() == args.len() => {
                        params
                            .iter()
                            .zip(args)
                            .try_for_each(|(&p, &a)| same("an argument", p, a))?;
                        same("the result of a call", *result, ty)
                    }
                    _ => {
                        problem(format!("this is called with {} arguments", args.len()), &[callee])
                    }
                }
            }
        }
    }

    fn used_at(&self, id: ProcedureId, used: &[TypeId]) -> Checked {
        let procedure = self.tree.procedure(id);
        let (name, declared) = (&procedure.name, self.tree.signature(procedure));
        if declared.len() != used.len() {
            let (takes, given) = (declared.len() - 1, used.len() - 1);
            return problem(format!("`{name}` takes {takes} values, and is given {given}"), &[]);
        }
        if self.stage.admits(&declared, used) {
            return Ok(());
        }
        let what = format!("an input or the result of `{name}`");
        declared.iter().zip(used).try_for_each(|(&declared, &used)| same(&what, declared, used))
    }

    fn closure(&self, id: ProcedureId, captures: &[TypeId], ty: TypeId) -> Checked {
        let procedure = self.tree.procedure(id);
        let name = &procedure.name;
        let Type::Function { params, result, set } = self.tree.ty(ty) else {
            return problem(format!("the closure `{name}` is not a function"), &[ty]);
        };
        if params.len() != procedure.params.len() {
            return problem(format!("`{name}` has another number of parameters"), &[ty]);
        }
        self.used_at(id, &[captures, params, &[*result]].concat())?;
        let view = S::view(set);
        let is_it = |(member, listed): (_, Option<&[TypeId]>)| {
            member == id && listed.is_none_or(|listed| listed == captures)
        };
        if matches!(view, SetView::Unknown | SetView::Erased) || view.members().any(is_it) {
            return Ok(());
        }
        problem(format!("`{name}`, with its captures, is missing from its own set"), &[ty])
    }

    fn number(&self, bits: u128, ty: TypeId) -> Checked {
        match self.tree.ty(ty) {
            Type::Number(number) if 128 - bits.leading_zeros() <= number.bits() => Ok(()),
            _ => problem(format!("the number {bits:#x} does not fit its type"), &[ty]),
        }
    }

    fn field(&self, record: TypeId, index: u32) -> Checked<TypeId> {
        match self.tree.ty(record) {
            Type::Struct(fields) if (index as usize) < fields.len() => Ok(fields[index as usize].1),
            _ => problem(format!("there is no field {index}"), &[record]),
        }
    }

    fn fields(&mut self, record: TypeId, fields: &[(u32, Expr<S::Op>)]) -> Checked {
        let mut indices: Vec<u32> = fields.iter().map(|field| field.0).collect();
        indices.sort_unstable();
        if !indices.is_sorted_by(|a, b| a < b) {
            return problem("a field is given twice", &[record]);
        }
        fields.iter().try_for_each(|(at, it)| self.typed("a field", self.field(record, *at)?, it))
    }

    fn payloads(&self, union: TypeId, index: u32, count: usize) -> Checked<&'a [TypeId]> {
        if let Type::Union(tags) = self.tree.ty(union)
            && let Some((_, payloads)) = tags.get(index as usize)
            && payloads.len() == count
        {
            return Ok(payloads);
        }
        problem(format!("there is no tag {index} with {count} payloads"), &[union])
    }

    fn branch(&mut self, branch: &Branch<S::Op>, subject: TypeId, ty: TypeId) -> Checked {
        let Some((first, others)) = branch.patterns.split_first() else {
            return problem("a branch has no pattern", &[]);
        };
        let bound = self.bindings(first, subject)?;
        for other in others {
            if self.bindings(other, subject)? != bound {
                return problem("the alternatives of a branch bind different variables", &[]);
            }
        }
        bound.into_iter().try_for_each(|variable| self.bind(variable))?;
        branch.guard.iter().try_for_each(|guard| self.condition(guard))?;
        self.typed("a branch of a `when`", ty, &branch.body)
    }

    /// Checks a pattern, and gives its variables in order.
    fn bindings(&self, pattern: &Pattern, ty: TypeId) -> Checked<Vec<VariableId>> {
        let (mut bound, mut pending) = (Vec::new(), vec![(pattern, ty)]);
        while let Some((pattern, ty)) = pending.pop() {
            match (pattern, self.tree.ty(ty)) {
                (Pattern::Wildcard, _) | (Pattern::Str(_), Type::Str) => {}
                (Pattern::Number(bits), _) => self.number(*bits, ty)?,
                (Pattern::Bind(id, inner), _) => {
                    let variable = self.tree.variable(*id);
                    same(format_args!("`{}`", variable.name), ty, variable.ty)?;
                    bound.push(*id);
                    pending.extend(inner.as_deref().map(|inner| (inner, ty)));
                }
                (Pattern::Tag(index, payloads), _) => {
                    let types = self.payloads(ty, *index, payloads.len())?;
                    pending.extend(payloads.iter().zip(types.iter().copied()));
                }
                (Pattern::Struct(fields), Type::Struct(_)) => {
                    for (index, field) in fields {
                        pending.push((field, self.field(ty, *index)?));
                    }
                }
                (Pattern::List { before, rest, after }, Type::List(element)) => {
                    pending.extend(before.iter().chain(after).map(|it| (it, *element)));
                    pending.extend(rest.as_deref().map(|rest| (rest, ty)));
                }
                _ => return problem("a pattern does not fit its type", &[ty]),
            }
        }
        bound.sort_unstable();
        Ok(bound)
    }
}
