//! Helpers for lists and strings, and with them the `in_place` pass: a list that has just one
//! reference is updated where it is, and doubles its room when it runs out.

use rocsmith_faults::Fault;

use super::{Helper, ONE, Writer, ZERO};
use crate::Pass;
use crate::emit::header;
use crate::ir::{BinaryOp, Operand, Rvalue, Scalar};

/// To reserve is only a hint, and must not make a program run out of memory.
const MAX_RESERVED: u64 = 1 << 12;

const AT_MOST: BinaryOp = BinaryOp::LessOrEqual { signed: false };

impl Writer<'_> {
    pub(super) fn new_list(&mut self) {
        let [length, capacity, shape] = self.params();
        let stride = self.stride_of(shape);
        let bytes = self.multiply(capacity, stride);
        let size = self.add(bytes, Operand::i64(header::ELEMENTS as u64));
        let list = self.new_block(size, length, header::ELEMENTS, shape);
        self.code.store(list.at(header::SIZE), size);
        self.code.ret(&[list]);
    }

    pub(super) fn copy(&mut self) {
        let [list, from, length, capacity, shape] = self.params();
        let copy = self.helper(Helper::NewList, &[length, capacity, shape])[0];
        let stride = self.stride_of(shape);
        let source = self.row(list, from, stride);
        let target = self.code.pointer(copy.at(header::ELEMENTS));
        self.copy_rows(target, source, length, stride, shape);
        self.helper(Helper::Release, &[list]);
        self.code.ret(&[copy]);
    }

    pub(super) fn unique(&mut self) {
        let [list, extra, shape] = self.params();
        let length = self.word(list, header::LENGTH);
        let needed = self.add(length, extra);
        let capacity = self.code.variable(needed);
        let options = self.module.options;
        let trusts =
            options.faults.has(Fault::SharedOnThirdTurn) && options.passes.has(Pass::InPlace);
        if trusts {
            self.if_equal(extra, ZERO, |this| this.trust_third_overwrite(list));
        }
        self.if_unique(list, |this| {
            let (stride, start) = (this.stride_of(shape), this.word(list, header::START));
            let bytes = this.multiply(needed, stride);
            let (end, mut size) = (this.add(start, bytes), this.word(list, header::SIZE));
            if trusts {
                size = this.code.binary(BinaryOp::And, size, Operand::i64(u32::MAX.into()));
            }
            this.if_holds(AT_MOST, end, size, |this| this.code.ret(&[list]));
            this.code.assign(capacity, Rvalue::Binary(BinaryOp::Add, needed, length));
        });
        let copy = self.helper(Helper::Copy, &[list, ZERO, length, capacity.into(), shape]);
        self.code.ret(&copy);
    }

    /// For a planted fault. The overwrites of a list are counted in the high half of its size.
    fn trust_third_overwrite(&mut self, list: Operand) {
        let count = self.word(list, header::COUNT);
        self.if_holds(BinaryOp::NotEqual, count, ZERO, |this| {
            let (place, number) =
                (list.at(header::SIZE + 4), |n| Operand::constant(Scalar::I32, n));
            let before = this.code.load(Scalar::I32, place);
            this.if_equal(count, ONE, |this| {
                let after = this.code.binary(BinaryOp::Add, before, number(1));
                this.code.store(place, after);
            });
            this.if_equal(before, number(2), |this| this.code.ret(&[list]));
        });
    }

    pub(super) fn reserve(&mut self) {
        let [list, extra, shape] = self.params();
        let (most, hint) = (Operand::i64(MAX_RESERVED), self.code.param(1));
        self.if_holds(AT_MOST, most, extra, |this| this.code.set(hint, most));
        let reserved = self.helper(Helper::Unique, &[list, extra, shape]);
        self.code.ret(&reserved);
    }

    pub(super) fn push(&mut self) {
        let [list, shape] = self.params();
        let stride = self.stride_of(shape);
        let (list, address) = self.extend(list, ONE, stride, shape);
        self.code.ret(&[list, address]);
    }

    pub(super) fn concat(&mut self) {
        let [front, back] = self.params();
        let length = self.word(back, header::LENGTH);
        self.if_equal(length, ZERO, |this| this.code.ret(&[front]));
        // An empty list may not know the shape of its elements, so it has to be that of `back`.
        let shape = self.word(back, header::SHAPE);
        let stride = self.stride_of(shape);
        let (list, target) = self.extend(front, length, stride, shape);
        let source = self.first_row(back);
        self.copy_rows(target, source, length, stride, shape);
        self.code.ret(&[list]);
    }

    pub(super) fn sublist(&mut self) {
        let [list, from, length] = self.params();
        let (shape, whole) = (self.word(list, header::SHAPE), self.word(list, header::LENGTH));
        self.if_equal(length, whole, |this| this.code.ret(&[list]));
        self.if_unique(list, |this| {
            let stride = this.stride_of(shape);
            if this.module.has_nested_references {
                let (first, end) = (this.first_row(list), this.add(from, length));
                this.helper(Helper::ReleaseRows, &[first, from, shape]);
                let beyond = this.row(list, end, stride);
                let dropped = this.code.binary(BinaryOp::Sub, whole, end);
                this.helper(Helper::ReleaseRows, &[beyond, dropped, shape]);
            }
            let (start, skipped) = (this.word(list, header::START), this.multiply(from, stride));
            let start = this.add(start, skipped);
            this.code.store(list.at(header::START), start);
            this.code.store(list.at(header::LENGTH), length);
            this.code.ret(&[list]);
        });
        let copy = self.helper(Helper::Copy, &[list, from, length, length, shape]);
        self.code.ret(&copy);
    }

    pub(super) fn str_equal(&mut self) {
        let strings: [Operand; 2] = self.params();
        let [length, other] = strings.map(|string| self.word(string, header::LENGTH));
        let differ = |this: &mut Self| this.code.ret(&[Operand::bool(false)]);
        self.if_holds(BinaryOp::NotEqual, length, other, differ);
        let texts = strings.map(|string| self.first_row(string));
        let index = self.code.variable(ZERO);
        let again = self.code.begin_loop();
        if self.module.options.faults.has(Fault::SmallStringEquality) {
            self.if_equal(length, Operand::i64(24), |this| {
                let same = |this: &mut Self| this.code.ret(&[Operand::bool(true)]);
                this.if_equal(index.into(), Operand::i64(23), same);
            });
        }
        self.if_equal(index.into(), length, |this| this.code.ret(&[Operand::bool(true)]));
        let [left, right] = texts.map(|text| {
            let address = self.offset(text, index.into());
            self.code.load(Scalar::I8, address.at(0))
        });
        self.if_holds(BinaryOp::NotEqual, left, right, differ);
        self.code.assign(index, Rvalue::Binary(BinaryOp::Add, index.into(), ONE));
        self.code.jump(again);
        self.code.end();
    }

    /// Runs `then` if the list may be updated in place.
    fn if_unique(&mut self, list: Operand, then: impl FnOnce(&mut Self)) {
        let options = self.module.options;
        if options.passes.has(Pass::InPlace) {
            let mut count = self.word(list, header::COUNT);
            if options.faults.has(Fault::UpdateShared) {
                let next = self.add(count, ONE);
                count = self.code.binary(BinaryOp::ShiftRight { signed: false }, next, ONE);
            }
            self.if_equal(count, ONE, then);
        }
    }

    /// Lengthens a list, and gives it with the address of its first new element.
    fn extend(
        &mut self,
        list: Operand,
        extra: Operand,
        stride: Operand,
        shape: Operand,
    ) -> (Operand, Operand) {
        let list = self.helper(Helper::Unique, &[list, extra, shape])[0];
        let length = self.word(list, header::LENGTH);
        let longer = self.add(length, extra);
        self.code.store(list.at(header::LENGTH), longer);
        (list, self.row(list, length, stride))
    }

    fn copy_rows(
        &mut self,
        target: Operand,
        source: Operand,
        rows: Operand,
        stride: Operand,
        shape: Operand,
    ) {
        let bytes = self.multiply(rows, stride);
        self.code.copy_memory(target.at(0), source.at(0), bytes);
        if self.module.has_nested_references {
            self.helper(Helper::RetainRows, &[target, rows, shape]);
        }
    }
}
