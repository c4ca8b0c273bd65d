//! Fewer abilities, members, implementations and bounds.

use rocsmith_syntax::Name;
use rocsmith_syntax::ast::*;

use super::without_one;
use crate::search::Search;
use crate::tree::{Tree, Walk};
use crate::{names, prune};

fn each_claim_list(tree: &mut Tree, mut visit: impl FnMut(&Name, &mut Vec<Claim>)) {
    tree.each(|statement: &mut Statement| {
        if let StatementKind::Opaque { name, claims, .. } = &mut statement.kind {
            visit(&name.name, claims);
        }
    });
}

/// Each member that has a listed implementation, with that.
pub(super) fn implementations(tree: &mut Tree) -> Vec<(Name, Name)> {
    let mut found = Vec::new();
    each_claim_list(tree, |_, claims| {
        let pairs = claims.iter().flat_map(|claim| claim.implementations.iter().flatten());
        found.extend(pairs.map(|(member, by)| (member.name.clone(), by.name.clone())));
    });
    found
}

/// Tries the edit with what it leaves unused, and then alone.
fn attempt_thoroughly(search: &mut Search, edit: impl Fn(&mut Tree)) -> bool {
    search.attempt(|tree| {
        edit(tree);
        prune::unused_globals(tree);
    }) || search.attempt(edit)
}

/// An entry of an `implements` list goes, or has its implementation derived.
pub(super) fn drop_claims(search: &mut Search) {
    let mut pairs = Vec::new();
    each_claim_list(&mut search.tree, |opaque, claims| {
        pairs.extend(claims.iter().map(|claim| (opaque.clone(), claim.ability.clone())));
    });
    for (opaque, ability) in pairs {
        let edit = |tree: &mut Tree, derives: bool| {
            each_claim_list(tree, |name, claims| {
                claims.retain_mut(|claim| {
                    let is_chosen = *name == opaque && claim.ability == ability;
                    claim.implementations.take_if(|_| is_chosen);
                    derives || !is_chosen
                });
            });
        };
        let _ = [false, true]
            .into_iter()
            .any(|derives| attempt_thoroughly(search, |tree| edit(tree, derives)));
    }
}

/// An ability of the library cannot lose a member, but its members can share an implementation.
pub(super) fn share_implementations(search: &mut Search) {
    const MANY: usize = 4;
    let mut lists: Vec<Vec<Name>> = Vec::new();
    each_claim_list(&mut search.tree, |_, claims| {
        let long = claims.iter().flat_map(|claim| &claim.implementations);
        let long = long.filter(|list| list.len() > MANY);
        lists.extend(long.map(|list| list.iter().map(|(_, by)| by.name.clone()).collect()));
    });
    for mut kept in lists {
        for replaced in kept.clone() {
            let is_shared = kept.iter().filter(|other| **other != replaced).any(|other| {
                search.attempt(|tree| {
                    each_claim_list(tree, |_, claims| {
                        let pairs = claims.iter_mut().flat_map(|claim| &mut claim.implementations);
                        for (_, by) in pairs.flatten().filter(|(_, by)| by.name == replaced) {
                            by.name = other.clone();
                        }
                    });
                    tree.retain(|statement| !names::defined(statement).contains(&replaced));
                })
            });
            kept.retain(|name| !is_shared || *name != replaced);
        }
    }
}

pub(super) fn drop_members(search: &mut Search) {
    let members = search.tree.gather(|statement: &mut Statement| match &statement.kind {
        StatementKind::Ability { members, .. } => {
            members.iter().map(|(member, _)| member.name.clone()).collect()
        }
        _ => Vec::new(),
    });
    for member in members {
        attempt_thoroughly(search, |tree| drop_member(tree, &member));
    }
}

/// An ability goes with its last member.
fn drop_member(tree: &mut Tree, member: &Name) {
    let mut emptied = None;
    tree.each(|statement: &mut Statement| {
        if let StatementKind::Ability { name, members } = &mut statement.kind {
            members.retain(|(other, _)| other.name != *member);
            emptied = emptied.take().or(members.is_empty().then(|| name.name.clone()));
        }
    });
    let is_kept = |ability: &Path| Some(&ability.name) != emptied.as_ref();
    tree.retain(|statement| !matches!(&statement.kind, StatementKind::Ability { members, .. } if members.is_empty()));
    each_claim_list(tree, |_, claims| {
        claims.retain(|claim| is_kept(&claim.ability));
        let lists = claims.iter_mut().flat_map(|claim| &mut claim.implementations);
        lists.for_each(|list| list.retain(|(other, _)| other.name != *member));
    });
    tree.each(|annotation: &mut Annotation| {
        annotation.bounds.iter_mut().for_each(|bound| bound.abilities.retain(is_kept));
    });
}

/// Replaces a member by one of its implementations: everywhere, or else at one use.
pub(super) fn call_directly(search: &mut Search) {
    let pairs = implementations(&mut search.tree);
    for (member, by) in &pairs {
        let edit = |tree: &mut Tree| {
            names::substitute(tree, &[(member.clone(), Expr::var(by))]);
            drop_member(tree, member);
        };
        // Its users may be annotated for any type with the ability, which they now are not for.
        let _ = attempt_thoroughly(search, edit)
            || attempt_thoroughly(search, |tree| {
                edit(tree);
                tree.each(super::statements::unannotate);
            });
    }
    search.rewrite(|expr: Expr, tree, _| {
        let ExprKind::Call(callee, args) = &expr.kind else { return Vec::new() };
        let chosen = pairs.iter().filter(|(member, _)| names::variable(callee) == Some(member));
        let definitions = chosen.filter_map(|(_, by)| {
            tree.top_level().filter_map(names::definition).find(|(name, _)| *name == by)
        });
        let calls = definitions.map(|(_, body)| Expr::call(body.clone(), args.clone()));
        calls.flat_map(|call| super::inline::reduced(&call)).collect()
    });
}

pub(super) fn drop_bounds(search: &mut Search) {
    search.rewrite(|annotation: Annotation, _, _| {
        let mut found = Vec::new();
        for (index, bound) in annotation.bounds.iter().enumerate() {
            for abilities in without_one(&bound.abilities) {
                let mut looser = annotation.clone();
                looser.bounds[index].abilities = abilities;
                found.push(looser);
            }
        }
        found
    });
}
