//! Which definition a method is at a type.

use rocsmith_faults::Fault;
use rocsmith_syntax::resolved::{Associated, BUILTIN_MODULE, Builtin, GlobalId, Owner, hidden};

use super::{Shape, Timing, Use};
use crate::implementations::as_member;
use crate::solver::Solver;
use crate::types::{Head, RowKind, Var};

pub(super) enum Choice {
    /// The receiver is not known well enough.
    Wait,
    Definition(GlobalId),
    /// The use of a `where` clause.
    Given(Var),
    Missing,
}

impl Solver {
    pub(super) fn choose_method(&mut self, wanted: Use, timing: Timing) -> Choice {
        // The algorithms that the dialects share are written with abilities.
        if as_member(&self.program, wanted.member).is_some() {
            return self
                .choose_implementation(wanted.member, wanted.receiver)
                .map_or(Choice::Wait, Choice::Definition);
        }
        let name = self.name_of(wanted).clone();
        let owner = match self.store[wanted.receiver].head {
            // A function that was used ahead of its inference is its own implementation.
            Head::Scope => return Choice::Definition(wanted.member),
            Head::Variable(_) if self.store.is_flexible(wanted.receiver) => return Choice::Wait,
            Head::Variable(_) => return self.choose_given(wanted),
            Head::Row(..) | Head::Closed(_) => return self.choose_for_row(wanted, timing),
            Head::Function if name == hidden::INSPECT => {
                return self.in_library("inspect_function");
            }
            // A `Try` hands a string on to its value's type, but not through a second `Try`.
            Head::Opaque(_)
                if name == "from_interpolation"
                    && self
                        .as_try(wanted.receiver)
                        .and_then(|(ok, _)| self.as_try(ok))
                        .is_some() =>
            {
                return Choice::Missing;
            }
            Head::Opaque(id) => Owner::Declared(id),
            Head::Builtin(Builtin::Num) => match self.store.number_type(wanted.receiver) {
                Some(number) => Owner::Builtin(Builtin::Width(number)),
                None => return Choice::Wait,
            },
            Head::Builtin(builtin) => Owner::Builtin(builtin),
            _ => return Choice::Missing,
        };
        let custom_inspect =
            || self.program.method(owner, &"to_inspect".into()).filter(|_| name == hidden::INSPECT);
        match (self.program.method(owner, &name).or_else(custom_inspect), owner, &*name) {
            (Some(_), Owner::Declared(id), "is_eq")
                if self.has(Fault::DeriveIgnoresCustom) && !self.is_library(id.module) =>
            {
                self.derive_method(name, Shape::Nominal(id))
            }
            (Some(Associated::Global(global)), ..) => Choice::Definition(global),
            (Some(Associated::Derived), _, "parser_for" | "encoder_for") => {
                self.in_library(&format!("nominal_{name}"))
            }
            (None, Owner::Declared(id), hidden::INSPECT) if self.program.hides_backing(id) => {
                self.in_library("inspect_opaque")
            }
            (Some(Associated::Derived), Owner::Declared(id), _)
            | (None, Owner::Declared(id), hidden::INSPECT | hidden::SPLIT | hidden::JOIN) => {
                self.derive_method(name, Shape::Nominal(id))
            }
            _ => self.custom_literal(&name),
        }
    }

    /// The arguments of a `Try(ok, err)`.
    pub(super) fn as_try(&self, ty: Var) -> Option<(Var, Var)> {
        let node = self.store.get(ty);
        matches!(node.head, Head::Opaque(id) if Some(id) == self.program.builtin_type("Try"))
            .then(|| (node.children[0], node.children[1]))
    }

    fn in_library(&self, name: &str) -> Choice {
        self.program
            .library_global(BUILTIN_MODULE, name)
            .map_or(Choice::Missing, Choice::Definition)
    }

    fn custom_literal(&self, name: &str) -> Choice {
        match name {
            hidden::NUMERAL => self.in_library("custom_numeral"),
            hidden::QUOTE => self.in_library("custom_quote"),
            _ => Choice::Missing,
        }
    }

    /// For a variable of an annotation.
    fn choose_given(&self, wanted: Use) -> Choice {
        let name = self.name_of(wanted);
        if hidden::needs_no_clause(name) || self.methods.given.contains(&wanted.var) {
            return Choice::Wait;
        }
        let mut given =
            self.methods.given.iter().filter_map(|&clause| self.pending(self.store.find(clause)));
        match given
            .find(|clause| clause.receiver == wanted.receiver && self.name_of(*clause) == name)
        {
            Some(clause) if clause.var == wanted.var => Choice::Wait,
            Some(clause) => Choice::Given(clause.var),
            None => self.custom_literal(name),
        }
    }

    /// A structure may yet turn out to be nominal, so its methods are chosen last.
    fn choose_for_row(&mut self, wanted: Use, timing: Timing) -> Choice {
        let name = self.name_of(wanted).clone();
        let (Head::Row(kind, _) | Head::Closed(kind)) = self.store[wanted.receiver].head else {
            return Choice::Missing;
        };
        if wanted.receiver == Var::closed(RowKind::Union) && !super::derive::is_derivable(&name) {
            return match self.parts_of(wanted) {
                [first, others @ ..]
                    if self.store.find(*first) == wanted.receiver && !others.is_empty() =>
                {
                    self.derive_method("never".into(), Shape::Tuple(others.len()))
                }
                _ => Choice::Missing,
            };
        }
        if timing == Timing::Early {
            return Choice::Wait;
        }
        if !super::derive::is_derivable(&name) {
            return Choice::Missing;
        }
        if !self.blockers(wanted).is_empty() {
            return Choice::Wait;
        }
        match (&*name, self.shape_of(wanted.receiver)) {
            ("parser_for", Shape::Union(tags)) if tags.is_empty() => Choice::Missing,
            (hidden::PARSE_KEY | hidden::ENCODE_KEY, Shape::Union(_)) => {
                self.in_library(&format!("union_{}", &name[1..]))
            }
            ("parser_for" | "encoder_for", _) => {
                self.in_library(&format!("{}_{name}", ["record", "tuple", "union"][kind as usize]))
            }
            (_, shape) => self.derive_method(name, shape),
        }
    }

    /// The variables that keep a use from being resolved.
    pub(super) fn blockers(&self, waiting: Use) -> Vec<Var> {
        let mut found = vec![self.store.row_end(waiting.receiver)];
        if let Head::Row(RowKind::Record, _) = self.store[waiting.receiver].head {
            let fields =
                self.store.flatten(waiting.receiver).into_iter().flat_map(|row| row.entries);
            found.extend(fields.map(|field| self.store.find(field.1[0])));
        }
        found.retain(|&var| self.store.is_variable(var));
        found
    }
}
