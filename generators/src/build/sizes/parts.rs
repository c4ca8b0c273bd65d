//! The parts of a shape: types of every size and alignment side by side, and values of them.

use rocsmith_syntax::ast::{Expr, ExprKind, Number, NumberClass, NumberType};

use crate::build::{Builder, Goal, call};
use crate::feature::Feature;
use crate::model::{Con, Ty};

/// About how many parts of a shape may have types that take several lines to make and to observe.
const COMPOUND_PARTS: usize = 3;

pub(super) fn integer(value: i128, number: NumberType) -> Expr {
    ExprKind::Number(Number::integer(value, NumberClass::Suffixed(number))).into()
}

pub(super) fn index(value: usize) -> Expr {
    integer(value as i128, NumberType::U64)
}

impl Builder<'_, '_> {
    /// A type that takes no line of its own: a number of any width, or a counted or an empty type.
    pub(super) fn simple_type(&mut self) -> Ty {
        use NumberType::*;
        let boxed = Ty::new(Con::Box, [U16.into()]);
        let options: [(Feature, usize, &[Ty]); 10] = [
            (Feature::Constructor, 4, &[U64.into(), I64.into()]),
            (Feature::MixedWidths, 4, &[U8.into(), I8.into(), Con::Bool.into()]),
            (Feature::MixedWidths, 2, &[U16.into(), I16.into()]),
            (Feature::MixedWidths, 2, &[U32.into(), I32.into()]),
            (Feature::Wide, 3, &[U128.into(), I128.into()]),
            (Feature::Constructor, 2, &[Ty::unit()]),
            (Feature::Str, 2, &[Con::Str.into()]),
            (Feature::Box, 2, &[boxed]),
            // To observe these takes much of the library, so only a swarm that has them gets them.
            (
                Feature::Float,
                6 * usize::from(self.settings.allows(Feature::Float)),
                &[F64.into(), F32.into()],
            ),
            (Feature::Dec, 3 * usize::from(self.settings.allows(Feature::Dec)), &[Dec.into()]),
        ];
        let weights = options.map(|row| if self.settings.tolerates(row.0) { row.1 } else { 0 });
        let row = options[self.choices.weighted(&weights)];
        self.choices.pick(row.2)
    }

    /// Types that are all the same, or of a few kinds, or of any.
    pub(super) fn mixed_types(&mut self, count: usize) -> Vec<Ty> {
        let kinds = self.choices.pick(&[1, 2, 3, 0, 0, 0]);
        let palette: Vec<Ty> = (0..kinds).map(|_| self.simple_type()).collect();
        let mut types: Vec<Ty> = (0..count)
            .map(|_| self.choices.pick_if_any(&palette).unwrap_or_else(|| self.simple_type()))
            .collect();
        for _ in 0..self.choices.below(COMPOUND_PARTS + 1).min(count) {
            let place = self.probe(count);
            types[place] = match self.choices.below(4) {
                0 => Ty::list(NumberType::U8.into()),
                1 => Ty::union(vec![("Idle", Vec::new())]),
                _ => self.part_type(&[], 1),
            };
        }
        types
    }

    /// A value that fixes its own type. One of a counted type is mostly on the heap.
    pub(super) fn part(&mut self, ty: &Ty) -> Expr {
        match ty.con {
            Con::Number(number) => {
                let literal =
                    Number { class: NumberClass::Suffixed(number), ..self.literal(number) };
                ExprKind::Number(literal).into()
            }
            Con::Str if self.choices.chance(60) => {
                call("Str.concat", [self.string(), self.string()])
            }
            Con::Box => call("Box.box", [self.part(&ty.args[0])]),
            Con::List => ExprKind::List(vec![self.part(&ty.args[0])]).into(),
            _ => self.operand(&Goal::unknown(ty, 0)),
        }
    }

    pub(super) fn parts_of(&mut self, types: &[Ty]) -> Vec<Expr> {
        types.iter().map(|ty| self.part(ty)).collect()
    }
}
