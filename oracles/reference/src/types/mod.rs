//! Types, and the substitution that inference builds over them.
//!
//! The only change ever made to a type is that a variable is substituted, or an open union as a
//! whole. So the library's types can be shared by every program without being copied.

mod export;
mod matching;
mod print;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rocsmith_syntax::resolved::{
    AbilityId, Builtin, GlobalId, LocalId, ModuleId, NodeId, Number, NumberType, TypeDeclId,
};
use rocsmith_syntax::{Name, Span};
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Type(u32);

pub(crate) type Types = SmallVec<[Type; 4]>;

#[derive(Clone, Debug)]
pub(crate) enum Node {
    Variable(Box<Variable>),
    Substituted(Type),
    Apply(Constructor, Types),
    Row(Row),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Constructor {
    Builtin(Builtin),
    Opaque(TypeDeclId),
    /// Applied to the parameters and then the result.
    Function,
    /// The presences of a field.
    Required,
    Absent,
    Optional,
    Defaulted(GlobalId),
    /// The evidence of a constraint: a definition, applied to its type arguments.
    Instance(GlobalId),
    LocalInstance,
    /// Evidence that is an entry of a module's derivations, applied to that of the parts.
    Derived(ModuleId, u32),
}

#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub kind: RowKind,
    /// Sorted by label.
    pub entries: Arc<[Entry]>,
    /// `None` closes the row.
    pub rest: Option<Type>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum RowKind {
    Record,
    Tuple,
    Union,
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub label: Label,
    /// A field's presence and type, an element's type, or a tag's payloads.
    pub parts: Types,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Label {
    Name(Name),
    Position(u32),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Variable {
    pub state: State,
    pub sort: Sort,
    pub bounds: SmallVec<[AbilityId; 2]>,
    /// The bare tags that have this type. It must become a union or a constructor.
    pub tags: BTreeSet<Name>,
    /// The integer type to default to, if a literal is negative or too large for `I64`.
    pub wide: Option<NumberType>,
    /// It ends one row, and no other type has it as a direct part.
    pub is_unshared: bool,
    /// The number literals of the current dialect that have this type.
    pub literals: Vec<Number>,
    /// The record literals that lack the field of this presence, or all fields of this end.
    pub left_out: Vec<(NodeId, Name)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum State {
    #[default]
    Flexible,
    /// Named by the annotation of a definition in this group, which is being checked.
    Rigid {
        group: u32,
    },
    Quantified,
}

/// A variable's kind: where it has been seen to stand. That limits what it can become, and
/// decides its default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sort {
    #[default]
    Value,
    Presence,
    RowEnd(RowKind),
    Num,
    Integer,
    Fraction,
    /// The presence of a field that has a value.
    FieldKind,
}

/// ∀ `variables`. `ty`
#[derive(Clone, Debug)]
pub(crate) struct Scheme {
    /// Shared by the definitions of one group.
    pub variables: Arc<[Type]>,
    pub ty: Type,
    pub constraints: Arc<[Constraint]>,
    /// The rows from this one on are its own. One that has none is not generalized.
    pub first_own: Option<Type>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binder {
    Global(u32),
    Local(LocalId),
    /// The value that a pattern takes apart.
    Nameless,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Wanted {
    Method(Name),
    /// A function that was mentioned before it had a scheme.
    Definition(ModuleId, Binder),
}

#[derive(Clone, Debug)]
pub(crate) struct Constraint {
    pub wanted: Wanted,
    pub receiver: Type,
    pub signature: Type,
    pub evidence: Type,
    pub span: Span,
    /// Whether it has met the annotation of a method that has no scheme yet.
    pub is_told: bool,
    /// Whether the program names the method, and not the library or a derived implementation.
    pub is_written: bool,
}

impl Constraint {
    pub(crate) fn name(&self) -> &str {
        if let Wanted::Method(name) = &self.wanted { name } else { "" }
    }

    pub(crate) fn types(&self) -> [Type; 3] {
        [self.receiver, self.signature, self.evidence]
    }
}

/// Every type of a program: first the library's, which are finished, and then its own.
#[derive(Default)]
pub(crate) struct Store {
    shared: Arc<Vec<Node>>,
    own: Vec<Node>,
    /// Atomic only so that the library's store can be shared between threads.
    steps: AtomicUsize,
}

impl Type {
    pub(crate) const BOOL: Self = Self(0);
    pub(crate) const STR: Self = Self(1);
    pub(crate) const REQUIRED: Self = Self(2);
    pub(crate) const ABSENT: Self = Self(3);
}

impl Store {
    pub(crate) fn new() -> Self {
        use Constructor::{Absent, Builtin as Of, Required};
        let constants = [Of(Builtin::Bool), Of(Builtin::Str), Required, Absent];
        let own = constants.map(|constant| Node::Apply(constant, Types::new())).into();
        Self { own, ..Self::default() }
    }

    /// Finishes the library's types.
    pub(crate) fn freeze(&mut self) {
        self.shared = Arc::new(std::mem::take(&mut self.own));
    }

    /// A store for one program, over this frozen one.
    pub(crate) fn extension(&self) -> Self {
        Self { shared: self.shared.clone(), own: Vec::with_capacity(1024), steps: 0.into() }
    }

    pub(crate) fn is_own(&self, ty: Type) -> bool {
        ty.0 as usize >= self.shared.len()
    }

    pub(crate) fn own_count(&self) -> usize {
        self.own.len()
    }

    /// How often a type has been looked at, which measures the work of every walk.
    pub(crate) fn steps(&self) -> usize {
        self.steps.load(Relaxed)
    }

    pub(crate) fn spend(&self, steps: usize) {
        self.steps.store(self.steps().saturating_add(steps), Relaxed);
    }

    pub(crate) fn next_type(&self) -> Type {
        Type((self.shared.len() + self.own.len()) as u32)
    }

    pub(crate) fn add(&mut self, node: Node) -> Type {
        let ty = self.next_type();
        self.own.push(node);
        ty
    }

    fn raw(&self, ty: Type) -> &Node {
        let index = ty.0 as usize;
        self.shared.get(index).unwrap_or_else(|| &self.own[index - self.shared.len()])
    }

    /// Applies the substitution at the top of a type.
    pub(crate) fn resolve(&self, mut ty: Type) -> Type {
        let mut steps = 1;
        while let Node::Substituted(next) = self.raw(ty) {
            ty = *next;
            steps += 1;
        }
        self.spend(steps);
        ty
    }

    pub(crate) fn node(&self, ty: Type) -> &Node {
        self.raw(self.resolve(ty))
    }

    pub(crate) fn variable(&self, ty: Type) -> Option<&Variable> {
        match self.node(ty) {
            Node::Variable(variable) => Some(variable),
            _ => None,
        }
    }

    pub(crate) fn variable_mut(&mut self, ty: Type) -> Option<&mut Variable> {
        let index = (self.resolve(ty).0 as usize).checked_sub(self.shared.len())?;
        match &mut self.own[index] {
            Node::Variable(variable) => Some(variable),
            _ => None,
        }
    }

    pub(crate) fn is_flexible(&self, ty: Type) -> bool {
        self.variable(ty).is_some_and(|variable| variable.state == State::Flexible)
    }

    /// Extends the substitution, and gives back what stood there.
    pub(crate) fn substitute(&mut self, variable: Type, ty: Type) -> Node {
        let index = variable.0 as usize - self.shared.len();
        std::mem::replace(&mut self.own[index], Node::Substituted(ty))
    }

    /// Takes a substitution back.
    pub(crate) fn restore(&mut self, ty: Type, node: Node) {
        self.own[ty.0 as usize - self.shared.len()] = node;
    }

    /// Notes that a row's end is now known elsewhere too.
    pub(crate) fn share(&mut self, end: Option<Type>) {
        if let Some(variable) = end.and_then(|end| self.variable_mut(end)) {
            variable.is_unshared = false;
        }
    }

    /// A node for a cycle to point back to. It is substituted once the cycle is built.
    pub(crate) fn placeholder(&mut self) -> Type {
        self.add(Node::Variable(Box::default()))
    }

    pub(crate) fn note_sort(&mut self, ty: Type, sort: Sort) {
        if let Some(variable) = self.variable_mut(ty) {
            variable.sort = variable.sort.max(sort);
        }
    }

    /// The sort of the variables that may stand for a type.
    pub(crate) fn sort(&self, ty: Type) -> Sort {
        match self.node(ty) {
            Node::Variable(variable) => variable.sort,
            Node::Row(row) => Sort::RowEnd(row.kind),
            Node::Apply(Constructor::Required | Constructor::Absent, _) => Sort::Presence,
            Node::Apply(Constructor::Builtin(builtin), _) => match builtin {
                Builtin::Integer | Builtin::Fraction => Sort::Num,
                Builtin::Width(number) if number.is_integer() => Sort::Integer,
                Builtin::Width(_) => Sort::Fraction,
                _ => Sort::Value,
            },
            Node::Apply(..) | Node::Substituted(_) => Sort::Value,
        }
    }

    pub(crate) fn builtin(&mut self, builtin: Builtin, args: &[Type]) -> Type {
        match builtin {
            Builtin::Bool => return Type::BOOL,
            Builtin::Str => return Type::STR,
            Builtin::Num => self.note_sort(args[0], Sort::Num),
            Builtin::Integer => self.note_sort(args[0], Sort::Integer),
            Builtin::Fraction => self.note_sort(args[0], Sort::Fraction),
            Builtin::List | Builtin::Box | Builtin::Width(_) => {}
        }
        self.add(Node::Apply(Constructor::Builtin(builtin), args.into()))
    }

    /// The `a` for which `Num a` is this type.
    pub(crate) fn number_range(&mut self, number: NumberType) -> Type {
        let width = self.builtin(Builtin::Width(number), &[]);
        let class = if number.is_integer() { Builtin::Integer } else { Builtin::Fraction };
        self.builtin(class, &[width])
    }

    pub(crate) fn number(&mut self, number: NumberType) -> Type {
        let range = self.number_range(number);
        self.builtin(Builtin::Num, &[range])
    }

    /// The number type that this is, if it is a particular one.
    pub(crate) fn as_number(&self, mut ty: Type) -> Option<NumberType> {
        use Builtin::{Fraction, Integer, Num, Width};
        loop {
            match self.node(ty) {
                Node::Apply(Constructor::Builtin(Width(number)), _) => return Some(*number),
                Node::Apply(Constructor::Builtin(Num | Integer | Fraction), args) => ty = args[0],
                _ => return None,
            }
        }
    }

    pub(crate) fn function(&mut self, mut params: Types, result: Type) -> Type {
        params.push(result);
        self.add(Node::Apply(Constructor::Function, params))
    }

    /// With no entries, an open row is its end.
    pub(crate) fn row(&mut self, kind: RowKind, entries: Vec<Entry>, rest: Option<Type>) -> Type {
        match rest {
            Some(rest) if entries.is_empty() => {
                self.note_sort(rest, Sort::RowEnd(kind));
                rest
            }
            _ => self.separate_row(kind, entries, rest),
        }
    }

    /// A node of its own, which can be substituted without changing its end.
    pub(crate) fn separate_row(
        &mut self,
        kind: RowKind,
        mut entries: Vec<Entry>,
        rest: Option<Type>,
    ) -> Type {
        if let Some(rest) = rest {
            self.note_sort(rest, Sort::RowEnd(kind));
        }
        entries.sort_by(|a, b| a.label.cmp(&b.label));
        self.add(Node::Row(Row { kind, entries: entries.into(), rest }))
    }

    pub(crate) fn is_absent(&self, kind: RowKind, entry: &Entry) -> bool {
        kind == RowKind::Record && self.resolve(entry.parts[0]) == Type::ABSENT
    }

    /// A row with the entries of the rows that extend it. Of two with one label the first counts.
    pub(crate) fn flatten(&self, row: &Row) -> Row {
        let mut flat = row.clone();
        let mut more = Vec::new();
        while let Some(rest) = flat.rest {
            match self.node(rest) {
                Node::Row(next) if next.kind == row.kind => {
                    more.extend_from_slice(&next.entries);
                    flat.rest = next.rest;
                }
                _ => {
                    flat.rest = Some(self.resolve(rest));
                    break;
                }
            }
        }
        self.spend(row.entries.len() + more.len());
        if !more.is_empty() {
            more.splice(..0, row.entries.iter().cloned());
            more.sort_by(|a, b| a.label.cmp(&b.label));
            more.dedup_by(|a, b| a.label == b.label);
            flat.entries = more.into();
        }
        flat
    }

    /// Calls `visit` on each type directly inside a node. An absent field has no type.
    pub(crate) fn each_part(&self, node: &Node, mut visit: impl FnMut(Type)) {
        match node {
            Node::Variable(_) | Node::Substituted(_) => {}
            Node::Apply(_, args) => args.iter().copied().for_each(visit),
            Node::Row(row) => {
                let present = row.entries.iter().filter(|entry| !self.is_absent(row.kind, entry));
                present.flat_map(|entry| &entry.parts).for_each(|part| visit(*part));
                row.rest.into_iter().for_each(visit);
            }
        }
    }

    /// fv: the variables of some types that no scheme quantifies, from left to right.
    pub(crate) fn free_variables(&self, types: &[Type]) -> Vec<Type> {
        let mut found = Vec::new();
        let mut seen = FxHashSet::default();
        let mut stack: Vec<Type> = types.iter().rev().copied().collect();
        while let Some(ty) = stack.pop() {
            let ty = self.resolve(ty);
            if (ty.0 as usize) < self.shared.len() || !seen.insert(ty) {
                continue;
            }
            match self.raw(ty) {
                Node::Variable(variable) if variable.state != State::Quantified => found.push(ty),
                node => {
                    let start = stack.len();
                    self.each_part(node, |part| stack.push(part));
                    stack[start..].reverse();
                }
            }
        }
        found
    }
}

impl Entry {
    pub(crate) fn field(name: &Name, presence: Type, ty: Type) -> Self {
        Self { label: Label::Name(name.clone()), parts: smallvec![presence, ty] }
    }

    pub(crate) fn element(position: usize, ty: Type) -> Self {
        Self { label: Label::Position(position as u32), parts: smallvec![ty] }
    }

    pub(crate) fn tag(name: &Name, payloads: Types) -> Self {
        Self { label: Label::Name(name.clone()), parts: payloads }
    }
}

impl Label {
    pub(crate) fn name(&self) -> Name {
        match self {
            Self::Name(name) => name.clone(),
            Self::Position(position) => position.to_string().into(),
        }
    }
}
