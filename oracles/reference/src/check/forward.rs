//! Further attempts at a refused program: annotated recursive functions are taken at their word.
//!
//! A *forward mention* is of a function that has no scheme yet. It takes the annotation on trust.
//! Where the definition turns out less general, the next attempt trusts that much less.

use rocsmith_syntax::resolved::{
    Annotation, Definition, Expr, GlobalId, GlobalKind, Group, NodeId,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::annotation::Annotated;
use super::generalize::{Binder, Definee};
use super::{Checker, Checking};
use crate::types::Type;

/// How far annotations are trusted. Functions are known by the nodes of their bodies.
#[derive(Default)]
pub(crate) struct Trust {
    /// False in the first attempt, where every recursive group is monomorphic.
    pub is_given: bool,
    /// Whether this attempt has met something that the next would treat differently.
    pub has_changed: bool,
    /// The places in `Annotated::free` where a mention has the definition's own variable.
    tied: FxHashSet<(NodeId, usize)>,
    /// The functions that have such a place.
    less_general: FxHashSet<NodeId>,
    /// The functions that stay monomorphic, since their group has a variable with no default.
    monomorphic: FxHashSet<NodeId>,
}

/// A function that has no scheme yet.
pub(super) struct Assumed<'a> {
    body: NodeId,
    annotation: &'a Annotation,
    /// The annotation's variables, each with its number of bounds, once its inference has begun.
    own: Vec<(Type, usize)>,
    /// Each forward mention's node, with what it gave for the annotation's variables.
    mentions: Vec<(u32, Vec<Type>)>,
}

impl<'a> Assumed<'a> {
    fn of(definition: &'a Definition) -> Option<Self> {
        let annotation =
            definition.annotation.as_ref().filter(|_| definition.is_declared_function())?;
        Some(Self { body: definition.body.id, annotation, own: Vec::new(), mentions: Vec::new() })
    }
}

impl<'a> Checker<'a> {
    /// A group whose annotations are all trusted in full is inferred one definition at a time.
    pub(super) fn together_or_apart(&mut self, group: &Group) -> Checking<()> {
        let program = self.program;
        let trusted = |id: &GlobalId| match &program.global(*id).kind {
            GlobalKind::Definition { definition, .. }
                if self.trust.is_given && group.recursive && !self.is_current() =>
            {
                let assumed = Assumed::of(definition)?;
                let is_trusted = !self.trust.less_general.contains(&assumed.body);
                is_trusted.then_some((Binder::Global(id.index), assumed))
            }
            _ => None,
        };
        let Some(assumed) = group.globals.iter().map(trusted).collect() else {
            return self.top_level_group(&group.globals, group.recursive);
        };
        self.assumed = assumed;
        group.globals.iter().try_for_each(|id| self.top_level_group(&[*id], true))
    }

    /// Called for each annotated definition of a recursive group, before any body is inferred.
    pub(super) fn assume_annotation(&mut self, definee: &Definee<'a>, annotated: &Annotated) {
        let Some(assumed) = Assumed::of(definee.definition) else { return };
        if !self.trust.is_given {
            self.trust.has_changed = true;
        } else if !self.is_current() && !self.trust.monomorphic.contains(&assumed.body) {
            let own = annotated.free.iter().map(|ty| (*ty, self.count_bounds(&[*ty]))).collect();
            self.assumed.entry(definee.binder).or_insert(assumed).own = own;
        }
    }

    /// A fresh instance of the annotation, if the function is assumed to have it.
    pub(super) fn forward_mention(&mut self, expr: &Expr, name: Binder) -> Checking<Option<Type>> {
        if self.is_current() {
            let own = self
                .unfinished
                .iter()
                .find(|it| it.0 == name && self.trust.is_given)
                .map(|it| it.1);
            let later = match name {
                Binder::Global(index) if self.typing.globals[index as usize].is_none() => {
                    self.definition_of(GlobalId { module: self.module.id, index })
                }
                _ => None,
            };
            let definition = own.or(later).filter(|it| it.is_declared_function());
            return definition.map(|it| self.mention_ahead(expr, name, it)).transpose();
        }
        let Some(&Assumed { annotation, body, .. }) = self.assumed.get(&name) else {
            return Ok(None);
        };
        // In the function's own body, the names must go on meaning its rigid variables.
        let named = |it: &_| Some((*it, *self.named.get(it)?));
        let rigid: Vec<_> = annotation.variables.iter().filter_map(|it| named(&it.id)).collect();
        let Annotated { ty, free, .. } = self.attempt(|this| this.annotation(annotation, true))?;
        self.named.extend(rigid);
        for (place, given) in free.iter().enumerate() {
            if self.trust.tied.contains(&(body, place)) {
                self.expect(expr.span, *given, self.assumed[&name].own[place].0)?;
            }
        }
        self.assumed.entry(name).and_modify(|it| it.mentions.push((expr.id.index, free)));
        Ok(Some(ty))
    }

    /// Holds a definition to its annotation, and gives its forward mentions their type arguments.
    pub(super) fn check_assumption(&mut self, name: Binder, scheme: &[Type]) -> Checking<()> {
        let Some(Assumed { body, own, mentions, .. }) = self.assumed.remove(&name) else {
            return Ok(());
        };
        let mut places: FxHashMap<Type, Vec<usize>> = FxHashMap::default();
        for (place, (ty, _)) in own.iter().enumerate() {
            places.entry(self.store.resolve(*ty)).or_default().push(place);
        }
        let quantified: FxHashSet<&Type> = scheme.iter().collect();
        for (place, (ty, bounds)) in own.into_iter().enumerate() {
            let ty = self.store.resolve(ty);
            let is_general = quantified.contains(&ty)
                && places[&ty].len() == 1
                && self.count_bounds(&[ty]) == bounds;
            if !is_general {
                self.trust.has_changed |= self.trust.tied.insert((body, place));
                self.trust.less_general.insert(body);
            }
        }
        let others: Vec<Type> =
            scheme.iter().copied().filter(|ty| !places.contains_key(ty)).collect();
        let variables = others.iter().filter_map(|ty| self.store.variable(*ty));
        if variables.flat_map(|it| &it.bounds).any(|ability| self.lacks_default(*ability)) {
            self.trust.has_changed |= self.trust.monomorphic.insert(body);
            self.trust.less_general.insert(body);
            return Ok(());
        }
        let defaults = self.defaults_of(&others)?;
        for (node, given) in mentions {
            let argument =
                |ty: &Type| places.get(ty).map_or_else(|| defaults[ty], |at| given[at[0]]);
            self.typing.arguments.insert(node, scheme.iter().map(argument).collect());
        }
        Ok(())
    }

    /// What a mention gives for the variables that only the function's partners have.
    fn defaults_of(&mut self, variables: &[Type]) -> Checking<FxHashMap<Type, Type>> {
        let first = self.undecided.len();
        let defaults = variables.iter().map(|ty| (*ty, self.fresh_instance(*ty))).collect();
        self.settle_tags(first, &FxHashSet::default())?;
        self.default_variables(first, &FxHashSet::default())?;
        Ok(defaults)
    }
}
