//! A module's top level: its globals, its entries and their order.

use rustc_hash::FxHashMap;

use super::block::{Calls, defined_names};
use super::context::{Resolver, UNIT, lambda, unannotated};
use super::order::{components, cycles};
use super::reach::needs_parameters;
use super::scope::{Parameters, Value};
use crate::ast::{self, Header, StatementKind as Written};
use crate::limits::MAX_PATTERN_NAMES;
use crate::resolved::*;
use crate::{Diagnostic, Name, Span};

/// Where the body of a global comes from.
#[derive(Clone, Copy)]
enum Body<'t> {
    Statement(&'t ast::Statement),
    /// One name of a top-level pattern that takes apart the global `whole`, or none of them.
    Part {
        pattern: &'t ast::Pattern,
        whole: GlobalId,
        name: Option<&'t Name>,
    },
    Expect(&'t ast::Expr),
    Main(GlobalId),
}

/// The globals that wait for their bodies.
#[derive(Default)]
struct Pending<'t> {
    bodies: Vec<(GlobalId, Body<'t>)>,
    /// The definitions that are named after an ability's member, and so specialize it.
    by_name: FxHashMap<Name, Vec<GlobalId>>,
}

impl Resolver<'_> {
    pub(super) fn module(mut self, tree: &ast::Module) -> Result<Module, Vec<Diagnostic>> {
        self.may_shadow = self.is_trusted() || tree.header == Header::None;
        let statements = self.pure_statements(tree);
        let parameters =
            if let Header::Module { params, .. } = &tree.header { params.as_ref() } else { None };
        let pending = self.queue_globals(&statements, parameters);
        self.link_implementations(&statements, &pending.by_name);
        self.expose(&tree.header);
        let calls = Calls::new(&tree.statements, None);
        let mut mentions = vec![Vec::new(); self.module.globals.len()];
        for &(id, body) in &pending.bodies {
            let resolved =
                match parameters.filter(|_| self.module.index.parameterized.contains(&id)) {
                    Some(parameters) => self.parameterized(id, parameters, body, &calls),
                    None => self.body(id, body, &calls),
                };
            if let GlobalKind::Definition { definition, .. } =
                &mut self.module.globals[id.index as usize].kind
            {
                *definition = resolved;
            }
            mentions[id.index as usize] = std::mem::take(&mut self.mentions);
        }
        self.order(&mentions);
        self.errors.sort_by_key(|error| error.labels.first().map(|label| label.span));
        if self.errors.is_empty() { Ok(self.module) } else { Err(self.errors) }
    }

    /// Declares every top-level name.
    fn queue_globals<'t>(
        &mut self,
        statements: &[&'t ast::Statement],
        parameters: Option<&ast::Pattern>,
    ) -> Pending<'t> {
        let mut pending = Pending::default();
        for &statement in statements {
            if let Written::Import(import) = &statement.kind {
                let body = Body::Statement(statement);
                let holder = import
                    .params
                    .as_ref()
                    .map(|r| self.synthetic("parameters", r.at.0, body, &mut pending));
                self.import(import, holder.map(Parameters::Global));
            }
        }
        let mut holders = pending.bodies.clone().into_iter().map(|(id, _)| id);
        self.declare_types(statements, true);
        let needs = parameters.map(|parameters| needs_parameters(statements, parameters));
        for (index, statement) in statements.iter().enumerate() {
            let first = pending.bodies.len();
            self.queue_statement(statement, &mut pending);
            let is_holder =
                matches!(&statement.kind, Written::Import(import) if import.params.is_some());
            let holder = is_holder.then(|| holders.next()).flatten();
            if needs.as_ref().is_some_and(|needs| needs[index]) {
                self.module
                    .index
                    .parameterized
                    .extend(pending.bodies[first..].iter().map(|(id, _)| *id).chain(holder));
            }
        }
        if self.module.origin == Origin::Entry {
            self.queue_entries(statements, &mut pending);
        }
        pending
    }

    fn queue_statement<'t>(&mut self, statement: &'t ast::Statement, pending: &mut Pending<'t>) {
        let names = defined_names(statement);
        match &statement.kind {
            Written::Declare(name, annotation)
                if self.is_trusted() && self.module.name == "Prim" =>
            {
                self.primitive(name, annotation);
            }
            Written::Define { pattern, .. } if names.len() > MAX_PATTERN_NAMES => {
                let title =
                    format!("This pattern binds more than the limit of {MAX_PATTERN_NAMES} names");
                self.error("limit", pattern.at.0, title, "");
            }
            Written::Define { pattern, .. }
                if !matches!(pattern.kind, ast::PatternKind::Var(_)) =>
            {
                let whole =
                    self.synthetic("whole", pattern.at.0, Body::Statement(statement), pending);
                if names.is_empty() {
                    self.synthetic(
                        "match",
                        pattern.at.0,
                        Body::Part { pattern, whole, name: None },
                        pending,
                    );
                }
                for (name, span) in names {
                    self.queue_definition(
                        name,
                        span,
                        Body::Part { pattern, whole, name: Some(name) },
                        pending,
                    );
                }
            }
            _ => names.into_iter().for_each(|(name, span)| {
                self.queue_definition(name, span, Body::Statement(statement), pending);
            }),
        }
    }

    fn queue_definition<'t>(
        &mut self,
        name: &Name,
        span: Span,
        body: Body<'t>,
        pending: &mut Pending<'t>,
    ) {
        let member = match self.values.get(name) {
            Some(Value::Global(id) | Value::Imported(id, _)) => Some(id),
            _ => None,
        };
        let member = member.filter(|&id| matches!(self.global_of(id).kind, GlobalKind::Member(_)));
        let implements = Vec::from_iter(member.map(|member| Implements { member, opaque: None }));
        let definition = placeholder(self.module.id);
        let id =
            self.new_global(name.clone(), span, GlobalKind::Definition { definition, implements });
        pending.bodies.push((id, body));
        match member {
            Some(_) => pending.by_name.entry(name.clone()).or_default().push(id),
            None => self.name_global(id),
        }
    }

    fn queue_entries<'t>(&mut self, statements: &[&'t ast::Statement], pending: &mut Pending<'t>) {
        let main = self.module.index.values.get("main").map(|&main| (main, self.global_of(main)));
        let main = main.filter(|(_, global)| matches!(global.kind, GlobalKind::Definition { .. }));
        let main =
            main.map(|(id, global)| (EntryKind::Main, "output", global.span, Body::Main(id)));
        let expects = statements.iter().filter_map(|statement| match &statement.kind {
            Written::Expect(condition) => {
                Some((EntryKind::Expect, "expect", statement.at.0, Body::Expect(condition)))
            }
            _ => None,
        });
        for (kind, name, span, body) in main.into_iter().chain(expects) {
            let global = self.synthetic(name, span, body, pending);
            self.module.entries.push(Entry { kind, global, span });
        }
    }

    fn synthetic<'t>(
        &mut self,
        role: &str,
        span: Span,
        body: Body<'t>,
        pending: &mut Pending<'t>,
    ) -> GlobalId {
        let name = smol_str::format_smolstr!("#{role}{}", self.module.globals.len());
        let kind = GlobalKind::Definition {
            definition: placeholder(self.module.id),
            implements: Vec::new(),
        };
        let id = self.new_global(name, span, kind);
        self.module.globals[id.index as usize].synthetic = true;
        pending.bodies.push((id, body));
        id
    }

    pub(crate) fn new_global(&mut self, name: Name, span: Span, kind: GlobalKind) -> GlobalId {
        self.module.globals.push(Global { name, span, exposed: false, synthetic: false, kind });
        GlobalId { module: self.module.id, index: self.module.globals.len() as u32 - 1 }
    }

    pub(super) fn name_global(&mut self, id: GlobalId) {
        let (name, span) = (self.global_of(id).name.clone(), self.global_of(id).span);
        self.module.index.values.insert(name.clone(), id);
        if let Some(other) = self.values.bind(name.clone(), Value::Global(id)) {
            self.duplicate(&name, span, self.span_of(other));
        }
    }

    fn primitive(&mut self, ast::Ident { name, at }: &ast::Ident, annotation: &ast::Annotation) {
        let Some(op) = Primitive::from_name(name) else {
            return self.error("unknown-name", at.0, format!("There is no primitive `{name}`"), "");
        };
        let mark = self.type_variables.mark();
        let signature = self.annotation(annotation);
        self.type_variables.undo_to(mark);
        let id = self.new_global(name.clone(), at.0, GlobalKind::Primitive(op, signature));
        self.name_global(id);
    }

    fn expose(&mut self, header: &Header) {
        let (Header::Module { exposes, .. } | Header::App { provides: exposes, .. }) = header
        else {
            return;
        };
        for ast::Ident { name, at } in exposes {
            let index = &mut self.module.index;
            if let Some(id) = index.values.get(name) {
                self.module.globals[id.index as usize].exposed = true;
            } else if index.types.contains_key(name) {
                index.exposed_types.insert(name.clone());
            } else if !(index.impure.contains_key(name)
                || self.is_trusted() && super::types::builtin_arity(name).is_some())
            {
                let hint = self.suggestion(name, self.module.index.values.keys());
                self.error(
                    "unknown-name",
                    at.0,
                    format!("`{name}` is exposed, but not defined"),
                    &hint,
                );
            }
        }
    }

    fn body(&mut self, id: GlobalId, body: Body, calls: &Calls) -> Definition {
        let span = self.global_of(id).span;
        unannotated(match body {
            Body::Statement(statement) => {
                return self.definition(statement, calls).unwrap_or(placeholder(id.module));
            }
            Body::Expect(condition) => self.expectation(condition, span),
            Body::Main(main) => {
                let main = self.use_value(Value::Global(main), span);
                let main = self.node(span, main);
                self.log(Primitive::Output, main, span)
            }
            Body::Part { pattern, whole, name } => {
                let (whole, mark) =
                    (self.use_value(Value::Global(whole), span), self.values.mark());
                let may_shadow = std::mem::replace(&mut self.may_shadow, true);
                self.declare_patterns(std::slice::from_ref(pattern));
                self.may_shadow = may_shadow;
                let statements = vec![Statement::Destructure(
                    self.pattern(pattern),
                    unannotated(self.node(span, whole)),
                )];
                let part = name
                    .and_then(|name| self.values.get(name))
                    .map_or(UNIT, |part| self.use_value(part, span));
                self.values.undo_to(mark);
                let result = Box::new(self.node(span, part));
                self.node(span, ExprKind::Block { statements, result })
            }
        })
    }

    /// `name = |parameters| body`
    fn parameterized(
        &mut self,
        id: GlobalId,
        parameters: &ast::Pattern,
        body: Body,
        calls: &Calls,
    ) -> Definition {
        let (name, span, mark) =
            (self.global_of(id).name.clone(), parameters.at.0, self.values.mark());
        let record = self.new_local("parameters".into(), span);
        self.locals[record.0 as usize].is_bound = true;
        self.parameters = Some(record);
        self.declare_patterns(std::slice::from_ref(parameters));
        let pattern = PatternKind::As(Box::new(self.pattern(parameters)), record);
        let params = vec![self.pattern_node(span, pattern)];
        let Definition { annotation, body } = self.body(id, body, calls);
        self.parameters = None;
        self.values.undo_to(mark);
        let annotation = annotation.map(|annotation| Annotation {
            ty: Type::Function { params: vec![Type::Infer], result: Box::new(annotation.ty) },
            ..annotation
        });
        Definition { annotation, body: self.node(body.span, lambda(name, params, body)) }
    }

    fn order(&mut self, mentions: &[Vec<(u32, bool)>]) {
        let globals = &self.module.globals;
        let implements = |index: u32| match &globals[index as usize].kind {
            GlobalKind::Definition { implements, .. } => Some(!implements.is_empty()),
            _ => None,
        };
        let edges = |only_eager: bool| -> Vec<Vec<u32>> {
            let counts = |&&(to, is_eager): &&(u32, bool)| {
                implements(to).is_some() && (is_eager || !only_eager)
            };
            mentions
                .iter()
                .map(|all| all.iter().filter(counts).map(|(to, _)| *to).collect())
                .collect()
        };
        let having = |wanted| {
            (0..globals.len() as u32).filter(move |&index| implements(index) == Some(wanted))
        };
        let ordered = components(&edges(false), having(true).chain(having(false)));
        let circular = if ordered.iter().any(|group| group.recursive) {
            cycles(&edges(true))
        } else {
            Vec::new()
        };
        let id = |index| GlobalId { module: self.module.id, index };
        let groups = ordered.into_iter().map(|group| Group {
            globals: group.members.into_iter().map(id).collect(),
            recursive: group.recursive,
        });
        self.module.order = groups.collect();
        for cycle in circular {
            let mut members = cycle.iter().map(|&index| &self.module.globals[index as usize]);
            if let Some(Global { name, span, .. }) =
                members.clone().find(|global| !global.synthetic).or(members.next())
            {
                self.circular(&name.clone(), *span);
            }
        }
    }
}

pub(crate) fn placeholder(module: ModuleId) -> Definition {
    unannotated(Expr { id: NodeId { module, index: 0 }, span: Span::default(), kind: UNIT })
}
