//! Defaults for the receivers that nothing can fix any more.
//!
//! The method of one receiver may fix another, so they get their defaults in rounds: first those
//! that no other waiting use mentions.

use rocsmith_faults::Fault;
use rocsmith_syntax::resolved::{
    Associated, Builtin, GlobalId, GlobalKind, NumberType, Origin, Owner, Type, hidden,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Timing, Use};
use crate::solver::Solver;
use crate::store::Rank;
use crate::types::{Head, Kind, RowKind, Var};

/// A literal becomes the first of these that has all its methods.
const CANDIDATES: [NumberType; 13] = {
    use NumberType::*;
    [Dec, I64, U64, I128, U128, I32, U32, I16, U16, I8, U8, F64, F32]
};

/// On a built-in number, the second parameter of these has the receiver's type.
const UNIFORM: [&str; 7] =
    ["plus", "minus", "times", "div_by", "div_trunc_by", "rem_by", hidden::NUMERAL];

/// A use that waits, with those of its blockers that are hidden.
type Stuck = (Use, Vec<Var>);

impl Solver {
    /// Settles the innermost pool. What `roots` reach is left open, with the uses that hang on it.
    pub(crate) fn settle_methods(&mut self, roots: &[Var]) {
        let (start, span) = (self.pool().start, self.context.span);
        let open = loop {
            self.resolve_methods(Timing::Last);
            if self.merge_namesakes() {
                continue;
            }
            let (open, stuck) = self.stuck_uses(roots);
            if stuck.is_empty() || !self.errors.is_empty() || self.exhausted() {
                break open;
            }
            self.default_receivers(&stuck);
        };
        self.context.span = span;
        if self.errors.is_empty()
            && !self.has(Fault::SkipOccursCheck)
            && let Some(cycle) = self.find_cycle(start)
        {
            self.report_infinite(cycle, span);
        }
        // No use of a definition can make a field optional that it has left out already.
        let is_omitted = |&var: &Var| {
            let details = self.store.details(var);
            details.is_some_and(|it| it.kind == Some(Kind::Presence) && !it.omissions.is_empty())
        };
        for var in self.hidden_among(self.store.roots_since(start).filter(is_omitted), &[]) {
            self.give_default(var, &[]);
        }
        let is_special = |&var: &Var| {
            self.store
                .details(var)
                .is_some_and(|it| it.numerals.is_some() || !it.omissions.is_empty())
        };
        for var in self.hidden_among(self.store.roots_since(start).filter(is_special), &open) {
            self.give_default(var, &[]);
        }
        self.default_hidden(start, &open);
    }

    /// A variable has one signature for each method that the program calls on it.
    fn merge_namesakes(&mut self) -> bool {
        let (mut first, mut has_merged) = (FxHashMap::default(), false);
        for var in self.pool().uses.clone() {
            let Some(waiting) = self.pending(var).filter(|_| self.errors.is_empty()) else {
                continue;
            };
            let origin = self.program.module(waiting.member.module).origin;
            if matches!(origin, Origin::Entry | Origin::Imported)
                && self.is_own_variable(waiting.receiver)
                && !self.name_of(waiting).starts_with('#')
            {
                let earlier: Use = *first
                    .entry((waiting.receiver, self.name_of(waiting).clone()))
                    .or_insert(waiting);
                if earlier.var != var {
                    self.go_to(waiting);
                    self.merge_use(waiting, earlier.var, earlier.signature);
                    has_merged = true;
                }
            }
        }
        has_merged
    }

    /// Also gives the roots with the uses that stay open.
    fn stuck_uses(&mut self, roots: &[Var]) -> (Vec<Var>, Vec<Stuck>) {
        let uses = self.pool().uses.clone();
        let mut stuck: Vec<Stuck> = uses
            .iter()
            .filter_map(|&var| self.pending(var))
            .map(|it| (it, self.blockers(it)))
            .collect();
        let (mut open, mut shown, mut seen) = (roots.to_vec(), FxHashSet::default(), 0);
        while !stuck.is_empty() {
            shown.extend(self.store.reachable(open[seen..].iter().copied(), self.store.rank));
            seen = open.len();
            stuck.retain_mut(|(waiting, blockers)| {
                blockers.retain(|var| self.is_own_variable(*var) && !shown.contains(var));
                open.extend(blockers.is_empty().then_some(waiting.var));
                !blockers.is_empty()
            });
            if seen == open.len() {
                break;
            }
        }
        (open, stuck)
    }

    fn default_receivers(&mut self, stuck: &[Stuck]) {
        let (mut uses_of, mut downstream) =
            (FxHashMap::<Var, Vec<Use>>::default(), FxHashSet::default());
        for (waiting, blockers) in stuck {
            blockers.iter().for_each(|&var| uses_of.entry(var).or_default().push(*waiting));
            let mentioned = self.store.reachable([waiting.var], self.store.rank);
            downstream.extend(mentioned.into_iter().filter(|var| !blockers.contains(var)));
        }
        let mut all: Vec<_> = uses_of.into_iter().collect();
        all.sort_by_key(|it| it.0);
        let is_literal = |(var, uses): &(Var, Vec<Use>)| {
            self.store.numerals(*var).is_some()
                || uses.iter().any(|&it| hidden::is_literal(self.name_of(it)))
        };
        if all.iter().any(|it| !downstream.contains(&it.0)) {
            all.retain(|it| !downstream.contains(&it.0));
        } else if all.iter().any(is_literal) {
            all.retain(is_literal);
        }
        let uniform = |&waiting: &Use| {
            let name = self.name_of(waiting);
            let is_number =
                name == hidden::NUMERAL || self.store.numerals(waiting.receiver).is_some();
            let &[_, other, _] = self.parts_of(waiting) else { return None };
            let is_loose =
                self.store.is_flexible(other) && self.store.find(other) != waiting.receiver;
            (is_number && is_loose && UNIFORM.contains(&&**name)).then_some((waiting, other))
        };
        let pairs: Vec<_> = all.iter().flat_map(|it| &it.1).filter_map(uniform).collect();
        for &(waiting, other) in &pairs {
            self.go_to(waiting);
            self.expect(self.context.span, "this operand", other, waiting.receiver);
        }
        for (var, uses) in all.iter().filter(|_| pairs.is_empty()) {
            self.go_to(uses[0]);
            self.give_default(*var, uses);
        }
    }

    fn give_default(&mut self, var: Var, uses: &[Use]) {
        let is_string =
            |&it: &Use| hidden::is_literal(self.name_of(it)) && self.name_of(it) != hidden::NUMERAL;
        let default =
            match (self.store.kind(var), uses.first().map(|it| &self.store[it.receiver].head)) {
                (Some(kind), _) => kind.default_type(None),
                (None, Some(&Head::Row(kind, _))) => Var::closed(kind),
                _ if self.store.numerals(var).is_some() => {
                    Var::number(self.default_number(var, uses))
                }
                _ if uses.iter().any(is_string) => Var::STR,
                _ => {
                    self.refuse_polymorphic_value(var);
                    Var::closed(RowKind::Union)
                }
            };
        let place = self
            .store
            .details(var)
            .and_then(|it| it.literal.or(it.omissions.first().map(|it| it.1)));
        if let Err(failure) = self.unify(var, default) {
            let place = place.filter(|node| node.module == self.context.module);
            self.context.span = place.map_or(self.context.span, |node| self.span_of(node));
            let what = if self.store.kind(var) == Some(Kind::Presence) {
                "this record"
            } else {
                "this number"
            };
            self.report_failure(failure, var, default, what);
        }
    }

    fn default_number(&self, var: Var, uses: &[Use]) -> NumberType {
        let mut uses = uses.to_vec();
        uses.retain(|&it| !self.name_of(it).starts_with('#'));
        let suits = |&number: &NumberType| {
            self.store.may_be_number(var, number) && uses.iter().all(|&it| self.suits(it, number))
        };
        CANDIDATES.into_iter().filter(|_| !uses.is_empty()).find(suits).unwrap_or(NumberType::Dec)
    }

    /// Whether the number has the method, with the numbers that the use has in its signature.
    fn suits(&self, wanted: Use, number: NumberType) -> bool {
        let method =
            self.program.method(Owner::Builtin(Builtin::Width(number)), self.name_of(wanted));
        let Some(Associated::Global(method)) = method else { return false };
        let GlobalKind::Definition { definition, .. } = &self.program.global(method).kind else {
            return false;
        };
        let Some(declared @ Type::Function { .. }) =
            definition.annotation.as_ref().map(|it| &it.ty)
        else {
            return true;
        };
        let agrees = |(declared, &actual): (&Type, &Var)| match declared.as_number(number) {
            Some(declared) if self.store.find(actual) == wanted.receiver => declared == number,
            Some(declared) => self.store.may_be_number(actual, declared),
            None => true,
        };
        declared.parts().into_iter().zip(self.parts_of(wanted)).all(agrees)
    }

    /// A top-level value is computed once, so no method may be called on a part of unknown type.
    fn refuse_polymorphic_value(&mut self, var: Var) {
        let module = self.module().clone();
        for (index, global) in
            (0..).zip(&module.globals).filter(|_| self.store.rank == Rank::MODULE)
        {
            let binding = self
                .binding(GlobalId { module: module.id, index })
                .filter(|_| !global.synthetic && !global.exposed);
            let weak = binding
                .filter(|it| it.scheme.is_none_or(|scheme| !self.scheme(scheme).generalized));
            if let Some(weak) =
                weak.filter(|it| self.store.reachable([it.ty], Rank::MODULE).contains(&var))
            {
                return self.report_polymorphic_value(global, weak.ty);
            }
        }
    }
}
