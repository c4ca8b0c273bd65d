//! Generalization and instantiation.
//!
//! A scheme keeps every unresolved use of a member whole, with its signature, whether or not a
//! region of it shows in the type. So specialization always reaches region 1.

use std::sync::Arc;

use rocsmith_faults::Fault;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::solver::Solver;
use crate::state::Pool;
use crate::store::Rank;
use crate::types::{Binding, Head, Item, SchemeId, Var, Vars};

/// The most nodes that one mention of a name may copy.
const MAX_SCHEME_NODES: usize = 100_000;

impl Solver {
    /// Ends the innermost scheme. `roots` are its types and its annotations' variables.
    pub(crate) fn generalize(&mut self, id: SchemeId, roots: &[Var]) {
        let rank = self.store.rank;
        if self.has(Fault::GeneralizeEnvironment) && rank.0 > 1 {
            let outer = self.store.reachable(roots.iter().copied(), Rank(rank.0 - 1));
            if let Some(&var) = outer.iter().rfind(|&&var| self.store.is_flexible(var)) {
                self.store[var].rank = rank;
            }
        }
        self.settle(roots);
        self.merge_equal_uses();
        let pool = self.leave_pool();
        let mut uses = pool.uses;
        if self.has(Fault::ForgetHiddenUse) && self.lambda_sets {
            let without_region_1 = self.higher_regions_alone(roots, &uses, rank);
            uses.retain(|member_use| !without_region_1.contains(member_use));
        }
        let mut variables = self.store.reachable(roots.iter().chain(&uses).copied(), rank);
        variables.retain(|&var| match self.store[var].head {
            Head::Variable(_) | Head::Use(..) => true,
            Head::Function => self.lambda_sets,
            _ => false,
        });
        let mut escapes = Vec::new();
        for function in self.pass_on(pool.outer_functions) {
            let items = std::mem::take(&mut self.store[function].set);
            let is_own =
                |item: &Item| item.witness().is_some_and(|var| self.store.get(var).rank == rank);
            let (own, others): (Vec<_>, _) = items.into_iter().partition(is_own);
            self.store[function].set = others;
            escapes.extend(own.into_iter().map(|item| (function, item)));
        }
        for &var in &variables {
            self.make_flexible(var);
            self.store[var].rank = Rank::generic(id);
        }
        self.move_rank(pool.start, rank, Rank::generic(id));
        let scheme = &mut self.schemes[id.0 as usize];
        scheme.roots = roots.to_vec();
        (scheme.variables, scheme.escapes, scheme.generalized) = (variables, escapes, true);
    }

    /// Ends the innermost scheme without generalizing anything.
    pub(crate) fn merge_pool(&mut self) {
        let rank = self.store.rank;
        let pool = self.leave_pool();
        self.move_rank(pool.start, rank, self.store.rank);
        self.pool().uses.extend(pool.uses);
    }

    /// Ends a local scheme as if its definition had been inferred in the enclosing one.
    pub(crate) fn dissolve_scheme(&mut self) {
        let scope = self.pool().scope;
        let functions = std::mem::take(&mut self.pool().outer_functions);
        self.merge_pool();
        self.store[scope].link = self.pool().scope;
        self.pass_on(functions);
    }

    /// Ends a pool that was opened only to try something.
    pub(crate) fn discard_pool(&mut self) {
        let rank = self.store.rank;
        let start = self.leave_pool().start;
        self.move_rank(start, rank, Rank::generic(SchemeId(u32::MAX >> 1)));
    }

    pub(crate) fn leave_pool(&mut self) -> Pool {
        self.store.rank = Rank(self.store.rank.0 - 1);
        self.pools.pop().expect("a scheme was entered")
    }

    fn move_rank(&mut self, start: Var, from: Rank, to: Rank) {
        for var in (start.0..self.store.next_var().0).map(Var) {
            if self.store[var].rank == from {
                self.store[var].rank = to;
            }
        }
    }

    /// Returns the functions that outlive the pool just left, and tells the next of its own.
    fn pass_on(&mut self, mut functions: Vec<Var>) -> Vec<Var> {
        functions.iter_mut().for_each(|function| *function = self.store.find(*function));
        functions.sort_unstable();
        functions.dedup();
        functions.retain(|&function| self.store[function].rank <= self.store.rank);
        for &function in &functions {
            if self.store[function].rank < self.store.rank {
                self.pool().outer_functions.push(function);
            }
        }
        functions
    }

    /// Makes a rigid variable flexible.
    pub(crate) fn make_flexible(&mut self, var: Var) {
        let var = self.store.find(var);
        if let Head::Variable(Some(details)) = &mut self.store[var].head
            && details.rigid.is_some()
        {
            Arc::make_mut(details).rigid = None;
        }
    }

    /// The uses on a variable of which a higher region shows in the types, and region 1 does not.
    fn higher_regions_alone(&self, types: &[Var], uses: &[Var], rank: Rank) -> Vec<Var> {
        let shown: FxHashSet<Var> =
            self.store.reachable(types.iter().copied(), rank).into_iter().collect();
        let shows = |region: &Var| shown.contains(&self.store.find(*region));
        let lacks_region_1 = |&member_use: &Var| match &self.store.get(member_use).children[..] {
            [able, _, first, higher @ ..] => {
                self.store.is_variable(*able) && !shows(first) && higher.iter().any(shows)
            }
            _ => false,
        };
        uses.iter().copied().filter(lacks_region_1).collect()
    }

    /// The higher region restriction: the able variables of such uses stay weak.
    pub(crate) fn restrict_higher_regions(&mut self, types: &[Var]) {
        let (rank, uses) = (self.store.rank, self.pool().uses.clone());
        for member_use in self.higher_regions_alone(types, &uses, rank) {
            self.lower(self.store.get(member_use).children[0], Rank(rank.0 - 1));
        }
    }

    /// The type and the witness of one mention of a name.
    pub(crate) fn instantiate(&mut self, binding: Binding) -> (Var, Var) {
        let Some(id) = binding.scheme else { return (binding.ty, Var::TOP) };
        let scheme = self.scheme(id);
        let (scope, parent) = (scheme.scope, scheme.parent);
        if !scheme.generalized {
            return (binding.ty, scope);
        }
        if self.exhausted() {
            return (self.store.fresh(), Var::TOP);
        }
        let instance = self.store.add(Head::Instance(id), Vars::new());
        let mut copier =
            Copier { rank: Rank::generic(id), copies: FxHashMap::default(), queue: Vec::new() };
        copier.copies.insert(scope, instance);
        let ty = self.copy(&mut copier, binding.ty);
        for index in 0..self.scheme(id).roots.len() {
            self.copy(&mut copier, self.scheme(id).roots[index]);
        }
        let mut children: Vars = [parent].into_iter().collect();
        for index in 0..self.scheme(id).variables.len() {
            children.push(self.copy(&mut copier, self.scheme(id).variables[index]));
        }
        self.store[instance].children = children;
        if self.lambda_sets && !(self.has(Fault::ForgetEscapedLambda) && parent != Var::TOP) {
            for (function, item) in self.scheme(id).escapes.clone() {
                let item = item.map(|var| self.copy(&mut copier, var));
                self.add_lambda(function, item);
            }
        }
        while let Some((original, copy)) = copier.queue.pop() {
            let mut children = self.store[original].children.clone();
            children.iter_mut().for_each(|child| *child = self.copy(&mut copier, *child));
            self.store[copy].children = children;
            if self.lambda_sets && !self.store[original].set.is_empty() {
                let mut set = self.store[original].set.clone();
                set.iter_mut().for_each(|item| *item = item.map(|var| self.copy(&mut copier, var)));
                self.store[copy].set = set;
            }
        }
        if copier.copies.len() > MAX_SCHEME_NODES {
            self.give_up(format!("This type has more than the limit of {MAX_SCHEME_NODES} parts"));
        }
        (ty, instance)
    }

    fn copy(&mut self, copier: &mut Copier, var: Var) -> Var {
        let var = self.store.find(var);
        if self.store[var].rank != copier.rank {
            return var;
        }
        *copier.copies.entry(var).or_insert_with(|| {
            let copy = self.store.add(self.store[var].head.clone(), Vars::new());
            match &self.store[var].head {
                Head::Variable(Some(details)) if !details.bounds.is_empty() => {
                    self.context.origins.push((copy, self.context.span));
                }
                Head::Variable(_) => {}
                Head::Use(..) => {
                    self.pool().uses.push(copy);
                    self.note_place(copy);
                    copier.queue.push((var, copy));
                }
                _ => copier.queue.push((var, copy)),
            }
            copy
        })
    }
}

struct Copier {
    rank: Rank,
    copies: FxHashMap<Var, Var>,
    /// Copies whose children and sets are still to be filled in.
    queue: Vec<(Var, Var)>,
}
