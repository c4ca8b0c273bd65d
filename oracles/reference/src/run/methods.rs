//! Derived methods of the current dialect, as instructions.
//!
//! A nominal type leaves no trace at run time, so the library's `Bool` is a tag, and a tree of
//! parts is made of tuples.

use rocsmith_syntax::Name;
use rocsmith_syntax::resolved::{Associated, NumberType, Owner, Primitive};

use super::code::{Code, Label, Op, Slot};
use super::ground::Ground;
use super::link::{Linker, Site};
use super::number::Num;
use super::pattern::Pattern;
use super::value::Value;
use crate::types::RowKind;
use crate::typing::{Derivation, DerivedMethod, Leaf};

type Leaves = [(Name, Leaf)];

/// `evidence` has the same method of each part, in order.
pub(super) fn code<'p>(
    linker: &mut Linker<'p>,
    derivation: &Derivation,
    evidence: &[Ground],
) -> Option<Code<'p>> {
    let params = match derivation.method {
        DerivedMethod::Never(params) => params,
        DerivedMethod::IsEq | DerivedMethod::ToHash | DerivedMethod::Map(_) => 2,
        _ => 1,
    };
    let mut code = Code::new(params);
    let Some(kind) = derivation.kind else {
        // A nominal type passes its arguments on to its backing's method, or is its backing.
        evidence.iter().for_each(|backing| code.site(Site::Method(*backing)));
        code.emit((1..=params).map(Op::Load));
        if evidence.is_empty() {
            code.emit([Op::Return])
        } else {
            code.call(params, true, None)
        }
        return Some(code.finish());
    };
    let mut writer =
        Writer { linker, code, kind, cases: &derivation.cases, evidence: evidence.iter() };
    match derivation.method {
        DerivedMethod::Never(_) => {}
        DerivedMethod::IsEq => writer.is_eq(),
        DerivedMethod::ToHash => writer.hash_parts()?,
        DerivedMethod::Inspect => writer.inspect(),
        DerivedMethod::Map(place) => writer.map(place),
        DerivedMethod::Blank => {
            writer.tree(None);
            writer.code.emit([Op::Return]);
        }
        DerivedMethod::Split => {
            writer.by_case(|this, index, slots| this.tree(Some((index, slots))))
        }
        DerivedMethod::Join => writer.join(),
    }
    Some(writer.code.finish())
}

struct Writer<'w, 'p> {
    linker: &'w mut Linker<'p>,
    code: Code<'p>,
    kind: RowKind,
    cases: &'w [(Name, Vec<(Name, Leaf)>)],
    evidence: std::slice::Iter<'w, Ground>,
}

/// Folds a range of leaves into pairs of halves.
fn halves<C, T>(
    context: &mut C,
    range: std::ops::Range<usize>,
    leaf: &impl Fn(&mut C, Option<usize>) -> T,
    pair: &impl Fn(&mut C, T, T) -> T,
) -> T {
    if range.len() < 2 {
        return leaf(context, range.min());
    }
    let middle = range.start + range.len() / 2;
    let (left, right) = (
        halves(context, range.start..middle, leaf, pair),
        halves(context, middle..range.end, leaf, pair),
    );
    pair(context, left, right)
}

impl Writer<'_, '_> {
    fn tag(&mut self, name: &str, payloads: usize) {
        self.code.emit([Op::Tag(self.linker.symbols.symbol(name), payloads)]);
    }

    fn tag_pattern(&mut self, name: &str, payloads: Vec<Pattern>) -> Pattern {
        Pattern::Tag(self.linker.symbols.symbol(name), payloads)
    }

    fn text(&mut self, text: &str) {
        self.code.emit([Op::Constant(Value::text(text))]);
    }

    fn call(&mut self, method: Option<Ground>, args: &[Slot]) {
        self.code.site(Site::Method(method.unwrap_or(Ground::UNKNOWN)));
        self.code.emit(args.iter().copied().map(Op::Load));
        self.code.call(args.len(), false, None);
    }

    fn take_apart(&mut self, value: Slot, index: usize, otherwise: Label) -> Vec<Slot> {
        let (tag, leaves) = &self.cases[index];
        let slots: Vec<_> = leaves.iter().map(|_| self.code.slot()).collect();
        let parts = slots.iter().copied().map(Pattern::Bind);
        let pattern = match self.kind {
            RowKind::Union => self.tag_pattern(tag, parts.collect()),
            RowKind::Tuple => Pattern::Tuple(parts.collect()),
            RowKind::Record => Pattern::Record(
                leaves.iter().map(|it| self.linker.symbols.symbol(&it.0)).zip(parts).collect(),
            ),
        };
        self.code.test(value, pattern, otherwise);
        slots
    }

    /// Returns what `body` leaves for the case of the first argument.
    fn by_case(&mut self, mut body: impl FnMut(&mut Self, usize, &[Slot])) {
        for index in 0..self.cases.len() {
            let next = self.code.label();
            let slots = self.take_apart(1, index, next);
            body(self, index, &slots);
            self.code.emit([Op::Return]);
            self.code.place(next);
        }
        self.code.emit([Op::Unreachable]);
    }

    /// The slot with a leaf's value. An optional field that has none jumps instead.
    fn value_of(&mut self, slot: Slot, leaf: Leaf, otherwise: Label) -> Slot {
        if leaf != Leaf::Optional {
            return slot;
        }
        let value = self.code.slot();
        let pattern = self.tag_pattern("Ok", vec![Pattern::Bind(value)]);
        self.code.test(slot, pattern, otherwise);
        value
    }

    /// Runs `present` or `missing`, for one leaf.
    fn if_present(
        &mut self,
        slot: Slot,
        leaf: Leaf,
        present: impl FnOnce(&mut Self, Slot),
        missing: impl FnOnce(&mut Self),
    ) {
        let (otherwise, end) = (self.code.label(), self.code.label());
        let value = self.value_of(slot, leaf, otherwise);
        present(self, value);
        if leaf == Leaf::Optional {
            self.code.emit([Op::Jump(end)]);
            self.code.place(otherwise);
            missing(self);
            self.code.place(end);
        }
    }

    fn is_eq(&mut self) {
        let different = self.code.label();
        self.by_case(|this, index, left| {
            let right = this.take_apart(2, index, different);
            for (&(_, leaf), (&a, b)) in this.cases[index].1.iter().zip(left.iter().zip(right)) {
                let method = this.evidence.next().copied();
                let expect = |this: &mut Self, slot, tag, payloads| {
                    let pattern = this.tag_pattern(tag, payloads);
                    this.code.test(slot, pattern, different);
                };
                let both = |this: &mut Self, a| {
                    let b = this.value_of(b, leaf, different);
                    this.call(method, &[a, b]);
                    let answer = this.code.store();
                    expect(this, answer, "True", Vec::new());
                };
                this.if_present(a, leaf, both, |this| {
                    expect(this, b, "Err", vec![Pattern::Wildcard])
                });
            }
            this.tag("True", 0);
        });
        self.code.place(different);
        self.tag("False", 0);
        self.code.emit([Op::Return]);
    }

    /// A tag adds its position, and an optional field that of `Err` or `Ok`.
    fn hash_parts(&mut self) -> Option<()> {
        let program = &self.linker.typed.program;
        let hasher = Owner::Declared(program.builtin_type("Hasher")?);
        let Associated::Global(write) = program.method(hasher, &"write_u64".into())? else {
            return None;
        };
        let add = |this: &mut Self, position: usize| {
            this.code.site(Site::Global(write, None));
            this.code.emit([
                Op::Load(2),
                Op::Constant(Value::Number(Num::wrapping(NumberType::U64, position as u128))),
            ]);
            this.code.call(2, false, None);
            this.code.emit([Op::Store(2)]);
        };
        self.by_case(|this, index, slots| {
            if this.kind == RowKind::Union {
                add(this, index);
            }
            for (&(_, leaf), &slot) in this.cases[index].1.iter().zip(slots) {
                let method = this.evidence.next().copied();
                let present = |this: &mut Self, value| {
                    if leaf == Leaf::Optional {
                        add(this, 1);
                    }
                    this.call(method, &[value, 2]);
                    this.code.emit([Op::Store(2)]);
                };
                this.if_present(slot, leaf, present, |this| add(this, 0));
            }
            this.code.emit([Op::Load(2)]);
        });
        Some(())
    }

    fn inspect(&mut self) {
        let concat = || [Op::Primitive(Primitive::ListConcat, 2)];
        self.by_case(|this, index, slots| {
            let (tag, leaves) = &this.cases[index];
            let (open, close) = match this.kind {
                RowKind::Record if leaves.is_empty() => ("{", "}"),
                RowKind::Record => ("{ ", " }"),
                _ if leaves.is_empty() => ("", ""),
                _ => ("(", ")"),
            };
            this.text(&format!("{tag}{open}"));
            for (place, ((name, leaf), &slot)) in leaves.iter().zip(slots).enumerate() {
                let (comma, colon) =
                    (if place == 0 { "" } else { ", " }, if name.is_empty() { "" } else { ": " });
                this.text(&format!("{comma}{name}{colon}"));
                this.code.emit(concat());
                let method = this.evidence.next().copied();
                this.if_present(
                    slot,
                    *leaf,
                    |this, value| this.call(method, &[value]),
                    |this| this.text("<missing>"),
                );
                this.code.emit(concat());
            }
            this.text(close);
            this.code.emit(concat());
        });
    }

    fn map(&mut self, mapped: (usize, usize)) {
        self.by_case(|this, index, slots| {
            for (at, &slot) in slots.iter().enumerate() {
                let is_mapped = (index, at) == mapped;
                this.code
                    .emit(is_mapped.then_some(Op::Load(2)).into_iter().chain([Op::Load(slot)]));
                if is_mapped {
                    this.code.call(1, false, None);
                }
            }
            this.tag(&this.cases[index].0, slots.len());
        });
    }

    /// Leaves the tree on the stack, with values in the parts of one case or of none.
    fn tree(&mut self, full: Option<(usize, &[Slot])>) {
        let cases = self.cases;
        if self.kind != RowKind::Union {
            return self.parts(&cases[0].1, full.map(|it| it.1));
        }
        self.paired(cases.len(), |this, index| {
            let slots = full.filter(|it| it.0 == index).map(|it| it.1);
            this.text(&cases[index].0);
            this.tag(if slots.is_some() { "Full" } else { "Empty" }, 0);
            this.parts(&cases[index].1, slots);
            this.code.emit([Op::Tuple(3)]);
        });
    }

    fn parts(&mut self, leaves: &Leaves, slots: Option<&[Slot]>) {
        self.paired(leaves.len(), |this, at| {
            let full = |this: &mut Self, value| {
                this.code.emit([Op::Load(value)]);
                this.tag("Full", 1);
            };
            this.text(&leaves[at].0);
            match slots {
                Some(slots) => {
                    this.if_present(slots[at], leaves[at].1, full, |this| this.tag("Empty", 0))
                }
                None => this.tag("Empty", 0),
            }
            this.code.emit([Op::Tuple(2)]);
        });
    }

    fn paired(&mut self, count: usize, leaf: impl Fn(&mut Self, usize)) {
        let leaf = |this: &mut Self, at| match at {
            Some(at) => leaf(this, at),
            None => this.code.emit([Op::Record(super::value::RecordLabels::EMPTY)]),
        };
        halves(self, 0..count, &leaf, &|this, (), ()| this.code.emit([Op::Tuple(2)]));
    }

    fn join(&mut self) {
        let paired = |count, leaf: &dyn Fn(usize) -> Pattern| {
            halves(&mut (), 0..count, &|(), at| at.map_or(Pattern::Wildcard, leaf), &|(), a, b| {
                Pattern::Tuple(vec![a, b])
            })
        };
        let (cases, full) = (self.cases, self.linker.symbols.symbol("Full"));
        for (index, (tag, leaves)) in cases.iter().enumerate() {
            let (next, slots) =
                (self.code.label(), Vec::from_iter(leaves.iter().map(|_| self.code.slot())));
            let parts = || {
                paired(slots.len(), &|at| {
                    Pattern::Tuple(vec![Pattern::Wildcard, Pattern::Bind(slots[at])])
                })
            };
            let case = |at| match at == index {
                true => {
                    Pattern::Tuple(vec![Pattern::Wildcard, Pattern::Tag(full, Vec::new()), parts()])
                }
                false => Pattern::Wildcard,
            };
            self.code.test(
                1,
                if self.kind == RowKind::Union { paired(cases.len(), &case) } else { parts() },
                next,
            );
            leaves.iter().zip(slots).for_each(|(leaf, slot)| self.contents(slot, leaf.1));
            let build = match self.kind {
                RowKind::Union => Op::Tag(self.linker.symbols.symbol(tag), leaves.len()),
                RowKind::Tuple => Op::Tuple(leaves.len()),
                RowKind::Record => {
                    Op::Record(self.linker.symbols.shape(leaves.iter().map(|it| it.0.as_str())))
                }
            };
            self.code.emit([build, Op::Return]);
            self.code.place(next);
        }
    }

    /// Leaves what a field or a payload holds, given what its part does.
    fn contents(&mut self, part: Slot, leaf: Leaf) {
        let (value, empty, end) = (self.code.slot(), self.code.label(), self.code.label());
        let full = self.tag_pattern("Full", vec![Pattern::Bind(value)]);
        self.code.test(part, full, empty);
        self.code.emit([Op::Load(value)]);
        if leaf == Leaf::Optional {
            self.tag("Ok", 1);
        }
        self.code.emit([Op::Jump(end)]);
        self.code.place(empty);
        match leaf {
            Leaf::Optional => self.code.emit([Op::Constant(self.linker.missing_field())]),
            Leaf::Defaulted(default) => self.code.site(Site::Global(default, None)),
            Leaf::Required | Leaf::Missable => self.code.emit([Op::Unreachable]),
        }
        self.code.place(end);
    }
}
