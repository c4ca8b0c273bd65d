//! Derived implementations for rows and opaque types, as instructions for one ground type.
//!
//! The solver derives by writing Roc; nothing of that is shared. Opaque wrappers leave no trace at
//! run time, so an encoder, an inspector or a decoder is simply the closure that it wraps.

use rocsmith_syntax::resolved::{GlobalId, Number, NumberClass, NumberType, Primitive, Program};
use rocsmith_syntax::{Diagnostic, Name};

use super::code::{Code, Label, Op, Slot};
use super::ground::{Form, Ground};
use super::link::{Linker, Site};
use super::number::Num;
use super::pattern::Pattern;
use super::value::{Symbols, Value};
use crate::types::{Constructor, RowKind};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Derived {
    pub role: Role,
    pub subject: Ground,
    /// The hasher or the formatter.
    pub format: Ground,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    IsEq,
    Hash,
    Render,
    /// `to_encoder` or `to_inspector`.
    Describe(Medium),
    /// The encoder or the inspector, which has captured the value.
    Write(Medium),
    Decoder,
    /// From a decoder's state and a key to the decoder of that part.
    Step,
    /// The decoder of one part, which has captured the state.
    Part(usize),
    Finish,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Medium {
    Encoder,
    Inspector,
}

/// The library's members that derived code calls.
pub(super) struct LibraryMembers {
    is_eq: GlobalId,
    hash: GlobalId,
    render: GlobalId,
    decoder: GlobalId,
    /// By medium.
    describe: [GlobalId; 2],
    /// By medium, and then by kind of row.
    write: [[GlobalId; 3]; 2],
    /// For records and tuples.
    decode: [GlobalId; 2],
    add_u8: GlobalId,
    add_u16: GlobalId,
}

impl LibraryMembers {
    pub(super) fn find(library: &Program) -> Result<Self, Diagnostic> {
        let find = |module, name| {
            let missing = || {
                Diagnostic::new(
                    "missing-implementation",
                    format!("The library has no {module}.{name}"),
                )
            };
            library.library_global(module, name).ok_or_else(missing)
        };
        let rows = |module| {
            Ok::<_, Diagnostic>([
                find(module, "record")?,
                find(module, "tuple")?,
                find(module, "tag")?,
            ])
        };
        Ok(Self {
            is_eq: find("Bool", "is_eq")?,
            hash: find("Hash", "hash")?,
            render: find("Inspect", "render")?,
            decoder: find("Decode", "decoder")?,
            describe: [find("Encode", "to_encoder")?, find("Inspect", "to_inspector")?],
            write: [rows("Encode")?, rows("Inspect")?],
            decode: [find("Decode", "record")?, find("Decode", "tuple")?],
            add_u8: find("Hash", "add_u8")?,
            add_u16: find("Hash", "add_u16")?,
        })
    }

    pub(super) fn role(&self, member: GlobalId) -> Option<Role> {
        let roles = [
            (self.is_eq, Role::IsEq),
            (self.hash, Role::Hash),
            (self.render, Role::Render),
            (self.decoder, Role::Decoder),
            (self.describe[0], Role::Describe(Medium::Encoder)),
            (self.describe[1], Role::Describe(Medium::Inspector)),
        ];
        roles.into_iter().find(|(known, _)| *known == member).map(|(_, role)| role)
    }
}

/// One tag of a union, or the whole of a record or a tuple.
struct Case {
    tag: Name,
    /// With their labels, which are empty for payloads.
    parts: Vec<(Name, Ground)>,
}

fn cases(linker: &mut Linker, subject: Ground) -> Option<(RowKind, Vec<Case>)> {
    // An opaque type that derives `Inspect` shows as a tag of its name.
    if let Form::Apply(Constructor::Opaque(decl), args) = linker.types.form(subject).clone() {
        let tag = format!("@{}", linker.typed.program.type_decl(decl).name).into();
        let parts = vec![(Name::default(), linker.payload(decl, &args)?)];
        return Some((RowKind::Union, vec![Case { tag, parts }]));
    }
    // A number's argument has no values.
    if let Form::Apply(Constructor::Builtin(_), _) = linker.types.form(subject) {
        return Some((RowKind::Union, Vec::new()));
    }
    let (kind, entries) = linker.types.entries(subject)?;
    let cases: Vec<_> = if kind == RowKind::Union {
        let payloads = |types: &[Ground]| types.iter().map(|ty| (Name::default(), *ty)).collect();
        entries
            .iter()
            .map(|(tag, types)| Case { tag: tag.name(), parts: payloads(types) })
            .collect()
    } else {
        let parts = entries.iter().map(|(label, types)| (label.name(), types[0])).collect();
        vec![Case { tag: Name::default(), parts }]
    };
    Some((kind, cases))
}

pub(super) fn code<'p>(linker: &mut Linker<'p>, derived: Derived) -> Option<Code<'p>> {
    let (kind, cases) = cases(linker, derived.subject)?;
    let params = match derived.role {
        Role::Render | Role::Describe(_) | Role::Write(Medium::Inspector) => 1,
        Role::Finish if kind == RowKind::Tuple => 1,
        _ => 2,
    };
    let is_opaque =
        matches!(linker.types.form(derived.subject), Form::Apply(Constructor::Opaque(_), _));
    let (members, symbols) = (linker.members, &mut linker.symbols);
    let mut writer = Writer { members, symbols, code: Code::new(params), derived, kind };
    match derived.role {
        Role::IsEq if is_opaque => writer.pass_on(members.is_eq, cases.first()?),
        Role::Hash if is_opaque => writer.pass_on(members.hash, cases.first()?),
        Role::Describe(medium @ Medium::Encoder) if is_opaque => {
            writer.pass_on(members.describe[medium as usize], cases.first()?);
        }
        Role::IsEq => writer.is_eq(&cases),
        Role::Hash => writer.hash(&cases),
        Role::Render => writer.render(&cases),
        Role::Describe(medium) => {
            writer.sibling(Role::Write(medium));
            writer.code.emit([Op::Load(1), Op::Close(1), Op::Return]);
        }
        Role::Write(medium) => writer.write(&cases, medium),
        Role::Decoder => writer.decoder(cases.first()),
        Role::Step => writer.step(cases.first()?),
        Role::Part(index) => writer.part(cases.first()?.parts.get(index)?),
        Role::Finish => writer.finish(cases.first()?),
    }
    Some(writer.code.finish())
}

struct Writer<'l, 'p> {
    members: &'p LibraryMembers,
    symbols: &'l mut Symbols,
    code: Code<'p>,
    derived: Derived,
    kind: RowKind,
}

impl Writer<'_, '_> {
    fn member(&mut self, member: GlobalId, subject: Ground) {
        self.code.site(Site::Member { member, subject, format: self.derived.format });
    }

    fn sibling(&mut self, role: Role) {
        self.code.site(Site::Derived(Derived { role, ..self.derived }));
    }

    fn call(&mut self, member: GlobalId, subject: Ground, args: &[Slot]) {
        self.member(member, subject);
        self.code.emit(args.iter().map(|arg| Op::Load(*arg)));
        self.code.call(args.len(), false, None);
    }

    fn text(&mut self, text: &str) {
        self.code.emit([Op::Constant(Value::text(text))]);
    }

    fn tag(&mut self, name: &str, payloads: usize) {
        self.code.emit([Op::Tag(self.symbols.symbol(name), payloads)]);
    }

    fn record<'n>(&mut self, labels: impl IntoIterator<Item = &'n str>) {
        self.code.emit([Op::Record(self.symbols.shape(labels))]);
    }

    /// Puts the parts of a value in slots, if it is of this case.
    fn take_apart(&mut self, value: Slot, case: &Case, otherwise: Label) -> Vec<Slot> {
        if case.tag.starts_with('@') {
            return vec![value];
        }
        let slots: Vec<_> = case.parts.iter().map(|_| self.code.slot()).collect();
        let bindings = slots.iter().map(|slot| Pattern::Bind(*slot));
        let pattern = match self.kind {
            RowKind::Union => Pattern::Tag(self.symbols.symbol(&case.tag), bindings.collect()),
            RowKind::Tuple => Pattern::Tuple(bindings.collect()),
            RowKind::Record => {
                let labels = case.parts.iter().map(|(label, _)| self.symbols.symbol(label));
                Pattern::Record(labels.zip(bindings).collect())
            }
        };
        self.code.test(value, pattern, otherwise);
        slots
    }

    /// Returns what `body` leaves for the case that the value is of.
    fn by_case(
        &mut self,
        value: Slot,
        cases: &[Case],
        mut body: impl FnMut(&mut Self, usize, &[Slot]),
    ) {
        for (index, case) in cases.iter().enumerate() {
            let next = self.code.label();
            let slots = self.take_apart(value, case, next);
            body(self, index, &slots);
            self.code.emit([Op::Return]);
            self.code.place(next);
        }
        self.code.emit([Op::Unreachable]);
    }

    /// An opaque type's member calls its payload's.
    fn pass_on(&mut self, member: GlobalId, wrapper: &Case) {
        self.member(member, wrapper.parts[0].1);
        self.code.emit((1..=self.code.params).map(Op::Load));
        self.code.call(self.code.params, true, None);
    }

    fn is_eq(&mut self, cases: &[Case]) {
        let different = self.code.label();
        self.by_case(1, cases, |this, index, left| {
            let right = this.take_apart(2, &cases[index], different);
            for ((_, ty), (a, b)) in cases[index].parts.iter().zip(left.iter().zip(right)) {
                this.call(this.members.is_eq, *ty, &[*a, b]);
                this.code.unless(different);
            }
            this.code.emit([Op::Constant(Value::Bool(true))]);
        });
        self.code.place(different);
        self.code.emit([Op::Constant(Value::Bool(false)), Op::Return]);
    }

    fn hash(&mut self, cases: &[Case]) {
        let (add, width) = match cases.len() {
            ..=256 => (self.members.add_u8, NumberType::U8),
            _ => (self.members.add_u16, NumberType::U16),
        };
        self.by_case(2, cases, |this, index, slots| {
            if cases.len() > 1 {
                this.member(add, Ground::UNKNOWN);
                this.code.emit([
                    Op::Load(1),
                    Op::Constant(Value::Number(Num::wrapping(width, index as u128))),
                ]);
                this.code.call(2, false, None);
                this.code.emit([Op::Store(1)]);
            }
            for ((_, ty), slot) in cases[index].parts.iter().zip(slots) {
                this.call(this.members.hash, *ty, &[1, *slot]);
                this.code.emit([Op::Store(1)]);
            }
            this.code.emit([Op::Load(1)]);
        });
    }

    fn render(&mut self, cases: &[Case]) {
        let concat = || [Op::Primitive(Primitive::ListConcat, 2)];
        self.by_case(1, cases, |this, index, slots| {
            let Case { tag, parts } = &cases[index];
            let (open, close) = match this.kind {
                RowKind::Record => ("{", "}"),
                RowKind::Union if parts.is_empty() => ("", ""),
                RowKind::Union | RowKind::Tuple => ("(", ")"),
            };
            this.text(&format!("{open}{tag}"));
            for (place, ((label, ty), slot)) in parts.iter().zip(slots).enumerate() {
                let comma = if place == 0 { "" } else { ", " };
                this.text(&match this.kind {
                    RowKind::Record => format!("{comma}{label}: "),
                    RowKind::Tuple => comma.into(),
                    RowKind::Union => " ".into(),
                });
                this.code.emit(concat());
                this.call(this.members.render, *ty, &[*slot]);
                this.code.emit(concat());
            }
            this.text(close);
            this.code.emit(concat());
        });
    }

    /// Hands the parts' encoders to the format, and runs the encoder that it gives.
    fn write(&mut self, cases: &[Case], medium: Medium) {
        self.code.emit([Op::Capture(0)]);
        let value = self.code.store();
        self.by_case(value, cases, |this, index, slots| {
            let Case { tag, parts } = &cases[index];
            let is_tag = this.kind == RowKind::Union;
            this.member(this.members.write[medium as usize][this.kind as usize], Ground::UNKNOWN);
            if is_tag {
                this.text(tag);
            }
            for ((label, ty), slot) in parts.iter().zip(slots) {
                this.call(this.members.describe[medium as usize], *ty, &[*slot]);
                if this.kind == RowKind::Record {
                    this.text(label);
                    this.record(["value", "key"]);
                }
            }
            this.code.emit([Op::List(parts.len())]);
            this.code.call(1 + usize::from(is_tag), false, None);
            this.run_on_params();
        });
    }

    /// Calls the closure on the stack with this function's own arguments.
    fn run_on_params(&mut self) {
        self.code.emit((1..=self.code.params).map(Op::Load));
        self.code.call(self.code.params, false, None);
    }

    /// The state is a record of the parts, each missing until it is decoded.
    fn decoder(&mut self, case: Option<&Case>) {
        if let Some(Case { parts, .. }) = case {
            self.member(
                self.members.decode[usize::from(self.kind == RowKind::Tuple)],
                Ground::UNKNOWN,
            );
            self.code.emit(parts.iter().map(|_| Op::Constant(Value::Missing)));
            self.record(parts.iter().map(|(label, _)| label.as_str()));
            self.sibling(Role::Step);
            self.sibling(Role::Finish);
            self.code.call(3, false, None);
            self.run_on_params();
        } else {
            self.too_short();
            self.code.emit([Op::Load(1)]);
            self.record(["result", "rest"]);
        }
        self.code.emit([Op::Return]);
    }

    fn too_short(&mut self) {
        self.tag("TooShort", 0);
        self.tag("Err", 1);
    }

    fn step(&mut self, case: &Case) {
        let is_record = self.kind == RowKind::Record;
        for (index, (label, _)) in case.parts.iter().enumerate() {
            let position = Pattern::Number(Number::integer(index as i128, NumberClass::Any));
            let next = self.code.label();
            self.code.test(
                2,
                if is_record { Pattern::Str(label.as_str().into()) } else { position },
                next,
            );
            self.sibling(Role::Part(index));
            self.code.emit([Op::Load(1), Op::Close(1)]);
            self.tag(if is_record { "Keep" } else { "Next" }, 1);
            self.code.emit([Op::Return]);
            self.code.place(next);
        }
        self.tag(if is_record { "Skip" } else { "TooLong" }, 0);
        self.code.emit([Op::Return]);
    }

    /// Stores what a decoder gave, and puts its value in `value` if it is `Ok`.
    fn decoded(&mut self, value: Slot, otherwise: Label) -> Slot {
        let outcome = self.code.store();
        let ok = Pattern::Tag(self.symbols.symbol("Ok"), vec![Pattern::Bind(value)]);
        self.code.test(
            outcome,
            Pattern::Record(vec![(self.symbols.symbol("result"), ok)]),
            otherwise,
        );
        outcome
    }

    fn part(&mut self, (label, ty): &(Name, Ground)) {
        let (value, failed) = (self.code.slot(), self.code.label());
        self.member(self.members.decoder, *ty);
        self.run_on_params();
        let outcome = self.decoded(value, failed);
        self.code.emit([
            Op::Load(outcome),
            Op::Capture(0),
            Op::Load(value),
            Op::Attach(self.symbols.symbol(label)),
        ]);
        self.tag("Ok", 1);
        self.code.emit([Op::Attach(self.symbols.symbol("result")), Op::Return]);
        self.code.place(failed);
        self.code.emit([Op::Load(outcome), Op::Return]);
    }

    /// A record's missing field gets one more chance, as a decoding of no bytes.
    fn finish(&mut self, case: &Case) {
        let failed = self.code.label();
        let mut slots = Vec::new();
        for (label, ty) in &case.parts {
            self.code.emit([Op::Load(1), Op::Field(self.symbols.symbol(label))]);
            let (slot, present) = (self.code.store(), self.code.label());
            self.code.emit([Op::Load(slot), Op::IsMissing]);
            self.code.unless(present);
            if self.kind == RowKind::Record {
                self.member(self.members.decoder, *ty);
                self.code.emit([Op::List(0), Op::Load(2)]);
                self.code.call(2, false, None);
                self.decoded(slot, failed);
            } else {
                self.code.emit([Op::Jump(failed)]);
            }
            self.code.place(present);
            slots.push(slot);
        }
        self.code.emit(slots.iter().map(|slot| Op::Load(*slot)));
        if self.kind == RowKind::Record {
            self.record(case.parts.iter().map(|(label, _)| label.as_str()));
        } else {
            self.code.emit([Op::Tuple(slots.len())]);
        }
        self.tag("Ok", 1);
        self.code.emit([Op::Return]);
        self.code.place(failed);
        self.too_short();
        self.code.emit([Op::Return]);
    }
}
