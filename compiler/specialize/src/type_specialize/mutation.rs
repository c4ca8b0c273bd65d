//! Lowers reassignment and loops, which no later stage has.
//!
//! Each assignment makes a new variable. A branch that assigns gives the new values along with its
//! own, in a tuple. A loop is a local function of the variables that it assigns, which calls itself
//! last and which `break` returns from.

use rocsmith_solve::types::{Label, RowKind};
use rocsmith_syntax::Name;
use rocsmith_syntax::limits::with_stack;
use rocsmith_syntax::resolved::{self, ExprKind as Written, LocalId, NodeId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Result;
use super::expr::after;
use super::job::{Local, Specializer};
use crate::graph::GraphId;
use crate::specialized::{Branch, Expr, ExprKind, Lambda, Pattern, Statement, VariableId};

/// The tags of a loop's result, if it has a `return`.
const DONE: u32 = 0;
const RETURNED: u32 = 1;

#[derive(Default)]
pub(super) struct Mutation {
    /// The operands that are evaluated already, because one beside them assigns.
    evaluated: FxHashMap<NodeId, Expr>,
    /// The branches that give these locals after their value, in a tuple of this type.
    joined: FxHashMap<NodeId, (Vec<LocalId>, GraphId)>,
    /// The innermost loop of the lambda under way.
    pub(super) innermost: Option<Loop>,
}

#[derive(Clone)]
pub(super) struct Loop {
    locals: Vec<LocalId>,
    /// The tuple of their values.
    state: GraphId,
    /// That tuple, or the union of it and of what is returned.
    result: GraphId,
}

/// The locals that `parts` assign and do not declare.
fn assigned<'e>(parts: impl IntoIterator<Item = &'e resolved::Expr>) -> Vec<LocalId> {
    let (mut assigned, mut declared) = (Vec::new(), FxHashSet::default());
    for part in parts {
        part.any_outside_lambdas(|expr| {
            if let Written::Assign(local, _) = expr.kind {
                assigned.push(local);
            }
            declared.extend(expr.patterns().into_iter().flat_map(resolved::Pattern::locals));
            false
        });
    }
    assigned.retain(|&local| declared.insert(local));
    assigned
}

impl<'a> Specializer<'a, '_> {
    fn assigns(&self, expr: &resolved::Expr) -> bool {
        self.solved.program().module(self.module).assigns(expr.id)
    }

    /// `None` if the expression has nothing to do with assignment.
    pub(super) fn mutating(&mut self, expr: &'a resolved::Expr) -> Result<Option<Expr>> {
        if !self.solved.program().module(self.module).has_assignments() {
            return Ok(None);
        }
        if let Some(value) = self.mutation.evaluated.remove(&expr.id) {
            return Ok(Some(value));
        }
        let joined = self.mutation.joined.remove(&expr.id);
        if joined.is_none() && !self.assigns(expr) {
            return Ok(None);
        }
        let before = joined.as_ref().map(|(locals, _)| self.meanings(locals.iter().copied()));
        let mut statements = Vec::new();
        let mut value = self.flow(expr, &mut statements)?;
        if let Some((locals, tuple)) = joined {
            let parts = [value].into_iter().chain(self.values_of(&locals)?).collect();
            value = self.tuple(tuple, parts);
        }
        self.locals.extend(before.into_iter().flatten());
        Ok(Some(after(statements, value)))
    }

    /// What these locals stand for now, to be put back later.
    pub(super) fn meanings(
        &self,
        locals: impl Iterator<Item = LocalId>,
    ) -> Vec<(LocalId, Local<'a>)> {
        locals.filter_map(|local| Some((local, *self.locals.get(&local)?))).collect()
    }

    /// Adds what must run first to `out`, so that its assignments hold for what follows. The result
    /// must be evaluated next.
    pub(super) fn flow(
        &mut self,
        expr: &'a resolved::Expr,
        out: &mut Vec<Statement>,
    ) -> Result<Expr> {
        if !self.assigns(expr) {
            return self.expr(expr);
        }
        self.check_limits()?;
        with_stack(|| match &expr.kind {
            Written::Block { statements, result } => {
                let (statements, result) = self.block(statements, result)?;
                out.extend(statements);
                Ok(result)
            }
            Written::Wrap { inner, .. } | Written::Ascribed { inner, .. } => self.flow(inner, out),
            Written::Assign(local, value) => {
                let new = self.flow(value, out)?;
                out.push(Statement::Let(self.bind(*local, value.id), new));
                Ok(self.unit())
            }
            Written::Loop(body) => self.repeat(expr.id, body, out),
            Written::If { condition, then, otherwise } => {
                self.fork(expr, condition, &[then, otherwise], out)
            }
            Written::When { subject, branches } => {
                self.fork(expr, subject, &Vec::from_iter(branches.iter().map(|it| &it.body)), out)
            }
            _ => {
                let mut operands = Vec::new();
                expr.add_parts(&mut operands);
                operands.into_iter().try_for_each(|operand| self.evaluate(operand, out))?;
                self.plain(expr)
            }
        })
    }

    fn evaluate(&mut self, operand: &'a resolved::Expr, out: &mut Vec<Statement>) -> Result<()> {
        let (value, ty) = (self.flow(operand, out)?, self.type_of(operand.id));
        let variable = self.variable(Name::new_static("operand"), ty);
        out.push(Statement::Let(Pattern::Bind(variable, None), value));
        self.mutation.evaluated.insert(operand.id, self.read(variable));
        Ok(())
    }

    fn fork(
        &mut self,
        whole: &'a resolved::Expr,
        subject: &'a resolved::Expr,
        bodies: &[&'a resolved::Expr],
        out: &mut Vec<Statement>,
    ) -> Result<Expr> {
        if self.assigns(subject) {
            self.evaluate(subject, out)?;
        }
        let outer = assigned([whole]);
        let mut locals = assigned(bodies.iter().copied());
        locals.retain(|local| outer.contains(local));
        if locals.is_empty() {
            return self.plain(whole);
        }
        let own = self.type_of(whole.id);
        let parts = [vec![own], self.types_of(&locals)?].concat();
        let tuple = self.tuple_type(&parts);
        self.mutation.joined.extend(bodies.iter().map(|body| (body.id, (locals.clone(), tuple))));
        let joined = Expr { ty: self.type_id(tuple), kind: self.plain(whole)?.kind };
        let value = self.variable(Name::new_static("value"), own);
        let variables = [vec![value], self.renew(&locals)?].concat();
        out.push(Statement::Let(tuple_pattern(&variables), joined));
        Ok(self.read(value))
    }

    fn repeat(
        &mut self,
        node: NodeId,
        body: &'a resolved::Expr,
        out: &mut Vec<Statement>,
    ) -> Result<Expr> {
        let (locals, mut returned) = (assigned([body]), None);
        body.any_outside_lambdas(|expr| {
            returned = if let Written::Return(value) = &expr.kind { Some(value.id) } else { None };
            returned.is_some()
        });
        let (types, returned) =
            (self.types_of(&locals)?, returned.map(|value| self.type_of(value)));
        let state = self.tuple_type(&types);
        let tags = |value| {
            vec![(Label::Name("Done".into()), state), (Label::Name("Returned".into()), value)]
        };
        let result = returned.map_or(state, |value| self.row_type(RowKind::Union, tags(value)));
        let param_types = if types.is_empty() { vec![self.unit_type()] } else { types };
        let function_type = self.closure_type(node, self.instance, &param_types, result);
        let function = self.variable(Name::new_static("loop"), function_type);
        let first_call = self.call_loop(node, function, &locals, result)?;

        let mut params = self.renew(&locals)?;
        params.extend(
            params.is_empty().then(|| self.variable(Name::new_static("arg"), param_types[0])),
        );
        let outer = self.mutation.innermost.replace(Loop { locals: locals.clone(), state, result });
        let mut statements = Vec::new();
        let value = self.flow(body, &mut statements)?;
        statements.push(Statement::Let(Pattern::Wildcard, value));
        let body = after(statements, self.call_loop(node, function, &locals, result)?);
        self.mutation.innermost = outer;
        let (id, name) = (self.add_lambda(node, self.instance), Name::new_static("loop"));
        out.push(Statement::Functions(vec![(
            function,
            Lambda { id, name, source: node, params, body },
        )]));

        let last_state = match returned {
            Some(returned) => self.pass_on_return(first_call, state, returned),
            None => first_call,
        };
        out.push(Statement::Let(tuple_pattern(&self.renew(&locals)?), last_state));
        Ok(self.unit())
    }

    fn call_loop(
        &mut self,
        site: NodeId,
        function: VariableId,
        locals: &[LocalId],
        result: GraphId,
    ) -> Result<Expr> {
        let args = if locals.is_empty() { vec![self.unit()] } else { self.values_of(locals)? };
        let kind = ExprKind::Call { site, callee: Box::new(self.read(function)), args };
        Ok(Expr { ty: self.type_id(result), kind })
    }

    /// `when call is Done(state) -> state; Returned(value) -> return value`
    fn pass_on_return(&mut self, call: Expr, state: GraphId, returned: GraphId) -> Expr {
        let [done, value] =
            [state, returned].map(|ty| self.variable(Name::new_static("value"), ty));
        let leave = Expr { ty: self.type_id(state), kind: self.leave(self.read(value)) };
        let branch = |tag, payload, body| Branch {
            patterns: vec![Pattern::Tag(tag, vec![Pattern::Bind(payload, None)])],
            guard: None,
            body,
        };
        let branches = vec![branch(DONE, done, self.read(done)), branch(RETURNED, value, leave)];
        Expr { ty: self.type_id(state), kind: ExprKind::When { subject: Box::new(call), branches } }
    }

    /// `return value`, which a loop passes on.
    pub(super) fn leave(&mut self, mut value: Expr) -> ExprKind {
        if let Some(result) = self.mutation.innermost.as_ref().map(|it| it.result) {
            value = Expr { ty: self.type_id(result), kind: ExprKind::Tag(RETURNED, vec![value]) };
        }
        ExprKind::Return(Box::new(value))
    }

    pub(super) fn break_loop(&mut self) -> Result<ExprKind> {
        let innermost = self.mutation.innermost.clone();
        let Loop { locals, state, result } =
            innermost.ok_or_else(|| self.unresolved("a `break` outside a loop"))?;
        let values = self.values_of(&locals)?;
        let mut value = self.tuple(state, values);
        if result != state {
            value = Expr { ty: self.type_id(result), kind: ExprKind::Tag(DONE, vec![value]) };
        }
        Ok(ExprKind::Return(Box::new(value)))
    }

    fn values_of(&self, locals: &[LocalId]) -> Result<Vec<Expr>> {
        let value = |local| match self.locals.get(local) {
            Some(&Local::Variable(variable)) => Ok(self.read(variable)),
            _ => Err(self.unresolved("an unbound name")),
        };
        locals.iter().map(value).collect()
    }

    fn types_of(&self, locals: &[LocalId]) -> Result<Vec<GraphId>> {
        Ok(self.values_of(locals)?.iter().map(|value| self.ground_type(value.ty)).collect())
    }

    /// Gives each local a new variable.
    fn renew(&mut self, locals: &[LocalId]) -> Result<Vec<VariableId>> {
        let types = self.types_of(locals)?;
        let variables = Vec::from_iter(
            locals.iter().zip(types).map(|(&local, ty)| self.variable(self.local_name(local), ty)),
        );
        self.locals
            .extend(locals.iter().copied().zip(variables.iter().copied().map(Local::Variable)));
        Ok(variables)
    }

    fn tuple_type(&mut self, parts: &[GraphId]) -> GraphId {
        if parts.is_empty() {
            return self.unit_type();
        }
        self.row_type(
            RowKind::Tuple,
            (0..).map(Label::Position).zip(parts.iter().copied()).collect(),
        )
    }

    fn tuple(&mut self, ty: GraphId, parts: Vec<Expr>) -> Expr {
        Expr { ty: self.type_id(ty), kind: ExprKind::Struct((0..).zip(parts).collect()) }
    }
}

fn tuple_pattern(variables: &[VariableId]) -> Pattern {
    Pattern::Struct((0..).zip(variables.iter().map(|&it| Pattern::Bind(it, None))).collect())
}
