//! `function_specialize`: copies each procedure for each choice of function sets.
//!
//! A copy's specialization key is its signature, as types that are canonical up to unrolling. The
//! signature fixes every set that it reaches. Any other set in the body can gain no member from
//! outside, so it is what `function_solve` left in it.

use rocsmith_faults::{Fault, Faults};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::first_order::{Closure, ExprKind, Member, Op, Program, Type};
use crate::graph::{Draft, Edge, Edges, Graph, GraphId};
use crate::sharing::{Outgrown, Sharing};
use crate::stage::Stage;
use crate::tree::{ProcedureId, Rewrite, TypeId, Variable, VariableId};
use crate::{function_solved, lifted};

/// Specializes a program that has passed its check.
///
/// # Errors
/// If sets for each use make too many copies.
pub fn function_specialize(
    solved: &function_solved::Program,
    faults: Faults,
) -> Result<Program, Outgrown> {
    let mut pass = Specializer::new(solved, faults);
    let allowance = solved.sharing.allowance(&solved.tree.procedures);
    let entry = |&(kind, id)| {
        let result = pass.ty(solved.tree.procedure(id).body.ty);
        (kind, pass.copy(id, vec![result]))
    };
    let entries = solved.tree.entries.iter().map(entry).collect();
    let (mut types, mut procedures) = (Vec::new(), Vec::new());
    loop {
        // A type asks for copies of its members, and a copy makes more types.
        if types.len() < pass.graph.len() {
            types.push(pass.first_order_type(GraphId(types.len() as u32)));
        } else if let Some((id, signature)) = pass.queue.get(procedures.len()).cloned() {
            pass.enter(id, &signature);
            procedures.push(pass.procedure(solved.tree.procedure(id)));
        } else {
            return Ok(Program { types, variables: pass.variables, procedures, entries });
        }
        if pass.work > allowance {
            return Err(Outgrown);
        }
    }
}

/// A type with its sets fixed. Its children are the base's, and then the captures of each member.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Label {
    base: TypeId,
    members: SmallVec<[ProcedureId; 2]>,
}

type Key = (ProcedureId, Vec<TypeId>);

struct Specializer<'a> {
    solved: &'a function_solved::Program,
    faults: Faults,
    /// Its ids are the first-order program's type ids.
    graph: Graph<Label>,
    /// Each lifted type with all its sets empty: what a variable that nothing fixes becomes.
    empty: Vec<GraphId>,
    /// The key of each copy, by its id.
    queue: Vec<Key>,
    copies: FxHashMap<Key, ProcedureId>,
    variables: Vec<Variable>,
    /// For the copy that is being made.
    fixed: FxHashMap<TypeId, GraphId>,
    renamed: FxHashMap<VariableId, VariableId>,
    work: usize,
}

impl<'a> Specializer<'a> {
    fn new(solved: &'a function_solved::Program, faults: Faults) -> Self {
        let bases = (0..solved.bases.len() as u32).map(TypeId);
        let draft = |base| {
            let children = solved.tree.ty(base).children();
            let children = children.iter().map(|child| Edge::Draft(child.0 as usize)).collect();
            Draft {
                label: Label { base, members: SmallVec::new() },
                children,
                members: Edges::new(),
            }
        };
        let drafts: Vec<_> = bases.take_while(|&ty| !solved.is_generic(ty)).map(draft).collect();
        let mut graph = Graph::default();
        Self {
            solved,
            faults,
            empty: graph.intern(&drafts),
            graph,
            queue: Vec::new(),
            copies: FxHashMap::default(),
            variables: Vec::new(),
            fixed: FxHashMap::default(),
            renamed: FxHashMap::default(),
            work: 0,
        }
    }

    fn copy(&mut self, id: ProcedureId, signature: Vec<TypeId>) -> ProcedureId {
        *self.copies.entry((id, signature)).or_insert_with_key(|key| {
            self.queue.push(key.clone());
            ProcedureId(self.queue.len() as u32 - 1)
        })
    }

    /// The base's parts of a fixed type, and each member with its captures.
    fn parts(&self, ty: GraphId) -> (&[GraphId], Vec<(ProcedureId, &[GraphId])>) {
        let (label, tree) = (self.graph.label(ty), &self.solved.tree);
        let (own, mut rest) =
            self.graph.children(ty).split_at(tree.ty(label.base).children().len());
        let member = |&id: &ProcedureId| {
            (id, rest.split_off(..tree.procedure(id).captures.len()).unwrap_or_default())
        };
        (own, label.members.iter().map(member).collect())
    }

    fn first_order_type(&mut self, ty: GraphId) -> Type {
        let ids = |ids: &[GraphId]| ids.iter().map(|id| TypeId(id.0)).collect::<Vec<_>>();
        let (own, members) = self.parts(ty);
        let own = ids(own);
        let members: Vec<_> =
            members.into_iter().map(|(id, captures)| (id, ids(captures))).collect();
        let member = |(id, captures): (_, Vec<_>)| Member {
            procedure: self.copy(id, [&captures[..], &own].concat()),
            captures,
        };
        let set = Closure::Set(members.into_iter().map(member).collect());
        let mut own = own.iter().copied();
        let shape = self.solved.tree.ty(self.graph.label(ty).base);
        shape.map(|child| own.next().unwrap_or(child), |_| set)
    }

    /// Starts a copy: fixes each type that the procedure's signature reaches.
    fn enter(&mut self, id: ProcedureId, signature: &[TypeId]) {
        let solved = self.solved;
        self.renamed.clear();
        // Shared sets are already whole, and the same in every procedure.
        if solved.sharing == Sharing::PerProcedure {
            return;
        }
        self.fixed.clear();
        let declared = solved.tree.signature(solved.tree.procedure(id)).into_iter();
        let mut pending: Vec<_> = declared.zip(signature.iter().map(|ty| GraphId(ty.0))).collect();
        while let Some((ty, fixed)) = pending.pop() {
            self.work += 1;
            let is_new = solved.is_generic(ty) && self.fixed.insert(ty, fixed).is_none();
            if !is_new || solved.is_open(ty) {
                continue;
            }
            let (own, members) = self.parts(fixed);
            pending.extend(solved.tree.ty(ty).children().into_iter().zip(own.iter().copied()));
            for member in solved.members(ty) {
                if let Ok(at) = members.binary_search_by_key(&member.procedure, |it| it.0) {
                    let captures = members[at].1.iter().copied();
                    pending.extend(member.captures.iter().copied().zip(captures));
                }
            }
        }
    }

    fn known(&self, ty: TypeId) -> Option<GraphId> {
        let has_no_members = !self.solved.is_generic(ty) || self.solved.is_open(ty);
        let empty = || has_no_members.then(|| self.empty[self.solved.base(ty).0 as usize]);
        self.fixed.get(&ty).copied().or_else(empty)
    }

    /// Fixes a type of the body, together with all that it reaches.
    fn fix(&mut self, root: TypeId) -> GraphId {
        let solved = self.solved;
        let (mut types, mut drafts) = (vec![root], Vec::new());
        let mut places = FxHashMap::from_iter([(root, 0)]);
        while let Some(&ty) = types.get(drafts.len()) {
            let edge = |part| match self.known(part) {
                Some(id) => Edge::Interned(id),
                None => Edge::Draft(*places.entry(part).or_insert_with(|| {
                    types.push(part);
                    types.len() - 1
                })),
            };
            let members = solved.members(ty);
            let captures = members.iter().flat_map(|member| &member.captures).copied();
            let children = solved.tree.ty(ty).children().into_iter().chain(captures);
            let members = members.iter().map(|member| member.procedure).collect();
            let label = Label { base: solved.base(ty), members };
            drafts.push(Draft {
                label,
                children: children.map(edge).collect(),
                members: Edges::new(),
            });
        }
        self.work += drafts.len();
        self.fixed.extend(types.into_iter().zip(self.graph.intern(&drafts)));
        self.fixed[&root]
    }
}

impl Rewrite for Specializer<'_> {
    type From = lifted::Op;
    type To = Op;

    fn ty(&mut self, ty: TypeId) -> TypeId {
        self.work += 1;
        TypeId(self.known(ty).unwrap_or_else(|| self.fix(ty)).0)
    }

    fn variable(&mut self, id: VariableId) -> VariableId {
        if let Some(&copy) = self.renamed.get(&id) {
            return copy;
        }
        let Variable { name, ty } = self.solved.tree.variable(id).clone();
        let (ty, copy) = (self.ty(ty), VariableId(self.variables.len() as u32));
        self.variables.push(Variable { name, ty });
        self.renamed.insert(id, copy);
        copy
    }

    fn op(&mut self, op: &lifted::Op, operands: &[lifted::Expr], ty: TypeId) -> ExprKind {
        let operands = self.exprs(operands);
        let op = match *op {
            lifted::Op::Call { site, procedure } => {
                let mut signature = operands.iter().map(|it| it.ty).chain([ty]).collect();
                if self.faults.has(Fault::ReuseFirstCopy)
                    && let Some((_, first)) = self.queue.iter().find(|key| key.0 == procedure)
                {
                    signature = first.clone();
                }
                Op::Call { site, procedure: self.copy(procedure, signature) }
            }
            lifted::Op::Pack(procedure) => {
                // The checker refuses the tag of a procedure that is missing from its set.
                let members = &self.graph.label(GraphId(ty.0)).members;
                Op::Pack(members.binary_search(&procedure).map_or(u32::MAX, |tag| tag as u32))
            }
            lifted::Op::CallClosure { site } => Op::CallSet { site },
        };
        ExprKind::Op(op, operands)
    }
}
