//! The parts of the solver's state. They are data only, and are worked on by methods of `Solver`.

use rocsmith_syntax::resolved::{AbilityId, GlobalId, ModuleId, NodeId, TypeVariableId};
use rocsmith_syntax::{Name, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::rows::Offsets;
use crate::types::{Binding, Var};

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
    /// Another module whose opaque types this unification may see through.
    pub(crate) guest: Option<ModuleId>,
}

impl Context {
    pub(crate) fn new(module: ModuleId) -> Self {
        Self {
            module,
            span: Span::default(),
            type_variables: FxHashMap::default(),
            result: None,
            postponed: Vec::new(),
            global: None,
            origins: Vec::new(),
            guest: None,
        }
    }
}

/// The state of one unification.
#[derive(Default)]
pub(crate) struct Unifier {
    pub(crate) pairs: Vec<(Var, Var)>,
    pub(crate) linked: Vec<Var>,
    /// Rows that are equal but stay two nodes.
    pub(crate) unlinked: Vec<(Var, Var)>,
    /// Checked last, when the types have their final shape.
    pub(crate) bounds: Vec<(Var, AbilityId)>,
    pub(crate) offsets: Offsets,
}

/// A use whose implementation is known.
pub(crate) struct Ready {
    pub(crate) member_use: Var,
    pub(crate) member: GlobalId,
    pub(crate) implementation: GlobalId,
    /// The use in the source that this one was reached from.
    pub(crate) origin: Var,
    pub(crate) depth: u32,
}

/// The text of `emit trace` so far.
#[derive(Default)]
pub(crate) struct Trace {
    pub(crate) text: String,
    /// Whether the specialization time under way is one that the user wrote.
    pub(crate) on: bool,
    pub(crate) iterations: usize,
}

/// Where earlier attempts found annotations to be too general, by the node of the body.
#[derive(Clone, Default)]
pub(crate) struct Restrictions {
    /// The variables that mentions share with the definition, by their place in the annotation.
    pub(crate) shared: FxHashMap<NodeId, FxHashSet<usize>>,
    /// The functions whose mentions could not fix every variable of their group.
    pub(crate) monomorphic: FxHashSet<NodeId>,
}

/// The state of inferring recursive functions by their annotations.
#[derive(Default)]
pub(crate) struct ByAnnotation {
    /// `None` in the first attempt.
    pub(crate) restrictions: Option<Restrictions>,
    /// What to try next, if another attempt could end differently.
    pub(crate) next: Option<Restrictions>,
    /// From the type of a function under inference to the scheme of its annotation.
    pub(crate) templates: FxHashMap<Var, Binding>,
    /// What each such mention of a local function means.
    pub(crate) local_mentions: FxHashMap<NodeId, Binding>,
}

/// A weak definition.
#[derive(Clone)]
pub(crate) struct Weak {
    pub(crate) name: Name,
    pub(crate) span: Span,
    pub(crate) body: NodeId,
}

/// What the second run over a refused program records.
#[derive(Default)]
pub(crate) struct Explanation {
    /// Weak definitions that are inferred as if they were thunks.
    pub(crate) thunks: Vec<NodeId>,
    pub(crate) weak: FxHashMap<Var, Weak>,
    pub(crate) linked_at: FxHashMap<Var, Span>,
    /// The last weak variable that this unification met already fixed, and where that happened.
    pub(crate) fixed: Option<(Weak, Span)>,
    /// The errors that involve a weak value, by index.
    pub(crate) clashes: Vec<(usize, Weak)>,
}

/// How much work the program's own abilities gave the solver.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    /// Unspecialized lambdas that were resolved.
    pub resolved_uls: u64,
    /// Uses that were resolved to an implementation with able variables of its own.
    pub polymorphic_specializations: u64,
}
