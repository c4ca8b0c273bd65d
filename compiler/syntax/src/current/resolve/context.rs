//! The state of resolving one module, and shorthands for making nodes.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::current::ast;
use crate::resolve::context::{Resolver, UNIT, unannotated};
use crate::resolve::scope::Scope;
use crate::resolved::*;
use crate::{Name, Source, Span};

/// What some file of the program has. Without it, a simpler form means the same.
#[derive(Clone, Copy, Default)]
pub(super) struct Traits {
    pub has_custom_numerals: bool,
    pub has_custom_strings: bool,
    pub has_field_kinds: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Value {
    Local(LocalId),
    /// A local that is generalized.
    Definition(LocalId),
    /// A `var`, and how many lambdas enclose it. One that starts with no value holds a tag.
    Variable {
        local: LocalId,
        depth: usize,
        starts_unset: bool,
    },
    Global(GlobalId),
    /// An annotation with no definition.
    Bodiless,
    /// The value that is being defined.
    Itself,
}

#[derive(Clone, Copy)]
pub(super) enum TypeName {
    Type(Owner),
    /// An imported module that has no type of its own name.
    Module(ModuleId),
    /// An index into [`Lowering::where_aliases`].
    WhereAlias(usize),
}

impl TypeName {
    pub(super) fn declared(id: TypeDeclId) -> Self {
        Self::Type(Owner::Declared(id))
    }
}

pub(super) struct WhereAlias {
    /// The receiver, and then the parameters.
    pub variables: Vec<Name>,
    pub clauses: Vec<ast::Clause>,
}

/// What is known of the innermost function, or of a top-level value.
#[derive(Default)]
pub(super) struct Frame {
    /// For each enclosing loop, whether it has a `break`.
    pub loops: Vec<bool>,
    /// In a top-level `expect`, `?` fails it.
    pub is_expect: bool,
}

pub(super) struct Lowering<'a> {
    /// Holds the module so far, the errors and the type variables in scope.
    base: Resolver<'a>,
    pub traits: Traits,
    pub dispatch: Dispatch,
    pub value_names: Scope<Value>,
    pub type_names: Scope<TypeName>,
    pub where_aliases: Vec<WhereAlias>,
    /// The items of local types that are [`Associated::Local`].
    pub local_items: FxHashMap<(Owner, Name), Value>,
    pub mentioned_locals: FxHashSet<LocalId>,
    /// By global, what it mentions, and whether outside all lambdas.
    pub edges: FxHashMap<u32, Vec<(u32, bool)>>,
    pub frame: Frame,
    /// What `Self` means in a family of number methods.
    pub family: Option<Option<Builtin>>,
    members: FxHashMap<Name, GlobalId>,
}

impl<'a> Deref for Lowering<'a> {
    type Target = Resolver<'a>;

    fn deref(&self) -> &Self::Target {
        &self.base
    }
}

impl DerefMut for Lowering<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.base
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn new(
        program: &'a Program,
        source: &Arc<Source>,
        name: Name,
        origin: Origin,
        traits: Traits,
    ) -> Self {
        Self {
            base: Resolver::new(program, source, name, origin),
            traits,
            dispatch: Dispatch { has_field_kinds: traits.has_field_kinds, ..Dispatch::default() },
            value_names: Scope::new(),
            type_names: Scope::new(),
            where_aliases: Vec::new(),
            local_items: FxHashMap::default(),
            mentioned_locals: FxHashSet::default(),
            edges: FxHashMap::default(),
            frame: Frame::default(),
            family: None,
            members: FxHashMap::default(),
        }
    }

    pub(super) fn finish(mut self) -> Result<Module, Vec<crate::Diagnostic>> {
        for global in &self.base.module.globals {
            if let GlobalKind::Definition { definition, .. } = &global.kind {
                note_assignments(&definition.body, &mut self.dispatch.assigning);
            }
        }
        self.base.module.dispatch = Some(Box::new(self.dispatch));
        self.base.errors.sort_by_key(|error| error.labels.first().map(|label| label.span));
        if self.base.errors.is_empty() { Ok(self.base.module) } else { Err(self.base.errors) }
    }

    /// Names that `step` binds go out of scope after it.
    pub(super) fn scoped<T>(&mut self, step: impl FnOnce(&mut Self) -> T) -> T {
        let marks = (self.value_names.mark(), self.type_names.mark(), self.type_variables.mark());
        let result = step(self);
        self.value_names.undo_to(marks.0);
        self.type_names.undo_to(marks.1);
        self.type_variables.undo_to(marks.2);
        result
    }

    /// Our own code writes `hidden_name` for `#name`.
    pub(super) fn meant(&self, name: &Name) -> Name {
        match name.strip_prefix("hidden_") {
            Some(rest) if self.is_trusted() => ["#", rest].into_iter().collect(),
            _ => name.clone(),
        }
    }

    /// The global that stands for the methods of this name.
    pub(super) fn member(&mut self, name: &Name, span: Span) -> GlobalId {
        let name = self.meant(name);
        let known = self.members.get(&name).copied();
        let id = known.unwrap_or_else(|| self.new_global(name.clone(), span, GlobalKind::Method));
        self.members.insert(name, id);
        self.mentions.push((id.index, false));
        id
    }

    /// A variable that inference decides.
    pub(super) fn unknown_type(&mut self) -> Type {
        Type::Variable(self.new_type_variable(Name::default(), Span::default()).id)
    }

    pub(super) fn method(
        &mut self,
        name: &str,
        receiver: Type,
        signature: Type,
        span: Span,
    ) -> Expr {
        let member = self.member(&name.into(), span);
        self.node(span, ExprKind::Method(Box::new(Method { member, receiver, signature })))
    }

    pub(super) fn call(&mut self, callee: Expr, mut args: Vec<Expr>, span: Span) -> Expr {
        if args.is_empty() {
            args.push(self.node(span, ExprKind::Tuple(Vec::new())));
        }
        self.node(span, ExprKind::Call { callee: Box::new(callee), args })
    }

    /// `args[0].name(args[1..])`
    pub(super) fn call_method(
        &mut self,
        name: &str,
        at: Span,
        args: Vec<Expr>,
        span: Span,
    ) -> Expr {
        let receiver = self.unknown_type();
        let params = [receiver.clone()].into_iter().chain(vec![Type::Infer; args.len() - 1]);
        let callee = self.method(name, receiver, function(params.collect(), Type::Infer), at);
        self.call(callee, args, span)
    }

    pub(super) fn ascribed(&mut self, inner: Expr, ty: Type, role: &'static str) -> Expr {
        self.node(inner.span, ExprKind::Ascribed { inner: Box::new(inner), ty, role })
    }

    pub(super) fn text(&mut self, text: &str, span: Span) -> Expr {
        self.node(span, ExprKind::Str(text.into()))
    }

    pub(super) fn unit(&mut self, span: Span) -> Expr {
        self.node(span, UNIT)
    }

    pub(super) fn crash(&mut self, message: &str, span: Span) -> Expr {
        let message = Box::new(self.text(message, span));
        self.node(span, ExprKind::Crash(message))
    }

    pub(super) fn after(&mut self, statements: Vec<Statement>, result: Expr) -> Expr {
        if statements.is_empty() {
            return result;
        }
        self.node(result.span, ExprKind::Block { statements, result: Box::new(result) })
    }

    pub(super) fn binding(&mut self, local: LocalId, value: Expr) -> Statement {
        let span = self.module.locals[local.0 as usize].span;
        Statement::Destructure(
            self.pattern_node(span, PatternKind::Bind(local)),
            unannotated(value),
        )
    }

    /// `_ = value`
    pub(super) fn ignoring(&mut self, value: Expr) -> Statement {
        Statement::Destructure(
            self.pattern_node(value.span, PatternKind::Wildcard),
            unannotated(value),
        )
    }

    pub(super) fn tag(&mut self, name: &str, args: Vec<Expr>, span: Span) -> Expr {
        self.node(span, ExprKind::Tag { name: name.into(), args })
    }

    pub(super) fn tag_pattern(&mut self, name: &str, args: Vec<Pattern>, span: Span) -> Pattern {
        self.pattern_node(span, PatternKind::Tag { name: name.into(), args })
    }

    pub(super) fn when(&mut self, subject: Expr, arms: Vec<(Pattern, Expr)>, span: Span) -> Expr {
        let branch = |(pattern, body)| Branch { patterns: vec![pattern], guard: None, body };
        let branches = arms.into_iter().map(branch).collect();
        self.node(span, ExprKind::When { subject: Box::new(subject), branches })
    }
}

pub(super) const STR: Type = Type::Builtin(Builtin::Str, Vec::new());
pub(super) const EMPTY_RECORD: Type = Type::Record { fields: Vec::new(), rest: None };

pub(super) fn function(mut params: Vec<Type>, result: Type) -> Type {
    if params.is_empty() {
        params.push(Type::Tuple { elements: Vec::new(), rest: None });
    }
    Type::Function { params, result: Box::new(result) }
}

/// Says whether `expr` is one of those that it adds.
fn note_assignments(expr: &Expr, assigning: &mut FxHashSet<NodeId>) -> bool {
    let mut parts = Vec::new();
    expr.add_parts(&mut parts);
    let count = crate::limits::with_stack(|| {
        parts.into_iter().filter(|part| note_assignments(part, assigning)).count()
    });
    match expr.kind {
        ExprKind::Lambda(_) => false,
        ExprKind::Assign(..) | ExprKind::Loop(_) => assigning.insert(expr.id),
        _ => count > 0 && assigning.insert(expr.id),
    }
}
