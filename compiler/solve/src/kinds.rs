//! The kinds of variables. One that is written as a row's end or a number's argument can become
//! only such a type, wherever else it stands. A variable that inference makes needs no kind: it
//! stands in one sort of place until it is unified with a written one.

use std::sync::Arc;

use rocsmith_syntax::resolved::{Builtin, NumberType};

use crate::store::Store;
use crate::types::{Head, Kind, RowKind, Var};

impl Kind {
    /// The kind of the last child of a node.
    pub(crate) fn under(head: &Head) -> Option<Self> {
        match head {
            Head::Row(kind, _) => Some(Self::Row(*kind)),
            Head::Builtin(Builtin::Num) => Some(Self::Range),
            Head::Builtin(Builtin::Integer) => Some(Self::IntegerWidth),
            Head::Builtin(Builtin::Fraction) => Some(Self::FractionWidth),
            _ => None,
        }
    }

    pub(crate) fn default_type(self, integer: Option<NumberType>) -> Var {
        let integer = integer.unwrap_or(NumberType::I64);
        match self {
            Self::Row(kind) => Var::closed(kind),
            Self::Range => Var::number_range(integer),
            Self::IntegerWidth => Var::width(integer),
            Self::FractionWidth => Var::width(NumberType::Dec),
            Self::Presence => Var::REQUIRED,
        }
    }

    pub(crate) fn describe(self) -> &'static str {
        match self {
            Self::Row(RowKind::Record) => "the rest of a record",
            Self::Row(RowKind::Tuple) => "the rest of a tuple",
            Self::Row(RowKind::Union) => "the rest of a tag union",
            Self::Range => "the argument of `Num`",
            Self::IntegerWidth => "the argument of `Int`",
            Self::FractionWidth => "the argument of `Frac`",
            Self::Presence => "the presence of a field",
        }
    }
}

impl Store {
    pub(crate) fn kind(&self, var: Var) -> Option<Kind> {
        match &self.get(var).head {
            Head::Variable(details) => details.as_ref()?.kind,
            Head::Row(kind, _) | Head::Closed(kind) => Some(Kind::Row(*kind)),
            Head::Builtin(Builtin::Integer | Builtin::Fraction) => Some(Kind::Range),
            Head::Builtin(Builtin::Width(number)) if number.is_integer() => {
                Some(Kind::IntegerWidth)
            }
            Head::Builtin(Builtin::Width(_)) => Some(Kind::FractionWidth),
            Head::Required | Head::Optional | Head::Defaulted(_) => Some(Kind::Presence),
            _ => None,
        }
    }

    /// Gives a kind to a variable that has none, and says whether `var` was one.
    pub(crate) fn give_kind(&mut self, var: Var, kind: Kind) -> bool {
        let (var, is_new) = (self.find(var), self.is_variable(var) && self.kind(var).is_none());
        if is_new && let Head::Variable(details) = &mut self[var].head {
            Arc::make_mut(details.get_or_insert_default()).kind = Some(kind);
        }
        is_new
    }

    /// Whether the kinds let the flexible variable `var` become `ty`.
    pub(crate) fn kinds_agree(&self, var: Var, ty: Var) -> bool {
        match (self.kind(var), self.kind(ty)) {
            (None, _) => true,
            (Some(_), None) => self.is_flexible(ty),
            (wanted, found) => wanted == found,
        }
    }
}
