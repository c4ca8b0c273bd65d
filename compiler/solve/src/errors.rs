//! The solver's messages.

use rocsmith_syntax::resolved::{
    AbilityId, Global, GlobalId, NodeId, Origin, TypeDeclId, TypeVariable,
};
use rocsmith_syntax::{Diagnostic, Span};

use crate::implementations::Unfit;
use crate::print::Style;
use crate::solver::Solver;
use crate::types::{Head, Label, RowKind, Var};
use crate::unify::Failure;
use crate::walk::{self, Tree};

/// More would distract from the first, and each costs a walk over its types.
const MAX_ERRORS: usize = 50;

impl Solver {
    pub(crate) fn error(
        &self,
        code: &'static str,
        title: String,
        span: Span,
        label: impl Into<String>,
    ) -> Diagnostic {
        Diagnostic::new(code, title).label(&self.module().source, span, label)
    }

    pub(crate) fn span_of(&self, node: NodeId) -> Span {
        let span = walk::module(self.program.module(node.module)).find_map(|tree| match tree {
            Tree::Expr(expr) if expr.id == node => Some(expr.span),
            _ => None,
        });
        span.unwrap_or_default()
    }

    fn show(&self, ty: Var) -> String {
        self.printer(Style::Message).scheme(ty)
    }

    fn ability_name(&self, ability: AbilityId) -> &str {
        &self.program.ability(ability).name
    }

    pub(crate) fn report_failure(
        &mut self,
        failure: Failure,
        actual: Var,
        expected: Var,
        what: &str,
    ) {
        if self.errors.len() < MAX_ERRORS {
            let error = match failure {
                Failure::Clash(a, b) => self.mismatch(a, b, actual, expected, what),
                Failure::Lacks(ty, ability) => self.lacks(ty, ability, what),
            };
            let error = self.explain_weak_clash(error);
            self.errors.extend(error);
        }
    }

    fn mismatch(&self, a: Var, b: Var, actual: Var, expected: Var, what: &str) -> Diagnostic {
        for (literal, ty) in [(a, b), (b, a)] {
            if let (Some(_), Some(number)) =
                (self.store.numerals(literal), self.store.number_type(ty))
            {
                let node = self
                    .store
                    .details(literal)
                    .and_then(|it| it.literal)
                    .filter(|it| it.module == self.context.module);
                let title = format!("This number does not fit in its type, {}", number.name());
                return self.error(
                    "literal-range",
                    title,
                    node.map_or(self.context.span, |it| self.span_of(it)),
                    "out of range",
                );
            }
        }
        let [has, needs] = self.printer(Style::Message).together([actual, expected]);
        let title = format!("{}{} has an unexpected type", what[..1].to_uppercase(), &what[1..]);
        let mut error =
            self.error("type-mismatch", title, self.context.span, format!("this is `{has}`"));
        error.notes.push(format!("Here it needs to be `{needs}`."));
        error.notes.extend(self.difference(a, b));
        error
    }

    /// Why two parts differ, where the types alone leave the reader to search.
    fn difference(&self, a: Var, b: Var) -> Option<String> {
        let rigid = |var| self.store.details(var).filter(|it| it.rigid.is_some())?.name.as_ref();
        if let Some(name) = rigid(a).or(rigid(b)) {
            return Some(format!(
                "The annotation says that `{name}` can be any type, so nothing may depend on which it is."
            ));
        }
        if let Some((field, _)) =
            [a, b].into_iter().find_map(|var| self.store.details(var)?.omissions.first())
            && !field.is_empty()
        {
            return Some(format!(
                "A record leaves out the field `{field}`, which is not optional and has no default."
            ));
        }
        if [a, b].iter().any(|&var| matches!(self.store.get(var).head, Head::Optional)) {
            return Some("A field is optional in only one of them. Read an optional field with `.?`, and any other with `.`.".into());
        }
        if let Some(kind) = [a, b].into_iter().find_map(|var| self.store.details(var)?.kind) {
            return Some(format!(
                "A variable here is also {}, so it can be only that.",
                kind.describe()
            ));
        }
        let (first, second) = (self.store.get(a), self.store.get(b));
        if let (Head::Function, Head::Function) = (&first.head, &second.head) {
            let (has, needs) = (first.children.len() - 1, second.children.len() - 1);
            return Some(format!("The number of arguments differs: {has} against {needs}."));
        }
        let (a, b) = (self.store.flatten(a)?, self.store.flatten(b)?);
        let noun = match a.kind {
            _ if a.kind != b.kind => return None,
            RowKind::Record => "field",
            RowKind::Tuple => "element",
            RowKind::Union => "tag",
        };
        [(&a, &b), (&b, &a)].into_iter().find_map(|(row, other)| {
            row.entries.iter().find_map(|(label, parts)| {
                match other.entries.iter().find(|it| it.0 == *label) {
                    Some(twin) if twin.1.len() != parts.len() => {
                        Some(format!("The payloads of `{label}` differ in number."))
                    }
                    None if !self.store.is_flexible(other.rest) => {
                        Some(format!("Only one of them has the {noun} `{label}`."))
                    }
                    _ => None,
                }
            })
        })
    }

    fn lacks(&self, ty: Var, ability: AbilityId, what: &str) -> Diagnostic {
        let (name, [shown]) =
            (self.ability_name(ability), self.printer(Style::Message).together([ty]));
        let title = format!("`{shown}` does not implement `{name}`");
        let note = match &self.store.get(ty).head {
            Head::Variable(_)
                if self.store.kind(ty).is_none() || self.library.derivable(ability).is_some() =>
            {
                format!("Say so in the annotation: `where {shown} implements {name}`.")
            }
            Head::Opaque(id) => {
                format!(
                    "Add `{name}` to the `implements [...]` list of `{}`.",
                    self.program.type_decl(*id).name
                )
            }
            _ if self.library.derivable(ability).is_none() => {
                format!("Only opaque types can implement `{name}`.")
            }
            _ => format!("`{name}` cannot be derived for it."),
        };
        self.error("missing-ability", title, self.context.span, format!("{what} needs it"))
            .note(note)
    }

    pub(crate) fn report_unusable(&mut self, member_use: Var, failure: Failure, a: Var, b: Var) {
        if let Head::Use(_, site) = self.store[member_use].head
            && site.module == self.context.module
        {
            self.context.span = self.span_of(site);
        }
        self.report_failure(failure, a, b, "this use of a member");
    }

    pub(crate) fn report_weak_annotation(
        &mut self,
        name: &str,
        variable: &TypeVariable,
        body: Span,
    ) {
        let title = format!("The annotation of `{name}` promises more than its value can give");
        let error = self
            .error("weak-annotation", title, variable.span, "this says that any type will do")
            .label(&self.module().source, body, "but this is computed once, so it has one type")
            .note(format!(
                "Only functions and number literals can be polymorphic. Write `_` for `{}`, or make it a \
                 thunk: `{name} = |{{}}| ...`.",
                variable.name
            ));
        self.errors.push(error);
    }

    pub(crate) fn report_extra_tag(
        &mut self,
        name: &str,
        body: Span,
        annotation: Span,
        tag: &Label,
    ) {
        let title = format!("`{name}` has a tag that its annotation does not list");
        let error = self.error("type-mismatch", title, body, format!("this can give `{tag}`"));
        self.errors.push(error.label(
            &self.module().source,
            annotation,
            format!("there is no `{tag}` here"),
        ));
    }

    pub(crate) fn report_escape(&mut self, name: &str, variable: &TypeVariable) {
        let title = format!("`{name}` is less general than its annotation");
        let note = format!(
            "Its body ties `{}` to a value from outside it, which has only one type.",
            variable.name
        );
        self.errors.push(
            self.error(
                "escaping-variable",
                title,
                variable.span,
                "this says that any type will do",
            )
            .note(note),
        );
    }

    pub(crate) fn report_infinite(&mut self, cycle: Var, definition: Span) {
        let locals =
            self.tables[self.context.module.0 as usize].locals.iter().zip(&self.module().locals);
        let mut locals =
            locals.filter(|(binding, _)| binding.is_some_and(|it| self.store.find(it.ty) == cycle));
        let span = locals.next().map_or(definition, |(_, local)| local.span);
        let label = format!("this needs the type `{}`", self.show(cycle));
        let error = self.error(
            "infinite-type",
            "This type would contain itself forever".into(),
            span,
            label,
        );
        self.errors.push(error.note(match self.is_current() {
true => "Only a nominal type can contain itself. Declare one with `:=`, and name it in an annotation.",
false => "A type can contain itself only inside the payload of a tag.", }));
    }

    pub(crate) fn report_shy(&mut self, var: Var, ability: AbilityId) {
        // After another error, a variable is likely to be loose only because of that one.
        if self.errors.iter().any(|error| error.code != "shy-ability")
            || self.errors.len() >= MAX_ERRORS
        {
            return;
        }
        let origin = self
            .context
            .origins
            .iter()
            .find(|origin| self.store.find(origin.0) == self.store.find(var));
        let span = origin.map_or(self.context.span, |origin| origin.1);
        let name = self.ability_name(ability);
        let title = format!("Nothing decides which implementation of `{name}` this uses");
        let error = self.error("shy-ability", title, span, format!("this needs some type that implements `{name}`")).note(
            "That type is shy: it shows in no definition's parameters or result, so no caller can choose it. \
             Name it in an annotation.",
        );
        self.errors.push(error);
    }

    pub(crate) fn report_missing_members(
        &mut self,
        id: TypeDeclId,
        ability: AbilityId,
        missing: &[GlobalId],
        all: bool,
    ) {
        let (opaque, ability) = (&self.program.type_decl(id).name, self.ability_name(ability));
        let title = match all {
            true => format!("`{opaque}` claims `{ability}`, but has no implementation of it"),
            false => format!("`{opaque}` implements only part of `{ability}`"),
        };
        let missing: Vec<_> =
            missing.iter().map(|&it| format!("`{}`", self.program.global(it).name)).collect();
        let label = format!("missing: {}", missing.join(", "));
        self.errors.push(self.error("missing-implementation", title, self.context.span, label));
    }

    pub(crate) fn report_unfit(&mut self, global: GlobalId, member: GlobalId, unfit: Unfit) {
        self.enter_scheme(Var::TOP);
        let (signature, ..) = self.member_signature(member);
        let wanted = self.show(signature);
        self.discard_pool();
        let (definition, name) = (self.program.global(global), &self.program.global(member).name);
        let actual = self.binding(global).map(|binding| self.show(binding.ty)).unwrap_or_default();
        let title = match unfit {
            Unfit::WrongType => format!("This implementation of `{name}` has the wrong type"),
            Unfit::LessGeneral => {
                format!("This implementation of `{name}` is less general than the member")
            }
            Unfit::NoOpaque => {
                format!("This implementation of `{name}` is not for an opaque type of this module")
            }
            Unfit::Duplicate(_) => {
                format!("This is a second implementation of `{name}` for one type")
            }
        };
        let error =
            self.error("bad-implementation", title, definition.span, format!("this is `{actual}`"));
        self.errors.push(match unfit {
            Unfit::Duplicate(first) => {
                error.label(&self.module().source, self.program.global(first).span, "the first")
            }
            _ => error.note(format!("The member is `{wanted}`.")),
        });
    }

    pub(crate) fn report_exposed_weak(&mut self, global: &Global, ty: Var) {
        let shown = self.printer(Style::Full).without_sets().one(ty);
        let title = format!("`{}` is exposed, but its type is not fully known", global.name);
        let users = if self.module().origin == Origin::Entry {
            "its users"
        } else {
            "the modules that import it"
        };
        let note = format!(
            "It is computed once, so it has one type, which {users} cannot each choose. Annotate it with \
             that type, or make it a thunk: `{} = |{{}}| ...`.",
            global.name
        );
        self.errors.push(
            self.error("exposed-weak", title, global.span, format!("this is `{shown}`")).note(note),
        );
    }
}
