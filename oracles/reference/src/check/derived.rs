//! The types of derived methods, and the constraints that they put on a type's parts.

use rocsmith_syntax::Name;
use rocsmith_syntax::resolved::{Type as Written, TypeDeclId, hidden};

use super::{Checker, Checking};
use crate::types::{Constraint, Constructor, Entry, Label, Node, Row, RowKind, Type, Types};
use crate::typing::{Cases, Derivation, DerivedMethod, Leaf};

/// Whether records, tuples or unions have such a method.
pub(super) fn exists(name: &str) -> bool {
    ["parser_for", "encoder_for", hidden::PARSE_KEY, hidden::ENCODE_KEY].contains(&name)
        || DerivedMethod::named(name).is_some()
}

impl Checker<'_> {
    /// The evidence has that of each part as its arguments.
    pub(super) fn derive(&mut self, goal: &Constraint) -> Checking<(Constructor, Types)> {
        let own = goal.receiver;
        let (nominal, cases) = match self.store.node(own).clone() {
            Node::Apply(Constructor::Opaque(id), args) => {
                (Some((id, self.attempt(|this| this.payload(id, &args))?)), None)
            }
            Node::Row(row) => (None, Some(self.store.flatten(&row))),
            _ => return Err(self.missing_method(goal)),
        };
        let mut derivation =
            Derivation { method: DerivedMethod::Never(0), kind: None, cases: Vec::new() };
        let mut parts = Vec::from_iter(nominal.map(|it| it.1));
        if let Some(row) = &cases {
            (derivation.kind, derivation.cases, parts) = self.cases_of(row);
        }
        let Some(method) = DerivedMethod::named(goal.name()) else {
            derivation.method = self.never(goal)?;
            return Ok((self.note_derivation(derivation), Types::new()));
        };
        derivation.method = method;
        let ty = match method {
            DerivedMethod::Map(_) => self.map_type(goal, nominal, &mut derivation)?,
            DerivedMethod::Blank | DerivedMethod::Split | DerivedMethod::Join => {
                let tree = nominal.map_or_else(|| self.tree_type(&derivation, &parts), |it| it.1);
                let tree = if nominal.is_some() { self.own_copy(tree) } else { tree };
                let (param, result) = match method {
                    DerivedMethod::Blank => {
                        (self.store.row(RowKind::Tuple, Vec::new(), None), tree)
                    }
                    DerivedMethod::Split => (own, tree),
                    _ => (tree, own),
                };
                parts.clear();
                self.store.function(Types::from_slice(&[param]), result)
            }
            _ => self.uniform_type(method, own),
        };
        self.expect(goal.span, ty, goal.signature)?;
        let on_part = |part: Type| {
            let signature = self.uniform_type(method, part);
            self.want(goal.name(), part, signature)
        };
        let is_map = matches!(method, DerivedMethod::Map(_));
        let evidence = parts.into_iter().filter(|_| !is_map).map(on_part).collect();
        Ok((self.note_derivation(derivation), evidence))
    }

    fn note_derivation(&mut self, derivation: Derivation) -> Constructor {
        self.typing.derivations.push(derivation);
        Constructor::Derived(self.module.id, self.typing.derivations.len() as u32 - 1)
    }

    /// Also gives the type of each leaf, in order.
    fn cases_of(&self, row: &Row) -> (Option<RowKind>, Cases, Vec<Type>) {
        let presences = usize::from(row.kind == RowKind::Record);
        let types = row.entries.iter().flat_map(|it| &it.parts[presences..]).copied().collect();
        let leaf = |entry: &Entry| match self.store.node(entry.parts[0]) {
            _ if row.kind == RowKind::Tuple => (Name::default(), Leaf::Required),
            Node::Apply(Constructor::Optional, _) => (entry.label.name(), Leaf::Optional),
            Node::Apply(Constructor::Defaulted(default), _) => {
                (entry.label.name(), Leaf::Defaulted(*default))
            }
            _ if self.may_be_missing(entry.parts[1]) => (entry.label.name(), Leaf::Missable),
            _ => (entry.label.name(), Leaf::Required),
        };
        let case = |tag: &Entry| {
            (tag.label.name(), vec![(Name::default(), Leaf::Required); tag.parts.len()])
        };
        let cases = match row.kind {
            RowKind::Union => row.entries.iter().map(case).collect(),
            _ => vec![(Name::default(), row.entries.iter().map(leaf).collect())],
        };
        (Some(row.kind), cases, types)
    }

    /// Whether it is a `Try` that has `Missing` among its errors.
    fn may_be_missing(&self, ty: Type) -> bool {
        let Node::Apply(Constructor::Opaque(id), args) = self.store.node(ty) else { return false };
        Some(*id) == self.program.builtin_type("Try")
            && matches!(self.store.node(args[1]), Node::Row(errors)
                if self.store.flatten(errors).entries.iter().any(|it| it.label == Label::Name("Missing".into())))
    }

    pub(super) fn library_type(&mut self, name: &str, args: &[Type]) -> Type {
        let id = self.program.builtin_type(name).expect("the library has this type");
        self.store.add(Node::Apply(Constructor::Opaque(id), args.into()))
    }

    /// Of a method that calls the one of the same name on each part.
    fn uniform_type(&mut self, method: DerivedMethod, own: Type) -> Type {
        let (params, result) = match method {
            DerivedMethod::IsEq => (vec![own, own], self.library_type("Bool", &[])),
            DerivedMethod::ToHash => {
                let hasher = self.library_type("Hasher", &[]);
                (vec![own, hasher], hasher)
            }
            _ => (vec![own], Type::STR),
        };
        self.store.function(params.into(), result)
    }

    /// The empty union has every method that takes one of its values.
    fn never(&self, goal: &Constraint) -> Checking<DerivedMethod> {
        match self.store.node(goal.signature) {
            Node::Apply(Constructor::Function, parts)
                if self.is_empty(goal.receiver) && self.is_empty(parts[0]) =>
            {
                Ok(DerivedMethod::Never(parts.len() - 1))
            }
            _ => Err(self.missing_method(goal)),
        }
    }

    /// It changes the one payload that is a parameter, or else the one payload that there is.
    fn map_type(
        &mut self,
        goal: &Constraint,
        nominal: Option<(TypeDeclId, Type)>,
        derivation: &mut Derivation,
    ) -> Checking<Type> {
        let Node::Row(row) = self.store.node(nominal.map_or(goal.receiver, |it| it.1)) else {
            return Err(self.missing_method(goal));
        };
        let row = self.store.flatten(row);
        let is_parameter =
            |tag: &Entry, at: usize| match nominal.map(|it| &self.program.type_decl(it.0).body) {
                Some(Written::Union { tags, .. }) => tags
                    .iter()
                    .any(|it| it.0 == tag.label.name() && matches!(it.1[at], Written::Variable(_))),
                _ => false,
            };
        let mut places: Vec<_> = row
            .entries
            .iter()
            .enumerate()
            .flat_map(|(case, tag)| (0..tag.parts.len()).map(move |at| (case, at)))
            .collect();
        if places.iter().any(|&(case, at)| is_parameter(&row.entries[case], at)) {
            places.retain(|&(case, at)| is_parameter(&row.entries[case], at));
        }
        let (RowKind::Union, &[(case, at)]) = (row.kind, &places[..]) else {
            return Err(self.missing_method(goal));
        };
        (derivation.kind, derivation.cases, _) = self.cases_of(&row);
        derivation.method = DerivedMethod::Map((case, at));
        let (mut tags, new) = (row.entries.to_vec(), self.fresh());
        let old = std::mem::replace(&mut tags[case].parts[at], new);
        let mut result = self.open_row(RowKind::Union, tags);
        if let Some((id, _)) = nominal {
            let (wrapper, backing) = self.attempt(|this| this.fresh_opaque(id))?;
            self.expect(goal.span, result, backing)?;
            result = wrapper;
        }
        let change = self.store.function(Types::from_slice(&[old]), new);
        Ok(self.store.function(Types::from_slice(&[goal.receiver, change]), result))
    }

    /// The tree of parts that the library's parsers and encoders work on.
    fn tree_type(&mut self, derivation: &Derivation, types: &[Type]) -> Type {
        let (mut types, mut cases) = (types.iter(), Vec::new());
        for (_, leaves) in &derivation.cases {
            let leaves = leaves
                .iter()
                .zip(types.by_ref())
                .map(|(leaf, ty)| self.library_type(leaf.1.type_name(), &[*ty]));
            let leaves: Vec<_> = leaves.collect();
            cases.push(self.halved(&leaves));
        }
        if derivation.kind != Some(RowKind::Union) {
            return cases[0];
        }
        let cases: Vec<_> =
            cases.into_iter().map(|payloads| self.library_type("Case", &[payloads])).collect();
        self.halved(&cases)
    }

    fn halved(&mut self, leaves: &[Type]) -> Type {
        match leaves {
            [] => self.library_type("NoParts", &[]),
            [only] => *only,
            _ => {
                let (left, right) = leaves.split_at(leaves.len() / 2);
                let halves = [self.halved(left), self.halved(right)];
                self.library_type("Both", &halves)
            }
        }
    }
}

impl DerivedMethod {
    fn named(name: &str) -> Option<Self> {
        Some(match name {
            "is_eq" => Self::IsEq,
            "to_hash" => Self::ToHash,
            "map" => Self::Map((0, 0)),
            hidden::INSPECT => Self::Inspect,
            hidden::BLANK => Self::Blank,
            hidden::SPLIT => Self::Split,
            hidden::JOIN => Self::Join,
            _ => return None,
        })
    }
}
