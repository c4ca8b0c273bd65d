//! One specialization of one top-level definition. It depends on no other job.

use rocsmith_faults::Faults;
use rocsmith_solve::Solved;
use rocsmith_solve::types::{Label, SchemeId, Var};
use rocsmith_syntax::Name;
use rocsmith_syntax::resolved::{self, GlobalId, LocalId, ModuleId, NodeId, Number};
use rustc_hash::FxHashMap;

use super::ground::{Ground, Grounder, LambdaIdentity};
use super::mutation::Mutation;
use super::queue::{JobId, Queue, Stop};
use super::{Key, Result, Source, body_of, empty};
use crate::graph::GraphId;
use crate::specialized::{
    DefinitionId, Expr, ExprKind, Lambda, LambdaId, TypeId, Variable, VariableId,
};

/// How many expressions a job makes between two looks at the allowance.
const EXPRESSIONS_PER_LOOK: usize = 256;

/// A definition that is not linked yet: the ids in its body index its own tables.
pub(super) struct Specialization {
    pub(super) source: NodeId,
    pub(super) body: Expr,
    pub(super) tables: Tables,
    /// How far the definition has moved in its module since the body was made.
    pub(super) node_shift: u32,
}

#[derive(Default)]
pub(super) struct Tables {
    pub(super) types: Vec<GraphId>,
    pub(super) variables: Vec<Variable>,
    pub(super) lambdas: Vec<LambdaCopy>,
    /// The specializations that this one needs.
    pub(super) needs: Vec<JobId>,
    pub(super) expressions: usize,
}

pub(super) struct LambdaCopy {
    pub(super) source: NodeId,
    /// Anonymous lambdas are numbered by module, so one from the cache may have a new name.
    pub(super) new_name: Option<Name>,
    /// What sets know this copy by: the instance around it, or else its type.
    pub(super) identity: GraphId,
}

/// What a local name stands for in the definition under way.
#[derive(Clone, Copy)]
pub(super) enum Local<'a> {
    Variable(VariableId),
    Number(&'a Number),
    Function(SchemeId),
    /// A generalized value that is no lambda, with its body. Each mention computes it.
    Thunk(SchemeId, NodeId),
}

/// One thread's means to do jobs, with the state of the job under way.
pub(super) struct Specializer<'a, 'q> {
    pub(super) solved: &'a Solved,
    pub(super) faults: Faults,
    pub(super) grounder: Grounder<'a>,
    queue: &'q Queue<'a>,
    current: Option<Source<'a>>,
    tables: Tables,
    definition_ids: FxHashMap<Key<'a>, DefinitionId>,
    type_ids: FxHashMap<GraphId, TypeId>,
    pub(super) module: ModuleId,
    /// The instance of the innermost generalized definition.
    pub(super) instance: GraphId,
    pub(super) locals: FxHashMap<LocalId, Local<'a>>,
    pub(super) local_instances: FxHashMap<(LocalId, GraphId), VariableId>,
    /// The instances of each group of local functions that are needed and not yet made.
    pub(super) local_queues: FxHashMap<SchemeId, Vec<(LocalId, GraphId, VariableId)>>,
    pub(super) mutation: Mutation,
    /// For a planted fault.
    pub(super) first_bits: FxHashMap<*const Number, u128>,
}

impl<'a, 'q> Specializer<'a, 'q> {
    pub(super) fn new(
        solved: &'a Solved,
        faults: Faults,
        grounder: Grounder<'a>,
        queue: &'q Queue<'a>,
    ) -> Self {
        Self {
            solved,
            faults,
            instance: grounder.top,
            grounder,
            queue,
            current: None,
            tables: Tables::default(),
            definition_ids: FxHashMap::default(),
            type_ids: FxHashMap::default(),
            module: ModuleId(0),
            locals: FxHashMap::default(),
            local_instances: FxHashMap::default(),
            local_queues: FxHashMap::default(),
            mutation: Mutation::default(),
            first_bits: FxHashMap::default(),
        }
    }

    pub(super) fn specialize(&mut self, (source, key): Key<'a>) -> Result<Specialization> {
        self.current = Some(source);
        self.grounder.forget_instances();
        empty(&mut self.definition_ids);
        empty(&mut self.type_ids);
        empty(&mut self.locals);
        empty(&mut self.local_instances);
        empty(&mut self.local_queues);
        empty(&mut self.first_bits);
        self.mutation = Mutation::default();
        let (source, body) = match source {
            Source::Global(global) => {
                let body = self
                    .body_of(global)
                    .ok_or_else(|| self.unresolved("a member with no implementation"))?;
                (self.module, self.instance) = (global.module, key);
                (body.id, self.expr(body)?)
            }
            Source::Tag(node, name) => (node, self.constructor(node, name, key)?),
        };
        self.spend(self.tables.expressions % EXPRESSIONS_PER_LOOK)?;
        Ok(Specialization { source, body, tables: std::mem::take(&mut self.tables), node_shift: 0 })
    }

    /// Another thread may start on it at once.
    pub(super) fn need(&mut self, source: Source<'a>, key: GraphId) -> DefinitionId {
        *self.definition_ids.entry((source, key)).or_insert_with(|| {
            self.tables.needs.push(self.queue.submit((source, key)));
            DefinitionId(self.tables.needs.len() as u32 - 1)
        })
    }

    pub(super) fn body_of(&self, global: GlobalId) -> Option<&'a resolved::Expr> {
        body_of(self.solved, global)
    }

    fn constructor(&mut self, node: NodeId, name: &Name, function: GraphId) -> Result<Expr> {
        let mut parts = self.grounder.graph.children(function).to_vec();
        let union = parts.pop().unwrap_or(function);
        let params: Vec<_> =
            parts.iter().map(|&ty| self.variable(Name::new_static("payload"), ty)).collect();
        let payload = |&id: &VariableId| self.read(id);
        let kind =
            ExprKind::Tag(self.index_by_name(union, name)?, params.iter().map(payload).collect());
        let body = Expr { ty: self.type_id(union), kind };
        let id = self.add_lambda(node, function);
        let lambda = Lambda { id, name: name.clone(), source: node, params, body };
        Ok(Expr { ty: self.type_id(function), kind: ExprKind::Lambda(Box::new(lambda)) })
    }

    pub(super) fn ground(&mut self, var: Var) -> GraphId {
        self.grounder.ground(var, self.instance)
    }

    pub(super) fn type_of(&mut self, node: NodeId) -> GraphId {
        self.ground(self.solved.type_of(node))
    }

    pub(super) fn type_id(&mut self, ty: GraphId) -> TypeId {
        *self.type_ids.entry(ty).or_insert_with(|| {
            self.tables.types.push(ty);
            TypeId(self.tables.types.len() as u32 - 1)
        })
    }

    pub(super) fn ground_type(&self, id: TypeId) -> GraphId {
        self.tables.types[id.0 as usize]
    }

    pub(super) fn read(&self, variable: VariableId) -> Expr {
        Expr {
            ty: self.tables.variables[variable.0 as usize].ty,
            kind: ExprKind::Variable(variable),
        }
    }

    pub(super) fn lambda_id(&mut self, node: NodeId) -> LambdaId {
        let identity = match self.grounder.identity {
            LambdaIdentity::Instance => self.instance,
            LambdaIdentity::Source => self.type_of(node),
        };
        self.add_lambda(node, identity)
    }

    pub(super) fn add_lambda(&mut self, source: NodeId, identity: GraphId) -> LambdaId {
        self.tables.lambdas.push(LambdaCopy { source, new_name: None, identity });
        LambdaId(self.tables.lambdas.len() as u32 - 1)
    }

    pub(super) fn variable(&mut self, name: Name, ty: GraphId) -> VariableId {
        let ty = self.type_id(ty);
        self.tables.variables.push(Variable { name, ty });
        VariableId(self.tables.variables.len() as u32 - 1)
    }

    pub(super) fn local_name(&self, local: LocalId) -> Name {
        self.solved.program().module(self.module).locals[local.0 as usize].name.clone()
    }

    pub(super) fn index_by_name(&self, row: GraphId, name: &Name) -> Result<u32> {
        self.index(row, &Label::Name(name.clone()))
    }

    pub(super) fn index(&self, row: GraphId, label: &Label) -> Result<u32> {
        self.grounder
            .index_of(row, label)
            .ok_or_else(|| self.unresolved(&format!("a type that lacks `{label}`")))
    }

    fn current(&self) -> Source<'a> {
        self.current.expect("a job is under way")
    }

    pub(super) fn unresolved(&self, what: &str) -> Stop {
        self.current().unresolved(self.solved, what)
    }

    pub(super) fn refuse(&self, label: &Ground) -> Stop {
        self.current().refuse(self.solved, label)
    }

    /// Counts one expression.
    pub(super) fn check_limits(&mut self) -> Result<()> {
        self.tables.expressions += 1;
        match self.tables.expressions % EXPRESSIONS_PER_LOOK {
            0 => self.spend(EXPRESSIONS_PER_LOOK),
            _ => Ok(()),
        }
    }

    fn spend(&self, expressions: usize) -> Result<()> {
        self.queue.spend(expressions, self.grounder.graph.len(), self.local_instances.len())
    }
}
