//! What names mean at one place in a module.

use rustc_hash::FxHashMap;

use crate::Name;
use crate::resolved::{GlobalId, LocalId, ModuleId};

#[derive(Clone, Copy)]
pub(crate) enum Value {
    Local(LocalId),
    Global(GlobalId),
    /// A name that an import exposes.
    Imported(GlobalId, Option<Parameters>),
}

/// The variable that holds the record given to a module with parameters.
#[derive(Clone, Copy)]
pub(crate) enum Parameters {
    Local(LocalId),
    Global(GlobalId),
}

#[derive(Clone, Copy)]
pub(crate) struct ModuleName {
    pub id: ModuleId,
    pub parameters: Option<Parameters>,
}

/// A map of names whose latest bindings can be undone.
pub(crate) struct Scope<T> {
    visible: FxHashMap<Name, T>,
    hidden: Vec<(Name, Option<T>)>,
}

impl<T: Copy> Scope<T> {
    pub(crate) fn new() -> Self {
        Self { visible: FxHashMap::default(), hidden: Vec::new() }
    }

    pub(crate) fn get(&self, name: &str) -> Option<T> {
        self.visible.get(name).copied()
    }

    /// Returns what the name meant before.
    pub(crate) fn bind(&mut self, name: Name, meaning: T) -> Option<T> {
        let before = self.visible.insert(name.clone(), meaning);
        self.hidden.push((name, before));
        before
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &Name> {
        self.visible.keys()
    }

    pub(crate) fn mark(&self) -> usize {
        self.hidden.len()
    }

    pub(crate) fn undo_to(&mut self, mark: usize) {
        for (name, before) in self.hidden.drain(mark..).rev() {
            match before {
                Some(meaning) => self.visible.insert(name, meaning),
                None => self.visible.remove(&name),
            };
        }
    }
}

/// The candidate that `name` is most likely a slip for: one that shares all but a few letters.
pub(crate) fn closest<'a>(
    name: &str,
    candidates: impl Iterator<Item = &'a Name>,
) -> Option<&'a Name> {
    let distance = |other: &str| {
        let (name, other) = (name.as_bytes(), other.as_bytes());
        let start = name.iter().zip(other).take_while(|(a, b)| a == b).count();
        let (name, other) = (&name[start..], &other[start..]);
        let end = name.iter().rev().zip(other.iter().rev()).take_while(|(a, b)| a == b).count();
        name.len().max(other.len()) - end
    };
    let (distance, best) = candidates.map(|other| (distance(other), other)).min()?;
    (distance <= 2 && distance * 2 <= name.len()).then_some(best)
}
