//! Method constraints, as in Mark Jones's "Qualified Types": a scheme lists those that its users
//! must meet, and each has a variable for its *evidence*.
//!
//! Solving a constraint substitutes for that variable the definition that was chosen, applied to its
//! type arguments. So evidence is passed at run time in the same way as types are.

use std::sync::Arc;

use rocsmith_syntax::resolved::{
    Associated, BUILTIN_MODULE, Builtin, Definition, Expr, GlobalId, GlobalKind, Method,
    NumberType, Origin, Owner, hidden,
};
use rocsmith_syntax::{Dialect, Name};

use super::generalize::Binder;
use super::{Checker, Checking};
use crate::types::{Constraint, Constructor, Node, RowKind, State, Type, Types, Wanted};

/// How many methods may lead to each other in a row, and at how many signatures one may be met.
const MAX_CHAIN: usize = 256;
const MAX_MEETINGS: usize = 1024;

/// A constraint that was solved by a definition.
pub(super) struct Solved {
    constraint: Constraint,
    by: Chosen,
    /// The one that it came from. The first of a chain has none.
    cause: Option<usize>,
    first: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Chosen {
    Global(GlobalId),
    Local(Binder),
    /// By the method's name.
    Derived,
}

enum Lookup {
    Found(Chosen),
    Later,
    Given(Constraint),
    Nothing,
}

impl<'a> Checker<'a> {
    pub(super) fn is_current(&self) -> bool {
        self.module.dialect() == Dialect::Current
    }

    pub(super) fn constraint(
        &mut self,
        wanted: Wanted,
        receiver: Type,
        signature: Type,
    ) -> Constraint {
        let evidence = self.store.placeholder();
        Constraint {
            wanted,
            receiver,
            signature,
            evidence,
            span: self.span,
            is_told: false,
            is_written: false,
        }
    }

    pub(super) fn want(&mut self, name: &str, receiver: Type, signature: Type) -> Type {
        let constraint = self.constraint(Wanted::Method(name.into()), receiver, signature);
        self.wanted.push_mut(constraint).evidence
    }

    /// Gives the signature and the evidence.
    pub(super) fn method(&mut self, method: &Method) -> Checking<(Type, Type)> {
        let (receiver, signature) =
            (self.written(&method.receiver)?, self.written(&method.signature)?);
        let name = &self.program.global(method.member).name;
        let is_written = self.module.origin != Origin::Library && !name.starts_with('#');
        let constraint = self.constraint(Wanted::Method(name.clone()), receiver, signature);
        Ok((signature, self.wanted.push_mut(Constraint { is_written, ..constraint }).evidence))
    }

    /// The clauses on the annotation's own variables hold in the body, and its users must meet them.
    pub(super) fn assume_clauses(&mut self, definition: &Definition) -> Checking<()> {
        for clause in self.module.where_clauses(definition.body.id) {
            let (signature, evidence) = self.method(clause)?;
            let constraint = self.wanted[self.wanted.len() - 1].clone();
            if !self.store.is_flexible(constraint.receiver) {
                self.environment.extend([signature, evidence]);
                self.given.push(constraint);
            }
        }
        Ok(())
    }

    /// A function that has no scheme yet is mentioned at its annotation, and linked up later.
    pub(super) fn mention_ahead(
        &mut self,
        mention: &Expr,
        binder: Binder,
        definition: &Definition,
    ) -> Checking<Type> {
        let ty = self.annotated_type(definition)?;
        let constraint =
            self.constraint(Wanted::Definition(self.module.id, binder), Type::REQUIRED, ty);
        self.typing.evidence.insert(mention.id.index, constraint.evidence);
        self.wanted.push(constraint);
        Ok(ty)
    }

    /// A fresh instance of its annotation, which leaves its own variables as they are.
    fn annotated_type(&mut self, definition: &Definition) -> Checking<Type> {
        let Some(annotation) = &definition.annotation else { return Ok(self.fresh()) };
        let own: Vec<_> = annotation
            .variables
            .iter()
            .filter_map(|it| Some((it.id, *self.named.get(&it.id)?)))
            .collect();
        let ty = self.attempt(|this| this.annotation(annotation, false))?.ty;
        self.named.extend(own);
        Ok(ty)
    }

    /// Solves what it can of the innermost definition's constraints. Those on structures wait until
    /// `is_last`, since a structure may still become nominal.
    pub(super) fn solve(&mut self, is_last: bool) -> Checking<()> {
        let (span, mut solved) = (self.span, Vec::new());
        let mut open: Vec<_> =
            self.wanted.split_off(self.first_wanted).into_iter().map(|it| (it, None)).collect();
        let mut is_stable = open.is_empty();
        while !is_stable {
            let (mut round, mut next) = (std::mem::take(&mut open), 0);
            is_stable = true;
            while let Some((mut constraint, cause)) = round.get(next).cloned() {
                let (count, was_told) = (solved.len(), constraint.is_told);
                self.span = constraint.span;
                let is_solved = self.step(&mut constraint, cause, is_last, &mut solved)?;
                is_stable &= !is_solved && constraint.is_told == was_told;
                open.extend((!is_solved).then_some((constraint, cause)));
                let cause = (solved.len() > count).then_some(count);
                round.extend(self.wanted.drain(self.first_wanted..).map(|it| (it, cause)));
                next += 1;
            }
        }
        self.wanted.extend(open.into_iter().map(|it| it.0));
        self.span = span;
        Ok(())
    }

    fn step(
        &mut self,
        goal: &mut Constraint,
        cause: Option<usize>,
        is_last: bool,
        solved: &mut Vec<Solved>,
    ) -> Checking<bool> {
        let by = match self.look_up(goal, is_last) {
            Lookup::Found(by) => by,
            Lookup::Later => return Ok(false),
            Lookup::Given(given) => return self.share_evidence(goal, &given).map(|()| true),
            Lookup::Nothing => return Err(self.missing_method(goal)),
        };
        if let Some(definition) = self.unfinished_definition(by) {
            if matches!(goal.wanted, Wanted::Method(_))
                && !std::mem::replace(&mut goal.is_told, true)
            {
                let ty = self.annotated_type(definition)?;
                self.expect(goal.span, ty, goal.signature)?;
            }
            return Ok(false);
        }
        if let Some(earlier) = cause.and_then(|cause| self.met_before(goal, by, cause, solved)) {
            return self.share_evidence(goal, &solved[earlier].constraint).map(|()| true);
        }
        let first = cause.map_or(solved.len(), |cause| solved[cause].first);
        let chain = std::iter::successors(cause, |&at| solved[at].cause).count();
        let meetings = || {
            solved
                .iter()
                .filter(|it| it.first == first && it.by == by && by != Chosen::Derived)
                .count()
        };
        if chain > MAX_CHAIN || solved.len() > MAX_MEETINGS && meetings() >= MAX_MEETINGS {
            return Err(self.error(
                "limit",
                "This needs methods at ever larger types",
                goal.span,
                "here",
            ));
        }
        solved.push(Solved { constraint: goal.clone(), by, cause, first });
        let (constructor, arguments) = match by {
            Chosen::Global(global) => {
                (Constructor::Instance(global), self.apply_global(goal, global)?)
            }
            Chosen::Local(binder) => {
                (Constructor::LocalInstance, self.apply(goal, self.scheme_of(binder))?)
            }
            Chosen::Derived => self.derive(goal)?,
        };
        let evidence = self.store.add(Node::Apply(constructor, arguments));
        self.store.substitute(self.store.resolve(goal.evidence), evidence);
        Ok(true)
    }

    pub(super) fn share_evidence(&mut self, goal: &Constraint, with: &Constraint) -> Checking<()> {
        self.store.substitute(self.store.resolve(goal.evidence), with.evidence);
        self.expect(goal.span, with.signature, goal.signature)
    }

    fn unfinished_definition(&self, by: Chosen) -> Option<&'a Definition> {
        let binder = match by {
            Chosen::Global(id) if id.module == self.module.id => Binder::Global(id.index),
            Chosen::Local(binder) => binder,
            _ => return None,
        };
        let unfinished = self.unfinished.iter().find(|it| it.0 == binder).map(|it| it.1);
        unfinished.or_else(|| match (binder, by) {
            (Binder::Global(_), Chosen::Global(id)) if self.scheme_of(binder).is_none() => {
                self.definition_of(id)
            }
            _ => None,
        })
    }

    pub(super) fn definition_of(&self, id: GlobalId) -> Option<&'a Definition> {
        if let GlobalKind::Definition { definition, .. } = &self.program.global(id).kind {
            Some(definition)
        } else {
            None
        }
    }

    fn scheme_of(&self, binder: Binder) -> Option<crate::types::Scheme> {
        match binder {
            Binder::Global(index) => self.typing.globals[index as usize].clone(),
            Binder::Local(local) => self.typing.locals[local.0 as usize].clone(),
            Binder::Nameless => None,
        }
    }

    /// A constraint that was met before has the same evidence, which ends recursion. One that comes
    /// back for the second time may differ in variables that nothing has fixed.
    fn met_before(
        &self,
        goal: &Constraint,
        by: Chosen,
        cause: usize,
        solved: &[Solved],
    ) -> Option<usize> {
        let is_like = |at: &usize, is_loose| {
            let Solved { constraint: other, by: its, .. } = &solved[*at];
            *its == by
                && other.wanted == goal.wanted
                && self.store.matches(other.receiver, goal.receiver, false)
                && self.store.matches(other.signature, goal.signature, is_loose)
        };
        let first = solved[cause].first;
        let same =
            (first..solved.len()).find(|at| solved[*at].first == first && is_like(at, false));
        let mut causes = std::iter::successors(Some(cause), |&at| solved[at].cause)
            .filter(|at| is_like(at, true));
        same.or_else(|| causes.next().filter(|_| causes.next().is_some()))
    }

    fn apply(
        &mut self,
        goal: &Constraint,
        scheme: Option<crate::types::Scheme>,
    ) -> Checking<Types> {
        let scheme = scheme.ok_or_else(|| self.missing_method(goal))?;
        let (ty, arguments) = self.attempt(|this| this.instantiate(&scheme))?;
        self.expect(goal.span, ty, goal.signature)?;
        Ok(arguments)
    }

    fn apply_global(&mut self, goal: &Constraint, global: GlobalId) -> Checking<Types> {
        // A method with no annotation may see through its own opaque type.
        self.guest =
            self.definition_of(global).filter(|it| it.annotation.is_none()).map(|_| global.module);
        let arguments = self.apply(goal, self.global_scheme(global));
        self.guest = None;
        let arguments = arguments?;
        let typing =
            self.earlier.get(global.module.0 as usize).map_or(&self.typing, |typing| typing);
        if let (Some(&place), Some(number)) =
            (typing.able_indices.get(&global.index), self.store.as_number(goal.receiver))
        {
            let own = self.number_argument(arguments[place], number);
            self.expect(goal.span, own, arguments[place])?;
        }
        Ok(arguments)
    }

    /// What stands where `like` does in this number type.
    fn number_argument(&mut self, like: Type, number: NumberType) -> Type {
        match self.store.sort(like) {
            crate::types::Sort::Num => self.store.number_range(number),
            _ => self.store.builtin(Builtin::Width(number), &[]),
        }
    }

    fn look_up(&self, goal: &Constraint, is_last: bool) -> Lookup {
        let name = match &goal.wanted {
            Wanted::Method(name) => name,
            &Wanted::Definition(module, Binder::Global(index)) => {
                return Lookup::Found(Chosen::Global(GlobalId { module, index }));
            }
            &Wanted::Definition(_, local) => return Lookup::Found(Chosen::Local(local)),
        };
        let owner = match self.store.node(goal.receiver) {
            Node::Variable(variable)
                if variable.state == State::Flexible || hidden::needs_no_clause(name) =>
            {
                return Lookup::Later;
            }
            Node::Variable(_) => {
                let is_it = |it: &&Constraint| {
                    it.wanted == goal.wanted
                        && self.store.resolve(it.receiver) == self.store.resolve(goal.receiver)
                };
                return match self.given.iter().find(is_it) {
                    _ if self.given.iter().any(|it| it.evidence == goal.evidence) => Lookup::Later,
                    Some(given) => Lookup::Given(given.clone()),
                    None => self.conversion(name),
                };
            }
            Node::Row(row) => return self.look_up_in_row(goal, name, row.kind, is_last),
            Node::Apply(Constructor::Function, _) if name == hidden::INSPECT => {
                return self.of_library("inspect_function");
            }
            // Only the outermost `Try` passes a string on.
            Node::Apply(Constructor::Opaque(id), parts)
                if name == "from_interpolation"
                    && Some(*id) == self.program.builtin_type("Try")
                    && matches!(self.store.node(parts[0]), Node::Apply(Constructor::Opaque(inner), _) if inner == id) =>
            {
                return Lookup::Nothing;
            }
            Node::Apply(Constructor::Opaque(id), _) => Owner::Declared(*id),
            Node::Apply(Constructor::Builtin(Builtin::Num), _) => {
                match self.store.as_number(goal.receiver) {
                    Some(number) => Owner::Builtin(Builtin::Width(number)),
                    None => return Lookup::Later,
                }
            }
            Node::Apply(Constructor::Builtin(builtin), _) => Owner::Builtin(*builtin),
            _ => return Lookup::Nothing,
        };
        let own_name = Name::new_static("to_inspect");
        let names = [Some(name), (name == hidden::INSPECT).then_some(&own_name)];
        match (names.into_iter().flatten().find_map(|name| self.program.method(owner, name)), owner)
        {
            (Some(Associated::Global(global)), _) => Lookup::Found(Chosen::Global(global)),
            (Some(Associated::Derived), _) if name.ends_with("_for") => {
                self.of_library(&format!("nominal_{name}"))
            }
            (Some(Associated::Derived), _) => Lookup::Found(Chosen::Derived),
            (None, Owner::Declared(id))
                if name == hidden::INSPECT && self.program.hides_backing(id) =>
            {
                self.of_library("inspect_opaque")
            }
            (None, Owner::Declared(_))
                if [hidden::INSPECT, hidden::SPLIT, hidden::JOIN].contains(&&**name) =>
            {
                Lookup::Found(Chosen::Derived)
            }
            _ => self.conversion(name),
        }
    }

    fn look_up_in_row(
        &self,
        goal: &Constraint,
        name: &str,
        kind: RowKind,
        is_last: bool,
    ) -> Lookup {
        let is_empty = self.is_empty(goal.receiver);
        match name {
            _ if !super::derived::exists(name) && is_empty => Lookup::Found(Chosen::Derived),
            // The row may yet become a nominal type.
            _ if !super::derived::exists(name) && is_last => Lookup::Nothing,
            _ if !is_last || !self.undetermined(goal).is_empty() => Lookup::Later,
            "parser_for" if is_empty => Lookup::Nothing,
            hidden::PARSE_KEY | hidden::ENCODE_KEY if kind == RowKind::Union => {
                self.of_library(&format!("union_{}", &name[1..]))
            }
            hidden::PARSE_KEY | hidden::ENCODE_KEY => Lookup::Nothing,
            "parser_for" | "encoder_for" => self.of_library(&match kind {
                RowKind::Record => format!("record_{name}"),
                RowKind::Tuple => format!("tuple_{name}"),
                RowKind::Union => format!("union_{name}"),
            }),
            _ => Lookup::Found(Chosen::Derived),
        }
    }

    /// A literal of a type that is not built in.
    fn conversion(&self, name: &str) -> Lookup {
        match name {
            hidden::NUMERAL | hidden::QUOTE => self.of_library(&format!("custom_{}", &name[1..])),
            _ => Lookup::Nothing,
        }
    }

    fn of_library(&self, name: &str) -> Lookup {
        self.program
            .library_global(BUILTIN_MODULE, name)
            .map_or(Lookup::Nothing, |it| Lookup::Found(Chosen::Global(it)))
    }

    pub(super) fn missing_method(&self, goal: &Constraint) -> Box<rocsmith_syntax::Diagnostic> {
        let title = format!("{} has no method `{}`", self.show(goal.receiver), goal.name());
        self.error("missing-method", title, goal.span, "it is needed here")
    }

    /// The constraints that are left of the innermost definition, for its scheme.
    pub(super) fn take_constraints(&mut self) -> Arc<[Constraint]> {
        self.wanted.split_off(self.first_wanted).into()
    }

    /// A constraint that waited for a later definition is checked even if nothing mentions its own.
    pub(super) fn check_late_constraints(&mut self) -> Checking<()> {
        for scheme in self.typing.globals.clone().into_iter().flatten() {
            if scheme.constraints.iter().any(|it| self.undetermined(it).is_empty()) {
                let undecided = self.undecided.len();
                self.first_wanted = self.wanted.len();
                self.span = scheme.constraints[0].span;
                self.attempt(|this| this.instantiate(&scheme))?;
                self.solve(true)?;
                self.take_constraints();
                self.undecided.truncate(undecided);
            }
        }
        Ok(())
    }
}
