//! The program's table of types. Lambdas that nothing reaches leave their sets here.

use rocsmith_solve::types::RowKind;
use rocsmith_syntax::Name;
use rocsmith_syntax::resolved::Builtin;
use rustc_hash::FxHashMap;

use super::ground::Ground;
use super::{Result, Specializer};
use crate::graph::{Draft, Edge, Edges, Graph, GraphId};
use crate::specialized::{Expr, ExprKind, Program, Statement, Type, TypeId};

impl Specializer<'_> {
    pub(super) fn finish(mut self, mut program: Program) -> Result<Program> {
        let mut dropped = false;
        while let Some(&(id, definition)) = self.types.get(program.types.len()) {
            self.current = definition;
            program.types.push(self.export(id, &mut dropped)?);
        }
        (program.variables, program.lambda_count) = (self.variables, self.lambda_count);
        if dropped {
            merge_equal_types(&mut program);
        }
        Ok(program)
    }

    fn export(&mut self, id: GraphId, dropped: &mut bool) -> Result<Type> {
        let label = self.grounder.graph.label(id).clone();
        if label == Ground::Builtin(Builtin::Num) {
            return self
                .grounder
                .number_type(id)
                .map(Type::Number)
                .ok_or_else(|| self.refuse(&Ground::Unbound));
        }
        let children = self.grounder.graph.children(id).to_vec();
        let mut parts: Vec<TypeId> =
            children.into_iter().map(|child| self.type_id(child)).collect();
        Ok(match label {
            Ground::Builtin(Builtin::Bool) => Type::Bool,
            Ground::Builtin(Builtin::Str) => Type::Str,
            Ground::Builtin(Builtin::List) => Type::List(parts[0]),
            Ground::Builtin(Builtin::Box) => Type::Box(parts[0]),
            Ground::Row(kind, labels) => {
                let (names, mut parts) =
                    (labels.iter().map(|it| Name::new(it.0.to_string())), parts.into_iter());
                if kind == RowKind::Union {
                    let payloads =
                        labels.iter().map(|label| parts.by_ref().take(label.1 as usize).collect());
                    Type::Union(names.zip(payloads).collect())
                } else {
                    Type::Struct(names.zip(parts).collect())
                }
            }
            Ground::Function => {
                let (graph, mut set) = (&self.grounder.graph, Vec::new());
                for &member in graph.members(id) {
                    let key = match *graph.label(member) {
                        Ground::Lambda(node) => (node, graph.children(member)[0]),
                        Ground::Tag(node) => (node, id),
                        ref other => return Err(self.refuse(other)),
                    };
                    set.extend(self.lambda_ids.get(&key));
                }
                *dropped |= set.len() < graph.members(id).len();
                set.sort_unstable();
                let result = parts.remove(parts.len() - 1);
                Type::Function {
                    params: parts,
                    result,
                    set: self.solved.has_lambda_sets().then_some(set),
                }
            }
            other => return Err(self.refuse(&other)),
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

/// Two types may have differed only in lambdas that are gone.
fn merge_equal_types(program: &mut Program) {
    let draft = |ty: &Type| {
        let mut label = ty.clone();
        let children = parts(&mut label)
            .into_iter()
            .map(|part| Edge::Draft(std::mem::replace(part, TypeId(0)).0 as usize));
        Draft { children: children.collect(), label, members: Edges::new() }
    };
    let classes = Graph::default().intern(&program.types.iter().map(draft).collect::<Vec<_>>());
    let (mut ids, mut types) = (FxHashMap::default(), Vec::new());
    for (class, ty) in classes.iter().zip(std::mem::take(&mut program.types)) {
        ids.entry(*class).or_insert_with(|| {
            types.push(ty);
            TypeId(types.len() as u32 - 1)
        });
    }
    let rename = |ty: &mut TypeId| *ty = ids[&classes[ty.0 as usize]];
    types.iter_mut().flat_map(parts).for_each(rename);
    program.types = types;
    program.variables.iter_mut().for_each(|variable| rename(&mut variable.ty));
    let mut stack: Vec<&mut Expr> = program.definitions.iter_mut().map(|it| &mut it.body).collect();
    while let Some(expr) = stack.pop() {
        rename(&mut expr.ty);
        push_parts(&mut expr.kind, &mut stack);
    }
}

fn push_parts<'a>(kind: &'a mut ExprKind, out: &mut Vec<&'a mut Expr>) {
    use ExprKind::*;
    match kind {
        Number(_) | Str(_) | Bool(_) | Variable(_) | Definition(_) => {}
        Lambda(lambda) => out.push(&mut lambda.body),
        Call { callee, args, .. } => out.extend(args.iter_mut().chain([&mut **callee])),
        Primitive(_, args) | List(args) | Tag(_, args) => out.extend(args),
        Struct(fields) => out.extend(fields.iter_mut().map(|field| &mut field.1)),
        Update(record, fields) => {
            out.extend(fields.iter_mut().map(|field| &mut field.1).chain([&mut **record]))
        }
        Field(inner, _) | Return(inner) | Crash(inner) => out.push(inner),
        If { condition, then, otherwise } => {
            out.extend([condition, then, otherwise].map(|it| &mut **it))
        }
        When { subject, branches } => {
            out.push(subject);
            out.extend(
                branches.iter_mut().flat_map(|it| it.guard.iter_mut().chain([&mut it.body])),
            );
        }
        Block { statements, result } => {
            out.push(result);
            for statement in statements {
                match statement {
                    Statement::Let(_, value) => out.push(value),
                    Statement::Functions(functions) => {
                        out.extend(functions.iter_mut().map(|it| &mut it.1.body))
                    }
                }
            }
        }
    }
}
