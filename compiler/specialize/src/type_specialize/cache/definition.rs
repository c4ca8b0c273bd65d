//! The stable hash of a definition, with all that its specializations depend on.
//!
//! The proposal hashes a definition's text and that of all it mentions. That is too much, since a
//! callee's body does not show in a caller's copy, and too little, since a weak value gets types and
//! lambdas from its *users*. So this hashes what a job reads: the resolved tree, and what the solver
//! found for each node. Aliases, implementations, derived members and sets all show there.

use std::mem::discriminant;

use rocsmith_faults::Fault;
use rocsmith_solve::Solved;
use rocsmith_solve::types::{Head, Item, Var};
use rocsmith_syntax::limits::with_stack;
use rocsmith_syntax::resolved::{
    Expr, ExprKind, GlobalId, LocalId, ModuleId, NodeId, Pattern, PatternKind, Statement,
};
use rustc_hash::FxHashMap;

use super::{Bytes, Digest, Session};
use crate::type_specialize::ground::Grounder;
use crate::type_specialize::queue::lock;
use crate::type_specialize::{body_of, empty};

pub(super) struct DefinitionHasher<'a, 's> {
    session: &'s Session<'a>,
    solved: &'a Solved,
    /// The hashes of the solver's nodes that belong to no instance.
    at_top: FxHashMap<Var, Digest>,
    /// The rest is about the definition under way.
    bytes: Bytes,
    root: NodeId,
    /// Both are numbered as they are met.
    locals: FxHashMap<LocalId, u32>,
    types: FxHashMap<Var, u32>,
    pending: Vec<Var>,
}

impl<'a, 's> DefinitionHasher<'a, 's> {
    pub(super) fn new(session: &'s Session<'a>) -> Self {
        let (at_top, bytes, locals, types, pending) = Default::default();
        let (solved, root) = (session.attempt.solved, NodeId { module: ModuleId(0), index: 0 });
        Self { session, solved, at_top, bytes, root, locals, types, pending }
    }

    /// `None` if it mentions something with no stable name.
    pub(super) fn digest(&mut self, grounder: &mut Grounder, global: GlobalId) -> Option<Digest> {
        let body = body_of(self.solved, global)?;
        self.root = body.id;
        empty(&mut self.locals);
        empty(&mut self.types);
        self.pending.clear();
        self.bytes.0.clear();
        self.bytes.add(self.session.names.global_name(global));
        self.expr(body);
        while let Some(var) = self.pending.pop() {
            self.solver_node(grounder, var)?;
        }
        Some(self.bytes.take_digest())
    }

    fn mention(&mut self, var: Var) {
        let (root, next) = (self.solved.view(var).root, self.types.len() as u32);
        let number = *self.types.entry(root).or_insert(next);
        self.pending.extend((number == next).then_some(root));
        self.bytes.add(number);
    }

    /// It looks at what [`Grounder`] looks at.
    fn solver_node(&mut self, grounder: &mut Grounder, var: Var) -> Option<()> {
        let (view, names) = (self.solved.view(var), &self.session.names);
        let scheme = view.generic_in.map(|scheme| names.scheme_place(scheme));
        self.bytes.add(scheme);
        let Some(scheme) = view.generic_in else {
            let digest = self.digest_at_top(grounder, var)?;
            self.bytes.add(digest);
            return Some(());
        };
        names.scheme_place(scheme)?;
        let position = grounder.position(scheme, &view);
        self.bytes.add((position.map(|it| it as u32), discriminant(view.head)));
        if position.is_some() {
            return Some(());
        }
        let mut children = view.children;
        match *view.head {
            Head::Opaque(_) => children = &children[children.len() - 1..],
            Head::Builtin(builtin) => self.bytes.add(builtin),
            Head::Row(kind, ref labels) => self.bytes.add((kind, labels)),
            Head::Closed(kind) => self.bytes.add(kind),
            Head::Instance(scheme) => self.bytes.add(names.scheme_place(scheme)?),
            Head::Use(global, _) | Head::Resolved(global) | Head::Diverged(global) => {
                self.bytes.add(names.global_name(global));
            }
            Head::Scope => self.bytes.add(view.root == self.solved.scheme(scheme).scope),
            Head::Variable(_)
            | Head::Function
            | Head::Required
            | Head::Absent
            | Head::Optional
            | Head::Defaulted(_) => {}
        }
        let forgets_sets = self.session.attempt.faults.has(Fault::HashForgetsSets);
        let set = if forgets_sets { &[] } else { view.set };
        self.bytes.add((children.len() as u32, set.len() as u32));
        children.iter().for_each(|&child| self.mention(child));
        for item in set {
            self.bytes.add(discriminant(item));
            match *item {
                Item::Lambda { node, owner } => {
                    self.bytes.add(names.lambda_place(node)?);
                    self.mention(owner);
                }
                Item::Tag(node) => self.bytes.add(names.lambda_place(node)?),
                Item::Unspecialized { member_use, .. } => self.mention(member_use),
            }
        }
        Some(())
    }

    /// Many definitions may share such a node, so it is hashed once, as the ground node that it is.
    fn digest_at_top(&mut self, grounder: &mut Grounder, var: Var) -> Option<Digest> {
        if let Some(&digest) = self.at_top.get(&var) {
            return Some(digest);
        }
        let id = grounder.ground(var, grounder.top);
        let digest = lock(&self.session.keys).digest(&grounder.graph, &self.session.names, id)?;
        self.at_top.insert(var, digest);
        Some(digest)
    }

    /// A call keeps its place in the definition, wherever that moves.
    fn add_place(&mut self, node: NodeId) {
        self.bytes.add(node.index.wrapping_sub(self.root.index));
    }

    fn local(&mut self, local: LocalId) {
        let next = self.locals.len() as u32;
        let number = *self.locals.entry(local).or_insert(next);
        self.bytes.add(number);
        if number == next {
            let module = self.solved.program().module(self.root.module);
            let scheme = self.solved.local(module.id, local).and_then(|binding| binding.scheme);
            let scheme = scheme.map(|scheme| self.session.names.scheme_place(scheme));
            self.bytes.add((&module.locals[local.0 as usize].name, scheme));
        }
    }

    fn exprs<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) {
        with_stack(|| exprs.into_iter().for_each(|expr| self.expr(expr)));
        self.bytes.add(END);
    }

    fn patterns<'p>(&mut self, patterns: impl IntoIterator<Item = &'p Pattern>) {
        with_stack(|| patterns.into_iter().for_each(|pattern| self.pattern(pattern)));
        self.bytes.add(END);
    }

    fn expr(&mut self, expr: &Expr) {
        use ExprKind::*;
        self.bytes.add((PART, discriminant(&expr.kind)));
        self.mention(self.solved.type_of(expr.id));
        match &expr.kind {
            Number(number) => self.bytes.add(number),
            Str(text) => self.bytes.add(text),
            Bool(value) => self.bytes.add(value),
            Local(local) => {
                self.local(*local);
                // The mention of a generalized value becomes a call.
                self.add_place(expr.id);
                self.mention(self.solved.witness(expr.id));
            }
            Global(global) => {
                self.bytes.add(self.session.names.global_name(*global));
                self.mention(self.solved.witness(expr.id));
            }
            // Its name is not hashed, since it is numbered by module. Linking puts it in.
            Lambda(lambda) => {
                self.patterns(&lambda.params);
                self.exprs([&lambda.body]);
            }
            Call { callee, args } => {
                self.add_place(expr.id);
                self.exprs([&**callee].into_iter().chain(args));
            }
            Primitive { op, args, .. } => {
                self.bytes.add(op);
                self.exprs(args);
            }
            List(parts) | Tuple(parts) => self.exprs(parts),
            Record(fields) => {
                self.fields(fields);
                self.omitted_defaults(expr.id);
            }
            Method(_) => self.mention(self.solved.witness(expr.id)),
            Assign(local, value) => {
                self.local(*local);
                self.exprs([&**value]);
            }
            Loop(body) => {
                self.add_place(expr.id);
                self.exprs([&**body]);
            }
            Break => {}
            Ascribed { inner, .. } | Without { record: inner, .. } => self.exprs([&**inner]),
            Field { record, name } | OptionalField { record, name } => {
                self.bytes.add(name);
                self.exprs([&**record]);
            }
            Element { tuple, index } => {
                self.bytes.add(index);
                self.exprs([&**tuple]);
            }
            Update { record, fields } => {
                self.exprs([&**record]);
                self.fields(fields);
            }
            Tag { name, args } => {
                self.bytes.add(name);
                self.exprs(args);
            }
            Wrap { inner, .. } | Return(inner) | Crash(inner) => self.exprs([&**inner]),
            If { condition, then, otherwise } => self.exprs([&**condition, then, otherwise]),
            When { subject, branches } => {
                self.bytes.add(branches.len());
                self.exprs([&**subject]);
                for branch in branches {
                    self.patterns(&branch.patterns);
                    self.exprs(branch.guard.iter().chain([&branch.body]));
                }
            }
            Block { statements, result } => {
                self.bytes.add(statements.len());
                statements.iter().for_each(|statement| self.statement(statement));
                self.exprs([&**result]);
            }
        }
    }

    fn omitted_defaults(&mut self, record: NodeId) {
        let mut omitted =
            Vec::from_iter(self.solved.omitted_defaults().filter(|it| it.0 == record));
        omitted.sort();
        for (_, field, default) in omitted {
            self.bytes.add((field, self.session.names.global_name(default)));
            self.solved.global(default).into_iter().for_each(|it| self.mention(it.ty));
        }
    }

    fn fields(&mut self, fields: &[(rocsmith_syntax::Name, Expr)]) {
        self.exprs(fields.iter().map(|field| &field.1));
        fields.iter().for_each(|field| self.bytes.add(&field.0));
    }

    fn statement(&mut self, statement: &Statement) {
        self.bytes.add(discriminant(statement));
        match statement {
            Statement::Define(local, definition) => {
                self.local(*local);
                self.exprs([&definition.body]);
            }
            Statement::Recursive(group) => {
                self.exprs(group.iter().map(|it| &it.1.body));
                group.iter().for_each(|it| self.local(it.0));
            }
            Statement::Destructure(pattern, definition) => {
                self.patterns([pattern]);
                self.exprs([&definition.body]);
            }
        }
    }

    fn pattern(&mut self, pattern: &Pattern) {
        use PatternKind::*;
        self.bytes.add((PART, discriminant(&pattern.kind)));
        self.mention(self.solved.type_of(pattern.id));
        match &pattern.kind {
            Wildcard => {}
            Bind(local) => self.local(*local),
            As(inner, local) => {
                self.local(*local);
                self.patterns([&**inner]);
            }
            Number(number) => self.bytes.add(number),
            Str(text) => self.bytes.add(text),
            Tag { name, args } => {
                self.bytes.add(name);
                self.patterns(args);
            }
            Unwrap { inner, .. } => self.patterns([&**inner]),
            Tuple(elements) => self.patterns(elements),
            Record(fields) => {
                self.patterns(fields.iter().map(|field| &field.pattern));
                for field in fields {
                    self.bytes.add(&field.name);
                    self.exprs(&field.default);
                }
            }
            List { before, rest, after } => {
                self.patterns(before);
                self.patterns(rest.as_deref());
                self.patterns(after);
            }
        }
    }
}

/// These mark the parts of a sequence and its end, so that no two trees give the same bytes.
const PART: u8 = 1;
const END: u8 = 0;
