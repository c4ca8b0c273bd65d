//! The program's own methods: inventing them, giving them to types, and the spellings of a call.

use std::sync::Arc;

use rocsmith_syntax::Name;
use rocsmith_syntax::current::ast::*;

use super::functions::Plan;
use super::operators::as_operator;
use super::ty::{Bindings, Con, Ty};
use super::uses::{Call, is_on_variable};
use super::world::{Bound, Callee, Head, Member, SELF};
use super::{Builder, Goal};
use crate::current::quote::{call, ident};
use crate::feature::{Feature, FeatureSet};
use crate::names::MEMBERS;

/// The methods behind operators, in which `x` is a number.
const OPERATORS: [(&str, &[&str], &str); 12] = [
    ("plus", &[SELF, SELF], SELF),
    ("minus", &[SELF, SELF], SELF),
    ("times", &[SELF, "x"], SELF),
    ("div_by", &[SELF, "x"], SELF),
    ("div_trunc_by", &[SELF, SELF], SELF),
    ("rem_by", &[SELF, "x"], SELF),
    ("negate", &[SELF], SELF),
    ("not", &[SELF], SELF),
    ("is_lt", &[SELF, SELF], "Bool"),
    ("is_lte", &[SELF, SELF], "Bool"),
    ("is_gt", &[SELF, SELF], "Bool"),
    ("is_gte", &[SELF, SELF], "Bool"),
];

impl Builder<'_, '_> {
    pub(super) fn use_member(&mut self, goal: &Goal) -> Option<Expr> {
        let heads = Vec::from_iter(self.members.iter().map(|member| (member.head(), 1)));
        self.use_one_of(&heads, goal, usize::MAX)
    }

    pub(super) fn invent_member(&mut self, goal: &Goal) -> Option<Expr> {
        let member = self.new_member(&goal.ty)?;
        self.use_one_of(&[(member.head(), 1)], goal, usize::MAX)
    }

    /// Binds what a method gives, whatever that is.
    pub(super) fn let_member(&mut self, goal: &Goal) -> Option<Expr> {
        let member = self.choices.pick_if_any(&self.members)?;
        let [first, rest] = self.shares(goal.budget);
        self.let_call(&member.head(), Bindings::new(), first)?;
        Some(self.expr(&goal.with_budget(rest)))
    }

    pub(super) fn use_operator(&mut self, goal: &Goal) -> Option<Expr> {
        let is_bool = goal.ty.name() == "Bool";
        let fitting =
            Vec::from_iter(OPERATORS.into_iter().filter(|it| (it.2 == "Bool") == is_bool));
        let (name, params, result) = self.choices.pick(&fitting);
        let ty = |name| match name {
            SELF => Ty::var(SELF),
            "x" => self.favourite.clone(),
            _ => Ty::plain(name),
        };
        let signature = Ty::function(params.iter().copied().map(ty), ty(result));
        let member = self.well_known(name, signature);
        let used = self.use_one_of(&[(member.head(), 1)], goal, 1)?;
        Some(self.mark(Feature::Operator, used))
    }

    /// The member that syntax calls by this name. It keeps its first signature.
    pub(super) fn well_known(&mut self, name: &str, signature: Ty) -> Arc<Member> {
        let known = self.members.iter().find(|it| it.name == name).cloned();
        known.unwrap_or_else(|| self.add_member(name.into(), signature))
    }

    fn add_member(&mut self, name: Name, signature: Ty) -> Arc<Member> {
        let is_annotated = !self.wants(Feature::Unannotated, 25) || signature.vars().len() > 1;
        self.members.push(Arc::new(Member { name, signature, is_annotated }));
        self.members[self.members.len() - 1].clone()
    }

    /// One from which there is a way to `wanted`.
    pub(super) fn new_member(&mut self, wanted: &Ty) -> Option<Arc<Member>> {
        let (own, mut params) = (Ty::var(SELF), Vec::new());
        let is_own = self.own_nominal(wanted).is_some();
        let mut result = match wanted {
            _ if is_own && self.choices.chance(70) => own.clone(),
            _ if !wanted.is_closed() || self.wants(Feature::PolymorphicMember, 12) => {
                let var = Ty::var(&self.fresh_var());
                params.push(var.clone());
                params.extend(
                    self.choices.chance(60).then(|| Ty::function([var.clone()], var.clone())),
                );
                self.settings.allows(Feature::PolymorphicMember).then_some(var)?
            }
            _ => wanted.clone(),
        };
        if self.wants(Feature::HigherOrderMember, 45) {
            let param = if self.choices.chance(30) { own.clone() } else { self.closed_type(1) };
            let gives = if self.choices.chance(50) { result.clone() } else { self.digest.clone() };
            params.push(Ty::function([param], gives));
        } else if self.choices.chance(50) {
            params.push(self.closed_type(1));
        }
        let has_receiver = result != own || !self.wants(Feature::ResultDispatch, 45);
        if has_receiver && self.wants(Feature::MemberReturnsFunction, 35) {
            result = Ty::function([self.closed_type(1)], result);
        }
        if has_receiver {
            params.insert(0, own);
        } else {
            params.retain(Ty::is_closed);
            if params.is_empty() && !self.settings.allows(Feature::NoArguments) {
                params.push(self.favourite.clone());
            }
        }
        let name = self.names.next_of(MEMBERS);
        Some(self.add_member(name, Ty::function(params, result)))
    }

    /// A type for `var` that meets its bounds, if one can be found or made.
    pub(super) fn type_with(&mut self, var: &Name, bounds: &[Bound], bindings: &Bindings) -> Ty {
        let vars = self.scope.supplies.iter().map(|it| Ty::var(&it.0));
        let locals = self.scope.locals.iter().map(|it| it.head.ty.clone()).filter(Ty::is_closed);
        let own = self.nominals.iter().filter(|it| !it.is_builtin && it.params.is_empty());
        let mut fitting = Vec::from_iter(vars.chain(locals).chain(own.map(|it| it.ty())));
        fitting.extend(self.seen_types.iter().cloned().chain([self.favourite.clone()]));
        fitting.push(self.scalar_type());
        fitting.retain(|ty| {
            self.meets(bounds, &[&bindings[..], &[(var.clone(), ty.clone())]].concat())
        });
        let is_of_members =
            bounds.iter().all(|it| self.members.iter().any(|m| m.name == it.method));
        if is_of_members && (fitting.is_empty() || self.has_room() && self.choices.chance(20)) {
            return self.new_nominal(1);
        }
        match fitting.iter().find(|it| it.as_var().is_some()) {
            Some(var) if self.choices.chance(60) => var.clone(),
            _ => self.choices.pick_if_any(&fitting).unwrap_or(self.favourite.clone()),
        }
    }

    pub(super) fn implement_all(&mut self, bounds: &[Bound], bindings: &Bindings) {
        for Bound { var, method, signature } in bounds {
            let ty = Ty::var(var).with(bindings);
            if let Some(nominal) = self.own_nominal(&ty) {
                let member =
                    self.members.iter().find(|it| it.name == *method && !nominal.has(method));
                member.cloned().into_iter().for_each(|member| self.implement(&ty, &member));
            } else if let Some(builtin) = self.library.method(ty.name(), method) {
                let (head, mut inner) = (&builtin.head, Bindings::new());
                head.ty.fits(&signature.with(bindings), &head.vars, &mut inner);
                self.implement_all(&head.bounds, &inner);
            }
        }
    }

    fn implement(&mut self, ty: &Ty, member: &Member) {
        let Some(index) = self.nominal_index(ty) else { return };
        let (own, name) = (self.nominals[index].ty(), &member.name);
        let signature = member.signature.with(&vec![(SELF.into(), own.clone())]);
        let may_recurse = self.nominals[index].is_recursive
            && self.nominals[index].backing.con == Con::Union
            && member.takes_receiver()
            && member.is_annotated;
        let recurses = may_recurse && self.wants(Feature::RecursiveMember, 80);
        let callee = Callee::Method(own, name.clone());
        let head = Head {
            vars: signature.vars(),
            ..Head::new(callee, signature, Feature::RecursiveMember)
        };
        let budget = if self.has_room() { self.choices.between(1, 5) } else { 0 };
        let recursion = recurses.then(|| head.clone());
        self.nominals[index].writing.push(name.clone());
        let plan = Plan { head, is_annotated: member.is_annotated, recursion, budget };
        let statement = self.at_top_level(|this| this.function(&plan));
        self.lines += 2;
        self.nominals[index].writing.retain(|it| it != name);
        self.nominals[index].methods.push(name.clone());
        self.nominals[index].items.push(statement);
    }

    pub(super) fn member_features(&self, head: &Head, owner: &Ty, is_value: bool) -> FeatureSet {
        let Some(member) = self.members.iter().find(|it| it.name == *head.name()) else {
            return Feature::LibraryWhere.into();
        };
        let (params, result) = member.signature.signature().expect("a member is a function");
        FeatureSet::default()
            .with_if(owner.as_var().is_some(), Feature::MemberOnVariable)
            .with_if(is_value, Feature::MemberAsValue)
            .with_if(params.iter().any(Ty::is_function), Feature::HigherOrderMember)
            .with_if(result.is_function(), Feature::MemberReturnsFunction)
            .with_if(!member.takes_receiver(), Feature::ResultDispatch)
            .with_if(member.signature.vars().len() > 1, Feature::PolymorphicMember)
    }

    /// A call of the head itself: by its name, as a method, or with an operator.
    pub(super) fn first_call(&mut self, plan: &Call, fixed: &mut Vec<Name>, budget: usize) -> Expr {
        let Call { head, params, bindings, .. } = *plan;
        let owner = match &head.callee {
            Callee::Method(owner, _) => Some(owner.with(bindings)),
            Callee::Name(_) => None,
        };
        let owner = owner
            .filter(|it| params.first().is_some_and(|first| first.with(bindings).con == it.con));
        let is_var = owner.as_ref().is_some_and(|it| it.as_var().is_some());
        let has_receiver = owner.is_some() && self.choices.chance(if is_var { 92 } else { 72 });
        let (mut args, is_loose) = self.arguments(plan, has_receiver, fixed, budget);
        // An `Ok` or a `True` in a pattern makes a value of unknown type a plain union.
        let may_be_plain = owner.is_some_and(|it| matches!(it.name(), "Try" | "Bool"));
        if has_receiver && (!is_loose || is_var || !may_be_plain && self.keeps_one_signature(plan))
        {
            let spells_operator = self.choices.chance(85);
            let operator = as_operator(head.name(), &args).filter(|_| spells_operator);
            return operator.unwrap_or_else(|| {
                ExprKind::MethodCall(Box::new(args.remove(0)), ident(head.name()), args).into()
            });
        }
        let callee = self.mention(head, bindings);
        // After a pipe, Roc takes it for a method that is not called.
        if is_on_variable(head, bindings) && !self.settings.allows(Feature::UncalledOnVariable) {
            return call(callee, args);
        }
        self.call_or_pipe(callee, args)
    }

    /// Receivers of unknown type may turn out to be one, on which a method has one signature.
    fn keeps_one_signature(&mut self, Call { head, params, bindings, .. }: &Call) -> bool {
        if head.vars.iter().all(|var| params[0].mentions(var)) {
            return true;
        }
        let signature = head.ty.with(bindings);
        match self.late_signatures.iter().find(|it| it.0 == *head.name()) {
            Some((_, earlier)) => *earlier == signature && signature.is_closed(),
            None => {
                self.late_signatures.push((head.name().clone(), signature));
                true
            }
        }
    }
}
