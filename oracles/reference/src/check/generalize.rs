//! Definitions: generalization over fv(τ) − fv(Γ), instantiation, and defaulting.

use rocsmith_syntax::Span;
use rocsmith_syntax::resolved::{
    AbilityId, Annotation, BUILTIN_MODULE, Builtin, Definition, LocalId, NumberType,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::annotation::Annotated;
use super::unify::Clash;
use super::{Checker, Checking};
use crate::derivable::Derivable;
use crate::types::{
    Constraint, Entry, Node, Row, RowKind, Scheme, Sort, State, Type, Types, Variable,
};

pub(super) use crate::types::Binder;

/// One definition of a group.
pub(super) struct Definee<'a> {
    pub binder: Binder,
    pub definition: &'a Definition,
    /// Whatever its type turns out to be.
    pub generalized: bool,
}

type Variables = FxHashSet<Type>;

impl<'a> Checker<'a> {
    /// Infers definitions that share one scheme, and gives their types.
    pub(super) fn group(&mut self, definees: &[Definee<'a>], recursive: bool) -> Checking<Types> {
        let (outer, first_undecided) = (self.environment.len(), self.undecided.len());
        let state = State::Rigid { group: self.store.own_count() as u32 };
        let mut types = Types::new();
        let mut annotations = Vec::new();
        let (first_own, marks) =
            (self.store.next_type(), (self.first_wanted, self.given.len(), self.unfinished.len()));
        // A local value's constraints are those of the function around it.
        if definees.iter().any(|it| it.generalized || matches!(it.binder, Binder::Global(_))) {
            self.first_wanted = self.wanted.len();
        }
        self.unfinished.extend(definees.iter().map(|it| (it.binder, it.definition)));
        for definee in definees {
            self.span = definee.definition.body.span;
            let ty = match &definee.definition.annotation {
                Some(written) => {
                    if !definee.generalized && !self.is_undetermined(definee) {
                        self.check_weak_annotation(written)?;
                    }
                    let annotated = self.rigid_annotation(written, state)?;
                    let ty = annotated.ty;
                    self.environment.extend(annotated.variables.iter().copied());
                    self.assume_clauses(definee.definition)?;
                    if recursive {
                        self.assume_annotation(definee, &annotated);
                    }
                    annotations.push((written, annotated));
                    ty
                }
                None => self.fresh(),
            };
            if recursive {
                self.environment.push(ty);
                self.define(definee.binder, self.monomorphic(ty));
            }
            types.push(ty);
        }
        for (definee, ty) in definees.iter().zip(&types) {
            self.check(&definee.definition.body, *ty)?;
        }
        for (written, annotated) in &annotations {
            self.check_kept(written, annotated)?;
        }

        self.environment.truncate(outer);
        let mut weak = Types::new();
        for (definee, ty) in definees.iter().zip(&types) {
            if !self.is_generalized(definee, *ty)? {
                weak.push(*ty);
            }
        }
        self.environment.extend(&weak);
        let mut scheme = self.monomorphic(Type::BOOL);
        if weak.len() < definees.len() {
            let variables = self.generalizable(&types, &annotations, first_undecided)?;
            scheme = Scheme {
                constraints: self.take_constraints(),
                first_own: Some(first_own),
                ..self.quantify(&variables, Type::BOOL)
            };
        }
        self.first_wanted = marks.0;
        self.given.truncate(marks.1);
        self.unfinished.truncate(marks.2);
        for definee in definees {
            self.note_own_number(definee, &scheme);
        }
        for (definee, ty) in definees.iter().zip(&types) {
            self.define(definee.binder, Scheme { ty: *ty, ..scheme.clone() });
            self.check_assumption(definee.binder, &scheme.variables)?;
        }
        self.attempt(|this| this.check_limits())?;
        Ok(types)
    }

    /// A method of several number types has a variable `self`, which its receiver decides.
    fn note_own_number(&mut self, definee: &Definee, scheme: &Scheme) {
        let mut variables = definee.definition.annotation.iter().flat_map(|it| &it.variables);
        if let (Binder::Global(index), Some(own)) =
            (definee.binder, variables.find(|it| it.name == "self"))
            && self.module.name == BUILTIN_MODULE
        {
            let place = scheme
                .variables
                .iter()
                .position(|it| *it == self.store.resolve(self.named[&own.id]));
            self.typing.able_indices.extend(place.map(|place| (index, place)));
        }
    }

    /// fv(Γ), as the part that enclosing functions add to `weak`, which is brought up to date.
    pub(super) fn environment_variables(&mut self) -> Variables {
        self.weak.extend(self.store.free_variables(&std::mem::take(&mut self.weak_types)));
        Variables::from_iter(self.store.free_variables(&self.environment))
    }

    pub(super) fn is_fixed(&self, ty: Type, fixed: &Variables) -> bool {
        let ty = self.store.resolve(ty);
        fixed.contains(&ty) || self.weak.contains(&ty)
    }

    /// fv(τ) − fv(Γ). The body's variables that are in neither are defaulted.
    fn generalizable(
        &mut self,
        types: &[Type],
        annotations: &[(&Annotation, Annotated)],
        first_undecided: usize,
    ) -> Checking<Vec<Type>> {
        let mut roots = types.to_vec();
        if self.is_current() {
            let named = annotations.iter().flat_map(|it| &it.1.variables);
            self.settle_constraints(&Vec::from_iter(types.iter().chain(named).copied()))?;
        }
        let fixed = self.environment_variables();
        for (written, annotated) in annotations {
            for (name, variable) in written.variables.iter().zip(&annotated.variables) {
                if self.is_fixed(*variable, &fixed) {
                    let title = format!("The type variable `{}` escapes its definition", name.name);
                    let message = "this is tied to the type of something outside";
                    return Err(self.error("escaping-variable", title, name.span, message));
                }
                roots.push(*variable);
            }
        }
        roots.extend(self.wanted[self.first_wanted..].iter().flat_map(Constraint::types));
        let mut variables = self.store.free_variables(&roots);
        variables.retain(|variable| !self.is_fixed(*variable, &fixed));
        self.refuse_left_out(&variables)?;
        self.set_state(&variables, State::Quantified);
        self.settle_tags(first_undecided, &fixed)?;
        self.default_variables(first_undecided, &fixed)?;
        Ok(variables)
    }

    /// A scheme cannot wait for its uses to say that a field may be left out.
    fn refuse_left_out(&self, variables: &[Type]) -> Checking<()> {
        let mut kinds = variables.iter().filter_map(|it| self.store.variable(*it));
        match kinds.find(|it| it.sort == Sort::FieldKind && !it.left_out.is_empty()) {
            Some(kind) => {
                let title = format!("A record lacks the field `{}`", kind.left_out[0].1);
                Err(self.error("type-mismatch", title, self.span, "nothing makes it optional"))
            }
            None => Ok(()),
        }
    }

    pub(super) fn check_weak_annotation(&self, written: &Annotation) -> Checking<()> {
        let Some(variable) = written.variables.first() else { return Ok(()) };
        let title = "Only a function or a number literal can be polymorphic";
        Err(self.error("weak-annotation", title, variable.span, "write a type or `_` here"))
    }

    fn rigid_annotation(&mut self, written: &Annotation, state: State) -> Checking<Annotated> {
        self.span = written.span;
        let annotated = self.attempt(|this| this.annotation(written, !this.is_current()))?;
        self.set_state(&annotated.variables, state);
        Ok(annotated)
    }

    /// Whether the annotation still says all: its variables are apart, and its unions have no new tags.
    fn check_kept(&self, written: &Annotation, annotated: &Annotated) -> Checking<()> {
        let gained = |opening: &Type| match self.store.node(*opening) {
            Node::Variable(variable) => !variable.tags.is_empty(),
            Node::Row(row) => row.kind != RowKind::Union || !row.entries.is_empty(),
            _ => true,
        };
        if self.are_distinct_variables(&annotated.variables)
            && !annotated.openings.iter().any(gained)
        {
            return Ok(());
        }
        let message = format!("the body is {}", self.show(annotated.ty));
        Err(self.error("type-mismatch", "The body does not have this type", written.span, message))
    }

    pub(super) fn are_distinct_variables(&self, types: &[Type]) -> bool {
        let mut seen = Variables::default();
        types.iter().all(|ty| {
            self.store.variable(*ty).is_some_and(|variable| variable.tags.is_empty())
                && seen.insert(self.store.resolve(*ty))
        })
    }

    pub(super) fn set_state(&mut self, variables: &[Type], state: State) {
        for ty in variables {
            if let Some(variable) = self.store.variable_mut(*ty) {
                variable.state = state;
            }
        }
    }

    pub(super) fn quantify(&mut self, variables: &[Type], ty: Type) -> Scheme {
        self.set_state(variables, State::Quantified);
        let variables = variables.iter().map(|variable| self.store.resolve(*variable)).collect();
        Scheme { variables, ..self.monomorphic(ty) }
    }

    pub(super) fn monomorphic(&self, ty: Type) -> Scheme {
        Scheme {
            variables: Default::default(),
            ty,
            constraints: Default::default(),
            first_own: None,
        }
    }

    pub(super) fn define(&mut self, binder: Binder, scheme: Scheme) {
        match binder {
            Binder::Global(index) => self.typing.globals[index as usize] = Some(scheme),
            Binder::Local(LocalId(index)) => {
                self.lambda_depths[index as usize] = self.results.len();
                self.typing.locals[index as usize] = Some(scheme);
            }
            Binder::Nameless => {}
        }
    }

    /// Makes unions of the bare tags that nothing can call any more.
    pub(super) fn settle_tags(&mut self, first: usize, fixed: &Variables) -> Checking<()> {
        for index in first..self.undecided.len() {
            let (ty, span) = self.undecided[index];
            let is_bare = |it: &&Variable| it.state == State::Flexible && !it.tags.is_empty();
            let variable = self.store.variable(ty).filter(is_bare);
            if let Some(variable) = variable.filter(|_| !self.is_fixed(ty, fixed)) {
                let tags = variable.tags.iter().map(|tag| Entry::tag(tag, Types::new())).collect();
                self.span = span;
                let union = self.open_row(RowKind::Union, tags);
                self.expect(span, ty, union)?;
            }
        }
        Ok(())
    }

    /// Decides the undecided variables from `first` on, apart from those of Γ.
    pub(super) fn default_variables(&mut self, first: usize, fixed: &Variables) -> Checking<()> {
        for (ty, span) in self.undecided.split_off(first) {
            if self.store.resolve(ty) != ty || !self.store.is_flexible(ty) {
                continue;
            }
            if self.is_fixed(ty, fixed) {
                self.undecided.push((ty, span));
            } else {
                self.default_variable(ty, span)?;
            }
        }
        Ok(())
    }

    pub(super) fn lacks_default(&self, ability: AbilityId) -> bool {
        matches!(self.derivable.classify(ability), None | Some(Derivable::Decoding))
    }

    pub(super) fn default_variable(&mut self, ty: Type, span: Span) -> Checking<()> {
        let Some(Variable { sort, wide, bounds, literals, .. }) = self.store.variable(ty) else {
            return Ok(());
        };
        let shy = bounds.iter().find(|ability| self.lacks_default(**ability));
        if let Some(ability) = shy.filter(|_| *sort == Sort::Value) {
            if self.tolerates_shy {
                self.typing.is_unrunnable = true;
                // It gets the usual default, although that lacks the ability.
                let empty = self.store.row(RowKind::Union, Vec::new(), None);
                self.store.substitute(ty, empty);
                return Ok(());
            }
            let title = format!(
                "Nothing says which type implements {}",
                self.program.ability(*ability).name
            );
            return Err(self.error("shy-ability", title, span, "the ability is needed here"));
        }
        let integer = wide.unwrap_or(NumberType::I64);
        let default = match *sort {
            Sort::Value if !literals.is_empty() => self.store.number(NumberType::Dec),
            Sort::FieldKind => Type::REQUIRED,
            Sort::Value => self.store.row(RowKind::Union, Vec::new(), None),
            Sort::Presence => Type::ABSENT,
            Sort::RowEnd(kind) => self.store.row(kind, Vec::new(), None),
            Sort::Num => self.store.number_range(integer),
            Sort::Integer => self.store.builtin(Builtin::Width(integer), &[]),
            Sort::Fraction => self.store.builtin(Builtin::Width(NumberType::Dec), &[]),
        };
        self.expect(span, ty, default)
    }

    /// The scheme's type at fresh variables, and those variables.
    pub(super) fn instantiate(&mut self, scheme: &Scheme) -> Result<(Type, Types), Clash> {
        let first_own = scheme.first_own.filter(|_| self.is_current());
        if scheme.variables.is_empty() && first_own.is_none() {
            return Ok((scheme.ty, Types::new()));
        }
        self.check_limits()?;
        let arguments: Types = scheme.variables.iter().map(|it| self.fresh_instance(*it)).collect();
        let mut copies =
            scheme.variables.iter().zip(&arguments).map(|(v, a)| (*v, Some(*a))).collect();
        for constraint in scheme.constraints.iter() {
            let [receiver, signature, evidence] =
                constraint.types().map(|ty| self.copy(ty, first_own, &mut copies));
            let (receiver, signature, evidence) = (receiver?, signature?, evidence?);
            self.wanted.push(Constraint {
                receiver,
                signature,
                evidence,
                span: self.span,
                ..constraint.clone()
            });
        }
        Ok((self.copy(scheme.ty, first_own, &mut copies)?, arguments))
    }

    pub(super) fn fresh_instance(&mut self, quantified: Type) -> Type {
        let like = self.store.variable(quantified).cloned().unwrap_or_default();
        self.fresh_like(Variable { state: State::Flexible, is_unshared: false, ..like })
    }

    /// Applies the substitution in `copies`, where `None` marks a type whose copy is under way.
    /// The rows from `first_own` on are copied even if nothing in them changes.
    pub(super) fn copy(
        &mut self,
        ty: Type,
        first_own: Option<Type>,
        copies: &mut FxHashMap<Type, Option<Type>>,
    ) -> Result<Type, Clash> {
        let ty = self.store.resolve(ty);
        if let Some(copy) = copies.get_mut(&ty) {
            return Ok(*copy.get_or_insert_with(|| self.store.placeholder()));
        }
        let mut node = match self.store.node(ty) {
            Node::Apply(constructor, args) if !args.is_empty() => {
                Node::Apply(*constructor, args.clone())
            }
            Node::Row(row) => Node::Row(self.store.flatten(row)),
            _ => return Ok(ty),
        };
        copies.insert(ty, None);
        let mut changed =
            matches!(node, Node::Row(_)) && first_own.is_some_and(|first| ty >= first);
        let mut copy_part = |part: &mut Type| {
            let original = self.store.resolve(*part);
            *part = self.deeper(|this| this.copy(original, first_own, copies))?;
            changed |= *part != original;
            Ok(())
        };
        match &mut node {
            Node::Apply(_, args) => args.iter_mut().try_for_each(copy_part)?,
            Node::Row(Row { entries, rest, .. }) => {
                let entries = std::sync::Arc::make_mut(entries).iter_mut();
                entries
                    .flat_map(|entry| &mut entry.parts)
                    .chain(rest)
                    .try_for_each(&mut copy_part)?;
            }
            Node::Variable(_) | Node::Substituted(_) => {}
        }
        if changed && let Node::Row(row) = &node {
            self.store.share(row.rest);
        }
        let copy = if changed { self.store.add(node) } else { ty };
        if let Some(Some(knot)) = copies.insert(ty, Some(copy)) {
            self.store.substitute(knot, copy);
        }
        Ok(copy)
    }
}
