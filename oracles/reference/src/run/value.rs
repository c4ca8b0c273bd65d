//! Values. A number carries its type and a record its labels; opaque wrappers leave no trace.

use std::cell::Cell;
use std::rc::Rc;

use rocsmith_syntax::Name;
use rocsmith_syntax::resolved::NumberType;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::link::InstanceId;
use super::number::Num;

#[derive(Clone, Default)]
#[repr(u32)]
pub(super) enum Value {
    /// An optional field that was left out, or a slot that holds nothing.
    #[default]
    Missing,
    Bool(bool),
    Number(Num),
    /// A list, or the bytes of a string.
    List(List),
    /// A tuple, or a box of one part.
    Tuple(Parts),
    Record(RecordLabels, Parts),
    Tag(Symbol, Parts),
    /// A bare tag that is used as a function.
    Constructor(Symbol),
    Closure(InstanceId, Parts),
}

const _: () = assert!(size_of::<Value>() <= 24);

/// The name of a tag or a field.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Symbol(u32);

/// The labels of a record, in the order of its parts.
#[derive(Clone, Copy)]
pub(super) struct RecordLabels(u32);

impl RecordLabels {
    pub(super) const EMPTY: Self = Self(0);
}

pub(super) struct Symbols {
    symbols: FxHashMap<Name, Symbol>,
    shapes: Vec<Vec<Symbol>>,
    known_shapes: FxHashMap<Vec<Symbol>, RecordLabels>,
}

impl Symbols {
    pub(super) fn new() -> Self {
        let mut symbols = Self {
            symbols: FxHashMap::default(),
            shapes: vec![Vec::new()],
            known_shapes: FxHashMap::default(),
        };
        for number in NumberType::ALL {
            symbols.symbol(number.name());
        }
        symbols
    }

    /// The tag by which `Prim.kind` names a type.
    pub(super) fn kind(number: NumberType) -> Symbol {
        Symbol(number as u32)
    }

    pub(super) fn symbol(&mut self, name: &str) -> Symbol {
        let next = Symbol(self.symbols.len() as u32);
        *self.symbols.entry(name.into()).or_insert(next)
    }

    pub(super) fn shape<'n>(&mut self, names: impl IntoIterator<Item = &'n str>) -> RecordLabels {
        let labels = names.into_iter().map(|name| self.symbol(name)).collect();
        self.shapes.push(labels);
        RecordLabels(self.shapes.len() as u32 - 1)
    }

    /// For a shape that is asked for again and again.
    pub(super) fn shape_of(&mut self, labels: Vec<Symbol>) -> RecordLabels {
        *self.known_shapes.entry(labels).or_insert_with_key(|labels| {
            self.shapes.push(labels.clone());
            RecordLabels(self.shapes.len() as u32 - 1)
        })
    }

    pub(super) fn labels(&self, shape: RecordLabels) -> &[Symbol] {
        &self.shapes[shape.0 as usize]
    }

    pub(super) fn place(&self, shape: RecordLabels, label: Symbol) -> Option<usize> {
        self.labels(shape).iter().position(|known| *known == label)
    }
}

thread_local! {
    /// The values that this thread's lists and structures hold. `Drop` has no other way to say.
    static HELD: Cell<usize> = const { Cell::new(0) };
}

pub(super) fn held_values() -> usize {
    HELD.get()
}

/// The parts of a structure, or a closure's captures.
#[derive(Clone, Default)]
pub(super) struct Parts(Option<Rc<[Value]>>);

impl Parts {
    pub(super) fn new(values: impl ExactSizeIterator<Item = Value>) -> Self {
        if values.len() == 0 {
            return Self(None);
        }
        HELD.set(HELD.get() + values.len() + 1);
        Self(Some(values.collect()))
    }

    pub(super) fn make_mut(&mut self) -> &mut [Value] {
        if self.unique().is_none() {
            *self = Self::new(self.iter().cloned());
        }
        self.unique().unwrap_or_default()
    }

    fn unique(&mut self) -> Option<&mut [Value]> {
        Rc::get_mut(self.0.as_mut()?)
    }
}

impl std::ops::Deref for Parts {
    type Target = [Value];

    fn deref(&self) -> &[Value] {
        self.0.as_deref().unwrap_or_default()
    }
}

impl Drop for Parts {
    #[inline]
    fn drop(&mut self) {
        if let Some(values) = self.unique() {
            HELD.set(HELD.get() - values.len() - 1);
            release(values);
        }
    }
}

/// Frees what some values own with a loop, since a linked list is deeper than the stack.
fn release(values: &mut [Value]) {
    let mut pending = SmallVec::<[Value; 8]>::new();
    let detach = |values: &mut [Value], pending: &mut SmallVec<_>| {
        let nested = values.iter_mut().filter(|value| value.parts().is_some_and(|p| !p.is_empty()));
        pending.extend(nested.map(std::mem::take));
    };
    detach(values, &mut pending);
    while let Some(mut value) = pending.pop() {
        if let Value::Tuple(parts)
        | Value::Record(_, parts)
        | Value::Tag(_, parts)
        | Value::Closure(_, parts) = &mut value
            && let Some(values) = parts.unique()
        {
            detach(values, &mut pending);
        }
    }
}

/// A window on a buffer, which is changed in place when nothing else holds it.
#[derive(Clone)]
pub(super) struct List {
    buffer: Rc<Buffer>,
    start: u32,
    len: u32,
}

struct Buffer(Vec<Value>);

impl Drop for Buffer {
    fn drop(&mut self) {
        HELD.set(HELD.get() - self.0.len() - 2);
        rocsmith_syntax::limits::with_stack(|| self.0.clear());
    }
}

impl List {
    pub(super) fn new(items: Vec<Value>) -> Self {
        HELD.set(HELD.get() + items.len() + 2);
        Self { start: 0, len: items.len() as u32, buffer: Rc::new(Buffer(items)) }
    }

    pub(super) fn slice(mut self, start: usize, len: usize) -> Option<Self> {
        self.get(start..start.checked_add(len)?)?;
        self.start += start as u32;
        self.len = len as u32;
        Some(self)
    }

    /// Edits a vector that ends in this list's items, which start at the given index.
    /// Each item that has to be copied first is a step.
    pub(super) fn edit(&mut self, steps: &mut u64, edit: impl FnOnce(&mut Vec<Value>, usize)) {
        // A queue would otherwise keep all that ever passed through it.
        if Rc::strong_count(&self.buffer) > 1 || self.start > self.len {
            *steps += u64::from(self.len);
            *self = Self::new(self.to_vec());
        }
        if let Some(Buffer(items)) = Rc::get_mut(&mut self.buffer) {
            let before = items.len();
            items.truncate((self.start + self.len) as usize);
            edit(items, self.start as usize);
            self.len = items.len() as u32 - self.start;
            HELD.set(HELD.get() + items.len() - before);
        }
    }
}

impl std::ops::Deref for List {
    type Target = [Value];

    fn deref(&self) -> &[Value] {
        &self.buffer.0[self.start as usize..][..self.len as usize]
    }
}

impl Value {
    pub(super) fn text(text: &str) -> Self {
        let byte = |byte| Self::Number(Num::wrapping(NumberType::U8, u128::from(byte)));
        Self::List(List::new(text.bytes().map(byte).collect()))
    }

    pub(super) fn u64(number: u64) -> Self {
        Self::Number(Num::wrapping(NumberType::U64, number.into()))
    }

    pub(super) fn number(&self) -> Option<Num> {
        match self {
            Self::Number(number) => Some(*number),
            _ => None,
        }
    }

    pub(super) fn list(&self) -> Option<&List> {
        match self {
            Self::List(list) => Some(list),
            _ => None,
        }
    }

    pub(super) fn parts(&self) -> Option<&Parts> {
        match self {
            Self::Tuple(parts)
            | Self::Record(_, parts)
            | Self::Tag(_, parts)
            | Self::Closure(_, parts) => Some(parts),
            _ => None,
        }
    }

    pub(super) fn bytes(&self) -> Option<impl ExactSizeIterator<Item = u8>> {
        Some(self.list()?.iter().map(|byte| byte.number().map_or(0, |byte| byte.bits() as u8)))
    }

    pub(super) fn to_text(&self) -> Option<String> {
        String::from_utf8(self.bytes()?.collect()).ok()
    }
}
