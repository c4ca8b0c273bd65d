//! The second attempt at a refused program: annotated recursive functions are inferred one by one.
//!
//! A *forward mention* is of a partner that is not inferred yet. It takes the annotation on trust.

use rocsmith_syntax::limits::with_stack;
use rocsmith_syntax::resolved::{
    Annotation, Expr, ExprKind, GlobalId, GlobalKind, Group, Program, Type as Written,
};
use rustc_hash::FxHashMap;

use super::annotation::Annotated;
use super::{Checker, Checking};
use crate::types::Type;

/// How the annotated functions of a top-level recursive group see each other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Partners {
    Monomorphic,
    ByAnnotation,
}

/// A definition that is inferred apart from its group, and has no scheme yet.
pub(super) struct Promised<'a> {
    annotation: &'a Annotation,
    /// Each forward mention's node, with what it gave for the annotation's variables.
    mentions: Vec<(u32, Vec<Type>)>,
}

/// The annotations of a group whose definitions can be inferred one at a time.
pub(crate) fn separable<'a>(program: &'a Program, group: &Group) -> Option<Vec<&'a Annotation>> {
    let annotation = |id: &GlobalId| match &program.global(*id).kind {
        GlobalKind::Definition { definition, .. }
            if matches!(definition.body.kind, ExprKind::Lambda(_)) =>
        {
            definition.annotation.as_ref().filter(|annotation| is_complete(&annotation.ty))
        }
        _ => None,
    };
    if group.globals.len() < 2 { None } else { group.globals.iter().map(annotation).collect() }
}

impl<'a> Checker<'a> {
    pub(super) fn one_by_one(
        &mut self,
        globals: &[GlobalId],
        annotations: Vec<&'a Annotation>,
    ) -> Checking<()> {
        let promised = |annotation| Promised { annotation, mentions: Vec::new() };
        self.promised =
            globals.iter().copied().zip(annotations.into_iter().map(promised)).collect();
        for id in globals {
            let promised = self.promised.remove(id);
            let inferred = self.top_level_group(&[*id], true)?;
            if let Some((promised, annotated)) = promised.zip(inferred.first()) {
                self.keep_promise(*id, promised, annotated)?;
            }
        }
        Ok(())
    }

    /// A fresh instance of the annotation, if the global is still to be inferred.
    pub(super) fn forward_mention(&mut self, expr: &Expr, id: GlobalId) -> Checking<Option<Type>> {
        let Some(&Promised { annotation, .. }) = self.promised.get(&id) else { return Ok(None) };
        let annotated = self.attempt(|this| this.annotation(annotation, true))?;
        self.promised.entry(id).and_modify(|it| it.mentions.push((expr.id.index, annotated.free)));
        Ok(Some(annotated.ty))
    }

    /// Holds a definition to all that its annotation promised, and gives its forward mentions
    /// their type arguments. `variables` are the annotation's, from before the body was inferred.
    fn keep_promise(
        &mut self,
        id: GlobalId,
        Promised { annotation, mentions }: Promised,
        Annotated { free: variables, openings, .. }: &Annotated,
    ) -> Checking<()> {
        let places: FxHashMap<Type, usize> =
            variables.iter().map(|variable| self.store.resolve(*variable)).zip(0..).collect();
        let order: Option<Vec<usize>> = self.global_scheme(id).and_then(|scheme| {
            scheme.variables.iter().map(|variable| places.get(variable).copied()).collect()
        });
        let is_bound =
            |end: &Type| self.store.variable(*end).is_some_and(|it| !it.bounds.is_empty());
        let order =
            order.filter(|order| order.len() == variables.len() && !openings.iter().any(is_bound));
        let Some(order) = order else {
            let title = "The body is less general than this type";
            return Err(self.error("type-mismatch", title, annotation.span, "here"));
        };
        for (node, given) in mentions {
            self.typing.arguments.insert(node, order.iter().map(|place| given[*place]).collect());
        }
        Ok(())
    }
}

/// Whether it has no `_`.
fn is_complete(written: &Written) -> bool {
    let all = |types: &[Written]| types.iter().all(is_complete);
    let end = |rest: &Option<Box<Written>>| rest.as_deref().is_none_or(is_complete);
    with_stack(|| match written {
        Written::Infer => false,
        Written::Variable(_) => true,
        Written::Builtin(_, args) | Written::Declared(_, args) => all(args),
        Written::Function { params, result } => all(params) && is_complete(result),
        Written::Record { fields, rest } => fields.iter().all(|f| is_complete(&f.ty)) && end(rest),
        Written::Tuple { elements, rest } => all(elements) && end(rest),
        Written::Union { tags, rest } => tags.iter().all(|(_, types)| all(types)) && end(rest),
    })
}
