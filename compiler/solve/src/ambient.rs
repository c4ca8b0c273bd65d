//! Ambient lambda set specialization, after Ayaz Hafiz's note of that name.
//!
//! Each use of a member has a function at every region, whose set holds the unspecialized lambda
//! `a:member:region`. Once `a` is known, those functions are unified with the implementation's. The
//! note instantiates the implementation afresh for each region and ties the instances by merging
//! names. Here it is instantiated once for each use, so no merging is needed, and one set can hold
//! any number of able variables.

use std::collections::VecDeque;

use rocsmith_faults::Fault;
use rocsmith_syntax::resolved::{GlobalId, GlobalKind, Member, NodeId, Origin};
use rustc_hash::FxHashMap;

use crate::implementations::as_member;
use crate::options::Ambient;
use crate::solver::Solver;
use crate::state::Ready;
use crate::types::{Binding, Head, Item, Var, Vars};

/// The longest chain of implementations that one use of a member may lead through.
pub const MAX_SPECIALIZATION_DEPTH: u32 = 256;

/// The most signatures at which one use may reach one implementation.
pub const MAX_SIGNATURES: usize = 1024;

/// A scheme with more uses than this gives up precision in their sets, to stay small.
const MANY_USES: usize = 24;

/// A global, and the type of a local function in it if that is what is meant.
type Implementer = (GlobalId, Option<Var>);

/// A use, its signature, and the signature's hash if there were many before it.
type Earlier = (Var, Var, Option<u64>);

#[derive(Default)]
struct Reached {
    /// For each origin and implementation, the uses that were resolved to it.
    uses: FxHashMap<(Var, Implementer), Vec<Earlier>>,
    /// The origins that have met a limit.
    diverged: Vec<Var>,
}

impl Solver {
    /// A fresh signature, its able variable, and all its variables.
    pub(crate) fn member_signature(&mut self, member: GlobalId) -> (Var, Var, Vars) {
        let module = self.program.module(member.module).clone();
        let GlobalKind::Member(member) = &module.globals[member.index as usize].kind else {
            unreachable!("only members have implementations")
        };
        self.signature_of(member)
    }

    fn signature_of(&mut self, member: &Member) -> (Var, Var, Vars) {
        let (signature, variables) = self.signature(&member.signature);
        let able = member.signature.variables.iter().position(|it| it.id == member.able_variable);
        (signature, variables[able.expect("the resolver checks this")], variables)
    }

    /// The function at each region. A function's region is below those of all that it encloses.
    fn regions(&self, signature: Var) -> Vars {
        let nodes = self.store.reachable([signature], self.store.rank).into_iter();
        nodes.filter(|&var| matches!(self.store[var].head, Head::Function)).collect()
    }

    pub(crate) fn use_member(&mut self, id: GlobalId, member: &Member, site: NodeId) -> (Var, Var) {
        let (signature, able, _) = self.signature_of(member);
        self.add_use(id, site, able, signature)
    }

    pub(crate) fn add_use(
        &mut self,
        id: GlobalId,
        site: NodeId,
        able: Var,
        signature: Var,
    ) -> (Var, Var) {
        let regions = self.regions(signature);
        let children = [able, signature].into_iter().chain(regions.iter().copied()).collect();
        let member_use = self.store.add(Head::Use(id, site), children);
        for (region, function) in (1..).zip(regions) {
            self.add_lambda(function, Item::Unspecialized { member_use, region });
        }
        self.note_place(member_use);
        self.pool().uses.push(member_use);
        (signature, member_use)
    }

    /// Resolves each use whose able variable is known, and says whether there was one.
    pub(crate) fn resolve_uses(&mut self) -> bool {
        let (mut waiting, mut queue, mut reached) =
            (Vec::new(), VecDeque::new(), Reached::default());
        self.gather(None, &mut waiting, &mut queue);
        let any = !queue.is_empty();
        while let Some(uls_of_var) = queue.pop_front() {
            if !self.errors.is_empty() || self.exhausted() {
                break;
            }
            self.trace_specialization_time(&uls_of_var);
            for ready in uls_of_var {
                self.resolve(&ready, &mut reached);
                self.gather(Some(&ready), &mut waiting, &mut queue);
            }
        }
        self.pool().uses = waiting;
        any
    }

    /// Steps 1 and 2: the pool's new uses that are ready, by able variable and then by member.
    fn gather(
        &mut self,
        from: Option<&Ready>,
        waiting: &mut Vec<Var>,
        queue: &mut VecDeque<Vec<Ready>>,
    ) {
        let mut uls_of_var: Vec<(Var, Ready)> = Vec::new();
        for member_use in std::mem::take(&mut self.pool().uses) {
            let node = &self.store[member_use];
            let (Head::Use(member, _), true) = (&node.head, node.link == member_use) else {
                continue;
            };
            let (member, able) = (*member, self.store.find(node.children[0]));
            let (origin, depth) =
                from.map_or((member_use, 0), |from| (from.origin, from.depth + 1));
            let chosen = match self.local_function(member_use).and_then(|it| it.scheme) {
                Some(scheme) => self.scheme(scheme).generalized.then_some(member),
                None => self.choose_implementation(member, able),
            };
            match chosen {
                Some(implementation) => {
                    uls_of_var
                        .push((able, Ready { member_use, member, implementation, origin, depth }));
                }
                None => waiting.push(member_use),
            }
        }
        uls_of_var.sort_by_key(|(able, ready)| (*able, ready.member));
        let mut last = None;
        for (able, ready) in uls_of_var {
            match queue.back_mut().filter(|_| last == Some(able)) {
                Some(group) => group.push(ready),
                None => {
                    last = Some(able);
                    queue.push_back(vec![ready]);
                }
            }
        }
    }

    /// What a use means, if it is a local function's mention by its annotation.
    pub(crate) fn local_function(&self, member_use: Var) -> Option<Binding> {
        let Head::Use(_, site) = self.store[member_use].head else { return None };
        self.by_annotation.local_mentions.get(&site).copied()
    }

    fn resolve(&mut self, ready: &Ready, reached: &mut Reached) {
        let &Ready { member_use, member, implementation, .. } = ready;
        if self.store[member_use].link != member_use {
            return;
        }
        if reached.diverged.contains(&ready.origin) {
            return self.diverge(ready);
        }
        let signature = self.store[member_use].children[1];
        // An implementation that is reached again at the same types shares its sets.
        let local = self.local_function(member_use);
        let target = (implementation, local.map(|it| it.ty));
        let earlier = reached.uses.entry((ready.origin, target)).or_default();
        let hash = (earlier.len() > MANY_USES).then(|| self.store.shallow_hash(signature));
        let mut alike = earlier.iter().filter(|it| it.2.is_none() || it.2 == hash);
        if let Some(&(twin, its_signature, _)) =
            alike.find(|it| self.store.same_type(it.1, signature))
        {
            self.remove_regions(member_use);
            self.unify_use(member_use, signature, its_signature);
            self.store[member_use].link = twin;
            return;
        }
        earlier.push((member_use, signature, hash));
        if ready.depth > MAX_SPECIALIZATION_DEPTH || earlier.len() > MAX_SIGNATURES {
            reached.diverged.push(ready.origin);
            return self.diverge(ready);
        }
        self.count(ready);
        let binding = local.or(self.binding(implementation));
        let (binding, start) = (binding.expect("it is inferred"), self.store.next_var());
        let (specialization, instance) = self.instantiate(binding);
        let planted = self.has(Fault::PullDown) || self.has(Fault::AscendingRegions);
        if (self.options.ambient == Ambient::Explicit || planted) && member != implementation {
            self.unify_each_region(ready, specialization);
        } else {
            self.remove_regions(member_use);
        }
        // By the region invariant, the whole signature holds the lowest regions, and they the rest.
        self.unify_use(member_use, signature, specialization);
        if member == implementation {
            // Left open, its partners' variables would make each round's signatures look new.
            self.default_unreached(start, &[signature]);
        }
        let node = &mut self.store[member_use];
        if local.is_some() {
            node.link = instance;
        } else {
            (node.head, node.children) =
                (Head::Resolved(implementation), [instance].into_iter().collect());
        }
    }

    fn diverge(&mut self, ready: &Ready) {
        if let (Some(_), &Head::Use(_, site)) =
            (self.local_function(ready.member_use), &self.store[ready.member_use].head)
        {
            self.context.span = self.span_of(site);
            self.give_up(format!(
                "This function is used at ever larger types, beyond the limit of \
                 {MAX_SPECIALIZATION_DEPTH} levels or {MAX_SIGNATURES} signatures"
            ));
        }
        self.remove_regions(ready.member_use);
        let node = &mut self.store[ready.member_use];
        (node.head, node.children) = (Head::Diverged(ready.member), Vars::new());
    }

    /// Step 3, from the highest region down.
    fn unify_each_region(&mut self, ready: &Ready, specialization: Var) {
        let own = Vars::from_slice(&self.store[ready.member_use].children[2..]);
        let mut theirs = self.regions_of(ready, specialization);
        let mut order: Vec<usize> = (0..own.len()).rev().collect();
        let is_planted =
            |fault| self.has(fault) && ready.depth < 2 && !self.is_library(ready.member.module);
        let (pull_down, ascending) =
            (is_planted(Fault::PullDown), is_planted(Fault::AscendingRegions));
        if ascending {
            order.reverse();
        }
        for index in order {
            if (pull_down || ascending) && index > 0 {
                let binding = self.binding(ready.implementation).expect("it is inferred");
                let start = self.store.next_var();
                let (fresh, _) = self.instantiate(binding);
                self.drop_bounds_since(start);
                theirs[index] = self.regions_of(ready, fresh)[index];
            }
            let (t_f1, t_f2) = (own[index], theirs[index]);
            self.trace_iteration(t_f1);
            self.remove_region(ready.member_use, index);
            self.trace_pair(t_f1, t_f2);
            if pull_down && index > 0 {
                self.store
                    .get(t_f2)
                    .set
                    .clone()
                    .into_iter()
                    .for_each(|item| self.add_lambda(t_f1, item));
                continue;
            }
            self.unify_use(ready.member_use, t_f1, t_f2);
            self.trace_unifier(t_f1);
        }
    }

    /// For variables whose bounds are checked elsewhere.
    fn drop_bounds_since(&mut self, start: Var) {
        for var in (start.0..self.store.next_var().0).map(Var) {
            if let Head::Variable(details) = &mut self.store[var].head {
                *details = None;
            }
        }
    }

    /// The functions of an implementation's type at its member's regions.
    fn regions_of(&mut self, ready: &Ready, specialization: Var) -> Vars {
        let start = self.store.next_var();
        let (shape, ..) = self.member_signature(ready.member);
        self.drop_bounds_since(start);
        let regions = self.regions(shape);
        self.unify_use(ready.member_use, shape, specialization);
        regions
    }

    fn unify_use(&mut self, member_use: Var, a: Var, b: Var) {
        if let Err(failure) = self.unify(a, b) {
            self.report_unusable(member_use, failure, a, b);
        }
    }

    pub(crate) fn remove_regions(&mut self, member_use: Var) {
        for index in 0..self.store[member_use].children.len() - 2 {
            self.remove_region(member_use, index);
        }
    }

    fn remove_region(&mut self, member_use: Var, index: usize) {
        let function = self.store.find(self.store[member_use].children[2 + index]);
        let mut set = std::mem::take(&mut self.store[function].set);
        set.retain(|item| match *item {
            Item::Unspecialized { member_use: owner, region } => {
                (self.store.find(owner), region as usize) != (member_use, index + 1)
            }
            _ => true,
        });
        self.store[function].set = set;
    }

    /// Uses of one member at one signature are one use. Without this, each caller's scheme would
    /// hold all the uses of all that it calls.
    pub(crate) fn merge_equal_uses(&mut self) {
        let uses = std::mem::take(&mut self.pool().uses);
        let eager = uses.len() > MANY_USES || !self.lambda_sets;
        let mut kept: Vec<Var> = Vec::new();
        let mut mergeable: FxHashMap<(Implementer, Option<Var>), Vec<Var>> = FxHashMap::default();
        for member_use in uses {
            let node = &self.store[member_use];
            let (&Head::Use(member, _), true) = (&node.head, node.link == member_use) else {
                continue;
            };
            let (able, signature) = (node.children[0], node.children[1]);
            let is_plain =
                matches!(node.children[2..], [only] if self.store.get(only).set.len() == 1);
            if eager || is_plain {
                let local = self.local_function(member_use).map(|it| it.ty);
                // A derived function may have a use on each of thousands of variables.
                let variable = self.store.last_variable(node.children[0]);
                let earlier = mergeable.entry(((member, local), variable)).or_default();
                let same = |&&other: &&Var| {
                    let theirs = &self.store[other].children;
                    // A method's signature need not mention its receiver.
                    self.store.same_type(theirs[1], signature)
                        && self.store.same_type(theirs[0], able)
                };
                if let Some(&twin) = earlier.iter().find(same) {
                    self.remove_regions(member_use);
                    self.unify_use(member_use, signature, self.store[twin].children[1]);
                    self.store[member_use].link = twin;
                    continue;
                }
                earlier.push(member_use);
            }
            kept.push(member_use);
        }
        self.pool().uses = kept;
    }

    pub(crate) fn count(&mut self, ready: &Ready) {
        let is_own_member = as_member(&self.program, ready.member)
            .is_some_and(|it| !self.is_library(it.ability.module));
        let is_own_method = matches!(self.program.global(ready.member).kind, GlobalKind::Method)
            && matches!(
                self.program.module(ready.implementation.module).origin,
                Origin::Entry | Origin::Imported
            );
        if !is_own_member && !is_own_method {
            return;
        }
        self.statistics.resolved_uls += self.store[ready.member_use].children.len() as u64 - 2;
        let scheme = self.binding(ready.implementation).and_then(|binding| binding.scheme);
        let is_open_use = |&var: &Var| {
            matches!(self.store[var].head, Head::Use(..))
                && self.store.is_variable(self.store[var].children[0])
        };
        if scheme.is_some_and(|scheme| self.scheme(scheme).variables.iter().any(is_open_use)) {
            self.statistics.polymorphic_specializations += 1;
        }
    }
}
