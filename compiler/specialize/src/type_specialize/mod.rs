//! Type specialization: one copy of each definition for each instance that the entries reach.
//!
//! It is the first pass of Roc's proposal "Compiling lambda sets". A queue holds the specializations
//! that are needed, by key. Opaque types, optional fields and abilities end here.

mod expr;
mod ground;
mod pattern;
mod table;

use rocsmith_faults::Faults;
use rocsmith_solve::Solved;
use rocsmith_solve::types::{SchemeId, Var};
use rocsmith_syntax::Name;
use rocsmith_syntax::resolved::{
    self, GlobalId, GlobalKind, LocalId, ModuleId, NodeId, Number, Origin,
};
use rustc_hash::FxHashMap;

use self::ground::{Ground, Grounder};
use crate::graph::GraphId;
use crate::specialized::{
    Definition, DefinitionId, Expr, ExprKind, Lambda, LambdaId, Program, TypeId, Variable,
    VariableId,
};

const MAX_SPECIALIZATIONS: usize = 100_000;
const MAX_EXPRESSIONS: usize = 4_000_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SpecializeError {
    /// The solver left a variable or an unspecialized lambda in code that is reached: its own bug.
    Unresolved(String),
    /// The program needs too many specializations.
    Limit(String),
}

impl std::fmt::Display for SpecializeError {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (Self::Unresolved(message) | Self::Limit(message)) = self;
        message.fmt(out)
    }
}

impl std::error::Error for SpecializeError {}

type Result<T> = std::result::Result<T, SpecializeError>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Source<'a> {
    Global(GlobalId),
    /// A tag that is used as a function. Its key is its type.
    Tag(NodeId, &'a Name),
}

/// What a local name stands for in the definition under way.
#[derive(Clone, Copy)]
enum Local<'a> {
    Variable(VariableId),
    Number(&'a Number),
    Function(SchemeId),
    /// A generalized value that is no lambda, with its body. Each mention computes it.
    Thunk(SchemeId, NodeId),
}

struct Specializer<'a> {
    solved: &'a Solved,
    faults: Faults,
    grounder: Grounder<'a>,
    /// Every specialization that is needed, by `DefinitionId`.
    queue: Vec<(Source<'a>, GraphId)>,
    definition_ids: FxHashMap<(Source<'a>, GraphId), DefinitionId>,
    lambda_ids: FxHashMap<(NodeId, GraphId), LambdaId>,
    lambda_count: u32,
    /// Ground types by `TypeId`, each with the first definition that has it.
    types: Vec<(GraphId, usize)>,
    type_ids: FxHashMap<GraphId, TypeId>,
    variables: Vec<Variable>,
    expressions: usize,
    /// The definition under way.
    current: usize,
    module: ModuleId,
    /// The instance of the innermost generalized definition.
    instance: GraphId,
    locals: FxHashMap<LocalId, Local<'a>>,
    local_instances: FxHashMap<(LocalId, GraphId), VariableId>,
    /// The instances of each group of local functions that are needed and not yet made.
    local_queues: FxHashMap<SchemeId, Vec<(LocalId, GraphId, VariableId)>>,
    /// For a planted fault.
    first_bits: FxHashMap<*const Number, u128>,
}

pub fn type_specialize(solved: &Solved, faults: Faults) -> Result<Program> {
    let grounder = Grounder::new(solved, faults);
    let mut specializer = Specializer {
        solved,
        faults,
        instance: grounder.top,
        grounder,
        queue: Vec::new(),
        definition_ids: FxHashMap::default(),
        lambda_ids: FxHashMap::default(),
        lambda_count: 0,
        types: Vec::new(),
        type_ids: FxHashMap::default(),
        variables: Vec::new(),
        expressions: 0,
        current: 0,
        module: ModuleId(0),
        locals: FxHashMap::default(),
        local_instances: FxHashMap::default(),
        local_queues: FxHashMap::default(),
        first_bits: FxHashMap::default(),
    };
    let mut program = Program::default();
    let entries = solved.program().entry_module().into_iter().flat_map(|module| &module.entries);
    for (entry, &witness) in entries.zip(solved.entries()) {
        let key = specializer.ground(witness);
        program.entries.push((entry.kind, specializer.need(Source::Global(entry.global), key)));
    }
    let mut keys = FxHashMap::default();
    while let Some(&(source, key)) = specializer.queue.get(program.definitions.len()) {
        specializer.current = program.definitions.len();
        let (node, body) = specializer.definition(source, key)?;
        let next_key = keys.len() as u32;
        let key = *keys.entry(key).or_insert(next_key);
        program.definitions.push(Definition {
            name: specializer.name(source),
            source: node,
            key,
            body,
        });
    }
    specializer.finish(program)
}

impl<'a> Specializer<'a> {
    fn need(&mut self, source: Source<'a>, key: GraphId) -> DefinitionId {
        *self.definition_ids.entry((source, key)).or_insert_with(|| {
            self.queue.push((source, key));
            DefinitionId(self.queue.len() as u32 - 1)
        })
    }

    fn name(&self, source: Source) -> Name {
        let global = match source {
            Source::Global(global) => global,
            Source::Tag(_, name) => return name.clone(),
        };
        let (module, name) = (
            self.solved.program().module(global.module),
            &self.solved.program().global(global).name,
        );
        match module.origin {
            Origin::Entry | Origin::Generated => name.clone(),
            Origin::Library | Origin::Imported => [&module.name, ".", name].into_iter().collect(),
        }
    }

    fn body_of(&self, global: GlobalId) -> Option<&'a resolved::Expr> {
        match &self.solved.program().global(global).kind {
            GlobalKind::Definition { definition, .. } => Some(&definition.body),
            _ => None,
        }
    }

    fn definition(&mut self, source: Source<'a>, key: GraphId) -> Result<(NodeId, Expr)> {
        self.locals.clear();
        self.local_instances.clear();
        match source {
            Source::Global(global) => {
                let body = self
                    .body_of(global)
                    .ok_or_else(|| self.unresolved("a member with no implementation"))?;
                (self.module, self.instance) = (global.module, key);
                Ok((body.id, self.expr(body)?))
            }
            Source::Tag(node, name) => Ok((node, self.constructor(node, name, key)?)),
        }
    }

    fn constructor(&mut self, node: NodeId, name: &Name, function: GraphId) -> Result<Expr> {
        let mut parts = self.grounder.graph.children(function).to_vec();
        let union = parts.pop().unwrap_or(function);
        let params: Vec<_> =
            parts.iter().map(|&ty| self.variable(Name::new_static("payload"), ty)).collect();
        let payload = |&id: &VariableId| Expr {
            ty: self.variables[id.0 as usize].ty,
            kind: ExprKind::Variable(id),
        };
        let kind =
            ExprKind::Tag(self.index_by_name(union, name)?, params.iter().map(payload).collect());
        let body = Expr { ty: self.type_id(union), kind };
        let lambda = Lambda {
            id: self.lambda_id(node, function),
            name: name.clone(),
            source: node,
            params,
            body,
        };
        Ok(Expr { ty: self.type_id(function), kind: ExprKind::Lambda(Box::new(lambda)) })
    }

    fn ground(&mut self, var: Var) -> GraphId {
        self.grounder.ground(var, self.instance)
    }

    fn type_of(&mut self, node: NodeId) -> GraphId {
        self.ground(self.solved.type_of(node))
    }

    fn type_id(&mut self, ty: GraphId) -> TypeId {
        *self.type_ids.entry(ty).or_insert_with(|| {
            self.types.push((ty, self.current));
            TypeId(self.types.len() as u32 - 1)
        })
    }

    fn lambda_id(&mut self, node: NodeId, instance: GraphId) -> LambdaId {
        let id = LambdaId(self.lambda_count);
        self.lambda_count += 1;
        self.lambda_ids.insert((node, instance), id);
        id
    }

    fn variable(&mut self, name: Name, ty: GraphId) -> VariableId {
        let ty = self.type_id(ty);
        self.variables.push(Variable { name, ty });
        VariableId(self.variables.len() as u32 - 1)
    }

    fn local_name(&self, local: LocalId) -> Name {
        self.solved.program().module(self.module).locals[local.0 as usize].name.clone()
    }

    fn index_by_name(&self, row: GraphId, name: &Name) -> Result<u32> {
        self.index(row, &rocsmith_solve::types::Label::Name(name.clone()))
    }

    fn index(&self, row: GraphId, label: &rocsmith_solve::types::Label) -> Result<u32> {
        self.grounder
            .index_of(row, label)
            .ok_or_else(|| self.unresolved(&format!("a type that lacks `{label}`")))
    }

    fn unresolved(&self, what: &str) -> SpecializeError {
        let name = self.name(self.queue[self.current].0);
        SpecializeError::Unresolved(format!("{what} is left in `{name}`"))
    }

    /// The error for a node that no specialized program can hold.
    fn refuse(&self, label: &Ground) -> SpecializeError {
        let name = |member| &self.solved.program().global(member).name;
        match *label {
            Ground::Diverged(member) => SpecializeError::Limit(format!(
                "The specialization of `{}` does not end: it needs implementations at ever larger types, beyond \
                 the limit of {} levels or {} signatures",
                name(member),
                rocsmith_solve::MAX_SPECIALIZATION_DEPTH,
                rocsmith_solve::MAX_SIGNATURES,
            )),
            Ground::Unspecialized(member) => {
                self.unresolved(&format!("an unspecialized lambda of `{}`", name(member)))
            }
            _ => self.unresolved("an unbound type variable"),
        }
    }

    fn check_limits(&mut self) -> Result<()> {
        self.expressions += 1;
        let limit = if self.queue.len() + self.local_instances.len() > MAX_SPECIALIZATIONS {
            format!("{MAX_SPECIALIZATIONS} specializations")
        } else if self.expressions.max(self.grounder.graph.len()) > MAX_EXPRESSIONS {
            format!("{MAX_EXPRESSIONS} specialized expressions or types")
        } else {
            return Ok(());
        };
        Err(SpecializeError::Limit(format!("This program needs more than the limit of {limit}")))
    }
}
