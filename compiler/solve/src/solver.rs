//! The state of inference. Each step of the algorithm adds its methods in a file of its own.

use std::sync::Arc;

use rocsmith_faults::Fault;
use rocsmith_syntax::resolved::{GlobalId, Module, ModuleId, NodeId, Origin, Program};
use rocsmith_syntax::{Diagnostic, Name};
use rustc_hash::FxHashMap;

use crate::implementations::Implementations;
use crate::layered::Layered;
use crate::methods::Methods;
use crate::options::Options;
use crate::state::{ByAnnotation, Context, Explanation, Pool, Statistics, Tables, Trace, Unifier};
use crate::store::{Rank, Store};
use crate::types::{Binding, Head, Item, Scheme, SchemeId, Var};

/// The most nodes that one program's types may take.
pub(crate) const MAX_NODES: usize = 4_000_000;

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
    /// What `lambda_sets` is outside the checks that switch it off.
    pub(crate) keeps_lambda_sets: bool,
    pub(crate) options: Options,
    pub(crate) by_annotation: ByAnnotation,
    pub(crate) methods: Methods,
    /// The default that each record literal has for a field that it leaves out.
    pub(crate) omitted: FxHashMap<(NodeId, Name), GlobalId>,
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
    pub(crate) trace: Trace,
    pub(crate) statistics: Statistics,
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
            keeps_lambda_sets: shared.lambda_sets,
            options,
            by_annotation: ByAnnotation::default(),
            methods: Methods::default(),
            omitted: FxHashMap::default(),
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
