//! Types as text, for messages and snapshots.

use rocsmith_syntax::inferred::{Head, InferredType};
use rocsmith_syntax::resolved::{Builtin, Program};

use super::{Store, Type};

/// A type is a graph, whose tree may be huge. Parts past this many print as `...`.
const MAX_PARTS: usize = 200;

impl Store {
    pub(crate) fn print(&self, program: &Program, ty: Type) -> String {
        let ty = self.export(ty);
        let mut printer =
            Printer { program, ty: &ty, names: Vec::new(), path: Vec::new(), parts: 0 };
        let mut text = printer.part(0, false);
        let mut separator = " where";
        for &node in &printer.names {
            if let Head::Variable { bounds, .. } = &ty.nodes[node].head
                && !bounds.is_empty()
            {
                let bounds: Vec<_> = bounds.iter().map(|id| &*program.ability(*id).name).collect();
                let name = printer.name_of(node);
                text += &format!("{separator} {name} implements {}", bounds.join(" & "));
                separator = ",";
            }
        }
        text
    }
}

struct Printer<'a> {
    program: &'a Program,
    ty: &'a InferredType,
    /// The variables and the targets of cycles, in the order of their names.
    names: Vec<usize>,
    path: Vec<usize>,
    parts: usize,
}

impl Printer<'_> {
    fn name_of(&self, node: usize) -> String {
        let index = self.names.iter().position(|named| *named == node).unwrap_or_default();
        if index < 26 { char::from(b'a' + index as u8).into() } else { format!("t{index}") }
    }

    fn part(&mut self, node: usize, nested: bool) -> String {
        if let Head::Variable { bounds, tags } = &self.ty.nodes[node].head
            && bounds.is_empty()
            && !tags.is_empty()
        {
            return format!("[{}]*", tags.join(", "));
        }
        if matches!(self.ty.nodes[node].head, Head::Variable { .. }) || self.path.contains(&node) {
            if !self.names.contains(&node) {
                self.names.push(node);
            }
            return self.name_of(node);
        }
        self.parts += 1;
        if self.parts > MAX_PARTS {
            return "...".into();
        }
        self.path.push(node);
        let (mut text, mut spaced) = self.structure(node);
        self.path.pop();
        if self.names.contains(&node) {
            (text, spaced) = (format!("{text} as {}", self.name_of(node)), true);
        }
        if spaced && nested { format!("({text})") } else { text }
    }

    /// A part between commas, where only a function needs parentheses.
    fn listed(&mut self, node: usize) -> String {
        self.part(node, self.ty.nodes[node].head == Head::Function)
    }

    fn applied(&mut self, name: &str, args: &[usize]) -> (String, bool) {
        let text =
            args.iter().fold(name.to_owned(), |text, arg| text + " " + &self.part(*arg, true));
        (text, !args.is_empty())
    }

    /// The text, and whether it needs parentheses as an argument.
    fn structure(&mut self, node: usize) -> (String, bool) {
        let ty = self.ty;
        let mut children = &ty.nodes[node].children[..];
        let mut take = |count| children.split_off(..count).unwrap_or_default();
        let (open, items, close): (_, Vec<String>, _) = match &ty.nodes[node].head {
            Head::Variable { .. } => return (self.name_of(node), false),
            Head::Builtin(builtin) => return self.builtin(*builtin, children),
            Head::Opaque(decl) => {
                return self.applied(&self.program.type_decl(*decl).name, children);
            }
            Head::Function => {
                let mut parts: Vec<_> = children.iter().map(|part| self.listed(*part)).collect();
                let result = parts.pop().unwrap_or_default();
                return (format!("{} -> {result}", parts.join(", ")), true);
            }
            Head::Record { fields, .. } => {
                let fields = fields.iter().map(|(name, optional)| {
                    let separator = if *optional { "?" } else { ":" };
                    format!("{name} {separator} {}", self.listed(take(1)[0]))
                });
                ("{", fields.collect(), "}")
            }
            Head::Tuple { positions, .. } => {
                let elements = positions.iter().zip(0..).map(|(position, place)| {
                    let element = self.listed(take(1)[0]);
                    if *position == place { element } else { format!("{position} : {element}") }
                });
                ("(", elements.collect(), ")")
            }
            Head::Union { tags, .. } => (
                "[",
                tags.iter().map(|(name, count)| self.applied(name, take(*count)).0).collect(),
                "]",
            ),
        };
        let rest = children.first().map(|rest| self.part(*rest, true)).unwrap_or_default();
        (format!("{open}{}{close}{rest}", items.join(", ")), false)
    }

    fn builtin(&mut self, builtin: Builtin, args: &[usize]) -> (String, bool) {
        let nodes = &self.ty.nodes;
        if builtin == Builtin::Num
            && let Head::Builtin(class @ (Builtin::Integer | Builtin::Fraction)) =
                nodes[args[0]].head
        {
            let width = &nodes[args[0]].children;
            return match nodes[width[0]].head {
                Head::Builtin(Builtin::Width(number)) => (number.name().into(), false),
                _ => self.applied(if class == Builtin::Integer { "Int" } else { "Frac" }, width),
            };
        }
        self.applied(&format!("{builtin:?}"), args)
    }
}
