//! Prints types. One that is long or contains itself gets a name, so the text is linear in the graph.

use rocsmith_syntax::Name;
use rocsmith_syntax::limits::with_stack;
use rustc_hash::FxHashMap;

use super::Printer;
use crate::stage::{SetView, Stage};
use crate::tree::{ProcedureId, Type, TypeId};

/// The most characters that a type may take and still be written out at each mention.
const LONGEST_INLINE: usize = 48;

#[derive(Default)]
pub(super) struct Table {
    /// How each type is mentioned; `None` while that is being worked out.
    mentions: FxHashMap<TypeId, Option<String>>,
    named: u32,
    generic: u32,
    /// Lines that are not printed yet.
    definitions: Vec<String>,
}

impl Table {
    fn name(&mut self, ty: TypeId) -> String {
        self.named += 1;
        let name = format!("T{}", self.named);
        self.mentions.insert(ty, Some(name.clone()));
        name
    }
}

pub(super) fn is_tuple(fields: &[(Name, TypeId)]) -> bool {
    fields.first().is_some_and(|field| field.0 == "0")
}

impl<S: Stage> Printer<'_, S> {
    pub(super) fn ty(&mut self, ty: TypeId) -> String {
        match self.types.mentions.get(&ty) {
            Some(Some(mention)) => return mention.clone(),
            Some(None) => return self.types.name(ty),
            None => self.types.mentions.insert(ty, None),
        };
        let mut text = with_stack(|| self.structure(ty));
        if self.stage.is_open(ty) {
            text = format!("{text} as {}", self.generic());
        }
        let name = match self.types.mentions[&ty].clone() {
            Some(name) => name,
            None if text.len() > LONGEST_INLINE => self.types.name(ty),
            None => {
                self.types.mentions.insert(ty, Some(text.clone()));
                return text;
            }
        };
        self.types.definitions.push(format!("{name} : {text}\n"));
        name
    }

    pub(super) fn define_types(&mut self) {
        if !self.types.definitions.is_empty() {
            self.out.extend(self.types.definitions.drain(..));
            self.out.push('\n');
        }
    }

    pub(super) fn types(&mut self, types: &[TypeId]) -> String {
        types.iter().map(|&ty| self.ty(ty)).collect::<Vec<_>>().join(", ")
    }

    pub(super) fn applied(&mut self, name: &str, args: &[TypeId]) -> String {
        if args.is_empty() { name.to_owned() } else { format!("{name}({})", self.types(args)) }
    }

    fn generic(&mut self) -> String {
        self.types.generic += 1;
        format!("G{}", self.types.generic)
    }

    fn structure(&mut self, ty: TypeId) -> String {
        match self.tree.ty(ty) {
            Type::Bool => "Bool".into(),
            Type::Number(number) => number.name().into(),
            Type::Str => "Str".into(),
            Type::List(element) => self.applied("List", &[*element]),
            Type::Box(content) => self.applied("Box", &[*content]),
            Type::Struct(fields) if fields.is_empty() => "{}".into(),
            Type::Struct(fields) if is_tuple(fields) => {
                format!("({})", self.types(&self.tree.ty(ty).children()))
            }
            Type::Struct(fields) => {
                let fields = fields.iter().map(|(label, ty)| format!("{label} : {}", self.ty(*ty)));
                format!("{{ {} }}", fields.collect::<Vec<_>>().join(", "))
            }
            Type::Union(tags) => {
                let tags = tags.iter().map(|(tag, payloads)| self.applied(tag, payloads));
                format!("[{}]", tags.collect::<Vec<_>>().join(", "))
            }
            Type::Function { params, result, .. } if self.closures_are_data => {
                self.closure_type(ty, params, *result)
            }
            Type::Function { params, result, set } => {
                let params = self.types(params);
                let arrow = self.arrow(ty, S::view(set));
                format!("({params} {arrow} {})", self.ty(*result))
            }
        }
    }

    /// Each with the captures that the set knows of, in order of use.
    pub(super) fn members_in_order<'s>(
        &self,
        set: SetView<'s>,
    ) -> Vec<(ProcedureId, &'s [TypeId])> {
        let mut members: Vec<_> =
            set.members().map(|it| (it.0, it.1.unwrap_or_default())).collect();
        members.sort_by_key(|member| self.labels.get(&member.0).map(|label| label.0));
        members
    }

    fn arrow(&mut self, ty: TypeId, set: SetView<'_>) -> String {
        match set {
            SetView::Unknown => return "->".into(),
            SetView::Erased => return "-erased->".into(),
            SetView::Lambdas(_) | SetView::Members(_) => {}
        }
        let members = self.members_in_order(set);
        let variable = if self.stage.is_generic(ty) { self.generic() } else { String::new() };
        if members.is_empty() && !variable.is_empty() {
            return format!("-{variable}->");
        }
        let members = members.iter().map(|&(id, captures)| {
            let label = self.label(id);
            self.applied(&label, captures)
        });
        format!("-[{}]{variable}->", members.collect::<Vec<_>>().join(", "))
    }
}
