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

    fn fields(
        &mut self,
        ty: GraphId,
        fields: &'a [(Name, resolved::Expr)],
    ) -> Result<Vec<(u32, Expr)>> {
        fields
            .iter()
            .map(|(name, value)| Ok((self.index_by_name(ty, name)?, self.expr(value)?)))
            .collect()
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
            Written::Record(fields) => ExprKind::Struct(self.fields(ty, fields)?),
            Written::Tuple(elements) => ExprKind::Struct((0..).zip(self.all(elements)?).collect()),
            Written::Field { record, name } => self.part(record, &Label::Name(name.clone()))?,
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
            Written::Wrap { inner, .. } => self.expr(inner)?.kind,
            Written::If { condition, then, otherwise } => ExprKind::If {
                condition: self.boxed(condition)?,
                then: self.boxed(then)?,
                otherwise: self.boxed(otherwise)?,
            },
            Written::When { subject, branches } => self.when(subject, branches)?,
            Written::Block { statements, result } => self.block(statements, result)?,
            Written::Return(value) => ExprKind::Return(self.boxed(value)?),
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
                let (unit, thunk) = (self.unit_type(), self.thunk_type(body, instance, ty));
                let variable = ExprKind::Variable(self.need_local(local, scheme, instance, thunk));
                let callee = Box::new(Expr { ty: self.type_id(thunk), kind: variable });
                let unit = Expr { ty: self.type_id(unit), kind: ExprKind::Struct(Vec::new()) };
                ExprKind::Call { site, callee, args: vec![unit] }
            }
        })
    }

    fn scheme_of(&self, local: LocalId) -> Option<SchemeId> {
        self.solved.local(self.module, local)?.scheme
    }

    fn unit_type(&mut self) -> GraphId {
        let label = Ground::Row(RowKind::Record, Vec::new().into());
        self.grounder.graph.intern(&[Draft {
            label,
            children: Edges::new(),
            members: Edges::new(),
        }])[0]
    }

    /// `{} -> value`, whose set has only the thunk of `body` under `instance`.
    fn thunk_type(&mut self, body: NodeId, instance: GraphId, value: GraphId) -> GraphId {
        let function = Draft {
            label: Ground::Function,
            children: [self.unit_type(), value].into_iter().map(Edge::Interned).collect(),
            members: self.solved.has_lambda_sets().then_some(Edge::Draft(1)).into_iter().collect(),
        };
        let children = Edges::from_slice(&[Edge::Interned(instance)]);
        let thunk = Draft { label: Ground::Lambda(body), children, members: Edges::new() };
        self.grounder.graph.intern(&[function, thunk])[0]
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
        let body = after(statements, self.expr(&lambda.body)?);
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

    fn block(
        &mut self,
        written: &'a [resolved::Statement],
        result: &'a resolved::Expr,
    ) -> Result<ExprKind> {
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
                    let (value, mut defaults) = (self.expr(&definition.body)?, Vec::new());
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
            groups.push(Group { scheme, bodies, position: statements.len() });
            statements.push(Statement::Functions(Vec::new()));
        }
        let result = self.expr(result)?;
        // Only what follows a function can need an instance of it.
        for group in groups.iter().rev() {
            statements[group.position] = Statement::Functions(self.instances(group)?);
        }
        statements.retain(
            |statement| !matches!(statement, Statement::Functions(none) if none.is_empty()),
        );
        Ok(after(statements, result).kind)
    }

    fn instances(&mut self, group: &Group<'a>) -> Result<Vec<(VariableId, Lambda)>> {
        let (outer, mut instances) = (self.instance, Vec::new());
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
        self.instance = outer;
        Ok(instances)
    }
}
