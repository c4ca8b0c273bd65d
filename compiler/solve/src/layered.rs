//! A vector whose first part is shared and frozen, so that the library is never copied.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Layered<T> {
    frozen: Arc<[T]>,
    own: Vec<T>,
}

impl<T> Default for Layered<T> {
    fn default() -> Self {
        Self { frozen: Arc::new([]), own: Vec::new() }
    }
}

impl<T> Layered<T> {
    pub(crate) fn len(&self) -> usize {
        self.frozen.len() + self.own.len()
    }

    pub(crate) fn own_len(&self) -> usize {
        self.own.len()
    }

    pub(crate) fn push(&mut self, item: T) -> usize {
        self.own.push(item);
        self.len() - 1
    }

    /// Makes cloning cheap. A vector is frozen once.
    pub(crate) fn freeze(&mut self) {
        assert!(self.frozen.is_empty());
        self.frozen = std::mem::take(&mut self.own).into();
    }
}

impl<T> Index<usize> for Layered<T> {
    type Output = T;

    fn index(&self, index: usize) -> &T {
        match index.checked_sub(self.frozen.len()) {
            Some(own) => &self.own[own],
            None => &self.frozen[index],
        }
    }
}

impl<T> IndexMut<usize> for Layered<T> {
    fn index_mut(&mut self, index: usize) -> &mut T {
        let own = index.checked_sub(self.frozen.len()).expect("the library never changes");
        &mut self.own[own]
    }
}
