//! The state of resolving one module, and shorthands for making nodes.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::scope::{ModuleName, Scope, Value, closest};
use crate::limits::MAX_ERRORS;
use crate::resolved::index::{Index, TypeName};
use crate::resolved::*;
use crate::{Diagnostic, Name, Source, Sources, Span};

pub(crate) struct Resolver<'a> {
    pub program: &'a Program,
    pub sources: Option<&'a Sources>,
    /// The module behind each name that is imported anywhere in this one.
    pub imported: FxHashMap<Name, ModuleId>,
    /// The module so far. A definition's body is `{}` until it is resolved.
    pub module: Module,
    pub errors: Vec<Diagnostic>,
    pub values: Scope<Value>,
    pub types: Scope<TypeName>,
    pub modules: Scope<ModuleName>,
    pub type_variables: Scope<TypeVariableId>,
    pub type_variable_count: u32,
    /// By [`LocalId`].
    pub locals: Vec<LocalState>,
    pub blocks: Vec<OpenBlock>,
    /// This module's globals that the current definition mentions, and whether outside all lambdas.
    pub mentions: Vec<(u32, bool)>,
    /// This module's own parameters, inside a definition that takes them.
    pub parameters: Option<LocalId>,
    pub lambda_depth: usize,
    pub lambda_count: usize,
    /// Roc refuses shadowing. The library and the design notes use it.
    pub may_shadow: bool,
    /// The offset of each line end, once an `expect` has needed it.
    pub line_ends: Option<Vec<u32>>,
}

pub(crate) struct OpenBlock {
    /// The statement being resolved.
    pub current: u32,
    /// For each statement and then the result, the statements that it mentions.
    pub edges: Vec<Vec<u32>>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct LocalState {
    /// The open block and its statement that define the local.
    pub statement: Option<(usize, u32)>,
    /// Whether its pattern has been resolved up to it.
    pub is_bound: bool,
}

impl<'a> Resolver<'a> {
    pub(crate) fn new(
        program: &'a Program,
        source: &Arc<Source>,
        name: Name,
        origin: Origin,
    ) -> Self {
        let module = Module {
            id: ModuleId(program.modules.len() as u32),
            name,
            origin,
            source: source.clone(),
            types: Vec::new(),
            abilities: Vec::new(),
            globals: Vec::new(),
            order: Vec::new(),
            entries: Vec::new(),
            locals: Vec::new(),
            node_count: 0,
            index: Index::default(),
            generalization: Default::default(),
            dispatch: None,
        };
        Self {
            program,
            sources: None,
            imported: FxHashMap::default(),
            module,
            errors: Vec::new(),
            values: Scope::new(),
            types: Scope::new(),
            modules: Scope::new(),
            type_variables: Scope::new(),
            type_variable_count: 0,
            locals: Vec::new(),
            blocks: Vec::new(),
            mentions: Vec::new(),
            parameters: None,
            lambda_depth: 0,
            lambda_count: 0,
            may_shadow: false,
            line_ends: None,
        }
    }

    /// Whether the module is ours, and so may see what the library hides.
    pub(crate) fn is_trusted(&self) -> bool {
        matches!(self.module.origin, Origin::Library | Origin::Generated)
    }

    pub(crate) fn module_of(&self, id: ModuleId) -> &Module {
        if id == self.module.id { &self.module } else { self.program.module(id) }
    }

    pub(crate) fn global_of(&self, id: GlobalId) -> &Global {
        &self.module_of(id.module).globals[id.index as usize]
    }

    pub(crate) fn type_decl(&self, id: TypeDeclId) -> &TypeDecl {
        &self.module_of(id.module).types[id.index as usize]
    }

    pub(crate) fn ability_of(&self, id: AbilityId) -> &Ability {
        &self.module_of(id.module).abilities[id.index as usize]
    }

    pub(crate) fn diagnostic(
        &self,
        code: &'static str,
        span: Span,
        title: String,
        hint: &str,
    ) -> Diagnostic {
        Diagnostic::new(code, title).label(&self.module.source, span, hint)
    }

    pub(crate) fn report(&mut self, error: Diagnostic) {
        let place = |error: &Diagnostic| error.labels.first().map(|label| label.span);
        let is_same =
            |other: &Diagnostic| place(other) == place(&error) && other.code == error.code;
        if self.errors.len() < MAX_ERRORS && !self.errors.iter().any(is_same) {
            self.errors.push(error);
        }
    }

    pub(crate) fn error(
        &mut self,
        code: &'static str,
        span: Span,
        title: impl Into<String>,
        hint: &str,
    ) {
        self.report(self.diagnostic(code, span, title.into(), hint));
    }

    pub(crate) fn duplicate(&mut self, name: &str, span: Span, other: Option<Span>) {
        let title = format!("The name `{name}` is already in use");
        let error = self.diagnostic("duplicate-name", span, title, "give this another name");
        self.report(match other {
            Some(other) => error.label(&self.module.source, other, "it is defined here"),
            None => error.note("An import exposes it."),
        });
    }

    /// A hint for a name that is not among `known`.
    pub(crate) fn suggestion<'n>(
        &self,
        name: &str,
        known: impl Iterator<Item = &'n Name>,
    ) -> String {
        let best = (self.errors.len() < MAX_ERRORS).then(|| closest(name, known)).flatten();
        best.map(|best| format!("did you mean `{best}`?")).unwrap_or_default()
    }

    fn node_id(&mut self) -> NodeId {
        self.module.node_count += 1;
        NodeId { module: self.module.id, index: self.module.node_count - 1 }
    }

    pub(crate) fn node(&mut self, span: Span, kind: ExprKind) -> Expr {
        Expr { id: self.node_id(), span, kind }
    }

    pub(crate) fn pattern_node(&mut self, span: Span, kind: PatternKind) -> Pattern {
        Pattern { id: self.node_id(), span, kind }
    }

    pub(crate) fn new_local(&mut self, name: Name, span: Span) -> LocalId {
        self.module.locals.push(Local { name, span });
        self.locals.push(LocalState::default());
        LocalId(self.locals.len() as u32 - 1)
    }

    /// A variable that no name refers to: its pattern, and one use of it.
    pub(crate) fn temporary(&mut self, name: &str, span: Span) -> (Pattern, Expr) {
        let local = self.new_local(name.into(), span);
        (self.pattern_node(span, PatternKind::Bind(local)), self.node(span, ExprKind::Local(local)))
    }

    pub(crate) fn lambda_name(&mut self, definition: Option<&Name>) -> Name {
        definition.cloned().unwrap_or_else(|| {
            self.lambda_count += 1;
            smol_str::format_smolstr!("lam{}", self.lambda_count)
        })
    }
}

pub(crate) const UNIT: ExprKind = ExprKind::Record(Vec::new());

pub(crate) fn lambda(name: Name, params: Vec<Pattern>, body: Expr) -> ExprKind {
    ExprKind::Lambda(Box::new(Lambda { name, params, body }))
}

pub(crate) fn unannotated(body: Expr) -> Definition {
    Definition { annotation: None, body }
}

/// As in Roc, of several fields or tags with one label the last counts.
pub(crate) fn last_of_each<T>(items: &[T], label: impl Fn(&T) -> &Name) -> Vec<&T> {
    let last: FxHashMap<_, _> =
        items.iter().enumerate().map(|(at, item)| (label(item), at)).collect();
    items
        .iter()
        .enumerate()
        .filter(|(at, item)| last[label(item)] == *at)
        .map(|(_, item)| item)
        .collect()
}
