//! Blocks and definitions. As in Roc, the definitions of a block may come in any order.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::context::{OpenBlock, Resolver, UNIT, lambda, unannotated};
use super::order::components;
use super::pattern::bindings;
use super::recursion::is_function;
use super::scope::Parameters;
use crate::ast::{self, StatementKind as Written};
use crate::resolved::*;
use crate::sources::ingested_file;
use crate::{Name, Span};

/// Finds out, if asked, with how many arguments a name is called in some statements.
pub(super) struct Calls<'t> {
    statements: &'t [ast::Statement],
    result: Option<&'t ast::Expr>,
    arities: OnceCell<FxHashMap<&'t Name, usize>>,
}

impl<'t> Calls<'t> {
    pub(super) fn new(statements: &'t [ast::Statement], result: Option<&'t ast::Expr>) -> Self {
        Self { statements, result, arities: OnceCell::new() }
    }

    fn arity(&self, name: &Name) -> Option<usize> {
        let search = || {
            let roots = self.statements.iter().flat_map(ast::Statement::children);
            let (mut pending, mut arities) =
                (Vec::from_iter(roots.chain(self.result)), FxHashMap::default());
            while let Some(expr) = pending.pop() {
                pending.extend(expr.children());
                let (callee, arity) = match &expr.kind {
                    ast::ExprKind::Call(callee, args) => (callee, args.len()),
                    ast::ExprKind::Pipe { callee, args, .. } => (callee, args.len() + 1),
                    _ => continue,
                };
                if let ast::ExprKind::Var(ast::Path { module: None, name, .. }) = &callee.kind {
                    arities.insert(name, arity);
                }
            }
            arities
        };
        self.arities.get_or_init(search).get(name).copied()
    }
}

/// The names that a statement defines, with their places.
pub(super) fn defined_names(statement: &ast::Statement) -> Vec<(&Name, Span)> {
    match &statement.kind {
        Written::Define { pattern, .. } => bindings(pattern),
        Written::Declare(name, _) | Written::Ingest { name, .. } => vec![(&name.name, name.at.0)],
        _ => Vec::new(),
    }
}

impl Resolver<'_> {
    pub(super) fn use_local(&mut self, local: LocalId, span: Span) -> ExprKind {
        let state = self.locals[local.0 as usize];
        if let Some((block, statement)) = state.statement {
            let block = &mut self.blocks[block];
            // A field's default may use what its own pattern has bound already.
            if !(state.is_bound && block.current == statement) {
                block.edges[block.current as usize].push(statement);
            }
        } else if !state.is_bound {
            let hint = "a default can use only the names to its left";
            self.error("circular-definition", span, "This name has no value yet", hint);
        }
        ExprKind::Local(local)
    }

    pub(super) fn block(&mut self, statements: &[ast::Statement], result: &ast::Expr) -> ExprKind {
        let marks = (self.values.mark(), self.types.mark(), self.modules.mark());
        let (depth, first_local) = (self.blocks.len(), self.locals.len());
        let mut defined = Vec::new();
        for (index, statement) in statements.iter().enumerate() {
            let before = self.locals.len();
            for (name, span) in defined_names(statement) {
                self.declare(name, span, first_local);
            }
            if let Written::Import(import) = &statement.kind {
                let holder = import
                    .params
                    .as_ref()
                    .map(|record| self.new_local("parameters".into(), record.at.0));
                self.import(import, holder.map(Parameters::Local));
            }
            self.locals[before..]
                .iter_mut()
                .for_each(|local| local.statement = Some((depth, index as u32)));
            defined.push(LocalId(before as u32));
        }
        self.declare_types(&Vec::from_iter(statements), false);
        self.blocks.push(OpenBlock { current: 0, edges: vec![Vec::new(); statements.len() + 1] });
        let (calls, mut resolved) = (Calls::new(statements, Some(result)), Vec::new());
        for (statement, local) in statements.iter().zip(defined) {
            resolved.push(self.statement(statement, local, &calls));
            self.blocks[depth].current += 1;
        }
        let result = self.boxed(result);
        let edges = self.blocks.pop().map(|block| block.edges).unwrap_or_default();
        self.values.undo_to(marks.0);
        self.types.undo_to(marks.1);
        self.modules.undo_to(marks.2);
        ExprKind::Block { statements: self.in_order(resolved, &edges, statements), result }
    }

    /// `local` is the first one that the statement defines.
    fn statement(
        &mut self,
        statement: &ast::Statement,
        local: LocalId,
        calls: &Calls,
    ) -> Option<Statement> {
        let span = statement.at.0;
        let effect = match &statement.kind {
            Written::Expect(condition) => self.expectation(condition, span),
            Written::Expr(ast::Expr { kind: ast::ExprKind::Dbg(value), .. }) => {
                let value = self.expr(value);
                self.log(Primitive::Dbg, value, span)
            }
            Written::Expr(expr) => self.expr(expr),
            Written::Define { pattern, .. }
                if !matches!(pattern.kind, ast::PatternKind::Var(_)) =>
            {
                let definition = self.definition(statement, calls)?;
                return Some(Statement::Destructure(self.pattern(pattern), definition));
            }
            _ => return Some(Statement::Define(local, self.definition(statement, calls)?)),
        };
        Some(self.effect(effect))
    }

    /// Values keep the source's order where they can. A function waits for what it mentions.
    fn in_order(
        &mut self,
        mut statements: Vec<Option<Statement>>,
        edges: &[Vec<u32>],
        written: &[ast::Statement],
    ) -> Vec<Statement> {
        let all = 0..statements.len() as u32;
        if all.clone().all(|index| edges[index as usize].iter().all(|&other| other < index)) {
            return statements.into_iter().flatten().collect();
        }
        let mut waits = Vec::new();
        for (index, statement) in statements.iter().enumerate() {
            let is_later =
                |&other: &u32| other as usize > index || waits.get(other as usize) == Some(&true);
            let may_wait =
                matches!(statement, Some(Statement::Define(_, value)) if is_function(value));
            waits.push(may_wait && edges[index].iter().any(is_later));
        }
        let roots = all.clone().filter(|&index| !waits[index as usize]).chain(all);
        let mut ordered = Vec::new();
        for component in components(edges, roots) {
            let members = component.members.iter().map(|&index| index as usize);
            if !component.recursive {
                ordered.extend(members.filter_map(|index| statements[index].take()));
            } else if let Some(value) = members
                .clone()
                .find(|&index| !matches!(statements[index], Some(Statement::Define(..))))
            {
                let name = defined_names(&written[value])
                    .first()
                    .map(|&(name, span)| (name.clone(), span));
                let (name, span) = name.unwrap_or(("import".into(), written[value].at.0));
                self.circular(&name, span);
            } else {
                let group = members.filter_map(|index| match statements[index].take()? {
                    Statement::Define(local, definition) => Some((local, definition)),
                    _ => None,
                });
                ordered.extend(self.recursive_group(group.collect()));
            }
        }
        ordered
    }

    pub(super) fn circular(&mut self, name: &str, span: Span) {
        let title = format!("`{name}` is defined in terms of itself");
        self.error(
            "circular-definition",
            span,
            title,
            "it can mention itself only inside a function",
        );
    }

    /// The right side of a statement that defines something.
    pub(super) fn definition(
        &mut self,
        statement: &ast::Statement,
        calls: &Calls,
    ) -> Option<Definition> {
        let (span, mark) = (statement.at.0, self.type_variables.mark());
        let definition = match &statement.kind {
            Written::Define { annotation, pattern, body } => {
                let annotation = annotation.as_ref().map(|annotation| self.annotation(annotation));
                let name =
                    if let ast::PatternKind::Var(name) = &pattern.kind { Some(name) } else { None };
                // A tag that is used as a function is a syntactic function, so it generalizes.
                let arity = match (&body.kind, &annotation, name) {
                    (ast::ExprKind::Tag(_), Some(annotation), Some(_)) => {
                        self.arity(&annotation.ty)
                    }
                    (ast::ExprKind::Tag(_), None, Some(name)) => calls.arity(name),
                    _ => None,
                };
                let body = match arity.map(|arity| self.eta_expand(body, arity, name)) {
                    Some(constructor) => self.node(body.at.0, constructor),
                    None => self.named_expr(body, name),
                };
                Definition { annotation, body }
            }
            Written::Declare(name, annotation) => self.missing_body(&name.name, annotation, span),
            Written::Ingest { path, ty, .. } => self.ingest(path, ty.as_ref(), span),
            Written::Import(import) => unannotated(self.expr(import.params.as_ref()?)),
            _ => return None,
        };
        self.type_variables.undo_to(mark);
        Some(definition)
    }

    /// As in Roc, an annotation alone defines something that crashes when it is used.
    fn missing_body(
        &mut self,
        name: &Name,
        annotation: &ast::Annotation,
        span: Span,
    ) -> Definition {
        let annotation = self.annotation(annotation);
        let message = ExprKind::Str(format!("`{name}` has an annotation but no body").into());
        let mut body = ExprKind::Crash(Box::new(self.node(span, message)));
        if let Some(arity) = self.arity(&annotation.ty) {
            let params =
                (0..arity).map(|_| self.pattern_node(span, PatternKind::Wildcard)).collect();
            body = lambda(name.clone(), params, self.node(span, body));
        }
        Definition { annotation: Some(annotation), body: self.node(span, body) }
    }

    fn ingest(&mut self, path: &str, ty: Option<&ast::Type>, span: Span) -> Definition {
        let importer = crate::sources::module_file(&self.module.name);
        let entry = self.sources.filter(|_| self.module.origin == Origin::Entry);
        let importer = entry.map_or(&*importer, |sources| sources.entry_name());
        let Some(file) =
            self.sources.and_then(|sources| sources.get(&ingested_file(path, importer)))
        else {
            self.error("unknown-module", span, format!("The file {path} is missing"), "");
            return unannotated(self.node(span, UNIT));
        };
        let annotation = ty.map(|ty| self.annotation(&ty.clone().into()));
        let mut body = self.node(span, ExprKind::Str(file.text.as_str().into()));
        if let Some(Annotation { ty: Type::Builtin(Builtin::List, _), .. }) = annotation {
            let bytes = self.call_library("Str", "to_utf8", vec![body], span);
            body = self.node(span, bytes);
        }
        Definition { annotation, body }
    }
}
