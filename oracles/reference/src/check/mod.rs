//! Type inference by algorithm W, under the rules in `docs/typing.md`.
//!
//! A definition is generalized over fv(τ) − fv(Γ), with Γ kept as a plain list of types. There are
//! no ranks and no lambda sets, so nothing here can share a mistake with the compiler's solver.

mod ambiguity;
mod annotation;
mod bounds;
mod by_type;
mod derived;
mod exhaustive;
mod expr;
mod forward;
mod generalize;
mod implementation;
mod limits;
mod methods;
mod nominal;
mod pattern;
mod rows;
mod unify;

use std::sync::Arc;

use rocsmith_syntax::resolved::{
    AbilityId, Definition, EntryKind, GlobalId, GlobalKind, LocalId, Module, ModuleId, NodeId,
    Number, Origin, Pattern, Program, TypeDeclId, TypeVariableId,
};
use rocsmith_syntax::{Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::derivable::DerivableAbilities;
use crate::literal;
use crate::types::{Constraint, Sort, Store, Type, Types};
use crate::typing::{Implementations, ModuleTyping};
use annotation::Annotated;
use forward::Assumed;
pub(crate) use forward::Trust;
use generalize::{Binder, Definee};
use limits::{BASE_STEPS, MAX_DEPTH, MAX_TYPE_NODES, STEPS_PER_NODE};
use rows::Directory;
use unify::Clash;

type Checking<T> = Result<T, Box<Diagnostic>>;

/// A program with the types of its first so many modules.
pub(crate) struct Typed {
    pub program: Program,
    pub store: Store,
    pub modules: Vec<Arc<ModuleTyping>>,
    pub implementations: Implementations,
    pub derivable: DerivableAbilities,
}

impl Typed {
    pub(crate) fn check_remaining_modules(&mut self, trust: &mut Trust) -> Result<(), Diagnostic> {
        let remaining = self.program.modules.iter().skip(self.modules.len());
        let nodes: usize = remaining.map(|module| module.node_count as usize).sum();
        while let Some(module) = self.program.modules.get(self.modules.len()) {
            let mut checker = Checker {
                program: &self.program,
                module,
                store: &mut self.store,
                earlier: &self.modules,
                implementations: &mut self.implementations,
                derivable: &self.derivable,
                trust,
                typing: ModuleTyping {
                    nodes: vec![None; module.node_count as usize],
                    globals: vec![None; module.globals.len()],
                    locals: vec![None; module.locals.len()],
                    ..ModuleTyping::default()
                },
                span: Span::default(),
                max_steps: BASE_STEPS + STEPS_PER_NODE * nodes,
                depth: 0,
                environment: Vec::new(),
                weak: FxHashSet::default(),
                weak_types: Vec::new(),
                cycles: Vec::new(),
                assumed: FxHashMap::default(),
                undecided: Vec::new(),
                named: FxHashMap::default(),
                results: Vec::new(),
                lambda_depths: vec![0; module.locals.len()],
                mentions: Vec::new(),
                directories: FxHashMap::default(),
                payloads: FxHashMap::default(),
                closed_arguments: FxHashMap::default(),
                wanted: Vec::new(),
                first_wanted: 0,
                given: Vec::new(),
                unfinished: Vec::new(),
                guest: None,
                awaited: Vec::new(),
                tolerates_shy: false,
                provisional: Vec::new(),
                literals: Vec::new(),
                matches: Vec::new(),
            };
            checker.check_module().map_err(|error| *error)?;
            let typing = checker.typing;
            self.modules.push(Arc::new(typing));
        }
        Ok(())
    }
}

/// Checks one module.
struct Checker<'a> {
    program: &'a Program,
    module: &'a Module,
    store: &'a mut Store,
    earlier: &'a [Arc<ModuleTyping>],
    implementations: &'a mut Implementations,
    derivable: &'a DerivableAbilities,
    trust: &'a mut Trust,
    typing: ModuleTyping,
    /// The place that new variables and errors are blamed on.
    span: Span,
    max_steps: usize,
    /// How far the walk that is under way has gone into a type.
    depth: usize,

    /// Γ, within one top-level group. A scheme adds nothing, since its free variables were in Γ
    /// when it was made.
    environment: Vec<Type>,
    /// The rest of fv(Γ): the variables of earlier weak definitions, kept to save walking them all.
    weak: FxHashSet<Type>,
    /// The types whose variables are still to be added to `weak`.
    weak_types: Vec<Type>,
    /// The variables that were bound to a type that contains them, in the current dialect.
    cycles: Vec<(Type, Span)>,
    assumed: FxHashMap<Binder, Assumed<'a>>,
    /// The variables that have been neither quantified nor defaulted, oldest first.
    undecided: Vec<(Type, Span)>,
    named: FxHashMap<TypeVariableId, Type>,
    /// The result type of each lambda that encloses this point.
    results: Vec<Type>,
    /// How many lambdas enclose the place where each local is bound.
    lambda_depths: Vec<usize>,
    mentions: Vec<LocalId>,

    directories: FxHashMap<Type, Directory>,
    payloads: FxHashMap<(TypeDeclId, Types), Type>,
    closed_arguments: FxHashMap<usize, Type>,
    /// The constraints that are not solved, and the first of the innermost generalized definition.
    wanted: Vec<Constraint>,
    first_wanted: usize,
    /// The `where` clauses of the enclosing annotations.
    given: Vec<Constraint>,
    /// The definitions whose bodies are being checked.
    unfinished: Vec<(Binder, &'a Definition)>,
    /// Another module whose opaque types this unification may see through.
    guest: Option<ModuleId>,
    /// The abilities that this module implements, until all its definitions are inferred.
    awaited: Vec<AbilityId>,
    /// Set at the end of an entry module that exposes nothing and expects nothing.
    tolerates_shy: bool,

    // What is checked at the end of the module.
    provisional: Vec<(Type, AbilityId, Span)>,
    literals: Vec<(Number, Type, Span)>,
    matches: Vec<(Vec<&'a Pattern>, Type, Span)>,
}

impl<'a> Checker<'a> {
    fn check_module(&mut self) -> Checking<()> {
        self.declare()?;
        let module = self.module;
        module.order.iter().try_for_each(|group| self.together_or_apart(group))?;
        self.check_claims()?;
        if self.is_current() {
            self.weak_types.clear();
            self.weak.clear();
            self.settle_constraints(&[])?;
        }
        self.weak.clear();
        self.settle_tags(0, &Default::default())?;
        self.check_exposed()?;
        self.tolerates_shy = module.origin == Origin::Entry
            && !module.globals.iter().any(|global| global.exposed)
            && module.entries.iter().all(|entry| entry.kind == EntryKind::Main);
        self.default_variables(0, &Default::default())?;
        self.attempt(Self::check_cycles)?;
        self.check_late_constraints()?;
        self.check_literals()?;
        self.check_matches()
    }

    fn top_level_group(&mut self, globals: &[GlobalId], recursive: bool) -> Checking<()> {
        let derived = self.module.origin == Origin::Generated || self.is_derive_module();
        let mut definees = Vec::new();
        for id in globals {
            if let GlobalKind::Definition { definition, implements } =
                &self.program.global(*id).kind
            {
                definees.push(Definee {
                    binder: Binder::Global(id.index),
                    definition,
                    generalized: match self.is_current() {
                        true => is_general_now(definition),
                        false => {
                            derived
                                || !implements.is_empty()
                                || generalizes(definition)
                                || lacks_body(definition)
                        }
                    },
                });
            }
        }
        self.group(&definees, recursive)?;
        self.weak_types.append(&mut self.environment);
        self.solve(false)?;
        globals.iter().try_for_each(|id| self.implementations_by(*id))
    }

    /// Gives schemes to what has no body: members, primitives and opaque types.
    fn declare(&mut self) -> Checking<()> {
        let module = self.module;
        for global in &module.globals {
            if let GlobalKind::Definition { implements, .. } = &global.kind {
                for implementation in implements {
                    if let GlobalKind::Member(member) =
                        &self.program.global(implementation.member).kind
                    {
                        self.awaited.push(member.ability);
                    }
                }
            }
        }
        for (index, global) in module.globals.iter().enumerate() {
            let signature = match &global.kind {
                GlobalKind::Definition { .. } | GlobalKind::Method => continue,
                GlobalKind::Member(member) => &member.signature,
                GlobalKind::Primitive(_, signature) => signature,
            };
            self.span = signature.span;
            let Annotated { ty, free: variables, .. } =
                self.attempt(|this| this.annotation(signature, false))?;
            if let GlobalKind::Member(member) = &global.kind {
                let able = self.store.resolve(self.named[&member.able_variable]);
                let place = variables.iter().position(|variable| *variable == able);
                self.typing
                    .able_indices
                    .insert(index as u32, place.ok_or_else(|| self.explain(Clash::Mismatch))?);
            }
            self.typing.globals[index] = Some(self.quantify(&variables, ty));
        }
        for (index, decl) in (0..).zip(&module.types) {
            self.span = decl.span;
            let mut scheme = None;
            if decl.opaque.is_some() {
                let params = self.fresh_params(&decl.params);
                let id = TypeDeclId { module: module.id, index };
                let payload = self.attempt(|this| this.payload(id, &params))?;
                scheme = Some(self.quantify(&params, payload));
            }
            self.typing.payloads.push(scheme);
        }
        Ok(())
    }

    /// Every type is walked, exposed or not, so that the limit also bounds the cost of exporting them.
    fn check_exposed(&mut self) -> Checking<()> {
        for (global, scheme) in self.module.globals.iter().zip(&self.typing.globals) {
            let is_main = self.module.origin == Origin::Entry && global.name == "main";
            let Some(scheme) = scheme else { continue };
            let weak = self.store.free_variables(&[scheme.ty]);
            self.span = global.span;
            self.check_limits().map_err(|clash| self.explain(clash))?;
            let mut sorts = weak.iter().filter_map(|ty| Some(self.store.variable(*ty)?.sort));
            if global.exposed
                && !is_main
                && sorts.any(|sort| !matches!(sort, Sort::RowEnd(_) | Sort::Presence))
            {
                let title = format!("`{}` is exposed, but its type is not fixed", global.name);
                return Err(self.error("exposed-weak", title, global.span, self.show(scheme.ty)));
            }
        }
        Ok(())
    }

    fn check_literals(&self) -> Checking<()> {
        let fits = if self.is_current() { literal::fits_exactly } else { literal::fits };
        for (number, ty, span) in &self.literals {
            if let Some(ty) = self.store.as_number(*ty).filter(|ty| !fits(number, *ty)) {
                let message = format!("its type is {}", ty.name());
                return Err(self.error(
                    "literal-range",
                    "This number does not fit",
                    *span,
                    message,
                ));
            }
        }
        Ok(())
    }

    fn record(&mut self, id: NodeId, span: Span, ty: Type) -> Type {
        self.typing.nodes[id.index as usize] = Some((ty, span));
        ty
    }

    /// Unifies the type found at a place with the one that is wanted there.
    fn expect(&mut self, span: Span, found: Type, wanted: Type) -> Checking<()> {
        self.span = span;
        self.unify(found, wanted).map_err(|clash| self.explain_pair(clash, found, wanted))
    }

    fn explain_pair(&self, clash: Clash, found: Type, wanted: Type) -> Box<Diagnostic> {
        let Clash::Mismatch = clash else { return self.explain(clash) };
        let message = format!("this is {}, not {}", self.show(found), self.show(wanted));
        self.error("type-mismatch", "The types do not match", self.span, message)
    }

    fn attempt<T>(&mut self, step: impl FnOnce(&mut Self) -> Result<T, Clash>) -> Checking<T> {
        step(self).map_err(|clash| self.explain(clash))
    }

    fn explain(&self, clash: Clash) -> Box<Diagnostic> {
        let (code, title) = match clash {
            Clash::Mismatch => ("type-mismatch", "The types do not match".into()),
            Clash::Infinite if self.is_current() => {
                ("infinite-type", "A type contains itself".into())
            }
            Clash::Infinite => ("infinite-type", "A type contains itself outside any tag".into()),
            Clash::MissingAbility(ty, ability) => {
                let ability = &self.program.ability(ability).name;
                ("missing-ability", format!("{} does not implement {ability}", self.show(ty)))
            }
            Clash::OutOfRange => ("literal-range", "A number does not fit its type".into()),
            Clash::TooLarge => ("limit", format!("The types need over {MAX_TYPE_NODES} nodes")),
            Clash::TooDeep => ("limit", format!("A type is over {MAX_DEPTH} levels deep")),
            Clash::TooSlow => ("limit", "The types take too many steps to check".into()),
        };
        self.error(code, title, self.span, "here")
    }

    fn show(&self, ty: Type) -> String {
        format!("`{}`", self.store.print(self.program, ty))
    }

    fn error(
        &self,
        code: &'static str,
        title: impl Into<String>,
        span: Span,
        message: impl Into<String>,
    ) -> Box<Diagnostic> {
        Box::new(Diagnostic::new(code, title).label(&self.module.source, span, message))
    }
}

/// At the top level such a definition crashes only where it is used, so it can have every type.
fn lacks_body(Definition { annotation, body }: &Definition) -> bool {
    annotation.is_some() && matches!(body.kind, rocsmith_syntax::resolved::ExprKind::Crash(_))
}

/// Whether it is a number literal or a syntactic function.
fn generalizes(Definition { body, .. }: &Definition) -> bool {
    use rocsmith_syntax::resolved::ExprKind::{Lambda, Number, Wrap};
    match &body.kind {
        Number(_) | Lambda(_) => true,
        Wrap { inner, .. } => matches!(inner.kind, Lambda(_)),
        _ => false,
    }
}

/// The current dialect's rule at the top level: a lambda, another name, or an annotated scheme.
fn is_general_now(Definition { annotation, body }: &Definition) -> bool {
    use rocsmith_syntax::resolved::ExprKind::{Global, Lambda};
    matches!(body.kind, Lambda(_) | Global(_))
        || annotation.as_ref().is_some_and(|it| !it.variables.is_empty())
}
