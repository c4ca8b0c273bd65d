//! Specializes expressions under the current instance.

use rocsmith_faults::Fault;
use rocsmith_solve::types::{Label, RowKind, SchemeId};
use rocsmith_syntax::Name;
use rocsmith_syntax::limits::with_stack;
use rocsmith_syntax::resolved::{self, GlobalId, LocalId, NodeId, Number, PatternKind, Primitive};

use super::ground::Ground;
use super::job::{Local, Specializer};
use super::{Result, Source};
use crate::graph::{Draft, Edge, Edges, GraphId};
use crate::specialized::{Branch, Expr, ExprKind, Lambda, Pattern, Statement, VariableId};

/// Local functions that are defined together.
struct Group<'a> {
    scheme: SchemeId,
    bodies: Vec<(LocalId, &'a resolved::Expr)>,
    /// What the locals that they mention stand for where they are defined.
    captured: Vec<(LocalId, Local<'a>)>,
    /// Where in the block their instances go.
    position: usize,
}

fn unwrapped(mut expr: &resolved::Expr) -> &resolved::Expr {
    while let resolved::ExprKind::Wrap { inner, .. } = &expr.kind {
        expr = inner;
    }
    expr
}

pub(super) fn after(statements: Vec<Statement>, result: Expr) -> Expr {
    match statements.is_empty() {
        true => result,
        false => {
            Expr { ty: result.ty, kind: ExprKind::Block { statements, result: Box::new(result) } }
        }
    }
}

impl<'a> Specializer<'a, '_> {
    pub(super) fn expr(&mut self, expr: &'a resolved::Expr) -> Result<Expr> {
        self.mutating(expr)?.map_or_else(|| self.plain(expr), Ok)
    }

    /// The node itself assigns nothing, and its operands are evaluated already if they do.
    pub(super) fn plain(&mut self, expr: &'a resolved::Expr) -> Result<Expr> {
        self.check_limits()?;
        let ty = self.type_of(expr.id);
        Ok(Expr { ty: self.type_id(ty), kind: with_stack(|| self.kind(expr, ty))? })
    }

    fn boxed(&mut self, expr: &'a resolved::Expr) -> Result<Box<Expr>> {
        self.expr(expr).map(Box::new)
    }

    fn all(&mut self, exprs: &'a [resolved::Expr]) -> Result<Vec<Expr>> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    fn part(&mut self, whole: &'a resolved::Expr, label: &Label) -> Result<ExprKind> {
        let ty = self.type_of(whole.id);
        Ok(ExprKind::Field(self.boxed(whole)?, self.index(ty, label)?))
    }

    fn kind(&mut self, expr: &'a resolved::Expr, ty: GraphId) -> Result<ExprKind> {
        use resolved::ExprKind as Written;
        Ok(match &expr.kind {
            Written::Number(number) => ExprKind::Number(self.bits(number, ty)?),
            Written::Str(text) => ExprKind::Str(text.clone()),
            Written::Bool(value) => ExprKind::Bool(*value),
            Written::Local(local) => self.local(*local, expr.id, ty)?,
            Written::Global(global) => self.global(*global, expr.id, ty)?,
            Written::Lambda(lambda) => ExprKind::Lambda(Box::new(self.lambda(expr.id, lambda)?)),
            Written::Call { callee, args } => {
                ExprKind::Call { site: expr.id, callee: self.boxed(callee)?, args: self.all(args)? }
            }
            Written::Primitive { op, args, .. } => ExprKind::Primitive(*op, self.all(args)?),
            Written::List(items) => ExprKind::List(self.all(items)?),
            Written::Record(fields) => self.record(expr.id, ty, fields)?,
            Written::Without { record, .. } => self.some_fields(record, ty)?,
            Written::Tuple(elements) => ExprKind::Struct((0..).zip(self.all(elements)?).collect()),
            Written::Field { record, name } | Written::OptionalField { record, name } => {
                self.part(record, &Label::Name(name.clone()))?
            }
            Written::Element { tuple, index } => self.part(tuple, &Label::Position(*index))?,
            Written::Update { record, fields } => {
                ExprKind::Update(self.boxed(record)?, self.fields(ty, fields)?)
            }
            Written::Tag { name, .. } if *self.grounder.graph.label(ty) == Ground::Function => {
                ExprKind::Definition(self.need(Source::Tag(expr.id, name), ty))
            }
            Written::Tag { name, args } => {
                ExprKind::Tag(self.index_by_name(ty, name)?, self.all(args)?)
            }
            Written::Wrap { inner, .. } | Written::Ascribed { inner, .. } => self.expr(inner)?.kind,
            Written::Method(method) => self.global(method.member, expr.id, ty)?,
            Written::If { condition, then, otherwise } => ExprKind::If {
                condition: self.boxed(condition)?,
                then: self.boxed(then)?,
                otherwise: self.boxed(otherwise)?,
            },
            Written::When { subject, branches } => self.when(subject, branches)?,
            Written::Block { statements, result } => {
                let (statements, result) = self.block(statements, result)?;
                after(statements, result).kind
            }
            Written::Return(value) => {
                let value = self.expr(value)?;
                self.leave(value)
            }
            Written::Break => self.break_loop()?,
            Written::Assign(..) | Written::Loop(_) => return Err(self.unresolved("an assignment")),
            Written::Crash(message) => ExprKind::Crash(self.boxed(message)?),
        })
    }

    pub(super) fn bits(&mut self, number: &Number, ty: GraphId) -> Result<u128> {
        let ty = self.grounder.number_type(ty).ok_or_else(|| self.refuse(&Ground::Unbound))?;
        let bits = rocsmith_solve::literal_bits(number, ty);
        if self.faults.has(Fault::LiteralAtFirstWidth)
            && self.module == self.solved.program().entry_module().map_or(self.module, |it| it.id)
        {
            return Ok(
                *self.first_bits.entry(number).or_insert(bits) & u128::MAX >> (128 - ty.bits())
            );
        }
        Ok(bits)
    }

    fn global(&mut self, mut global: GlobalId, site: NodeId, ty: GraphId) -> Result<ExprKind> {
        let mut key = self.ground(self.solved.witness(site));
        match self.grounder.graph.label(key) {
            Ground::Resolved(implementation) => {
                (global, key) = (*implementation, self.grounder.graph.children(key)[0])
            }
            Ground::Instance(_) | Ground::Scope(_) => {}
            other => return Err(self.refuse(other)),
        }
        Ok(match self.body_of(global).map(|body| &body.kind) {
            Some(resolved::ExprKind::Number(number)) => ExprKind::Number(self.bits(number, ty)?),
            _ => ExprKind::Definition(self.need(Source::Global(global), key)),
        })
    }

    fn local(&mut self, local: LocalId, site: NodeId, ty: GraphId) -> Result<ExprKind> {
        Ok(match *self.locals.get(&local).ok_or_else(|| self.unresolved("an unbound name"))? {
            Local::Variable(variable) => ExprKind::Variable(variable),
            Local::Number(number) => ExprKind::Number(self.bits(number, ty)?),
            Local::Function(scheme) => {
                let instance = self.ground(self.solved.witness(site));
                ExprKind::Variable(self.need_local(local, scheme, instance, ty))
            }
            Local::Thunk(scheme, body) => {
                let instance = self.ground(self.solved.witness(site));
                let unit = self.unit_type();
                let thunk = self.closure_type(body, instance, &[unit], ty);
                let variable = ExprKind::Variable(self.need_local(local, scheme, instance, thunk));
                let callee = Box::new(Expr { ty: self.type_id(thunk), kind: variable });
                ExprKind::Call { site, callee, args: vec![self.unit()] }
            }
        })
    }

    fn scheme_of(&self, local: LocalId) -> Option<SchemeId> {
        self.solved.local(self.module, local)?.scheme
    }

    /// A row with one part for each label. The labels are in order.
    pub(super) fn row_type(&mut self, kind: RowKind, entries: Vec<(Label, GraphId)>) -> GraphId {
        let children = entries.iter().map(|entry| Edge::Interned(entry.1)).collect();
        let label = Ground::Row(kind, entries.into_iter().map(|entry| (entry.0, 1)).collect());
        self.grounder.graph.intern(&[Draft { label, children, members: Edges::new() }])[0]
    }

    pub(super) fn unit_type(&mut self) -> GraphId {
        self.row_type(RowKind::Record, Vec::new())
    }

    pub(super) fn unit(&mut self) -> Expr {
        let ty = self.unit_type();
        Expr { ty: self.type_id(ty), kind: ExprKind::Struct(Vec::new()) }
    }

    /// A function whose set has only the lambda that is made of `source` under `instance`.
    pub(super) fn closure_type(
        &mut self,
        source: NodeId,
        instance: GraphId,
        params: &[GraphId],
        result: GraphId,
    ) -> GraphId {
        let function = Draft {
            label: Ground::Function,
            children: params.iter().copied().chain([result]).map(Edge::Interned).collect(),
            members: self.solved.has_lambda_sets().then_some(Edge::Draft(1)).into_iter().collect(),
        };
        let children = Edges::from_slice(&[Edge::Interned(instance)]);
        let lambda = Draft { label: Ground::Lambda(source), children, members: Edges::new() };
        self.grounder.graph.intern(&[function, lambda])[0]
    }

    /// `|{}| body`
    fn thunk(&mut self, local: LocalId, body: &'a resolved::Expr) -> Result<Lambda> {
        let (id, unit) = (self.add_lambda(body.id, self.instance), self.unit_type());
        let params = vec![self.variable(Name::new_static("arg"), unit)];
        Ok(Lambda {
            id,
            name: self.local_name(local),
            source: body.id,
            params,
            body: self.expr(body)?,
        })
    }

    /// The variable that will hold one instance of a local function or thunk.
    fn need_local(
        &mut self,
        local: LocalId,
        scheme: SchemeId,
        instance: GraphId,
        ty: GraphId,
    ) -> VariableId {
        let parent = self
            .grounder
            .graph
            .children(instance)
            .first()
            .filter(|_| self.faults.has(Fault::KeyIgnoresInstance));
        let key = (local, parent.copied().unwrap_or(instance));
        if let Some(&variable) = self.local_instances.get(&key) {
            return variable;
        }
        let variable = self.variable(self.local_name(local), ty);
        self.local_instances.insert(key, variable);
        self.local_queues.entry(scheme).or_default().push((local, instance, variable));
        variable
    }

    fn lambda(&mut self, node: NodeId, lambda: &'a resolved::Lambda) -> Result<Lambda> {
        let id = self.lambda_id(node);
        let (mut params, mut statements) = (Vec::new(), Vec::new());
        for param in &lambda.params {
            let mut defaults = Vec::new();
            match self.pattern(param, false, &mut defaults)? {
                Pattern::Bind(variable, None) => params.push(variable),
                pattern => {
                    let ty = self.type_of(param.id);
                    let variable = self.variable(Name::new_static("arg"), ty);
                    params.push(variable);
                    if !matches!(pattern, Pattern::Wildcard) {
                        let value =
                            Expr { ty: self.type_id(ty), kind: ExprKind::Variable(variable) };
                        statements.push(Statement::Let(pattern, value));
                    }
                }
            }
            statements.extend(self.defaults(&defaults)?);
        }
        let outer = self.mutation.innermost.take();
        let body = after(statements, self.expr(&lambda.body)?);
        self.mutation.innermost = outer;
        Ok(Lambda { id, name: lambda.name.clone(), source: node, params, body })
    }

    fn when(
        &mut self,
        subject: &'a resolved::Expr,
        written: &'a [resolved::Branch],
    ) -> Result<ExprKind> {
        if let resolved::ExprKind::Primitive { op: Primitive::Kind, args, .. } = &subject.kind {
            let ty = self.type_of(args[0].id);
            let kind = self.grounder.number_type(ty).map(|number| number.name());
            let applies = |pattern: &resolved::Pattern| match &pattern.kind {
                PatternKind::Tag { name, .. } => Some(&**name) == kind,
                _ => true,
            };
            let branch = written.iter().find(|branch| branch.patterns.iter().any(applies));
            assert!(branch.is_none_or(|it| it.guard.is_none()), "a match on a kind has no guard");
            return Ok(self.expr(&branch.ok_or_else(|| self.refuse(&Ground::Unbound))?.body)?.kind);
        }
        let subject = self.boxed(subject)?;
        let mut branches = Vec::new();
        for branch in written {
            let (mut patterns, mut defaults) = (Vec::new(), Vec::new());
            for pattern in &branch.patterns {
                patterns.push(self.pattern(pattern, !patterns.is_empty(), &mut defaults)?);
            }
            let mut with_defaults = |expr| Ok(after(self.defaults(&defaults)?, self.expr(expr)?));
            let guard = branch.guard.as_ref().map(&mut with_defaults).transpose()?;
            branches.push(Branch { patterns, guard, body: with_defaults(&branch.body)? });
        }
        Ok(ExprKind::When { subject, branches })
    }

    pub(super) fn block(
        &mut self,
        written: &'a [resolved::Statement],
        result: &'a resolved::Expr,
    ) -> Result<(Vec<Statement>, Expr)> {
        let (mut statements, mut groups) = (Vec::new(), Vec::new());
        for statement in written {
            let bodies = match statement {
                resolved::Statement::Define(local, definition) => match &definition.body.kind {
                    resolved::ExprKind::Number(number) => {
                        self.locals.insert(*local, Local::Number(number));
                        continue;
                    }
                    _ if self.scheme_of(*local).is_some() => vec![(*local, &definition.body)],
                    _ => {
                        let value = self.expr(&definition.body)?;
                        statements
                            .push(Statement::Let(self.bind(*local, definition.body.id), value));
                        continue;
                    }
                },
                resolved::Statement::Recursive(group) => {
                    group.iter().map(|it| (it.0, &it.1.body)).collect()
                }
                resolved::Statement::Destructure(pattern, definition) => {
                    let (value, mut defaults) =
                        (self.flow(&definition.body, &mut statements)?, Vec::new());
                    statements
                        .push(Statement::Let(self.pattern(pattern, false, &mut defaults)?, value));
                    statements.extend(self.defaults(&defaults)?);
                    continue;
                }
            };
            let scheme = self.scheme_of(bodies[0].0);
            let scheme = scheme.ok_or_else(|| self.unresolved("a function with no scheme"))?;
            let meaning = |body: &resolved::Expr| match rocsmith_solve::generalizes(body) {
                true => Local::Function(scheme),
                false => Local::Thunk(scheme, body.id),
            };
            self.locals.extend(bodies.iter().map(|&(local, body)| (local, meaning(body))));
            groups.push(Group {
                scheme,
                captured: self.captured(&bodies),
                bodies,
                position: statements.len(),
            });
            statements.push(Statement::Functions(Vec::new()));
        }
        let result = self.flow(result, &mut statements)?;
        // Only what follows a function can need an instance of it.
        for group in groups.iter().rev() {
            statements[group.position] = Statement::Functions(self.instances(group)?);
        }
        statements.retain(
            |statement| !matches!(statement, Statement::Functions(none) if none.is_empty()),
        );
        Ok((statements, result))
    }

    /// What the locals that these functions mention stand for, if a later assignment may change that.
    fn captured(&self, bodies: &[(LocalId, &resolved::Expr)]) -> Vec<(LocalId, Local<'a>)> {
        let may_change = self.solved.program().module(self.module).has_assignments();
        let (mut pending, mut locals) =
            (Vec::from_iter(bodies.iter().filter(|_| may_change).map(|it| it.1)), Vec::new());
        while let Some(expr) = pending.pop() {
            match expr.kind {
                resolved::ExprKind::Local(local) => locals.push(local),
                _ => expr.add_parts(&mut pending),
            }
        }
        self.meanings(locals.into_iter())
    }

    fn instances(&mut self, group: &Group<'a>) -> Result<Vec<(VariableId, Lambda)>> {
        let (outer, mut instances) = (self.instance, Vec::new());
        let later = self.meanings(group.captured.iter().map(|it| it.0));
        self.locals.extend(group.captured.iter().copied());
        while let Some((local, instance, variable)) =
            self.local_queues.get_mut(&group.scheme).and_then(Vec::pop)
        {
            let body = group.bodies.iter().find(|body| body.0 == local).map(|body| body.1);
            let body = body.ok_or_else(|| self.unresolved("an unbound name"))?;
            self.instance = instance;
            let lambda = match unwrapped(body) {
                resolved::Expr { id, kind: resolved::ExprKind::Lambda(lambda), .. }
                    if rocsmith_solve::generalizes(body) =>
                {
                    self.lambda(*id, lambda)?
                }
                _ => self.thunk(local, body)?,
            };
            instances.push((variable, lambda));
        }
        self.locals.extend(later);
        self.instance = outer;
        Ok(instances)
    }
}
