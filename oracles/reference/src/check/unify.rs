//! Unification of equirecursive types with rows.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use rocsmith_syntax::Name;
use rocsmith_syntax::resolved::{AbilityId, Builtin, Number, NumberType};
use rustc_hash::FxHashSet;

use super::Checker;
use crate::types::{Constructor, Entry, Node, Row, RowKind, Sort, State, Type, Types, Variable};

/// Why two types cannot be equal, or a type cannot meet a bound.
pub(super) enum Clash {
    Mismatch,
    Infinite,
    MissingAbility(Type, AbilityId),
    OutOfRange,
    TooLarge,
    TooDeep,
    TooSlow,
}

/// Most walks are over in this many steps, so they start to remember their way only then.
const SHORT_WALK: usize = 16;

/// The pairs that are assumed equal, which ends the walk on cycles and on shared parts.
#[derive(Default)]
pub(super) struct Assumed {
    steps: usize,
    pairs: FxHashSet<(Type, Type)>,
}

impl Checker<'_> {
    pub(super) fn unify(&mut self, a: Type, b: Type) -> Result<(), Clash> {
        self.equate(a, b, &mut Assumed::default())
    }

    pub(super) fn equate(&mut self, a: Type, b: Type, assumed: &mut Assumed) -> Result<(), Clash> {
        let (a, b) = (self.store.resolve(a), self.store.resolve(b));
        if a == b {
            return Ok(());
        }
        match (self.store.is_flexible(a), self.store.is_flexible(b)) {
            // Pointing at the older variable keeps chains short.
            (true, true) => return self.bind(a.max(b), a.min(b)),
            (true, false) => return self.bind(a, b),
            (false, true) => return self.bind(b, a),
            (false, false) => {}
        }
        assumed.steps += 1;
        if assumed.steps > SHORT_WALK && !assumed.pairs.insert((a, b)) {
            return Ok(());
        }
        if let (Node::Row(x), Node::Row(y)) = (self.store.node(a), self.store.node(b))
            && (x.kind, y.kind) == (RowKind::Union, RowKind::Union)
        {
            let a_is_less = (x.entries.len(), b) < (y.entries.len(), a);
            let (less, more) = if a_is_less { (a, b) } else { (b, a) };
            for (union, other) in [(less, more), (more, less)] {
                if let Some(result) = self.replace_union(union, other, assumed) {
                    return result;
                }
            }
        }
        match (self.store.node(a), self.store.node(b)) {
            (Node::Row(_), Node::Apply(Constructor::Opaque(id), args)) if self.is_current() => {
                self.lift(a, b, (*id, args.clone()), assumed)
            }
            (Node::Apply(Constructor::Opaque(id), args), Node::Row(_)) if self.is_current() => {
                self.lift(b, a, (*id, args.clone()), assumed)
            }
            // A default matters only where the field is left out.
            (
                Node::Apply(Constructor::Required | Constructor::Defaulted(_), _),
                Node::Apply(Constructor::Required | Constructor::Defaulted(_), _),
            ) => Ok(()),
            (Node::Apply(Constructor::Function, xs), Node::Apply(Constructor::Function, ys))
                if self.is_nothing(xs[0]) != self.is_nothing(ys[0]) =>
            {
                Err(Clash::Mismatch)
            }
            (Node::Apply(f, xs), Node::Apply(g, ys)) if f == g => {
                let (xs, ys) = (xs.clone(), ys.clone());
                self.equate_all(&xs, &ys, assumed)
            }
            (Node::Row(x), Node::Row(y)) if x.kind == y.kind => {
                let (x, y) = (self.store.flatten(x), self.store.flatten(y));
                self.store.share(x.rest);
                self.store.share(y.rest);
                self.equate_rows(&x, &y, assumed)?;
                if self.is_current() { self.identify(a, b, assumed) } else { Ok(()) }
            }
            // The end of the group checks that no annotation lost a variable this way.
            (Node::Variable(x), Node::Variable(y))
                if !self.is_current() && same_group_and_bounds(x, y) =>
            {
                self.bind(a.max(b), a.min(b))
            }
            _ => Err(Clash::Mismatch),
        }
    }

    /// Whether it is the parameter of a function that has none.
    pub(super) fn is_nothing(&self, ty: Type) -> bool {
        matches!(self.store.node(ty), Node::Row(row)
            if row.kind == RowKind::Tuple && row.entries.is_empty() && row.rest.is_none())
    }

    pub(super) fn equate_all(
        &mut self,
        xs: &[Type],
        ys: &[Type],
        assumed: &mut Assumed,
    ) -> Result<(), Clash> {
        if xs.len() != ys.len() {
            return Err(Clash::Mismatch);
        }
        self.deeper(|this| xs.iter().zip(ys).try_for_each(|(x, y)| this.equate(*x, *y, assumed)))
    }

    fn equate_rows(&mut self, a: &Row, b: &Row, assumed: &mut Assumed) -> Result<(), Clash> {
        let (mut only_a, mut only_b, mut both) = (Vec::new(), Vec::new(), Vec::new());
        let (mut left, mut right) = (a.entries.iter().peekable(), b.entries.iter().peekable());
        while let (Some(x), Some(y)) = (left.peek(), right.peek()) {
            match x.label.cmp(&y.label) {
                Ordering::Less => only_a.extend(left.next().cloned()),
                Ordering::Greater => only_b.extend(right.next().cloned()),
                Ordering::Equal => both.extend(left.next().zip(right.next())),
            }
        }
        only_a.extend(left.cloned());
        only_b.extend(right.cloned());

        if a.rest.is_some() && a.rest == b.rest && only_a.len() + only_b.len() > 0 {
            return Err(Clash::Mismatch);
        }
        // Where a closed record lacks a field, the field is absent.
        for (extra, other_end) in [(&mut only_a, b.rest), (&mut only_b, a.rest)] {
            if other_end.is_none() {
                for entry in extra.drain(..) {
                    match a.kind {
                        RowKind::Record => self.unify(entry.parts[0], Type::ABSENT)?,
                        RowKind::Tuple | RowKind::Union => return Err(Clash::Mismatch),
                    }
                }
            }
        }
        match (a.rest, b.rest) {
            (Some(end_a), Some(end_b)) if !only_a.is_empty() && !only_b.is_empty() => {
                let end = self.fresh();
                self.extend(end_a, a.kind, only_b, Some(end), assumed)?;
                self.extend(end_b, a.kind, only_a, Some(end), assumed)?;
            }
            (Some(end), other) if only_a.is_empty() => {
                self.extend(end, a.kind, only_b, other, assumed)?;
            }
            (other, Some(end)) => self.extend(end, a.kind, only_a, other, assumed)?,
            _ => {}
        }
        for (x, y) in both {
            if a.kind == RowKind::Record {
                self.unify(x.parts[0], y.parts[0])?;
            }
            if !self.store.is_absent(a.kind, x) {
                self.equate_all(&x.parts, &y.parts, assumed)?;
            }
        }
        Ok(())
    }

    fn extend(
        &mut self,
        end: Type,
        kind: RowKind,
        entries: Vec<Entry>,
        rest: Option<Type>,
        assumed: &mut Assumed,
    ) -> Result<(), Clash> {
        let row = self.store.row(kind, entries, rest);
        self.equate(end, row, assumed)
    }

    /// Substitutes a variable, and hands what was known of it on to the type.
    pub(super) fn bind(&mut self, variable: Type, ty: Type) -> Result<(), Clash> {
        let is_current = self.is_current();
        if self.occurs(variable, ty, |kind| !is_current && kind == RowKind::Union) {
            // A record or a union on the way may yet become nominal, which cuts the cycle.
            if !is_current || self.occurs(variable, ty, |kind| kind != RowKind::Tuple) {
                return Err(Clash::Infinite);
            }
            self.cycles.push((variable, self.span));
        }
        let (wanted, found) = (self.store.sort(variable), self.store.sort(ty));
        let takes_sort = wanted != found && found == Sort::Value && self.store.is_flexible(ty);
        let is_kind = wanted == Sort::FieldKind
            && matches!(
                self.store.node(ty),
                Node::Apply(
                    Constructor::Required | Constructor::Optional | Constructor::Defaulted(_),
                    _
                )
            );
        if wanted != Sort::Value && wanted != found && !takes_sort && !is_kind {
            return Err(Clash::Mismatch);
        }
        let Node::Variable(mut known) = self.store.substitute(variable, ty) else {
            return Err(Clash::Mismatch);
        };
        if self.weak.contains(&variable) {
            self.weak_types.push(ty);
        }
        // What was known of the other variable must now suit the sort too.
        if takes_sort && let Some(representative) = self.store.variable_mut(ty) {
            representative.sort = wanted;
            known.tags.append(&mut representative.tags);
            known.bounds.extend_from_slice(&representative.bounds);
        }
        let width = match self.store.node(ty) {
            Node::Apply(Constructor::Builtin(Builtin::Integer), args) => args[0],
            _ => ty,
        };
        // An annotation says all that there is to know of its variables.
        if let Some(representative) = self.store.variable_mut(width)
            && representative.state == State::Flexible
        {
            representative.wide = widest(representative.wide, known.wide);
        }
        if !known.literals.is_empty() {
            self.place_literals(known.literals, ty)?;
        }
        if !known.left_out.is_empty() {
            self.leave_out(known.left_out, ty)?;
        }
        if !known.tags.is_empty() {
            self.place_tags(known.tags, ty)?;
        }
        known.bounds.iter().try_for_each(|ability| self.require(ty, *ability))
    }

    /// The library's generic numbers take any literal, which must fit once their width is known.
    fn place_literals(&mut self, mut literals: Vec<Number>, ty: Type) -> Result<(), Clash> {
        if let Node::Apply(Constructor::Builtin(Builtin::Num), _) = self.store.node(ty) {
            if self.store.as_number(ty).is_none() {
                self.literals.extend(literals.iter().map(|&it| (it, ty, self.span)));
            }
            let fit = |number| literals.iter().all(|it| crate::literal::fits_exactly(it, number));
            return if self.store.as_number(ty).is_none_or(fit) {
                Ok(())
            } else {
                Err(Clash::OutOfRange)
            };
        }
        let other = self
            .store
            .variable_mut(ty)
            .filter(|it| it.state == State::Flexible && it.sort == Sort::Value);
        let known = &mut other.ok_or(Clash::Mismatch)?.literals;
        if known.len() < literals.len() {
            std::mem::swap(known, &mut literals);
        }
        // Instances copy them, so a short list is kept free of repeats.
        let is_short = known.len() < SHORT_WALK * SHORT_WALK;
        literals.retain(|it| !is_short || !known.contains(it));
        known.extend(literals);
        Ok(())
    }

    /// Makes `ty` the type of some bare tags.
    fn place_tags(&mut self, mut tags: BTreeSet<Name>, ty: Type) -> Result<(), Clash> {
        let (union, payloads) = match self.store.node(ty) {
            Node::Apply(Constructor::Function, parts) => {
                (parts[parts.len() - 1], parts[..parts.len() - 1].into())
            }
            _ if self.store.sort(ty) != Sort::Value => (ty, Types::new()),
            _ => {
                let representative =
                    self.store.variable_mut(ty).filter(|v| v.state == State::Flexible);
                let known = &mut representative.ok_or(Clash::Mismatch)?.tags;
                if known.len() < tags.len() {
                    std::mem::swap(known, &mut tags);
                }
                known.extend(tags);
                return Ok(());
            }
        };
        let entries = tags.iter().map(|tag| Entry::tag(tag, payloads.clone())).collect();
        let built = self.open_row(RowKind::Union, entries);
        self.deeper(|this| this.unify(union, built))
    }

    /// Refuses the types that still contain themselves.
    pub(super) fn check_cycles(&mut self) -> Result<(), Clash> {
        for (ty, span) in std::mem::take(&mut self.cycles) {
            let (ty, mut parts) = (self.store.resolve(ty), Types::new());
            self.store.each_part(self.store.node(ty), |part| parts.push(part));
            if parts.into_iter().any(|part| self.occurs(ty, part, |_| false)) {
                self.span = span;
                return Err(Clash::Infinite);
            }
        }
        Ok(())
    }

    /// Whether `wanted` lies in the type on a path that enters no entry of a row that guards.
    fn occurs(&self, wanted: Type, ty: Type, guards: impl Fn(RowKind) -> bool) -> bool {
        let mut stack = Types::from_slice(&[ty]);
        let mut seen = FxHashSet::default();
        let mut steps = 0;
        while let Some(ty) = stack.pop() {
            let ty = self.store.resolve(ty);
            if ty == wanted {
                return true;
            }
            steps += 1;
            if steps > SHORT_WALK && !seen.insert(ty) {
                continue;
            }
            match self.store.node(ty) {
                Node::Row(row) if guards(row.kind) => {
                    stack.extend(self.directories.get(&ty).map_or(row.rest, |known| known.end))
                }
                node => self.store.each_part(node, |part| stack.push(part)),
            }
        }
        false
    }

    pub(super) fn fresh(&mut self) -> Type {
        self.fresh_like(Variable::default())
    }

    pub(super) fn fresh_presence(&mut self) -> Type {
        self.fresh_like(Variable { sort: Sort::Presence, ..Variable::default() })
    }

    pub(super) fn fresh_like(&mut self, variable: Variable) -> Type {
        let ty = self.store.add(Node::Variable(Box::new(variable)));
        self.undecided.push((ty, self.span));
        ty
    }

    pub(super) fn open_row(&mut self, kind: RowKind, entries: Vec<Entry>) -> Type {
        let end = self.fresh_like(Variable { is_unshared: true, ..Variable::default() });
        self.store.row(kind, entries, Some(end))
    }

    /// Closes a row that ends in a flexible variable.
    pub(super) fn close(&mut self, ty: Type) -> Result<(), Clash> {
        if let &Node::Row(Row { kind, .. }) = self.store.node(ty)
            && let Some(end) = self.end_of(ty)
            && self.store.is_flexible(end)
        {
            let empty = self.store.row(kind, Vec::new(), None);
            self.bind(end, empty)?;
        }
        Ok(())
    }
}

/// The bounds of row ends may differ, since those take the ones that they lack.
fn same_group_and_bounds(a: &Variable, b: &Variable) -> bool {
    let within = |a: &Variable, b: &Variable| a.bounds.iter().all(|it| b.bounds.contains(it));
    matches!(a.state, State::Rigid { .. })
        && a.state == b.state
        && a.sort == b.sort
        && (matches!(a.sort, Sort::RowEnd(_)) || within(a, b) && within(b, a))
}

fn widest(a: Option<NumberType>, b: Option<NumberType>) -> Option<NumberType> {
    let both = a.into_iter().chain(b);
    let is_mixed = a.zip(b).is_some_and(|(a, b)| a.is_signed() != b.is_signed());
    let room_for_sign = is_mixed.then_some(NumberType::I128);
    both.chain(room_for_sign).max_by_key(|number| (number.bits(), !number.is_signed()))
}
