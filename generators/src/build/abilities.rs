//! New abilities, implementations of them on demand, and uses of their members.
//!
//! A member's other variables are bound only by earlier abilities, and an implementation cannot be
//! used until it is finished. So dispatch cannot loop, except where members count down.

use std::rc::Rc;

use rocsmith_syntax::Name;
use rocsmith_syntax::ast::{self, Expr, ExprKind, StatementKind};

use super::exercise::Idle;
use super::recursion::{RECURSION_COST, with_counter};
use super::uses::Use;
use super::{Builder, Goal};
use crate::feature::{Feature, FeatureSet};
use crate::model::{
    Ability, AbilityId, Bound, Claim, Class, Con, Counter, DeclId, Head, Route, Step, Subst, Ty,
    Typing, VarId,
};
use crate::names::{ABILITIES, MEMBERS};

impl Builder<'_, '_> {
    /// The members of the latest abilities.
    pub(super) fn members(&self) -> Vec<Rc<Head>> {
        let mut abilities: Vec<AbilityId> =
            (0..self.world.abilities.len()).rev().take(4).map(AbilityId).collect();
        abilities
            .extend(self.scope.known.iter().flat_map(|&var| self.world.abilities_of(&var.into())));
        abilities.into_iter().flat_map(|id| self.world[id].members.clone()).collect()
    }

    pub(super) fn use_member(&mut self, goal: &Goal) -> Option<Expr> {
        let mut members = self.members();
        for var in goal.ty.vars() {
            let abilities = self.world.abilities_of(&var.into());
            members.extend(abilities.into_iter().flat_map(|id| self.world[id].members.clone()));
        }
        self.use_one_of(&members, goal)
    }

    /// Binds whatever a member gives, be it a value or a function that is still to be called.
    pub(super) fn let_member(&mut self, goal: &Goal) -> Option<Expr> {
        if self.world.abilities.is_empty() {
            self.any_ability()?;
        }
        let found = self.find_use(&self.members(), None, Route::only_calls)?;
        let (value, ty) = self.follow_freely(found, goal.budget / 3);
        self.let_bind(&ty, value);
        Some(self.expr(&goal.with_budget(goal.budget / 2)))
    }

    /// A new ability, one of whose members gives the goal.
    pub(super) fn invent_member(&mut self, goal: &Goal) -> Option<Expr> {
        if goal.ty.has_vars() || !self.has_room_for_ability() {
            return None;
        }
        let ability = self.declare_ability(Some(&goal.ty));
        let members = self.world[ability].members.clone();
        self.use_one_of(&members, goal)
    }

    /// A call of a member that takes a value of type `ty`, and of the functions that it returns.
    pub(super) fn find_observer(&mut self, ty: &Ty) -> Option<Use> {
        // A function as an argument would observe its own parameters, and so on without end.
        let is_deep = self.scope.leaf_depth > usize::from(self.lines() < self.settings.lines);
        let mut options = Vec::new();
        for id in self.world.abilities_of(ty) {
            let able: Ty = self.world[id].able.into();
            for member in self.world[id].members.iter().filter(|member| self.can_afford(member)) {
                let route = member.last_call().filter(|route| route.args.contains(&able));
                let is_cheap =
                    |route: &&Route| !route.args.iter().any(|arg| self.world.holds_function(arg));
                options.extend(
                    route
                        .filter(|route| !is_deep || is_cheap(route))
                        .map(|route| (member.clone(), route.clone())),
                );
            }
        }
        let (member, route) = self.choices.pick_if_any(&options)?;
        self.complete(&member, &route, vec![(member.vars[0], ty.clone())])
    }

    fn has_room_for_ability(&self) -> bool {
        self.has_room() && self.world.abilities.len() < 2 + self.lines() / 70
    }

    pub(super) fn old_ability(&mut self) -> Option<AbilityId> {
        let count = self.world.abilities.len();
        (count > 0).then(|| AbilityId(count - 1 - self.choices.below(count.min(3))))
    }

    pub(super) fn any_ability(&mut self) -> Option<AbilityId> {
        if self.has_room_for_ability()
            && (self.world.abilities.is_empty() || self.choices.chance(35))
        {
            return Some(self.declare_ability(None));
        }
        self.old_ability()
    }

    /// Declares an ability and one type that has it. Its first member can give a `wanted`.
    fn declare_ability(&mut self, wanted: Option<&Ty>) -> AbilityId {
        let has_room_for_two = self.lines() + 25 < self.settings.lines && self.nesting < 3;
        if self.world.abilities.is_empty()
            && has_room_for_two
            && self.wants(Feature::BoundOnOtherAbility, 60)
        {
            // A deeper call starts no third, as the nesting is greater there.
            self.nesting += 3;
            self.declare_ability(None);
            self.nesting -= 3;
        }
        self.at_top_level(|this| {
            let able = this.fresh_variable(Class::Any, Vec::new());
            let count = 1 + this.choices.weighted(&[12, 7, 1]);
            let mut members = vec![this.member(able, wanted, true)];
            let is_counted = this.wants(Feature::RecursiveMember, 50);
            for _ in 1..count {
                let member = match is_counted && members.len() == 1 {
                    true => {
                        let Head { vars, ty, features, .. } = &members[0];
                        let twin = Head::new(&this.world, this.names.next_of(MEMBERS), ty.clone());
                        Head { vars: vars.clone(), features: *features, ..twin }
                    }
                    false => this.member(able, None, false),
                };
                members.push(member);
            }
            let id = AbilityId(this.world.abilities.len());
            this.world[able].bounds.push(Bound::Invented(id));
            let counter =
                |index| if is_counted && index < 2 { Counter::Fresh } else { Counter::None };
            let members: Vec<_> = members
                .into_iter()
                .enumerate()
                .map(|(i, member)| Rc::new(member.counted(counter(i))))
                .collect();
            let name = this.names.next_of(ABILITIES);
            this.world.abilities.push(Ability {
                name: name.clone(),
                able,
                members: members.clone(),
            });
            let declared = |member: &Rc<Head>| {
                (
                    (&member.name).into(),
                    this.full_annotation(&written_type(member, &member.ty), &member.vars),
                )
            };
            let members = members.iter().map(declared).collect();
            this.emit(StatementKind::Ability { name: name.into(), members });
            if !this.add_implementer(&[Bound::Invented(id)]) {
                let decl = this.add_opaque(Vec::new(), this.favourite.into());
                this.implement(decl, id);
            }
            id
        })
    }

    /// The signature of a member. If it `takes_value`, a value of the able type is among its
    /// parameters, so that every ability has a way to observe one.
    fn member(&mut self, able: VarId, wanted: Option<&Ty>, takes_value: bool) -> Head {
        self.scope.type_names = Default::default();
        self.scope.type_names.fresh(&self.world[able].name);
        let mut vars = vec![able];
        let dispatches_on_result = !takes_value && self.wants(Feature::ResultDispatch, 70);
        let is_polymorphic =
            self.wants(Feature::PolymorphicMember, if dispatches_on_result { 15 } else { 75 });
        let other = is_polymorphic && self.wants(Feature::BoundOnOtherAbility, 85);
        let other = other.then(|| self.old_ability()).flatten();
        if other.is_some() || (is_polymorphic && self.choices.chance(45)) {
            vars.push(
                self.fresh_variable(Class::Any, other.map(Bound::Invented).into_iter().collect()),
            );
        }
        let mut features = FeatureSet::from(Feature::Member);
        let palette = if dispatches_on_result { vars[1..].to_vec() } else { vars.clone() };

        // What is left when all the calls have been made.
        let mut ty = match (wanted, other) {
            (Some(wanted), _) => wanted.clone(),
            _ if dispatches_on_result => able.into(),
            (_, Some(other)) if self.wants(Feature::MemberReturnsMember, 75) => {
                features = features.with(Feature::MemberReturnsMember);
                self.borrowed_type(other, &mut vars)
            }
            _ if self.choices.chance(65) => self.digest_type(),
            _ => self.type_over(&vars.clone(), 1),
        };
        let mut pending = Vec::from_iter((!dispatches_on_result).then(|| able.into()));
        for &var in &vars[1..] {
            if !ty.mentions(var) || (!ty.is_function() && self.choices.chance(50)) {
                self.add_params_for(var, &mut pending);
            }
        }
        if self.wants(Feature::HigherOrderMember, 25) {
            pending.push(self.function_type(&palette, 0));
        }
        if self.choices.chance(30) {
            pending.push(self.type_over(&palette, 1));
        }
        // The parameters are dealt out over a chain of arrows, each of which is a region.
        let is_curried =
            self.wants(Feature::MemberReturnsFunction, if ty.is_function() { 35 } else { 65 });
        let arrows = if is_curried { 2 + self.choices.weighted(&[3, 1]) } else { 1 };
        let mut levels = vec![Vec::new(); arrows];
        for param in pending {
            let is_first = param.as_var() == Some(able) && self.choices.chance(85);
            levels[if is_first { 0 } else { self.choices.below(arrows) }].push(param);
        }
        for level in levels.into_iter().rev() {
            ty = Ty::function(if level.is_empty() { vec![Ty::unit()] } else { level }, ty);
        }
        for &var in &vars[1..] {
            if !self.world.is_buildable(&ty, &[able]) {
                ty = Ty::new(
                    Con::Function,
                    std::iter::once(var.into()).chain(ty.args.iter().cloned()),
                );
            }
        }
        vars.retain(|&var| ty.mentions(var));

        let (params, result) = ty.as_function().expect("a member is a function");
        let features = features
            .with_if(dispatches_on_result, Feature::ResultDispatch)
            .with_if(params.iter().any(Ty::is_function), Feature::HigherOrderMember)
            .with_if(result.is_function(), Feature::MemberReturnsFunction)
            .with_if(regions(&ty) >= 3, Feature::ThreeRegions)
            .with_if(vars.len() > 1, Feature::PolymorphicMember)
            .with_if(
                vars[1..].iter().any(|&var| self.world.is_able(var)),
                Feature::BoundOnOtherAbility,
            );
        Head { vars, features, ..Head::new(&self.world, self.names.next_of(MEMBERS), ty) }
    }

    /// The type of a member of `other` at `vars[1]`, or of a function that the member returns.
    fn borrowed_type(&mut self, other: AbilityId, vars: &mut Vec<VarId>) -> Ty {
        let member = self.choices.pick(&self.world[other].members);
        let is_on_the_way = |route: &&Route| {
            route.end.is_function() && route.steps.iter().all(|s| s.0 == Step::Call)
        };
        let ends: Vec<&Ty> =
            member.routes.iter().filter(is_on_the_way).map(|route| &route.end).collect();
        let end = self.choices.pick_if_any(&ends).unwrap_or(&member.ty);
        let mut subst = vec![(member.vars[0], vars[1].into())];
        for &var in member.vars[1..].iter().filter(|&&var| end.mentions(var)) {
            vars.push(self.copy_variable(var));
            subst.push((var, vars[vars.len() - 1].into()));
        }
        end.substitute(&subst)
    }

    /// Whether `var` may stand for `ty`, if need be by new implementations.
    pub(super) fn make_satisfy(&mut self, ty: &Ty, var: VarId) -> bool {
        if self.world.satisfies(ty, var) {
            return true;
        }
        let bounds = self.world[var].bounds.clone();
        matches!(ty.con, Con::Named(id) if self.world.is_able(var) && self.has_room() && self.extend(id, &bounds))
    }

    /// An opaque type with all of `bounds`, which are invented abilities.
    pub(super) fn implementer(&mut self, bounds: &[Bound], vars: &[VarId]) -> Option<Ty> {
        let having = |this: &Self| -> Vec<DeclId> {
            let has_all = |id: &DeclId| {
                bounds.iter().all(|&b| this.world[*id].claim(b) == Some(Claim::Custom))
            };
            (0..this.world.decls.len()).map(DeclId).filter(has_all).collect()
        };
        let percent = [100, 60, 12, 4][having(self).len().min(3)];
        let is_new =
            self.has_room() && self.choices.chance(percent) && self.add_implementer(bounds);
        let all = having(self);
        // Uses take turns, so that one function is used at several types.
        self.turn += 1 + usize::from(self.choices.chance(15));
        let id = if is_new { *all.last()? } else { *all.get(self.turn % all.len().max(1))? };
        // An argument that needs the same abilities must not be drawn for ever.
        self.scope.leaf_depth += 1;
        let ty = (self.scope.leaf_depth < 8).then(|| self.apply_decl(id, vars)).flatten();
        self.scope.leaf_depth -= 1;
        ty
    }

    fn add_implementer(&mut self, bounds: &[Bound]) -> bool {
        let lacks = |decl: &crate::model::Decl| {
            decl.is_opaque && bounds.iter().any(|&b| decl.claim(b).is_none())
        };
        let old: Vec<DeclId> = (0..self.world.decls.len())
            .rev()
            .take(5)
            .map(DeclId)
            .filter(|&id| lacks(&self.world[id]))
            .collect();
        let id = match self.choices.pick_if_any(&old) {
            Some(id) if self.choices.chance(45) => id,
            _ => self.declare_opaque(),
        };
        self.extend(id, bounds)
    }

    /// Gives an opaque type the abilities that it lacks, if it can have them all.
    fn extend(&mut self, id: DeclId, bounds: &[Bound]) -> bool {
        let is_possible = |bound: &Bound| match (*bound, self.world[id].claim(*bound)) {
            (_, Some(claim)) => claim == Claim::Custom,
            (Bound::Invented(ability), None) => {
                let ty = Ty::new(Con::Named(id), self.world[id].params.iter().map(|&p| p.into()));
                let subst = [(self.world[ability].able, ty)];
                self.world[ability]
                    .members
                    .iter()
                    .all(|m| self.world.is_buildable(&m.ty.substitute(&subst), &[]))
            }
            _ => false,
        };
        if !self.world[id].is_opaque || !bounds.iter().all(is_possible) {
            return false;
        }
        for &bound in bounds {
            if let (Bound::Invented(ability), None) = (bound, self.world[id].claim(bound)) {
                self.implement(id, ability);
            }
        }
        true
    }

    fn implement(&mut self, id: DeclId, ability: AbilityId) {
        let members = self.world[ability].members.clone();
        self.claim(id, Bound::Invented(ability), |this| {
            let implementation = |member: &Rc<Head>| {
                // Members that count down have one signature, and call each other in a ring.
                let counted: Vec<_> =
                    members.iter().filter(|m| m.counter == Counter::Fresh).collect();
                let partner = counted.iter().find(|m| m.name != member.name).or(counted.first());
                let name =
                    this.at_top_level(|this| this.implementation(id, member, partner.copied()));
                (member.name.clone(), name)
            };
            members.iter().map(implementation).collect()
        });
        self.idle.extend(members.into_iter().map(|member| Idle::Member(id, member)));
    }

    /// Gives an opaque type an ability, with the implementations that `write` names.
    pub(super) fn claim(
        &mut self,
        id: DeclId,
        bound: Bound,
        write: impl FnOnce(&mut Self) -> Vec<(Name, Name)>,
    ) {
        self.world[id].claims.retain(|claim| claim.0 != bound);
        self.world[id].claims.push((bound, Claim::Unfinished));
        let written = write(self);
        let claim = if written.is_empty() { Claim::Derived } else { Claim::Custom };
        self.world[id].claims.retain(|claim| claim.0 != bound);
        self.world[id].claims.push((bound, claim));
        let pairs =
            written.into_iter().map(|(member, name)| (member.into(), name.into())).collect();
        let claim = ast::Claim {
            ability: self.ability_name(bound).into(),
            implementations: (claim == Claim::Custom).then_some(pairs),
        };
        if let StatementKind::Opaque { claims, .. } =
            &mut self.statements[self.world[id].statement].kind
        {
            claims.push(claim);
        }
    }

    /// The opaque type applied to new variables.
    pub(super) fn generic_instance(&mut self, id: DeclId) -> Ty {
        let params = self.world[id].params.clone();
        Ty::new(Con::Named(id), params.into_iter().map(|param| self.copy_variable(param).into()))
    }

    fn implementation(
        &mut self,
        id: DeclId,
        member: &Rc<Head>,
        partner: Option<&Rc<Head>>,
    ) -> Name {
        let own_type = self.generic_instance(id);
        let mut subst: Subst = vec![(member.vars[0], own_type.clone())];
        subst.extend(member.vars[1..].iter().map(|&var| (var, self.copy_variable(var).into())));
        let ty = member.ty.substitute(&subst);
        let (params, result) = ty.as_function().expect("a member is a function");
        let budget = if self.has_room() {
            self.choices.weighted(&[3, 8, 5, 2, 1])
        } else {
            self.choices.below(2)
        };
        let body = Goal::known(result, budget);

        let receiver =
            member.ty.args[..params.len()].iter().position(|p| p.as_var() == Some(member.vars[0]));
        let patterns = |this: &mut Self| {
            let pattern = |(index, ty)| {
                if Some(index) == receiver { this.unwrapping(id, ty) } else { this.pattern(ty) }
            };
            params.iter().enumerate().map(pattern).collect()
        };
        let function = match partner.filter(|_| member.counter == Counter::Fresh) {
            Some(partner) => {
                let features = member.features.with(Feature::RecursiveMember);
                let callee = Head::new(&self.world, partner.name.clone(), partner.ty.clone());
                let callee = Head { vars: partner.vars.clone(), preset: subst, features, ..callee };
                let function = self.counting_down(callee, &body, patterns);
                self.scope.cost *= RECURSION_COST;
                function
            }
            None => self.function(result, patterns, |this| this.expr(&body)),
        };
        member.cost.set(member.cost.get().max(self.scope.cost));

        // Roc wants an implementation's type to show which opaque type it is for.
        let shows_type = receiver.is_some() || (*result == own_type && wraps(&function));
        let is_declared = !shows_type || self.wants_annotation(25);
        let name = format!("{}_{}", member.name, self.world[id].name.to_lowercase()).into();
        let typing = if is_declared { Typing::Declared } else { Typing::Inferred };
        self.define_function(&name, &written_type(member, &ty), &ty.vars(), typing, function);
        name
    }
}

fn written_type(member: &Head, ty: &Ty) -> Ty {
    if member.counter == Counter::None { ty.clone() } else { with_counter(ty) }
}

fn regions(ty: &Ty) -> usize {
    usize::from(ty.is_function()) + ty.args.iter().map(regions).sum::<usize>()
}

/// Whether a function's result is plainly a value that it wraps.
fn wraps(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Lambda(_, result) | ExprKind::Block(_, result) => wraps(result),
        ExprKind::Call(callee, _) => matches!(callee.kind, ExprKind::Opaque(_)),
        _ => false,
    }
}
