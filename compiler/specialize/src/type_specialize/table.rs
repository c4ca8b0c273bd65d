//! The program's table of types. Lambdas that nothing reaches leave their sets here.

use rocsmith_solve::Solved;
use rocsmith_solve::types::RowKind;
use rocsmith_syntax::Name;
use rocsmith_syntax::resolved::{Builtin, NodeId};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::ground::{Ground, number_type};
use super::{Result, Source};
use crate::graph::{Draft, Edge, Edges, Graph, GraphId};
use crate::specialized::{LambdaId, Type, TypeId};

/// The copies of each lambda, by its source and its identity.
pub(super) type Lambdas = FxHashMap<(NodeId, GraphId), SmallVec<[LambdaId; 2]>>;

pub(super) struct TypeTable<'a, 'g> {
    solved: &'a Solved,
    graph: &'g Graph<Ground>,
    /// In the order of their first use, each with the definition that has it.
    used: Vec<(GraphId, Source<'a>)>,
    /// By [`GraphId`].
    ids: Vec<Option<TypeId>>,
    /// Whether two ground types may have become one: a lambda or a number's argument was dropped.
    may_repeat: bool,
}

impl<'a, 'g> TypeTable<'a, 'g> {
    pub(super) fn new(solved: &'a Solved, graph: &'g Graph<Ground>) -> Self {
        let ids = vec![None; graph.len()];
        Self { solved, graph, used: Vec::new(), ids, may_repeat: false }
    }

    pub(super) fn add(&mut self, ty: GraphId, user: Source<'a>) -> TypeId {
        *self.ids[ty.0 as usize].get_or_insert_with(|| {
            self.used.push((ty, user));
            TypeId(self.used.len() as u32 - 1)
        })
    }

    /// The types, and the final id of each that was added, by [`GraphId`].
    pub(super) fn finish(mut self, lambdas: &Lambdas) -> Result<(Vec<Type>, Vec<Option<TypeId>>)> {
        let mut types = Vec::new();
        while let Some(&(id, user)) = self.used.get(types.len()) {
            types.push(self.export(id, user, lambdas)?);
        }
        if self.may_repeat {
            let merged = merge_equal_types(&mut types);
            self.ids.iter_mut().flatten().for_each(|id| *id = merged[id.0 as usize]);
        }
        Ok((types, self.ids))
    }

    fn export(&mut self, id: GraphId, user: Source<'a>, lambdas: &Lambdas) -> Result<Type> {
        let (graph, label) = (self.graph, self.graph.label(id));
        if *label == Ground::Builtin(Builtin::Num) {
            let number = number_type(graph, id).map(Type::Number);
            return number.ok_or_else(|| user.refuse(self.solved, &Ground::Unbound));
        }
        let mut parts: Vec<_> = graph.children(id).iter().map(|&it| self.add(it, user)).collect();
        Ok(match label {
            Ground::Builtin(Builtin::Bool) => Type::Bool,
            Ground::Builtin(Builtin::Str) => Type::Str,
            Ground::Builtin(Builtin::List) => Type::List(parts[0]),
            Ground::Builtin(Builtin::Box) => Type::Box(parts[0]),
            // A number's argument has no values, so all of them are one type here.
            Ground::Builtin(_) => {
                self.may_repeat = true;
                Type::Union(Vec::new())
            }
            Ground::Row(kind, labels) => {
                let (names, mut parts) =
                    (labels.iter().map(|it| Name::new(it.0.to_string())), parts.into_iter());
                if *kind == RowKind::Union {
                    let payloads =
                        labels.iter().map(|label| parts.by_ref().take(label.1 as usize).collect());
                    Type::Union(names.zip(payloads).collect())
                } else {
                    Type::Struct(names.zip(parts).collect())
                }
            }
            Ground::Function => {
                let mut set = Vec::new();
                for &member in graph.members(id) {
                    let (&Ground::Lambda(node) | &Ground::Tag(node)) = graph.label(member) else {
                        return Err(user.refuse(self.solved, graph.label(member)));
                    };
                    let identity = graph.children(member).first().copied().unwrap_or(id);
                    match lambdas.get(&(node, identity)) {
                        Some(copies) => set.extend(copies),
                        None => self.may_repeat = true,
                    }
                }
                set.sort_unstable();
                let result = parts.remove(parts.len() - 1);
                Type::Function {
                    params: parts,
                    result,
                    set: self.solved.has_lambda_sets().then_some(set),
                }
            }
            other => return Err(user.refuse(self.solved, other)),
        })
    }
}

fn parts(ty: &mut Type) -> Vec<&mut TypeId> {
    match ty {
        Type::Bool | Type::Number(_) | Type::Str => Vec::new(),
        Type::List(part) | Type::Box(part) => vec![part],
        Type::Struct(fields) => fields.iter_mut().map(|field| &mut field.1).collect(),
        Type::Union(tags) => tags.iter_mut().flat_map(|tag| &mut tag.1).collect(),
        Type::Function { params, result, .. } => params.iter_mut().chain([result]).collect(),
    }
}

/// Two types may have differed only in lambdas that are gone. Gives the new id of each old one.
fn merge_equal_types(types: &mut Vec<Type>) -> Vec<TypeId> {
    let draft = |ty: &Type| {
        let mut label = ty.clone();
        let children = parts(&mut label)
            .into_iter()
            .map(|part| Edge::Draft(std::mem::replace(part, TypeId(0)).0 as usize));
        Draft { children: children.collect(), label, members: Edges::new() }
    };
    let classes = Graph::default().intern(&types.iter().map(draft).collect::<Vec<_>>());
    let (mut ids, old) = (FxHashMap::default(), std::mem::take(types));
    let merged = classes.iter().zip(old).map(|(class, ty)| {
        *ids.entry(*class).or_insert_with(|| {
            types.push(ty);
            TypeId(types.len() as u32 - 1)
        })
    });
    let merged: Vec<_> = merged.collect();
    types.iter_mut().flat_map(parts).for_each(|ty| *ty = merged[ty.0 as usize]);
    merged
}
