//! Blocks, whose statements come into scope one after another.

use super::context::{EMPTY_RECORD, Lowering, Value};
use super::items::Items;
use crate::current::ast::{self, Part, StatementKind as Written, Walk};
use crate::resolve::context::unannotated;
use crate::resolve::order::components;
use crate::resolved::*;
use crate::{Name, Span};

impl Lowering<'_> {
    pub(super) fn block(&mut self, written: &[ast::Statement], span: Span) -> Expr {
        self.scoped(|this| {
            let (written, result) = match written.split_last() {
                Some((ast::Statement { kind: Written::Expr(last), .. }, others)) => {
                    (others, Some(last))
                }
                _ => (written, None),
            };
            let declares_type = |it: &ast::Statement| {
                matches!(it.kind, Written::Type(_) | Written::WhereAlias { .. })
            };
            let mut statements = Vec::new();
            for run in written.chunk_by(|a, b| declares_type(a) && declares_type(b)) {
                match declares_type(&run[0]) {
                    true => this.local_types(run, &mut statements),
                    false => statements.extend(this.statement(&run[0])),
                }
            }
            let result = Box::new(match result {
                Some(result) => this.expr(result),
                None => this.unit(span),
            });
            this.node(span, ExprKind::Block { statements, result })
        })
    }

    fn statement(&mut self, statement: &ast::Statement) -> Vec<Statement> {
        let span = statement.at.0;
        let effect = match &statement.kind {
            Written::Define { annotation, pattern, body } => {
                return self.define(annotation.as_ref(), pattern, body);
            }
            Written::Declare { is_var: true, name, annotation } => {
                return vec![self.unset_variable(name, annotation)];
            }
            Written::Declare { name, annotation, .. } => {
                self.scoped(|this| this.annotation(annotation));
                self.value_names.bind(name.name.clone(), Value::Bodiless);
                return Vec::new();
            }
            Written::Expect(condition) => self.expectation(condition, span),
            Written::Expr(value) => self.expr(value),
            _ => {
                self.error("syntax", span, "An import belongs at the top level", "");
                return Vec::new();
            }
        };
        let effect = self.ascribed(effect, EMPTY_RECORD, "this statement");
        vec![self.ignoring(effect)]
    }

    pub(super) fn definition(
        &mut self,
        name: Option<&Name>,
        annotation: Option<&ast::Annotation>,
        body: &ast::Expr,
    ) -> Definition {
        self.scoped(|this| {
            let (annotation, clauses) = annotation.map(|it| this.annotation(it)).unzip();
            annotation.iter().for_each(|it| this.check_rows(&it.ty, it.span));
            let body =
                match (&body.without_parentheses().kind, annotation.as_ref().map(|it| &it.ty)) {
                    (ast::ExprKind::Lambda(params, inner), _) => {
                        this.lambda(name, params, inner, body.at.0)
                    }
                    (ast::ExprKind::Name(path, shared), Some(Type::Function { params, .. }))
                        if let Some(shared) = this.shared_global(path, shared) =>
                    {
                        this.forward_to(shared, name, params.len(), body.at.0)
                    }
                    _ => this.expr(body),
                };
            this.dispatch
                .where_clauses
                .extend(clauses.filter(|it| !it.is_empty()).map(|it| (body.id, it)));
            Definition { annotation, body }
        })
    }

    /// The `var` of this function that the name means.
    pub(super) fn reassignable(&self, name: &str) -> Option<Value> {
        let is_own =
            |it: &Value| matches!(it, Value::Variable { depth, .. } if *depth == self.lambda_depth);
        self.value_names.get(name).filter(is_own)
    }

    /// Whether the name means a `var`, even one that only another function may reassign.
    pub(super) fn is_variable(&self, name: &str) -> bool {
        matches!(self.value_names.get(name), Some(Value::Variable { .. }))
    }

    fn define(
        &mut self,
        annotation: Option<&ast::Annotation>,
        pattern: &ast::Pattern,
        body: &ast::Expr,
    ) -> Vec<Statement> {
        let name = match &pattern.kind {
            ast::PatternKind::Name(name) if !self.is_variable(name) => name,
            _ => {
                let definition = self.definition(None, annotation, body);
                return self.destructure(pattern, weak(definition), true);
            }
        };
        // Another name for a generalized value is as general.
        if let (None, ast::ExprKind::Name(path, other)) =
            (annotation, &body.without_parentheses().kind)
            && (other != name || !path.is_empty())
        {
            let same = match self.name(path, other, body.at.0).kind {
                ExprKind::Global(global) => Some(Value::Global(global)),
                _ => self
                    .value_names
                    .get(other)
                    .filter(|it| path.is_empty() && matches!(it, Value::Definition(_))),
            };
            if let Some(same) = same {
                self.value_names.bind(name.clone(), same);
                return Vec::new();
            }
        }
        let local = self.new_local(name.clone(), pattern.at.0);
        let is_function = body.is_lambda();
        let definition = self.scoped(|this| {
            let itself = if is_function { Value::Definition(local) } else { Value::Itself };
            this.value_names.bind(name.clone(), itself);
            this.definition(Some(name), annotation, body)
        });
        let has_variables =
            definition.annotation.as_ref().is_some_and(|it| !it.variables.is_empty());
        let is_general = is_function || has_variables && can_wait(&definition.body);
        self.value_names.bind(
            name.clone(),
            if is_general { Value::Definition(local) } else { Value::Local(local) },
        );
        vec![match is_general {
            true if self.mentioned_locals.contains(&local) => {
                Statement::Recursive(vec![(local, definition)])
            }
            true => Statement::Define(local, definition),
            false => Statement::Destructure(
                self.pattern_node(pattern.at.0, PatternKind::Bind(local)),
                weak(definition),
            ),
        }]
    }

    /// `var $name : Type` holds `Unset` until it is assigned `Set(value)`.
    fn unset_variable(&mut self, name: &ast::Ident, annotation: &ast::Annotation) -> Statement {
        let ty = self.scoped(|this| this.annotation(annotation)).0.ty;
        let tags = vec![("Set".into(), vec![ty]), ("Unset".into(), Vec::new())];
        let (unset, local) = (
            self.tag("Unset", Vec::new(), name.at.0),
            self.new_local(name.name.clone(), name.at.0),
        );
        let variable = Value::Variable { local, depth: self.lambda_depth, starts_unset: true };
        self.value_names.bind(name.name.clone(), variable);
        let unset = self.ascribed(unset, Type::Union { tags, rest: None }, "this `var`");
        self.binding(local, unset)
    }

    pub(super) fn read_if_set(&mut self, local: LocalId, span: Span) -> Expr {
        let ((pattern, value), held) =
            (self.temporary("value", span), self.node(span, ExprKind::Local(local)));
        let set = (self.tag_pattern("Set", vec![pattern], span), value);
        let unset = (
            self.tag_pattern("Unset", Vec::new(), span),
            self.crash("This `var` has no value yet", span),
        );
        self.when(held, vec![set, unset], span)
    }

    pub(super) fn assignment(&mut self, variable: Value, mut value: Expr) -> Option<Statement> {
        let (Value::Variable { local, starts_unset, .. }, span) = (variable, value.span) else {
            return None;
        };
        if starts_unset {
            value = self.tag("Set", vec![value], span);
        }
        let assign = self.node(span, ExprKind::Assign(local, Box::new(value)));
        Some(self.ignoring(assign))
    }

    /// A local type is declared for the whole module, and so are its items unless they use a local.
    fn local_types(&mut self, written: &[ast::Statement], statements: &mut Vec<Statement>) {
        let first = self.module.types.len();
        let mut items = self.declare_types(written, Vec::new(), String::new());
        items.types.iter().for_each(|(name, ty)| _ = self.type_names.bind(name.clone(), *ty));
        self.define_types(&items);
        self.check_declarations(first);
        let is_local = |name: &Name| {
            self.value_names
                .get(name)
                .is_some_and(|it| !matches!(it, Value::Global(_) | Value::Bodiless))
                || self.local_items.keys().any(|key| key.1 == *name)
        };
        let bound: Vec<Name> = written.iter().flat_map(bound_names).collect();
        if written
            .iter()
            .flat_map(mentioned_names)
            .any(|name| is_local(&name) && !bound.contains(&name))
        {
            return items
                .children
                .iter()
                .for_each(|child| self.items_as_locals(&child.2, statements));
        }
        self.declare_values(&mut items);
        self.define_values(&items);
    }

    fn items_as_locals(&mut self, items: &Items, statements: &mut Vec<Statement>) {
        let names: Vec<_> = items.statements.iter().map(ast::Statement::defined_names).collect();
        let needs = |statement| {
            let mentioned = mentioned_names(statement);
            let is_needed =
                |at: &u32| names[*at as usize].iter().any(|it| mentioned.contains(&it.name));
            (0..names.len() as u32).filter(is_needed).collect()
        };
        let edges: Vec<Vec<u32>> = items.statements.iter().map(needs).collect();
        self.scoped(|this| {
            items.types.iter().for_each(|(name, ty)| _ = this.type_names.bind(name.clone(), *ty));
            for index in
                components(&edges, 0..names.len() as u32).into_iter().flat_map(|it| it.members)
            {
                let statement = &items.statements[index as usize];
                if !matches!(statement.kind, Written::Type(_) | Written::WhereAlias { .. }) {
                    statements.extend(this.statement(statement));
                }
                for name in names[index as usize].iter().map(|it| &it.name) {
                    let key = (items.owners[0], name.clone());
                    this.local_items
                        .extend(this.value_names.get(name).map(|value| (key.clone(), value)));
                    this.dispatch.methods.insert(key, Associated::Local);
                }
            }
            items.children.iter().for_each(|child| this.items_as_locals(&child.2, statements));
        });
    }
}

/// The variables of its annotation are left to inference.
fn weak(Definition { annotation, body }: Definition) -> Definition {
    match annotation {
        Some(annotation) => Definition {
            annotation: Some(Annotation { variables: Vec::new(), ..annotation }),
            body,
        },
        None => unannotated(body),
    }
}

/// Whether it can be computed at each mention instead of where it stands.
fn can_wait(body: &Expr) -> bool {
    !body.any_outside_lambdas(|it| {
        matches!(it.kind, ExprKind::Return(_) | ExprKind::Break | ExprKind::Assign(..))
    })
}

fn mentioned_names(statement: &ast::Statement) -> Vec<Name> {
    let mut names = Vec::new();
    statement.clone().walk(&mut |part| {
        if let Part::Expr(expr) = part {
            names.extend(expr.mentioned_names());
        }
    });
    names
}

fn bound_names(statement: &ast::Statement) -> Vec<Name> {
    let mut names = Vec::new();
    statement.clone().walk(&mut |part| {
        if let Part::Pattern(pattern) = part {
            names.extend(pattern.bound_names().into_iter().map(|it| it.name));
        }
    });
    names
}
