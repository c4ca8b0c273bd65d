//! The specialized program in the shape of the later IRs: each lambda's body has moved to the table
//! of procedures, but still sees the variables around the place where the lambda stands.
//!
//! `function_lift` starts from this, and the specialized program is printed, checked and run as it.

use std::sync::Arc;

use rocsmith_syntax::limits::with_stack;
use rocsmith_syntax::resolved::{ModuleId, NodeId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::lifted::{self, Set};
use crate::specialized::{self as nested, LambdaId, Statement};
use crate::stage::{Action, SetView, Stage, stage_tools};
use crate::tree::{Branch, Expr, ExprKind, Pattern, Procedure, ProcedureId, Program};
use crate::tree::{Type, TypeId, VariableId};
use crate::{check, print};

pub(crate) struct Hoisted {
    /// The lambdas, by their ids, and then the definitions.
    pub(crate) tree: Program<Op, Set>,
    pub(crate) lambda_count: usize,
    /// For each local function, those that it is defined with.
    groups: Vec<Option<Group>>,
    /// How often each lambda is in the program.
    occurrences: Vec<u32>,
}

type Group = Arc<[(VariableId, ProcedureId)]>;

#[derive(Clone, Copy)]
pub(crate) enum Op {
    Definition(ProcedureId),
    Lambda(ProcedureId),
    Call(NodeId),
}

impl Hoisted {
    pub(crate) fn new(program: &nested::Program) -> Self {
        let lambda_count = program.lambda_count as usize;
        let absent = Procedure {
            name: "absent".into(),
            source: NodeId { module: ModuleId(0), index: 0 },
            origin: u32::MAX,
            captures: Vec::new(),
            params: Vec::new(),
            body: Expr { ty: TypeId(0), kind: ExprKind::Struct(Vec::new()) },
        };
        let tree = Program {
            types: program.types.iter().map(hoist_type).collect(),
            variables: program.variables.clone(),
            procedures: vec![absent; lambda_count],
            entries: Vec::new(),
        };
        let (groups, occurrences) = (vec![None; lambda_count], vec![0; lambda_count]);
        let mut hoisted = Self { tree, lambda_count, groups, occurrences };
        for definition in &program.definitions {
            let body = hoisted.expr(&definition.body);
            if let ExprKind::Op(Op::Lambda(lambda), _) = body.kind {
                // Unlike the lambda's own name, this one has the module in it.
                hoisted.tree.procedures[lambda.0 as usize].name = definition.name.clone();
            }
            hoisted.tree.procedures.push(Procedure {
                name: definition.name.clone(),
                source: definition.source,
                origin: hoisted.tree.procedures.len() as u32,
                captures: Vec::new(),
                params: Vec::new(),
                body,
            });
        }
        let entries = program.entries.iter().map(|&(kind, id)| (kind, hoisted.definition(id)));
        hoisted.tree.entries = entries.collect();
        hoisted
    }

    fn definition(&self, id: nested::DefinitionId) -> ProcedureId {
        ProcedureId(self.lambda_count as u32 + id.0)
    }

    fn lambda(&mut self, lambda: &nested::Lambda) -> ExprKind<Op> {
        let index = lambda.id.0 as usize;
        self.occurrences[index] += 1;
        self.tree.procedures[index] = Procedure {
            name: lambda.name.clone(),
            source: lambda.source,
            origin: lambda.id.0,
            captures: Vec::new(),
            params: lambda.params.clone(),
            body: self.expr(&lambda.body),
        };
        ExprKind::Op(Op::Lambda(ProcedureId(lambda.id.0)), Vec::new())
    }

    fn expr(&mut self, expr: &nested::Expr) -> Expr<Op> {
        use nested::ExprKind as Nested;
        let kind = with_stack(|| match &expr.kind {
            Nested::Number(bits) => ExprKind::Number(*bits),
            Nested::Str(text) => ExprKind::Str(text.clone()),
            Nested::Bool(value) => ExprKind::Bool(*value),
            Nested::Variable(variable) => ExprKind::Variable(*variable),
            Nested::Definition(id) => {
                ExprKind::Op(Op::Definition(self.definition(*id)), Vec::new())
            }
            Nested::Lambda(lambda) => self.lambda(lambda),
            Nested::Call { site, callee, args } => {
                let operands = [&**callee].into_iter().chain(args);
                ExprKind::Op(Op::Call(*site), operands.map(|operand| self.expr(operand)).collect())
            }
            Nested::Primitive(op, args) => ExprKind::Primitive(*op, self.exprs(args)),
            Nested::List(elements) => ExprKind::List(self.exprs(elements)),
            Nested::Struct(fields) => ExprKind::Struct(self.fields(fields)),
            Nested::Field(record, index) => ExprKind::Field(self.boxed(record), *index),
            Nested::Update(record, fields) => {
                ExprKind::Update(self.boxed(record), self.fields(fields))
            }
            Nested::Tag(index, payloads) => ExprKind::Tag(*index, self.exprs(payloads)),
            Nested::If { condition, then, otherwise } => ExprKind::If {
                condition: self.boxed(condition),
                then: self.boxed(then),
                otherwise: self.boxed(otherwise),
            },
            Nested::When { subject, branches } => ExprKind::When {
                subject: self.boxed(subject),
                branches: branches.iter().map(|branch| self.branch(branch)).collect(),
            },
            Nested::Block { statements, result } => {
                ExprKind::Block { lets: self.statements(statements), result: self.boxed(result) }
            }
            Nested::Return(value) => ExprKind::Return(self.boxed(value)),
            Nested::Crash(message) => ExprKind::Crash(self.boxed(message)),
        });
        Expr { ty: expr.ty, kind }
    }

    fn boxed(&mut self, expr: &nested::Expr) -> Box<Expr<Op>> {
        Box::new(self.expr(expr))
    }

    fn exprs(&mut self, exprs: &[nested::Expr]) -> Vec<Expr<Op>> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    fn fields(&mut self, fields: &[(u32, nested::Expr)]) -> Vec<(u32, Expr<Op>)> {
        fields.iter().map(|(index, field)| (*index, self.expr(field))).collect()
    }

    fn branch(&mut self, branch: &nested::Branch) -> Branch<Op> {
        Branch {
            patterns: branch.patterns.clone(),
            guard: branch.guard.as_ref().map(|guard| self.expr(guard)),
            body: self.expr(&branch.body),
        }
    }

    fn statements(&mut self, statements: &[Statement]) -> Vec<(Pattern, Expr<Op>)> {
        let mut lets = Vec::with_capacity(statements.len());
        for statement in statements {
            match statement {
                Statement::Let(pattern, value) => lets.push((pattern.clone(), self.expr(value))),
                Statement::Functions(functions) => {
                    let group: Group =
                        functions.iter().map(|(name, f)| (*name, ProcedureId(f.id.0))).collect();
                    for (name, lambda) in functions {
                        self.groups[lambda.id.0 as usize] = Some(group.clone());
                        let value =
                            Expr { ty: self.tree.variable(*name).ty, kind: self.lambda(lambda) };
                        lets.push((Pattern::Bind(*name, None), value));
                    }
                }
            }
        }
        lets
    }

    /// Puts the functions of each group in the order of their first use, which unlike the order in
    /// which they were specialized is the same in equivalent programs.
    fn in_order_of_use(mut self) -> Self {
        let mut rank = FxHashMap::default();
        for (position, id) in print::order_of_use(&self).into_iter().enumerate() {
            rank.insert(id, position);
        }
        let groups = &self.groups;
        let function = |value: &Expr<Op>| match value.kind {
            ExprKind::Op(Op::Lambda(id), _) => Some((groups[id.0 as usize].as_ref()?[0].1, id)),
            _ => None,
        };
        let group = |value: &Expr<Op>| function(value).map(|(first, _)| first);
        for procedure in &mut self.tree.procedures {
            procedure.body.visit_mut(&mut |expr| {
                if let ExprKind::Block { lets, .. } = &mut expr.kind {
                    for run in lets.chunk_by_mut(|a, b| group(&a.1) == group(&b.1)) {
                        run.sort_by_key(|(_, value)| function(value).map(|(_, id)| rank[&id]));
                    }
                }
            });
        }
        self
    }
}

fn hoist_type(ty: &nested::Type) -> lifted::Type {
    match ty {
        nested::Type::Bool => Type::Bool,
        nested::Type::Number(number) => Type::Number(*number),
        nested::Type::Str => Type::Str,
        nested::Type::List(element) => Type::List(*element),
        nested::Type::Box(content) => Type::Box(*content),
        nested::Type::Struct(fields) => Type::Struct(fields.clone()),
        nested::Type::Union(tags) => Type::Union(tags.clone()),
        nested::Type::Function { params, result, set } => Type::Function {
            params: params.clone(),
            result: *result,
            set: set.as_ref().map(|set| set.iter().map(|&LambdaId(id)| ProcedureId(id)).collect()),
        },
    }
}

impl Stage for Hoisted {
    type Op = Op;
    type Set = Set;

    fn tree(&self) -> &Program<Op, Set> {
        &self.tree
    }

    fn action(&self, op: &Op, _: &[Expr<Op>], _: TypeId) -> Option<Action> {
        Some(match *op {
            Op::Definition(definition) => Action::Call(definition),
            Op::Lambda(lambda) => Action::Lambda(lambda),
            Op::Call(_) => Action::CallClosure,
        })
    }

    fn view(set: &Set) -> SetView<'_> {
        lifted::Program::view(set)
    }

    fn siblings(&self, lambda: ProcedureId) -> &[(VariableId, ProcedureId)] {
        self.groups.get(lambda.0 as usize).and_then(Option::as_deref).unwrap_or_default()
    }
}

stage_tools!(nested::Program, |program| &Hoisted::new(program).in_order_of_use());

impl nested::Program {
    /// Checks that the program is well typed, that its symbols are unique, and that no two of its
    /// types or specializations are equivalent.
    pub fn check(&self) -> Result<(), String> {
        self.check_hoisted(&Hoisted::new(self))
    }

    /// [`Self::check`], and inside its result that of [`Self::check_resolution`], for less work.
    pub fn check_both(&self) -> Result<Result<(), String>, String> {
        let hoisted = Hoisted::new(self);
        self.check_hoisted(&hoisted).map(|()| Self::check_sets(&hoisted))
    }

    fn check_hoisted(&self, hoisted: &Hoisted) -> Result<(), String> {
        if let Some(id) = hoisted.occurrences.iter().position(|&count| count != 1) {
            let (name, count) = (&hoisted.tree.procedures[id].name, hoisted.occurrences[id]);
            return Err(format!("the lambda `{name}` is in the program {count} times"));
        }
        // First, since twin types also show as mismatches, which do not say whose fault they are.
        check::canonical_types(hoisted)?;
        check::procedures(hoisted, hoisted.lambda_count)?;
        let mut keys = FxHashSet::default();
        match self.definitions.iter().find(|d| !keys.insert((d.source, d.key))) {
            Some(copy) => Err(format!("`{}` is specialized twice to one type", copy.name)),
            None => Ok(()),
        }
    }

    /// Whether one type has two ids, which is one of the things that [`Self::check`] refuses.
    pub fn has_twin_types(&self) -> bool {
        check::canonical_types(&Hoisted::new(self)).is_err()
    }

    /// Checks that the solver's lambda sets are resolved: every function type has one, and it holds
    /// exactly the lambdas that have that type.
    ///
    /// In a well-typed program it follows that no call with an empty set can run.
    pub fn check_resolution(&self) -> Result<(), String> {
        Self::check_sets(&Hoisted::new(self))
    }

    fn check_sets(hoisted: &Hoisted) -> Result<(), String> {
        let mut type_of = vec![None; hoisted.lambda_count];
        let mut owner = vec![None; hoisted.lambda_count];
        for (index, procedure) in hoisted.tree.procedures.iter().enumerate() {
            procedure.body.visit(&mut |expr| {
                if let ExprKind::Op(Op::Lambda(lambda), _) = expr.kind {
                    type_of[lambda.0 as usize] = Some(expr.ty);
                    owner[lambda.0 as usize] = Some(ProcedureId(index as u32));
                }
            });
        }
        let complain = |problem: &str, lambda: usize, ty: TypeId| {
            let (name, place) = (&hoisted.tree.procedures[lambda].name, owner[lambda]);
            Err(print::complaint(hoisted, &format!("the lambda `{name}` {problem}"), &[ty], place))
        };
        let mut listed = vec![false; hoisted.lambda_count];
        for (index, ty) in hoisted.tree.types.iter().enumerate() {
            let id = TypeId(index as u32);
            let Type::Function { set, .. } = ty else { continue };
            let Some(set) = set else {
                return Err(print::complaint(hoisted, "a function has no lambda set", &[id], None));
            };
            for lambda in set.iter().map(|lambda| lambda.0 as usize) {
                match type_of.get(lambda) {
                    Some(&Some(own)) if own == id => listed[lambda] = true,
                    Some(Some(_)) => return complain("is in the set of another type", lambda, id),
                    _ => return Err("a set holds a lambda that is not in the program".into()),
                }
            }
        }
        for (lambda, ty) in type_of.into_iter().enumerate() {
            if let Some(ty) = ty.filter(|_| !listed[lambda]) {
                return complain("is missing from its own set", lambda, ty);
            }
        }
        Ok(())
    }
}
