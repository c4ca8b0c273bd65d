//! Running the implementations that nothing else runs.
//!
//! A type must implement every member of its ability, also those that no goal asked for. The
//! builder follows which ones its uses reach, and `main` calls the rest.

use std::rc::Rc;

use rocsmith_syntax::ast::Expr;

use super::observe::Digest;
use super::uses::Use;
use super::{Builder, Goal};
use crate::feature::Feature;
use crate::model::{Bound, Con, DeclId, Head, Ty};

/// An implementation that no use is known to reach.
pub(super) enum Idle {
    Member(DeclId, Rc<Head>),
    Custom(DeclId, Bound),
}

impl Builder<'_, '_> {
    /// Notes the members that `found` calls, on each type that it instantiates a variable with.
    pub(super) fn note_dispatch(&mut self, found: &Use) {
        let head = &found.head;
        for (var, ty) in &found.subst {
            let members = match head.features.contains(Feature::Member) {
                true if *var == head.vars[0] => vec![head.name.clone()],
                _ => self.world[*var].members.clone(),
            };
            match ty.con {
                Con::Var(own) => {
                    let known = &mut self.world[own].members;
                    known.retain(|name| !members.contains(name));
                    known.extend(members);
                }
                Con::Named(id) if head.preset.is_empty() => self.idle.retain(
                    |idle| !matches!(idle, Idle::Member(of, member) if *of == id && members.contains(&member.name)),
                ),
                _ => {}
            }
        }
    }

    /// Notes that a derivable ability is used at `ty`.
    pub(super) fn note_derivation(&mut self, bound: Bound, ty: &Ty) {
        self.idle.retain(|idle| match *idle {
            Idle::Custom(id, own) => own != bound || !ty.any(&|part| part.con == Con::Named(id)),
            Idle::Member(..) => true,
        });
    }

    /// A result that depends on the idle implementations, if there are any.
    pub(super) fn exercise(&mut self) -> Option<(Expr, Ty)> {
        let (first, mut digest) = (self.scope.locals.len(), Digest::new());
        self.scope.leaf_depth += 1;
        // The latest come first, since they may call earlier ones.
        while let Some(idle) = self.idle.pop() {
            match idle {
                Idle::Member(id, member) => self.exercise_member(id, &member, &mut digest),
                Idle::Custom(id, bound) => self.exercise_custom(id, bound, &mut digest),
            };
        }
        self.scope.leaf_depth -= 1;
        let ty: Ty = self.favourite.into();
        let mixed = (!digest.is_empty()).then(|| self.mix(digest, &ty))?;
        let mixed = self.settle(first, &ty, mixed);
        Some((self.shortened(&ty, mixed), ty))
    }

    fn exercise_member(
        &mut self,
        id: DeclId,
        member: &Rc<Head>,
        digest: &mut Digest,
    ) -> Option<()> {
        let route = member.last_call().filter(|_| self.can_afford(member))?;
        let subst = vec![(member.vars[0], self.apply_decl(id, &[])?)];
        let found = self.complete(member, route, subst)?;
        let (value, ty) = self.follow_freely(found, 0);
        self.observe(value, &ty, 0, digest);
        Some(())
    }

    /// The type is often inside another, so that a derived implementation calls its own.
    fn exercise_custom(&mut self, id: DeclId, bound: Bound, digest: &mut Digest) -> Option<()> {
        let own = self.apply_decl(id, &[])?;
        let ty = match self.choices.below(4) {
            0 => own,
            1 => Ty::list(own),
            2 => Ty::new(Con::Tuple, [self.favourite.into(), own]),
            _ => Ty::record(vec![("body", own), ("size", self.favourite.into())]),
        };
        if bound == Bound::Decoding {
            let (value, ty) = self.decode(ty);
            self.observe(value, &ty, 0, digest);
        } else {
            let value = self.expr(&Goal::unknown(&ty, 0));
            digest.push(self.through_ability(bound, value, &ty));
        }
        Some(())
    }
}
