//! The checker of every IR. It infers nothing: where two types must agree, their ids are equal.

mod expr;
mod primitive;

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::graph::{Draft, Edge, Edges, Graph};
use crate::print;
use crate::stage::Stage;
use crate::tree::{ProcedureId, Type, TypeId};

/// How the complaint of a `check` begins when a stage has not interned its types.
pub const TWIN_TYPES: &str = "one type has two ids";

/// What is wrong, and the types that it is about.
struct Problem {
    message: String,
    types: Vec<TypeId>,
}

type Checked<T = ()> = Result<T, Problem>;

fn problem<T>(message: impl Into<String>, types: &[TypeId]) -> Checked<T> {
    Err(Problem { message: message.into(), types: types.to_vec() })
}

fn same(what: impl std::fmt::Display, expected: TypeId, found: TypeId) -> Checked {
    if expected == found {
        return Ok(());
    }
    problem(
        format!("{what} should have the first of these types, not the second"),
        &[expected, found],
    )
}

/// Checks types and symbols. The first `nested` procedures are checked where they stand.
pub(crate) fn procedures<S: Stage>(stage: &S, nested: usize) -> Result<(), String> {
    let tree = stage.tree();
    let complain =
        |place| move |it: Problem| print::complaint(stage, &it.message, &it.types, place);
    let mut checker = expr::Checker::new(stage);
    for id in (nested as u32..tree.procedures.len() as u32).map(ProcedureId) {
        checker.procedure(id).map_err(complain(Some(id)))?;
    }
    for ty in (0..tree.types.len() as u32).map(TypeId) {
        well_formed(stage, ty).map_err(complain(None))?;
    }
    for &(_, id) in &tree.entries {
        let is_unit = |ty| matches!(tree.ty(ty), Type::Struct(fields) if fields.is_empty());
        if !matches!(tree.signature(tree.procedure(id))[..], [result] if is_unit(result)) {
            return Err(print::complaint(stage, "an entry does not have type {}", &[], Some(id)));
        }
    }
    Ok(())
}

fn well_formed<S: Stage>(stage: &S, ty: TypeId) -> Checked {
    let tree = stage.tree();
    match tree.ty(ty) {
        Type::Union(tags) if !tags.is_sorted_by(|a, b| a.0 < b.0) => {
            problem("the tags of a union are repeated or out of order", &[ty])
        }
        // A generic set gets its members from packs and instances, which are checked where they are.
        Type::Function { params, result, set } if !stage.is_generic(ty) => {
            for (member, captures) in S::view(set).members() {
                let Some(captures) = captures else { continue };
                let used = [captures, params, &[*result]].concat();
                let procedure = tree.procedure(member);
                if tree.signature(procedure) != used || procedure.params.len() != params.len() {
                    return problem(format!("`{}` does not fit its set", procedure.name), &[ty]);
                }
            }
            Ok(())
        }
        _ => Ok(()),
    }
}

/// Checks that no two types unfold to the same tree.
pub(crate) fn canonical_types<S: Stage>(stage: &S) -> Result<(), String> {
    let draft = |ty: &Type<S::Set>| {
        let mut children = ty.children();
        let members = |set: &S::Set| {
            children.extend(S::view(set).members().flat_map(|it| it.1).flatten().copied());
            S::view(set).members().map(|member| member.0).collect::<Vec<_>>()
        };
        let label = ty.map(|_| TypeId(0), members);
        let children = children.iter().map(|child| Edge::Draft(child.0 as usize)).collect();
        Draft { label, children, members: Edges::new() }
    };
    let drafts: Vec<_> = stage.tree().types.iter().map(draft).collect();
    let mut first = FxHashMap::default();
    for (class, ty) in Graph::default().intern(&drafts).into_iter().zip((0..).map(TypeId)) {
        if let Some(twin) = first.insert(class, ty) {
            return Err(print::complaint(stage, TWIN_TYPES, &[twin, ty], None));
        }
    }
    Ok(())
}

/// Checks that no procedure is copied twice for one signature.
pub(crate) fn distinct_copies<S: Stage>(stage: &S) -> Result<(), String> {
    let tree = stage.tree();
    let mut copies = FxHashMap::default();
    for (procedure, id) in tree.procedures.iter().zip((0..).map(ProcedureId)) {
        match copies.entry((procedure.origin, tree.signature(procedure))) {
            Entry::Vacant(slot) => slot.insert(id),
            Entry::Occupied(_) => {
                let message = "a procedure is copied twice for one signature";
                return Err(print::complaint(stage, message, &[], Some(id)));
            }
        };
    }
    Ok(())
}
