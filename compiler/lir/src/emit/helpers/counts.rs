//! Helpers that make blocks, count references to them and free them.

use super::{Helper, ONE, Writer, ZERO};
use crate::emit::header;
use crate::ir::{BinaryOp, Local, Operand, Rvalue, Scalar};

impl Writer<'_> {
    pub(super) fn new_cell(&mut self) {
        let [size, shape] = self.params();
        let cell = self.new_block(size, ONE, header::CONTENTS, shape);
        self.code.ret(&[cell]);
    }

    pub(super) fn new_block(
        &mut self,
        size: Operand,
        length: Operand,
        start: i32,
        shape: Operand,
    ) -> Operand {
        let block = self.code.alloc(size);
        self.code.store(block.at(header::COUNT), ONE);
        self.code.store(block.at(header::LENGTH), length);
        self.code.store(block.at(header::START), Operand::i64(start as u64));
        self.code.store(block.at(header::SHAPE), shape);
        block
    }

    pub(super) fn retain(&mut self) {
        let [block] = self.params();
        self.if_counted(block, |this, count| {
            let more = this.add(count, ONE);
            this.code.store(block.at(header::COUNT), more);
        });
    }

    /// Dead blocks wait in a list that is threaded through their own counts. So freeing takes no
    /// stack and no memory, however long a chain is and whatever it is made of.
    pub(super) fn release(&mut self) {
        let [block] = self.params();
        let waiting = self.code.variable(Operand::NULL);
        self.decrement(block, waiting);
        let next = self.code.begin_loop();
        self.if_equal(waiting.into(), Operand::NULL, |this| this.code.ret(&[]));
        let dead = self.code.variable(waiting.into()).into();
        self.code.assign(waiting, Rvalue::Load(Operand::at(dead, header::COUNT)));
        let (first, rows) = (self.first_row(dead), self.word(dead, header::LENGTH));
        let shape = self.word(dead, header::SHAPE);
        self.for_each_reference(first, rows, shape, |this, inner| this.decrement(inner, waiting));
        self.code.free(dead);
        self.code.jump(next);
        self.code.end();
    }

    pub(super) fn count_rows(&mut self, each: Helper) {
        let [first, rows, shape] = self.params();
        self.for_each_reference(first, rows, shape, |this, block| _ = this.helper(each, &[block]));
    }

    fn if_counted(&mut self, block: Operand, then: impl FnOnce(&mut Self, Operand)) {
        self.if_holds(BinaryOp::NotEqual, block, Operand::NULL, |this| {
            let count = this.word(block, header::COUNT);
            this.if_holds(BinaryOp::NotEqual, count, ZERO, |this| then(this, count));
        });
    }

    fn decrement(&mut self, block: Operand, waiting: Local) {
        self.if_counted(block, |this, count| {
            let fewer = this.code.binary(BinaryOp::Sub, count, ONE);
            this.code.store(block.at(header::COUNT), fewer);
            this.if_equal(fewer, ZERO, |this| {
                this.code.store(block.at(header::COUNT), waiting.into());
                this.code.set(waiting, block);
            });
        });
    }

    /// One loop goes through all the references of all the rows.
    fn for_each_reference(
        &mut self,
        first: Operand,
        rows: Operand,
        shape: Operand,
        visit: impl FnOnce(&mut Self, Operand),
    ) {
        let bits = Operand::i64(8 * (header::REFERENCES - header::SHAPE) as u64);
        let each = self.code.binary(BinaryOp::ShiftRight { signed: false }, shape, bits);
        let total = self.multiply(rows, each);
        let left = self.code.variable(total);
        let again = self.code.begin_loop();
        self.if_holds(BinaryOp::NotEqual, left.into(), ZERO, |this| {
            this.code.assign(left, Rvalue::Binary(BinaryOp::Sub, left.into(), ONE));
            let row = this.code.binary(BinaryOp::Div { signed: false }, left.into(), each);
            let column = this.code.binary(BinaryOp::Rem { signed: false }, left.into(), each);
            let stride = this.stride_of(shape);
            let width = Operand::i64(this.module.width().bytes().into());
            let (row, column) = (this.multiply(row, stride), this.multiply(column, width));
            let offset = this.add(row, column);
            let address = this.offset(first, offset);
            let reference = this.code.load(Scalar::Ptr, address.at(0));
            visit(this, reference);
            this.code.jump(again);
        });
        self.code.end();
    }
}
