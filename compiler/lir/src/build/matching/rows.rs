//! A row is what is left of one pattern: the tests that it still has to pass, and what it binds.

use std::collections::VecDeque;
use std::sync::Arc;

use rocsmith_specialize::first_order::{Pattern, TypeId, VariableId};
use rocsmith_syntax::limits::with_stack;

use crate::build::{Builder, Flow};
use crate::ir::BinaryOp;
use crate::layout::LayoutId;
use crate::mid::{End, Op, Var};

pub(super) struct Row<'a> {
    pub(super) branch: usize,
    pub(super) tests: VecDeque<Test<'a>>,
    bindings: Vec<(VariableId, Source)>,
}

#[derive(Clone, Copy)]
pub(super) struct Test<'a> {
    pub(super) value: Var,
    pub(super) ty: TypeId,
    pattern: &'a Pattern,
    pub(super) key: Key<'a>,
}

/// What a test asks. Different keys of one kind exclude each other, except for `AtLeast`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Key<'a> {
    Tag(u32),
    Integer(u64),
    Length(u64),
    AtLeast(u64),
    /// A float or a 128-bit number.
    Number(u128),
    Str(&'a Arc<str>),
}

impl Key<'_> {
    /// Whether one test can choose between the two, or they are the same.
    pub(super) fn goes_with(self, other: Self) -> bool {
        match self {
            Self::AtLeast(_) => self == other,
            _ => std::mem::discriminant(&self) == std::mem::discriminant(&other),
        }
    }
}

#[derive(Clone, Copy)]
enum Source {
    Value(Var),
    /// The `..` of a list pattern. It takes the list over, so it is cut only once the row matches.
    Rest {
        list: Var,
        before: u64,
        after: u64,
    },
}

impl Row<'_> {
    pub(super) fn new(branch: usize) -> Self {
        Self { branch, tests: VecDeque::new(), bindings: Vec::new() }
    }
}

/// The variables that a pattern binds.
pub(super) fn variables_of(pattern: &Pattern) -> Vec<VariableId> {
    let mut variables = Vec::new();
    let mut pending = vec![pattern];
    while let Some(pattern) = pending.pop() {
        match pattern {
            Pattern::Wildcard | Pattern::Number(_) | Pattern::Str(_) => {}
            Pattern::Bind(variable, inner) => {
                variables.push(*variable);
                pending.extend(inner.as_deref());
            }
            Pattern::Tag(_, fields) => pending.extend(fields),
            Pattern::Struct(fields) => pending.extend(fields.iter().map(|field| &field.1)),
            Pattern::List { before, rest, after } => {
                pending.extend(before.iter().chain(rest.as_deref()).chain(after));
            }
        }
    }
    variables
}

impl<'a> Builder<'a> {
    /// Binds a pattern that always matches.
    pub(in crate::build) fn destructure(
        &mut self,
        value: Var,
        ty: TypeId,
        pattern: &'a Pattern,
    ) -> Flow<()> {
        if let Pattern::Bind(variable, None) = *pattern {
            self.bind(variable, value);
            return Ok(());
        }
        let mut row = Row::new(0);
        self.add_pattern(&mut row, value, ty, pattern).ok_or(End::Unreachable)?;
        while let Some(test) = row.tests.pop_front() {
            self.pass(&mut row, test, &mut Vec::new()).ok_or(End::Unreachable)?;
        }
        self.bind_row(&row);
        Ok(())
    }

    /// Adds a pattern to a row, going into it as far as no test is needed. Gives `None` if it
    /// cannot match.
    pub(super) fn add_pattern(
        &mut self,
        row: &mut Row<'a>,
        value: Var,
        ty: TypeId,
        pattern: &'a Pattern,
    ) -> Option<()> {
        let key = match pattern {
            Pattern::Wildcard => return Some(()),
            Pattern::Bind(variable, inner) => {
                row.bindings.push((*variable, Source::Value(value)));
                let Some(inner) = inner else { return Some(()) };
                return with_stack(|| self.add_pattern(row, value, ty, inner));
            }
            Pattern::Struct(fields) => {
                for (index, pattern) in fields {
                    let field = self.field(value, ty, 0, *index).ok()?;
                    let ty = self.types.field_types(ty, 0)[*index as usize];
                    with_stack(|| self.add_pattern(row, field, ty, pattern))?;
                }
                return Some(());
            }
            &Pattern::Tag(variant, _) => Key::Tag(variant),
            &Pattern::Number(bits) => match self.number_type(ty) {
                // The two zeros are equal.
                Some(float) if float.is_float() && bits == 1 << (float.bits() - 1) => {
                    Key::Number(0)
                }
                Some(number) if number.is_float() || number.bits() == 128 => Key::Number(bits),
                _ => Key::Integer(bits as u64),
            },
            Pattern::Str(text) => Key::Str(text),
            Pattern::List { before, rest: None, .. } => Key::Length(before.len() as u64),
            Pattern::List { before, after, .. } => {
                Key::AtLeast((before.len() + after.len()) as u64)
            }
        };
        let passes = match key {
            Key::Tag(variant) if !self.types.of(ty).is_inhabited(variant) => Some(false),
            Key::Tag(variant) => self.sure_variant(value, ty).map(|sure| sure == variant),
            Key::AtLeast(0) => Some(true),
            _ => None,
        };
        let test = Test { value, ty, pattern, key };
        match passes {
            Some(true) => with_stack(|| self.pass(row, test, &mut Vec::new())),
            Some(false) => None,
            None => {
                row.tests.push_back(test);
                Some(())
            }
        }
    }

    /// Goes into a pattern whose test has passed. `read` keeps the fields or elements of the value,
    /// so that the rows of one case share them.
    pub(super) fn pass(
        &mut self,
        row: &mut Row<'a>,
        test: Test<'a>,
        read: &mut Vec<(i64, Var)>,
    ) -> Option<()> {
        let Test { value, ty, pattern, .. } = test;
        // An element that is counted from the end has a negative position.
        let inner: Vec<(i64, &Pattern)> = match pattern {
            Pattern::Tag(_, fields) => (0..).zip(fields).collect(),
            Pattern::List { before, rest, after } => {
                let source = match (before.len() as u64, after.len() as u64) {
                    (0, 0) => Source::Value(value),
                    (before, after) => Source::Rest { list: value, before, after },
                };
                let names = rest.iter().flat_map(|rest| variables_of(rest));
                row.bindings.extend(names.map(|variable| (variable, source)));
                (0..).zip(before).chain((-(after.len() as i64)..).zip(after)).collect()
            }
            _ => Vec::new(),
        };
        for (position, pattern) in inner {
            if matches!(pattern, Pattern::Wildcard) {
                continue;
            }
            let found = read.binary_search_by_key(&position, |entry| entry.0);
            let part_type = match test.key {
                Key::Tag(variant) => self.types.field_types(ty, variant)[position as usize],
                _ => self.element_type(ty),
            };
            let part = match (found, test.key) {
                (Ok(at), _) => read[at].1,
                (_, Key::Tag(variant)) => self.field(value, ty, variant, position as u32).ok()?,
                _ => self.element(value, part_type, position),
            };
            if let Err(at) = found {
                read.insert(at, (position, part));
            }
            self.add_pattern(row, part, part_type, pattern)?;
        }
        Some(())
    }

    pub(super) fn bind_row(&mut self, row: &Row<'a>) {
        for &(variable, source) in &row.bindings {
            let value = match source {
                Source::Value(value) => value,
                Source::Rest { list, before, after } => {
                    let start = self.constant(LayoutId::I64, before);
                    let length = self.length_less(list, before + after);
                    self.compute(LayoutId::REFERENCE, Op::Sublist, &[list, start, length])
                }
            };
            self.bind(variable, value);
        }
    }

    fn element(&mut self, list: Var, ty: TypeId, position: i64) -> Var {
        let index = match u64::try_from(position) {
            Ok(index) => self.constant(LayoutId::I64, index),
            Err(_) => self.length_less(list, position.unsigned_abs()),
        };
        self.compute_as(ty, Op::Element, &[list, index])
    }

    fn length_less(&mut self, list: Var, count: u64) -> Var {
        let length = self.compute(LayoutId::I64, Op::Length, &[list]);
        let count = self.constant(LayoutId::I64, count);
        self.binary(LayoutId::I64, BinaryOp::Sub, length, count)
    }
}
