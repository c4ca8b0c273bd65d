//! Values, which carry no types and are the same in every IR.

use std::cell::RefCell;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use rocsmith_syntax::limits::with_stack;

use crate::tree::{ProcedureId, VariableId};

#[derive(Clone)]
pub(super) enum Value {
    /// The bits of a number, or of a Bool.
    Number(u128),
    /// A list, or the bytes of a string.
    List(List),
    /// A tag and its payloads. A struct and a box have tag zero.
    Data(u32, Rc<Parts>),
    Closure(ProcedureId, Rc<Parts>),
    /// A lambda that is not lifted, with all the variables that were in scope where it stood.
    Nested(ProcedureId, Rc<Scope>),
}

#[derive(Clone)]
pub(super) struct Parts(pub(super) Vec<Value>);

pub(super) struct Scope {
    pub(super) names: Vec<VariableId>,
    pub(super) values: Parts,
}

/// Values nest as deeply as a program likes.
impl Drop for Parts {
    fn drop(&mut self) {
        with_stack(|| self.0.clear());
    }
}

/// A range of a buffer that only ever grows.
#[derive(Clone)]
pub(super) struct List {
    buffer: Rc<RefCell<Parts>>,
    start: usize,
    pub(super) len: usize,
}

impl List {
    pub(super) fn new(elements: Vec<Value>) -> Self {
        Self { start: 0, len: elements.len(), buffer: Rc::new(RefCell::new(Parts(elements))) }
    }

    pub(super) fn of_text(text: &str) -> Self {
        Self::new(text.bytes().map(|byte| Value::Number(byte.into())).collect())
    }

    pub(super) fn get(&self, index: usize) -> Option<Value> {
        (index < self.len).then(|| self.buffer.borrow().0[self.start + index].clone())
    }

    pub(super) fn to_vec(&self) -> Vec<Value> {
        self.buffer.borrow().0[self.start..][..self.len].to_vec()
    }

    pub(super) fn bytes(&self) -> Vec<u8> {
        let byte = |value: &Value| if let Value::Number(bits) = value { *bits as u8 } else { 0 };
        self.buffer.borrow().0[self.start..][..self.len].iter().map(byte).collect()
    }

    pub(super) fn text(&self) -> String {
        String::from_utf8_lossy(&self.bytes()).into_owned()
    }

    pub(super) fn slice(&self, start: usize, len: usize) -> Option<Self> {
        let inside = start.checked_add(len).is_some_and(|end| end <= self.len);
        inside.then(|| Self { buffer: self.buffer.clone(), start: self.start + start, len })
    }

    /// The longer list, and how many elements were copied. Only numbers are added in place, since
    /// anything else could hold this very buffer and keep it from being freed.
    pub(super) fn extended(&self, more: Vec<Value>) -> (Self, usize) {
        let at_end = self.start + self.len == self.buffer.borrow().0.len();
        let added = more.len();
        if at_end && more.iter().all(|value| matches!(value, Value::Number(_))) {
            self.buffer.borrow_mut().0.extend(more);
            return (Self { len: self.len + added, ..self.clone() }, added);
        }
        let mut elements = self.to_vec();
        elements.extend(more);
        (Self::new(elements), self.len + added)
    }
}

impl Value {
    pub(super) fn data(tag: u32, parts: Vec<Self>) -> Self {
        Self::Data(tag, Rc::new(Parts(parts)))
    }

    /// Hashes the first `budget` parts, alike in every IR: so all functions hash the same.
    pub(super) fn digest(&self, budget: &mut usize, hasher: &mut impl Hasher) {
        let Some(left) = budget.checked_sub(1) else { return };
        *budget = left;
        match self {
            Self::Number(bits) => bits.hash(hasher),
            Self::List(list) => {
                list.len.hash(hasher);
                (0..left).map_while(|at| list.get(at)).for_each(|it| it.digest(budget, hasher));
            }
            Self::Data(tag, parts) => {
                tag.hash(hasher);
                parts.0.iter().take(left).for_each(|part| part.digest(budget, hasher));
            }
            Self::Closure(..) | Self::Nested(..) => {}
        }
    }
}
