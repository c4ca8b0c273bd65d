//! Where a value is: a small one in operands, one for each part, and a large one in memory.
//!
//! A value in memory never changes while it is in use. So a field of it is just a place within it,
//! and costs nothing until it is needed.

use smallvec::{SmallVec, smallvec};

use super::Emitter;
use crate::ir::{Address, Operand, PointerWidth};
use crate::layout::{Class, Field, LayoutId, Parts};
use crate::mid::Var;

/// A value of more parts than this is kept in memory.
const MAX_SMALL_PARTS: u32 = 8;

pub(super) fn is_small(parts: Parts) -> bool {
    parts.total() <= MAX_SMALL_PARTS
}

pub(super) type Operands = SmallVec<[Operand; 2]>;

#[derive(Clone, Debug)]
pub(super) enum Value {
    /// In the order of [`Parts::iter`].
    Operands(Operands),
    /// In a stack slot, of this function or of a caller.
    Memory(Place),
}

impl Value {
    pub(super) fn nothing() -> Self {
        Self::Operands(Operands::new())
    }

    pub(super) fn scalar(operand: Operand) -> Self {
        Self::Operands(smallvec![operand])
    }
}

/// Memory for a value: where each class of its parts starts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    base: Operand,
    offsets: [i32; Class::COUNT],
    width: PointerWidth,
}

impl Place {
    pub(super) fn part(self, class: Class, index: u32) -> Address {
        self.base.at(self.offsets[class as usize] + (index * class.size(self.width)) as i32)
    }

    /// The place of a field, given the parts before it.
    pub(super) fn inside(self, start: Parts) -> Self {
        Self { offsets: Class::ALL.map(|class| self.part(class, start[class]).offset), ..self }
    }
}

/// The stack slots of a function. Those of a block that has ended are used again.
#[derive(Default)]
pub(super) struct Slots {
    in_use: Vec<(u32, Operand)>,
    spare: Vec<(u32, Operand)>,
}

impl Slots {
    pub(super) fn mark(&self) -> usize {
        self.in_use.len()
    }

    pub(super) fn free_since(&mut self, mark: usize) {
        self.spare.extend(self.in_use.drain(mark..));
    }
}

impl Emitter<'_> {
    pub(super) fn size(&self, parts: Parts) -> u32 {
        parts.in_memory(self.out.module.width()).size
    }

    /// A whole value that starts at this address.
    pub(super) fn place(&self, address: Address, parts: Parts) -> Place {
        let width = self.out.module.width();
        let offsets = parts.in_memory(width).offsets.map(|offset| offset + address.offset);
        Place { base: address.base, offsets, width }
    }

    /// A slot that lasts to the end of the current block.
    pub(super) fn slot(&mut self, parts: Parts) -> (Operand, Place) {
        let size = self.size(parts);
        let slot = match self.slots.spare.iter().rposition(|spare| spare.0 == size) {
            Some(position) => self.slots.spare.swap_remove(position).1,
            None => self.out.code.slot(size, 8),
        };
        self.slots.in_use.push((size, slot));
        (slot, self.place(slot.at(0), parts))
    }

    pub(super) fn value(&self, var: Var) -> Value {
        self.values[var.index()].clone()
    }

    pub(super) fn part(&mut self, var: Var, class: Class, index: u32) -> Operand {
        match &self.values[var.index()] {
            Value::Operands(operands) => operands[self.parts_of(var).position(class, index)],
            Value::Memory(place) => self.out.code.load(class.scalar(), place.part(class, index)),
        }
    }

    pub(super) fn operands(&mut self, var: Var) -> Operands {
        match &self.values[var.index()] {
            Value::Operands(operands) => operands.clone(),
            &Value::Memory(place) => self.load_parts(place, self.parts_of(var)),
        }
    }

    /// The value of a variable that has one part.
    pub(super) fn operand(&mut self, var: Var) -> Operand {
        self.operands(var)[0]
    }

    /// The address of a copy of the value in one piece. A field's classes lie apart.
    pub(super) fn address(&mut self, var: Var) -> Operand {
        let parts = self.parts_of(var);
        if let Value::Memory(place) = self.values[var.index()] {
            let whole = self.place(place.base.at(0), parts);
            if parts.classes().all(|(class, _)| place.part(class, 0) == whole.part(class, 0)) {
                return place.base;
            }
        }
        let (slot, place) = self.slot(parts);
        self.store(place, var);
        slot
    }

    /// Whether the place is in the slot of one of these variables.
    pub(super) fn lies_in(&self, place: Place, vars: &[Var]) -> bool {
        vars.iter().any(
            |var| matches!(self.values[var.index()], Value::Memory(it) if it.base == place.base),
        )
    }

    fn load_parts(&mut self, place: Place, parts: Parts) -> Operands {
        let load = |(class, index): (Class, u32)| {
            self.out.code.load(class.scalar(), place.part(class, index))
        };
        parts.iter().map(load).collect()
    }

    /// Reads a value out of memory that may change or be freed.
    pub(super) fn load(&mut self, from: Place, parts: Parts) -> Value {
        if is_small(parts) {
            return Value::Operands(self.load_parts(from, parts));
        }
        let (_, place) = self.slot(parts);
        self.store_value(place, &Value::Memory(from), parts);
        Value::Memory(place)
    }

    pub(super) fn store(&mut self, to: Place, var: Var) {
        self.store_value(to, &self.value(var), self.parts_of(var));
    }

    pub(super) fn store_value(&mut self, to: Place, value: &Value, parts: Parts) {
        match *value {
            Value::Operands(ref operands) => {
                for ((class, index), &operand) in parts.iter().zip(operands) {
                    self.out.code.store(to.part(class, index), operand);
                }
            }
            Value::Memory(from) => self.copy(to, from, parts),
        }
    }

    /// Classes that are adjacent at both ends go in one copy.
    fn copy(&mut self, to: Place, from: Place, parts: Parts) {
        let mut classes = parts.classes().peekable();
        while let Some((first, count)) = classes.next() {
            let (target, source) = (to.part(first, 0), from.part(first, 0));
            let mut bytes = (count * first.size(to.width)) as i32;
            while let Some((class, count)) = classes.next_if(|&(class, _)| {
                to.part(class, 0) == target.plus(bytes) && from.part(class, 0) == source.plus(bytes)
            }) {
                bytes += (count * class.size(to.width)) as i32;
            }
            if bytes as u32 == first.size(to.width) {
                let part = self.out.code.load(first.scalar(), source);
                self.out.code.store(target, part);
            } else {
                self.out.code.copy_memory(target, source, Operand::i64(bytes as u64));
            }
        }
    }

    pub(super) fn field(&mut self, whole: Var, field: Field) -> Value {
        if let Value::Memory(place) = self.values[whole.index()] {
            return Value::Memory(place.inside(field.start));
        }
        let parts = self.parts(field.layout).iter();
        Value::Operands(
            parts
                .map(|(class, index)| self.part(whole, class, field.start[class] + index))
                .collect(),
        )
    }

    /// The parts that the variant has no use for are zero, so its spare references are null.
    pub(super) fn make(&mut self, layout: LayoutId, variant: u32, vars: &[Var]) -> Value {
        let (parts, fields) = (self.parts(layout), self.layouts.fields(layout, variant));
        let tag = self.layouts[layout].tag;
        let tag = tag.map(|class| (class, Operand::constant(class.scalar(), variant.into())));
        if let ([only], None) = (vars, tag)
            && self.parts_of(*only) == parts
        {
            return self.value(*only);
        }
        if is_small(parts) {
            let zero = |(class, _): (Class, u32)| Operand::Constant(class.scalar(), 0);
            let mut operands: Operands = parts.iter().map(zero).collect();
            if let Some((class, tag)) = tag {
                operands[parts.position(class, 0)] = tag;
            }
            for (field, &var) in fields.iter().zip(vars) {
                for ((class, index), operand) in self.parts_of(var).iter().zip(self.operands(var)) {
                    operands[parts.position(class, field.start[class] + index)] = operand;
                }
            }
            return Value::Operands(operands);
        }
        let (slot, place) = self.slot(parts);
        if let Some((class, tag)) = tag {
            let size = self.size(parts);
            let zeros = self.out.module.data(vec![0; size.next_power_of_two() as usize]);
            self.out.code.copy_memory(slot.at(0), zeros.at(0), Operand::i64(size.into()));
            self.out.code.store(place.part(class, 0), tag);
        }
        self.store_fields(place, fields, vars);
        Value::Memory(place)
    }

    pub(super) fn store_fields(&mut self, place: Place, fields: &[Field], vars: &[Var]) {
        for (field, &var) in fields.iter().zip(vars) {
            self.store(place.inside(field.start), var);
        }
    }
}
