//! Constraints whose receivers nothing can fix. Those get defaults, one layer of them at a time.

use std::collections::BTreeMap;

use rocsmith_syntax::resolved::{Associated, Builtin, NumberType, Owner, Type as Written, hidden};
use rustc_hash::FxHashSet;

use super::{Checker, Checking};
use crate::literal;
use crate::types::{Constraint, Constructor, Node, RowKind, Sort, Type};

const ARITHMETIC: [&str; 6] = ["plus", "minus", "times", "div_by", "div_trunc_by", "rem_by"];

const PREFERENCE: [NumberType; 13] = {
    use NumberType::*;
    [Dec, I64, U64, I128, U128, I32, U32, I16, U16, I8, U8, F64, F32]
};

/// The constraints that each ambiguous variable holds up.
type Ambiguous = BTreeMap<Type, Vec<Constraint>>;

impl Checker<'_> {
    /// The variables that must be known before a method can be chosen.
    pub(super) fn undetermined(&self, constraint: &Constraint) -> Vec<Type> {
        let mut types = vec![constraint.receiver];
        if let Node::Row(row) = self.store.node(constraint.receiver) {
            let row = self.store.flatten(row);
            let presences =
                row.entries.iter().filter(|_| row.kind == RowKind::Record).map(|it| it.parts[0]);
            types = presences.chain(row.rest).collect();
        }
        types
            .into_iter()
            .filter(|ty| self.store.variable(*ty).is_some())
            .map(|ty| self.store.resolve(ty))
            .collect()
    }

    /// Leaves only the constraints that the users of `roots`, or what is outside, will decide.
    pub(super) fn settle_constraints(&mut self, roots: &[Type]) -> Checking<()> {
        loop {
            self.solve(true)?;
            if self.merge_namesakes()? {
                continue;
            }
            let ambiguous = self.ambiguous(roots);
            if ambiguous.is_empty() {
                return Ok(());
            }
            let ambiguous = self.first_layer(ambiguous);
            if !self.equate_operands(&ambiguous)? {
                ambiguous
                    .iter()
                    .try_for_each(|(variable, waiting)| self.disambiguate(*variable, waiting))?;
            }
        }
    }

    /// Two calls of one method on one of the definition's own variables are one constraint.
    fn merge_namesakes(&mut self) -> Checking<bool> {
        if self.wanted.len() < self.first_wanted + 2 {
            return Ok(false);
        }
        let (fixed, all) = (self.environment_variables(), self.take_constraints());
        let mut first = BTreeMap::new();
        for it in all.iter() {
            let receiver = self.store.resolve(it.receiver);
            let is_open = it.is_written
                && self.store.is_flexible(receiver)
                && !self.is_fixed(receiver, &fixed);
            match is_open.then(|| *first.entry((receiver, it.name())).or_insert(it)) {
                Some(earlier) if !std::ptr::eq(earlier, it) => self.share_evidence(it, earlier)?,
                _ => self.wanted.push(it.clone()),
            }
        }
        Ok(self.wanted.len() - self.first_wanted < all.len())
    }

    fn ambiguous(&mut self, roots: &[Type]) -> Ambiguous {
        if self.wanted.len() == self.first_wanted {
            return Ambiguous::new();
        }
        let (fixed, mut rest) =
            (self.environment_variables(), self.wanted[self.first_wanted..].to_vec());
        let mut known = FxHashSet::from_iter(self.store.free_variables(roots));
        let hidden = |constraint: &Constraint, known: &FxHashSet<Type>| {
            let is_hidden = |ty: &Type| {
                self.store.is_flexible(*ty) && !known.contains(ty) && !self.is_fixed(*ty, &fixed)
            };
            Vec::from_iter(self.undetermined(constraint).into_iter().filter(is_hidden))
        };
        loop {
            let decided: Vec<_> = rest.extract_if(.., |it| hidden(it, &known).is_empty()).collect();
            if decided.is_empty() {
                break;
            }
            known.extend(
                self.store
                    .free_variables(&Vec::from_iter(decided.iter().flat_map(Constraint::types))),
            );
        }
        let mut ambiguous = Ambiguous::new();
        for constraint in rest {
            hidden(&constraint, &known)
                .into_iter()
                .for_each(|it| ambiguous.entry(it).or_default().push(constraint.clone()));
        }
        ambiguous
    }

    fn literals_of(&self, ty: Type) -> Option<&[rocsmith_syntax::resolved::Number]> {
        self.store.variable(ty).map(|it| &it.literals[..]).filter(|it| !it.is_empty())
    }

    /// Those that no other's method could decide; failing that, the literals; failing that, all.
    fn first_layer(&self, ambiguous: Ambiguous) -> Ambiguous {
        let mut dependent = FxHashSet::default();
        for constraint in ambiguous.values().flatten() {
            let own = self.undetermined(constraint);
            dependent.extend(
                self.store
                    .free_variables(&constraint.types())
                    .into_iter()
                    .filter(|it| !own.contains(it)),
            );
        }
        type Test<'a> = &'a dyn Fn(&Type, &[Constraint]) -> bool;
        let tests: [Test; 2] =
            [&|variable, _| !dependent.contains(variable), &|variable, waiting| {
                self.literals_of(*variable).is_some()
                    || waiting.iter().any(|it| hidden::is_literal(it.name()))
            }];
        let test = tests
            .into_iter()
            .find(|test| ambiguous.iter().any(|(variable, waiting)| test(variable, waiting)));
        ambiguous
            .into_iter()
            .filter(|(variable, waiting)| test.is_none_or(|test| test(variable, waiting)))
            .collect()
    }

    fn function_parts(&self, ty: Type) -> &[Type] {
        if let Node::Apply(Constructor::Function, parts) = self.store.node(ty) {
            parts
        } else {
            &[]
        }
    }

    /// Every built-in number computes with its own type. Says whether that told anything new.
    fn equate_operands(&mut self, ambiguous: &Ambiguous) -> Checking<bool> {
        let mut operands = Vec::new();
        for constraint in ambiguous.values().flatten() {
            let computes = ARITHMETIC.contains(&constraint.name())
                && self.literals_of(constraint.receiver).is_some();
            if let &[_, operand, _] = self.function_parts(constraint.signature)
                && (computes || constraint.name() == hidden::NUMERAL)
                && self.store.is_flexible(operand)
                && self.store.resolve(operand) != self.store.resolve(constraint.receiver)
            {
                operands.push((constraint, operand));
            }
        }
        operands
            .iter()
            .try_for_each(|(it, operand)| self.expect(it.span, *operand, it.receiver))?;
        Ok(!operands.is_empty())
    }

    fn disambiguate(&mut self, variable: Type, waiting: &[Constraint]) -> Checking<()> {
        let span = waiting[0].span;
        let named: Vec<_> = waiting.iter().filter(|it| !it.name().starts_with('#')).collect();
        if self.literals_of(variable).is_some() && !named.is_empty() {
            let works = |number: &NumberType| {
                self.admits(variable, *number)
                    && named.iter().all(|it| self.has_method(*number, it))
            };
            let number =
                self.store.number(PREFERENCE.into_iter().find(works).unwrap_or(NumberType::Dec));
            return self.expect(span, variable, number);
        }
        if self.literals_of(variable).is_none() && self.store.sort(variable) == Sort::Value {
            if waiting.iter().any(|it| hidden::is_literal(it.name())) {
                return self.expect(span, variable, Type::STR);
            }
            self.check_not_in_constant(variable)?;
        }
        self.default_variable(variable, span)
    }

    fn admits(&self, ty: Type, number: NumberType) -> bool {
        let fit = || {
            self.literals_of(ty)
                .unwrap_or_default()
                .iter()
                .all(|it| literal::fits_exactly(it, number))
        };
        if self.store.is_flexible(ty) { fit() } else { self.store.as_number(ty) == Some(number) }
    }

    fn has_method(&self, number: NumberType, constraint: &Constraint) -> bool {
        let method =
            self.program.method(Owner::Builtin(Builtin::Width(number)), &constraint.name().into());
        let Some(Associated::Global(method)) = method else { return false };
        let declared =
            self.definition_of(method).and_then(|it| it.annotation.as_ref()).map(|it| &it.ty);
        let declared =
            declared.filter(|it| matches!(it, Written::Function { .. })).map(Written::parts);
        declared.into_iter().flatten().zip(self.function_parts(constraint.signature)).all(
            |(declared, actual)| {
                let is_receiver =
                    self.store.resolve(*actual) == self.store.resolve(constraint.receiver);
                declared.as_number(number).is_none_or(|it| {
                    if is_receiver { it == number } else { self.admits(*actual, it) }
                })
            },
        )
    }

    /// A top-level value other than `main` may not have a receiver of unknown type in it.
    fn check_not_in_constant(&self, variable: Type) -> Checking<()> {
        for (global, scheme) in self
            .module
            .globals
            .iter()
            .zip(&self.typing.globals)
            .filter(|_| self.unfinished.is_empty())
        {
            let is_constant = |it: &&crate::types::Scheme| {
                it.variables.is_empty() && !global.synthetic && !global.exposed
            };
            if scheme
                .as_ref()
                .filter(is_constant)
                .is_some_and(|it| self.store.free_variables(&[it.ty]).contains(&variable))
            {
                let title = format!("The type of `{}` is not fully known", global.name);
                return Err(self.error(
                    "polymorphic-value",
                    title,
                    global.span,
                    "a method is called on a part of it",
                ));
            }
        }
        Ok(())
    }
}
