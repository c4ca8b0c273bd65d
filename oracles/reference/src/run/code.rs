//! The instructions of a stack machine. Code is made once for each function, whatever its types.
//!
//! A slot is emptied at its last use, so that a list which nothing else holds is changed in place.

use std::cell::Cell;

use rocsmith_syntax::resolved::{NodeId, Primitive};
use smallvec::SmallVec;

use super::link::Site;
use super::pattern::Pattern;
use super::value::{RecordLabels, Symbol, Value};

/// A place in a frame. The first holds the closure, and the arguments follow.
pub(super) type Slot = usize;

pub(super) enum Op {
    Constant(Value),
    /// A value that depends on the types, by its index in [`Code::sites`].
    Site(usize),
    Load(Slot),
    /// A `Load` that is the slot's last use.
    Take(Slot),
    Store(Slot),
    Pop,
    Capture(usize),
    /// Gives this many captures to the closure below them.
    Close(usize),
    /// Gives a closure's captures to the closure below it.
    Adopt,
    Call(Call),
    Primitive(Primitive, usize),
    List(usize),
    Tuple(usize),
    Record(RecordLabels),
    Tag(Symbol, usize),
    Field(Symbol),
    Element(usize),
    /// Moves a field out of a record, and leaves it above the record.
    Detach(Symbol),
    /// Moves the value above a record into it.
    Attach(Symbol),
    IsMissing,
    /// A record of the other fields.
    Without(Vec<Symbol>),
    /// Leaves the height of the stack, and cuts the stack back to such a height.
    Height,
    Unwind,
    Jump(Label),
    /// A jump back, to the start of a loop.
    Repeat(Label),
    Unless(Box<Branch>),
    Match(Slot, Box<Pattern>, Box<Branch>),
    Return,
    Crash,
    Unreachable,
}

pub(super) struct Call {
    pub args: usize,
    /// A `Return` follows, for callees that need no frame.
    pub tail: bool,
    /// The call expression, if the user wrote it.
    pub node: Option<NodeId>,
    /// The lambda that it was last seen to enter.
    pub last: Cell<Option<NodeId>>,
}

pub(super) struct Branch {
    pub otherwise: Label,
    /// The slots to empty when the test fails, and when it holds.
    pub dead: [SmallVec<[Slot; 2]>; 2],
}

/// An index into [`Code::labels`]. Only `Repeat` goes back.
#[derive(Clone, Copy)]
pub(super) struct Label(pub usize);

#[derive(Default)]
pub(super) struct Code<'p> {
    pub ops: Vec<Op>,
    pub labels: Vec<usize>,
    pub sites: Vec<Site<'p>>,
    pub params: usize,
    pub slots: usize,
    pub unused_params: Vec<Slot>,
    /// The lambda, if the user wrote it.
    pub lambda: Option<NodeId>,
    /// The user's expressions, each with its first instruction.
    pub starts: Vec<(NodeId, usize)>,
    pub visited: Vec<Cell<bool>>,
}

impl<'p> Code<'p> {
    pub(super) fn new(params: usize) -> Self {
        Self { params, slots: params + 1, ..Self::default() }
    }

    pub(super) fn emit(&mut self, ops: impl IntoIterator<Item = Op>) {
        self.ops.extend(ops);
    }

    pub(super) fn site(&mut self, site: Site<'p>) {
        self.ops.push(Op::Site(self.sites.len()));
        self.sites.push(site);
    }

    pub(super) fn call(&mut self, args: usize, tail: bool, node: Option<NodeId>) {
        self.ops.push(Op::Call(Call { args, tail, node, last: Cell::new(None) }));
        self.ops.extend(tail.then_some(Op::Return));
    }

    pub(super) fn slot(&mut self) -> Slot {
        self.slots += 1;
        self.slots - 1
    }

    /// Moves the top of the stack to a new slot.
    pub(super) fn store(&mut self) -> Slot {
        let slot = self.slot();
        self.ops.push(Op::Store(slot));
        slot
    }

    pub(super) fn label(&mut self) -> Label {
        self.labels.push(0);
        Label(self.labels.len() - 1)
    }

    pub(super) fn place(&mut self, label: Label) {
        self.labels[label.0] = self.ops.len();
    }

    pub(super) fn unless(&mut self, otherwise: Label) {
        self.ops.push(Op::Unless(Box::new(Branch { otherwise, dead: Default::default() })));
    }

    pub(super) fn test(&mut self, subject: Slot, pattern: Pattern, otherwise: Label) {
        let branch = Branch { otherwise, dead: Default::default() };
        self.ops.push(Op::Match(subject, Box::new(pattern), Box::new(branch)));
    }

    /// Finds each slot's last uses. With loops, passes are repeated until the same is live at each label.
    pub(super) fn finish(mut self) -> Self {
        self.ops.push(Op::Unreachable);
        let mut at_label = vec![Slots::default(); self.labels.len()];
        let mut is_settled = !self.ops.iter().any(|op| matches!(op, Op::Repeat(_)));
        while !is_settled {
            let before = at_label.clone();
            self.find_live(&mut at_label, false);
            is_settled = before == at_label;
        }
        let live = self.find_live(&mut at_label, true);
        self.unused_params = (1..=self.params).filter(|slot| !live.contains(*slot)).collect();
        self.visited = vec![Cell::new(false); self.ops.len()];
        self
    }

    /// One pass from the end, which gives what is live at the start. The last changes the instructions.
    fn find_live(&mut self, at_label: &mut [Slots], is_last: bool) -> Slots {
        let mut labels: Vec<usize> = (0..self.labels.len()).collect();
        labels.sort_by_key(|label| self.labels[*label]);
        let mut live = Slots::default();
        for (index, op) in self.ops.iter_mut().enumerate().rev() {
            match op {
                Op::Load(slot) if live.insert(*slot) && is_last => *op = Op::Take(*slot),
                Op::Store(slot) if !live.remove(*slot) && is_last => *op = Op::Pop,
                Op::Capture(_) => _ = live.insert(0),
                Op::Return | Op::Crash | Op::Unreachable => live = Slots::default(),
                Op::Jump(label) | Op::Repeat(label) => live = at_label[label.0].clone(),
                Op::Unless(branch) => {
                    live = branch.join([&at_label[branch.otherwise.0], &live], None, &[]);
                }
                Op::Match(subject, pattern, branch) => {
                    let mut bound = Vec::new();
                    pattern.each_slot(&mut |slot| bound.push(slot));
                    live =
                        branch.join([&at_label[branch.otherwise.0], &live], Some(*subject), &bound);
                }
                _ => {}
            }
            while let Some(label) = labels.pop_if(|label| self.labels[*label] == index) {
                at_label[label] = live.clone();
            }
        }
        live
    }
}

impl Branch {
    /// Notes what dies on each way out, and gives what is live before the test.
    fn join(&mut self, ways: [&Slots; 2], subject: Option<Slot>, bound: &[Slot]) -> Slots {
        let mut held = ways[0].clone();
        for slot in ways[1].0.iter().chain(&subject).chain(bound) {
            held.insert(*slot);
        }
        self.dead =
            ways.map(|way| held.0.iter().copied().filter(|slot| !way.contains(*slot)).collect());
        held.0.retain(|slot| !bound.contains(slot));
        held
    }
}

/// A sorted set.
#[derive(Clone, Default, PartialEq)]
struct Slots(SmallVec<[Slot; 8]>);

impl Slots {
    fn contains(&self, slot: Slot) -> bool {
        self.0.binary_search(&slot).is_ok()
    }

    fn insert(&mut self, slot: Slot) -> bool {
        self.0.binary_search(&slot).map_err(|place| self.0.insert(place, slot)).is_err()
    }

    fn remove(&mut self, slot: Slot) -> bool {
        self.0.binary_search(&slot).map(|place| self.0.remove(place)).is_ok()
    }
}
