//! Whether a type has an ability, and what that asks of its parts.

use rocsmith_syntax::resolved::{AbilityId, Builtin, TypeDeclId};
use rustc_hash::FxHashSet;

use super::Checker;
use super::unify::Clash;
use crate::derivable::Derivable;
use crate::types::{Constructor, Node, RowKind, Sort, State, Type, Types};
use crate::typing::Subject;

type Goals = Vec<(Type, AbilityId)>;

impl Checker<'_> {
    pub(super) fn require(&mut self, ty: Type, ability: AbilityId) -> Result<(), Clash> {
        self.require_all(&[(ty, ability)])
    }

    pub(super) fn require_all(&mut self, goals: &[(Type, AbilityId)]) -> Result<(), Clash> {
        let mut goals = goals.to_vec();
        let mut seen = FxHashSet::default();
        while let Some((ty, ability)) = goals.pop() {
            self.check_limits()?;
            let ty = self.store.resolve(ty);
            if seen.insert((ty, ability)) && !self.reduce(ty, ability, &mut goals)? {
                return Err(Clash::MissingAbility(ty, ability));
            }
        }
        Ok(())
    }

    pub(super) fn count_bounds(&self, variables: &[Type]) -> usize {
        variables.iter().filter_map(|ty| self.store.variable(*ty)).map(|it| it.bounds.len()).sum()
    }

    /// Replaces a goal by those on which it rests, or says that it cannot hold.
    fn reduce(&mut self, ty: Type, ability: AbilityId, goals: &mut Goals) -> Result<bool, Clash> {
        use Derivable::{Decoding, Eq, Inspect};
        match (self.store.node(ty), self.derivable.classify(ability)) {
            // Rows and the arguments of numbers have no abilities but the derivable ones.
            (Node::Variable(variable), None) if variable.sort != Sort::Value => return Ok(false),
            (Node::Variable(variable), _) if variable.bounds.contains(&ability) => {}
            (Node::Variable(_), _) => {
                let Some(variable) = self.store.variable_mut(ty) else { return Ok(false) };
                match (variable.state, variable.sort) {
                    (State::Flexible, _) | (State::Rigid { .. }, Sort::RowEnd(_)) => {
                        variable.bounds.push(ability)
                    }
                    _ => return Ok(false),
                }
            }
            (Node::Apply(Constructor::Opaque(decl), args), _) => {
                let (decl, args) = (*decl, args.clone());
                return self.reduce_opaque(ty, decl, &args, ability, goals);
            }
            (_, None) => return Ok(false),
            (Node::Apply(Constructor::Function, _), derivable) => {
                return Ok(derivable == Some(Inspect));
            }
            (Node::Apply(Constructor::Builtin(Builtin::List), args), _)
            | (Node::Apply(Constructor::Builtin(Builtin::Box), args), Some(Eq | Inspect)) => {
                goals.push((args[0], ability));
            }
            (Node::Apply(Constructor::Builtin(Builtin::Box), _), _) => return Ok(false),
            (Node::Row(row), Some(derivable)) => {
                let row = self.store.flatten(row);
                if derivable == Decoding && row.kind == RowKind::Union && !row.entries.is_empty() {
                    return Ok(false);
                }
                let presences = usize::from(row.kind == RowKind::Record);
                for entry in row.entries.iter().filter(|e| !self.store.is_absent(row.kind, e)) {
                    goals.extend(entry.parts[presences..].iter().map(|part| (*part, ability)));
                }
                goals.extend(row.rest.map(|end| (end, ability)));
            }
            (Node::Apply(..) | Node::Substituted(_), _) => {}
        }
        Ok(true)
    }

    fn reduce_opaque(
        &mut self,
        ty: Type,
        decl: TypeDeclId,
        args: &Types,
        ability: AbilityId,
        goals: &mut Goals,
    ) -> Result<bool, Clash> {
        let mut claims = self.program.type_decl(decl).opaque.iter().flatten();
        let claim = claims.find(|claim| claim.ability == ability);
        if claim.is_some_and(|claim| claim.derived) {
            goals.push((self.payload(decl, args)?, ability));
            return Ok(true);
        }
        let mut implemented = false;
        for member in &self.program.ability(ability).members {
            if let Some(found) = self.implementations.get(*member, Subject::Opaque(decl)) {
                implemented = true;
                goals.extend(found.needs.iter().map(|(param, needed)| (args[*param], *needed)));
            }
        }
        // An implementation that is still to be inferred may need more, or be the first to name the type.
        if self.awaited.contains(&ability) {
            self.provisional.push((ty, ability, self.span));
            return Ok(true);
        }
        Ok(implemented || claim.is_some() || ability == self.derivable.ability(Derivable::Inspect))
    }
}
