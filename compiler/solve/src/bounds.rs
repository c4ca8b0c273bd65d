//! Which types have which abilities.

use std::sync::Arc;

use rocsmith_syntax::resolved::{AbilityId, Builtin, Module, TypeDeclId};
use rustc_hash::FxHashSet;

use crate::implementations::Derivable;
use crate::solver::Solver;
use crate::types::{Head, Kind, RowKind, Var};
use crate::unify::Failure;

impl Solver {
    /// Demands an ability of a type. Its variables take the bounds that this needs.
    pub(crate) fn require(&mut self, ty: Var, ability: AbilityId) -> Result<(), Failure> {
        let mut stack: smallvec::SmallVec<[_; 8]> = smallvec::smallvec![(ty, ability)];
        let mut seen = FxHashSet::default();
        while let Some((var, ability)) = stack.pop() {
            let var = self.store.find(var);
            if !self.store[var].children.is_empty()
                && !var.is_constant()
                && !seen.insert((var, ability))
            {
                continue;
            }
            let derivable = self.library.derivable(ability);
            let node = &self.store[var];
            let holds = match &node.head {
                Head::Variable(_) => self.bound_variable(var, ability),
                Head::Opaque(id) => match self.opaque_needs(*id, var, ability) {
                    Some(needs) => {
                        stack.extend(needs);
                        true
                    }
                    None => false,
                },
                Head::Function => derivable == Some(Derivable::Inspect),
                Head::Builtin(Builtin::List) => {
                    stack.push((node.children[0], ability));
                    derivable.is_some()
                }
                Head::Builtin(Builtin::Box) => {
                    stack.push((node.children[0], ability));
                    matches!(derivable, Some(Derivable::Eq | Derivable::Inspect))
                }
                Head::Row(..) => {
                    let row = self.store.flatten(var).expect("a row is flattened");
                    let skip = usize::from(row.kind == RowKind::Record);
                    let is_absent = |parts: &[Var]| self.store.find(parts[0]) == Var::ABSENT;
                    let present = row.entries.iter().filter(|it| skip == 0 || !is_absent(&it.1));
                    let parts = present.flat_map(|entry| &entry.1[skip..]);
                    stack.extend(parts.map(|&part| (part, ability)));
                    if derivable.is_some() {
                        stack.push((row.rest, ability));
                    }
                    let has_tags = row.kind == RowKind::Union && !row.entries.is_empty();
                    derivable.is_some_and(|it| it != Derivable::Decoding || !has_tags)
                }
                _ => derivable.is_some(),
            };
            if !holds {
                return Err(Failure::Lacks(var, ability));
            }
        }
        Ok(())
    }

    fn bound_variable(&mut self, var: Var, ability: AbilityId) -> bool {
        let kind = self.store.kind(var);
        if kind.is_some() && self.library.derivable(ability).is_none() {
            return false;
        }
        if self.store.details(var).is_some_and(|it| it.bounds.contains(&ability)) {
            return true;
        }
        // An annotation need not write the bounds of a row's end. Its users are held to them.
        let takes_bounds = self.store.is_flexible(var) || matches!(kind, Some(Kind::Row(_)));
        if !takes_bounds || self.store[var].rank.scheme().is_some() {
            return false;
        }
        self.context.origins.push((var, self.context.span));
        if let Head::Variable(details) = &mut self.store[var].head {
            let bounds = &mut Arc::make_mut(details.get_or_insert_default()).bounds;
            bounds.push(ability);
            bounds.sort_unstable();
        }
        true
    }

    /// What an opaque type's having an ability asks of its parts, or `None` if it does not have it.
    fn opaque_needs(
        &mut self,
        id: TypeDeclId,
        var: Var,
        ability: AbilityId,
    ) -> Option<Vec<(Var, AbilityId)>> {
        let children = &self.store[var].children;
        let claim = self.claim(id, ability);
        let (mut needs, mut implemented, mut unknown) = (Vec::new(), false, self.is_undecided(id));
        for &member in &self.program.ability(ability).members {
            let Some(implementation) = self.custom(id, member) else { continue };
            implemented = true;
            match &implementation.needs {
                Some(bounds) => {
                    needs.extend(bounds.iter().map(|&(at, ability)| (children[at], ability)))
                }
                None => unknown = true,
            }
        }
        if claim.is_some_and(|claim| claim.derived) && !implemented {
            return Some(vec![(*children.last()?, ability)]);
        }
        let always = self.library.derivable(ability) == Some(Derivable::Inspect);
        let holds = claim.is_some() || implemented || unknown || always;
        if unknown {
            self.context.postponed.push((var, ability, self.context.span));
        }
        holds.then_some(needs)
    }

    /// Generalized variables cannot take new bounds any more, so they count as rigid.
    pub(crate) fn recheck_postponed_bounds(&mut self) {
        for (var, ability, span) in std::mem::take(&mut self.context.postponed) {
            self.context.span = span;
            if let Err(failure) = self.require(var, ability) {
                self.report_failure(failure, var, var, "this");
            }
        }
    }

    /// Each claim must be derivable for the payload, or have all its members implemented.
    pub(crate) fn check_claims(&mut self, module: &Arc<Module>) {
        for (index, declaration) in (0..).zip(&module.types) {
            let id = TypeDeclId { module: module.id, index };
            let Some(claims) = &declaration.opaque else { continue };
            // The payload must meet the bounds of the types in it, even if nothing uses it.
            self.context.span = declaration.span;
            self.enter_scheme(Var::TOP);
            self.fresh_opaque(id);
            self.discard_pool();
            let mut abilities: Vec<_> =
                claims.iter().map(|claim| (claim.ability, claim.span)).collect();
            for ability in self.implemented_by_name(id) {
                if abilities.iter().all(|claimed| claimed.0 != ability) {
                    abilities.push((ability, declaration.span));
                }
            }
            for (ability, span) in abilities {
                self.context.span = span;
                let members = &self.program.ability(ability).members;
                let members = members.iter().filter(|&&member| Some(member) != self.library.render);
                let (present, missing): (Vec<_>, Vec<_>) =
                    members.partition(|&&member| self.custom(id, member).is_some());
                if self.claim(id, ability).is_some_and(|claim| claim.derived) && present.is_empty()
                {
                    self.enter_scheme(Var::TOP);
                    let (opaque, payload) = self.fresh_opaque(id);
                    if let Err(failure) = self.require(payload, ability) {
                        self.report_failure(failure, opaque, opaque, "this type");
                    }
                    self.discard_pool();
                } else if !missing.is_empty() {
                    self.report_missing_members(id, ability, &missing, present.is_empty());
                }
            }
        }
    }
}
