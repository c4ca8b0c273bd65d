//! The state of inference, and its walk over modules.

use std::sync::Arc;

use rocsmith_faults::Fault;
use rocsmith_syntax::resolved::{
    AbilityId, GlobalId, GlobalKind, Module, ModuleId, NodeId, Origin, Program, TypeVariableId,
};
use rocsmith_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use crate::by_annotation::ByAnnotation;
use crate::explain::Explanation;
use crate::implementations::Implementations;
use crate::layered::Layered;
use crate::store::{Rank, Store};
use crate::types::{Binding, Head, Item, Scheme, SchemeId, Var};
use crate::unify::Unifier;
use crate::{Options, Statistics};

/// The most nodes that one program's types may take.
pub(crate) const MAX_NODES: usize = 4_000_000;

/// What inference found out about one module.
#[derive(Clone)]
pub(crate) struct Tables {
    /// By node.
    pub(crate) types: Vec<Var>,
    /// By node: for the mention of a definition or a member, which instance it means.
    pub(crate) witnesses: Vec<Var>,
    pub(crate) locals: Vec<Option<Binding>>,
    pub(crate) globals: Vec<Option<Binding>>,
}

/// What the definition under inference has made.
pub(crate) struct Pool {
    pub(crate) start: Var,
    pub(crate) scope: Var,
    /// Whether it is the module's own pool, or a weak top-level value's.
    pub(crate) weak: bool,
    /// Uses that are not resolved.
    pub(crate) uses: Vec<Var>,
    /// Functions of the environment that may have been given one of its lambdas.
    pub(crate) outer_functions: Vec<Var>,
}

/// What lasts from the library's inference into every program's.
#[derive(Clone)]
pub(crate) struct Shared {
    pub(crate) store: Store,
    pub(crate) schemes: Layered<Scheme>,
    pub(crate) tables: Layered<Tables>,
    pub(crate) implementations: Arc<Implementations>,
    pub(crate) lambda_sets: bool,
}

pub(crate) struct Solver {
    pub(crate) program: Program,
    pub(crate) store: Store,
    pub(crate) schemes: Layered<Scheme>,
    pub(crate) tables: Layered<Tables>,
    pub(crate) library: Arc<Implementations>,
    pub(crate) implementations: Implementations,
    pub(crate) lambda_sets: bool,
    pub(crate) options: Options,
    pub(crate) by_annotation: ByAnnotation,
    pub(crate) context: Context,
    pub(crate) pools: Vec<Pool>,
    pub(crate) unifier: Unifier,
    pub(crate) errors: Vec<Diagnostic>,
    over_limit: bool,
    /// Kept only when a refused program is inferred again, to explain why.
    pub(crate) explanation: Option<Box<Explanation>>,
    /// The instance of each entry.
    pub(crate) entries: Vec<Var>,
    /// A shy variable was let stand, so the program has types but cannot run.
    pub(crate) types_only: bool,
    /// The signature of each member of the user's, with its unspecialized lambdas, to be shown.
    pub(crate) members: Vec<(GlobalId, Var)>,
    pub(crate) trace: crate::trace::Trace,
    pub(crate) statistics: Statistics,
}

/// Where in the source inference is.
pub(crate) struct Context {
    pub(crate) module: ModuleId,
    pub(crate) span: Span,
    pub(crate) type_variables: FxHashMap<TypeVariableId, Var>,
    /// The result of the nearest lambda.
    pub(crate) result: Option<Var>,
    /// Bounds on opaque types whose implementations were not inferred yet.
    pub(crate) postponed: Vec<(Var, AbilityId, Span)>,
    /// A definition of the top-level group under inference.
    pub(crate) global: Option<GlobalId>,
    /// Where each variable with a bound came from.
    pub(crate) origins: Vec<(Var, Span)>,
}

impl Context {
    fn new(module: ModuleId) -> Self {
        Self {
            module,
            span: Span::default(),
            type_variables: FxHashMap::default(),
            result: None,
            postponed: Vec::new(),
            global: None,
            origins: Vec::new(),
        }
    }
}

impl Solver {
    pub(crate) fn new(shared: Shared, program: &Program, options: Options) -> Self {
        Self {
            program: program.clone(),
            store: shared.store,
            schemes: shared.schemes,
            tables: shared.tables,
            library: shared.implementations,
            implementations: Implementations::default(),
            lambda_sets: shared.lambda_sets,
            options,
            by_annotation: ByAnnotation::default(),
            context: Context::new(ModuleId(0)),
            pools: Vec::new(),
            unifier: Unifier::default(),
            errors: Vec::new(),
            over_limit: false,
            explanation: None,
            entries: Vec::new(),
            types_only: false,
            members: Vec::new(),
            trace: Default::default(),
            statistics: Statistics::default(),
        }
    }

    /// Infers the modules that have no tables yet, up to the first one with errors.
    pub(crate) fn infer_program(&mut self) {
        let modules = self.program.modules[self.tables.len()..].to_vec();
        for module in &modules {
            self.add_tables(module);
        }
        for module in &modules {
            self.context = Context::new(module.id);
            self.open_pool(Var::TOP);
            self.infer_groups(module);
            self.finish_module(module);
            self.pools.pop();
            if !self.errors.is_empty() {
                break;
            }
        }
    }

    /// Infers a derived implementation, in the middle of whatever needs it.
    pub(crate) fn infer_generated(&mut self, module: Arc<Module>) {
        self.program.modules.push(module.clone());
        self.add_tables(&module);
        let outer = std::mem::replace(&mut self.context, Context::new(module.id));
        self.infer_groups(&module);
        self.context = outer;
    }

    fn infer_groups(&mut self, module: &Arc<Module>) {
        for group in &module.order {
            self.infer_top_level(module, group);
        }
    }

    fn add_tables(&mut self, module: &Module) {
        self.tables.push(Tables {
            types: vec![Var::TOP; module.node_count as usize],
            witnesses: vec![Var::TOP; module.node_count as usize],
            locals: vec![None; module.locals.len()],
            globals: vec![None; module.globals.len()],
        });
        self.implementations.declare(module);
    }

    fn finish_module(&mut self, module: &Arc<Module>) {
        self.recheck_postponed_bounds();
        self.check_claims(module);
        if module.origin == Origin::Library {
            return;
        }
        if self.errors.is_empty() {
            self.check_exposed(module);
        }
        for entry in &module.entries {
            if let GlobalKind::Definition { definition, .. } =
                &self.program.global(entry.global).kind
            {
                let body = definition.body.id;
                let (_, instance) = self.instantiate_global(entry.global, body);
                self.entries.push(instance);
            }
        }
        self.settle(&[]);
        for &member in module.abilities.iter().flat_map(|ability| &ability.members) {
            self.enter_scheme(Var::TOP);
            let (signature, _) =
                self.instantiate_global(member, NodeId { module: module.id, index: 0 });
            self.discard_pool();
            self.members.push((member, signature));
        }
        if self.errors.is_empty() {
            self.check_final_types(module);
        }
    }

    pub(crate) fn open_pool(&mut self, scope: Var) {
        self.pools.push(Pool {
            start: self.store.next_var(),
            scope,
            weak: self.pools.is_empty(),
            uses: Vec::new(),
            outer_functions: Vec::new(),
        });
    }

    /// Starts a group of definitions that may be generalized.
    pub(crate) fn enter_scheme(&mut self, parent: Var) -> SchemeId {
        self.store.rank = Rank(self.store.rank.0 + 1);
        let scope = self.store.next_var();
        self.open_pool(scope);
        self.store.add(Head::Scope, Default::default());
        let scheme = Scheme {
            scope,
            parent,
            roots: Vec::new(),
            variables: Vec::new(),
            escapes: Vec::new(),
            generalized: false,
        };
        SchemeId(self.schemes.push(scheme) as u32)
    }

    pub(crate) fn pool(&mut self) -> &mut Pool {
        self.pools.last_mut().expect("the module has a pool")
    }

    pub(crate) fn has(&self, fault: Fault) -> bool {
        self.options.faults.has(fault)
    }

    pub(crate) fn scheme(&self, id: SchemeId) -> &Scheme {
        &self.schemes[id.0 as usize]
    }

    pub(crate) fn module(&self) -> &Arc<Module> {
        self.program.module(self.context.module)
    }

    pub(crate) fn own_tables(&mut self) -> &mut Tables {
        &mut self.tables[self.context.module.0 as usize]
    }

    pub(crate) fn type_of(&self, node: NodeId) -> Var {
        self.tables[node.module.0 as usize].types[node.index as usize]
    }

    pub(crate) fn binding(&self, global: GlobalId) -> Option<Binding> {
        self.tables[global.module.0 as usize].globals[global.index as usize]
    }

    pub(crate) fn is_library(&self, module: ModuleId) -> bool {
        self.program.module(module).origin == Origin::Library
    }

    /// Puts an item in a function's set, if sets are on.
    pub(crate) fn add_lambda(&mut self, function: Var, item: Item) {
        if self.lambda_sets {
            self.add_item(function, item);
            if self.store.get(function).rank < self.store.rank {
                self.pool().outer_functions.push(function);
            }
        }
    }

    /// Whether the program's types have outgrown a limit, which is reported once.
    pub(crate) fn exhausted(&mut self) -> bool {
        if self.store.nodes.own_len() > MAX_NODES {
            self.give_up(format!(
                "This program's types have more than the limit of {MAX_NODES} parts"
            ));
        }
        self.over_limit
    }

    pub(crate) fn give_up(&mut self, title: String) {
        if !std::mem::replace(&mut self.over_limit, true) {
            self.errors.push(self.error(
                "limit",
                title,
                self.context.span,
                "the limit is reached here",
            ));
        }
    }
}
