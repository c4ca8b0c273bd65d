//! An ability with many members, or with many implementations.

use std::rc::Rc;

use rocsmith_syntax::Name;
use rocsmith_syntax::ast::{Expr, Pattern, StatementKind};

use super::parts::index;
use super::word;
use crate::build::{Builder, call};
use crate::model::{Ability, AbilityId, Bound, Class, Con, DeclId, Head, Ty};
use crate::names::{ABILITIES, FUNCTIONS, MEMBERS};

impl Builder<'_, '_> {
    /// One function calls every member, and is used at every type.
    pub(super) fn many_members(&mut self) -> Expr {
        let mut counts = [self.count(64), self.choices.between(1, 2)];
        self.choices.shuffle(&mut counts);
        let ability = self.at_top_level(|this| this.plain_ability(counts[0]));
        let Ability { able, members, .. } = &self.world[ability];
        let (able, members, survey) = (*able, members.clone(), self.names.next_of(FUNCTIONS));
        self.at_top_level(|this| {
            let function = this.closure(&[able.into()], |this, params| {
                let result = |member: &Rc<Head>| {
                    (call(&member.name, [params[0].0.clone()]), member.ty.args[1].clone())
                };
                this.digest(members.iter().map(result))
            });
            let annotation = this.plain_annotation(&Ty::function([able.into()], word()), &[able]);
            this.define(&survey, Some(annotation), function);
        });
        let mut results = Vec::new();
        for _ in 0..counts[1] {
            let id = self.at_top_level(|this| this.plain_implementer(ability));
            let payload = self.part(&self.world[id].body.clone());
            results.push((call(&survey, [self.wrap(id, payload)]), word()));
        }
        self.digest(results)
    }

    /// Its members give a word, or a function that gives one.
    fn plain_ability(&mut self, count: usize) -> AbilityId {
        let id = AbilityId(self.world.abilities.len());
        let able = self.fresh_variable(Class::Any, vec![Bound::Invented(id)]);
        let member = |_| {
            let result =
                if self.choices.chance(20) { Ty::function([word()], word()) } else { word() };
            let ty = Ty::function([able.into()], result);
            Rc::new(Head {
                vars: vec![able],
                ..Head::new(&self.world, self.names.next_of(MEMBERS), ty)
            })
        };
        let members: Vec<_> = (0..count).map(member).collect();
        let name = self.names.next_of(ABILITIES);
        self.world.abilities.push(Ability { name: name.clone(), able, members: members.clone() });
        let declared =
            |member: &Rc<Head>| ((&member.name).into(), self.plain_annotation(&member.ty, &[able]));
        let members = members.iter().map(declared).collect();
        self.emit(StatementKind::Ability { name: name.into(), members });
        id
    }

    fn plain_implementer(&mut self, ability: AbilityId) -> DeclId {
        let payload = self.integer_type();
        let id = self.add_opaque(Vec::new(), payload.clone());
        let members = self.world[ability].members.clone();
        self.claim(id, Bound::Invented(ability), |this| {
            let implementation = |(number, member): (usize, &Rc<Head>)| {
                let result = &member.ty.args[1];
                let own = vec![
                    (index(100 * id.0 + number), word()),
                    (Expr::var("inner"), payload.clone()),
                ];
                let mut body = this.mix(own, &word());
                if result.is_function() {
                    body = Expr::lambda(vec![Pattern::wildcard()], body);
                }
                let pattern = this.opaque_pattern(id, Pattern::var("inner"));
                let name: Name =
                    format!("{}_{}", member.name, this.world[id].name.to_lowercase()).into();
                let ty = Ty::function([Con::Named(id).into()], result.clone());
                let annotation = this.settings.is_current.then(|| this.plain_annotation(&ty, &[]));
                this.define(&name, annotation, Expr::lambda(vec![pattern], body));
                (member.name.clone(), name)
            };
            members.iter().enumerate().map(implementation).collect()
        });
        id
    }
}
