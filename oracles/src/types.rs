//! Comparing and showing the types that the two checkers infer.
//!
//! Types are cyclic graphs. Two are the same when a walk of both in step finds no difference: that
//! ignores how far a recursive type is unrolled. Variables must pair off one to one.

use std::fmt::Write;

use rocsmith_syntax::inferred::{Head, InferredType};
use rocsmith_syntax::resolved::{Builtin, Program};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) fn equivalent(a: &InferredType, b: &InferredType) -> bool {
    let mut seen = FxHashSet::default();
    let (mut a_to_b, mut b_to_a) = (FxHashMap::default(), FxHashMap::default());
    let mut pending = vec![(0, 0)];
    while let Some((i, j)) = pending.pop() {
        if !seen.insert((i, j)) {
            continue;
        }
        let (left, right) = (&a.nodes[i], &b.nodes[j]);
        if left.head != right.head || left.children.len() != right.children.len() {
            return false;
        }
        if matches!(left.head, Head::Variable { .. })
            && (*a_to_b.entry(i).or_insert(j) != j || *b_to_a.entry(j).or_insert(i) != i)
        {
            return false;
        }
        pending.extend(left.children.iter().copied().zip(right.children.iter().copied()));
    }
    true
}

/// The type in Roc's notation. A cycle is shown as `(... <1> ...) as <1>`.
pub(crate) fn show(ty: &InferredType, program: &Program) -> String {
    let mut printer =
        Printer { ty, program, variables: Vec::new(), path: Vec::new(), steps_left: 2000 };
    let mut text = printer.node(0, false);
    let mut separator = " where ";
    for (position, &node) in printer.variables.iter().enumerate() {
        if let Head::Variable { bounds, .. } = &ty.nodes[node].head
            && !bounds.is_empty()
        {
            let names: Vec<_> =
                bounds.iter().map(|&id| program.ability(id).name.as_str()).collect();
            _ = write!(text, "{separator}{} implements {}", letter(position), names.join(" & "));
            separator = ", ";
        }
    }
    text
}

fn letter(position: usize) -> String {
    let letter = char::from(b'a' + (position % 26) as u8);
    if position < 26 { letter.to_string() } else { format!("{letter}{}", position / 26) }
}

struct Printer<'a> {
    ty: &'a InferredType,
    program: &'a Program,
    variables: Vec<usize>,
    /// The nodes being printed, each with whether something inside refers back to it.
    path: Vec<(usize, bool)>,
    /// A small graph can be a huge tree.
    steps_left: usize,
}

impl Printer<'_> {
    fn node(&mut self, index: usize, as_argument: bool) -> String {
        if let Some(depth) = self.path.iter().position(|&(node, _)| node == index) {
            self.path[depth].1 = true;
            return format!("<{depth}>");
        }
        if self.steps_left == 0 || self.path.len() > 100 {
            return "...".into();
        }
        self.steps_left -= 1;
        self.path.push((index, false));
        let (mut text, mut has_spaces) = self.head(index);
        if self.path.pop().is_some_and(|(_, recursive)| recursive) {
            (text, has_spaces) = (format!("{text} as <{}>", self.path.len()), true);
        }
        if as_argument && has_spaces { format!("({text})") } else { text }
    }

    /// Also says whether the text needs parentheses as an argument.
    fn head(&mut self, index: usize) -> (String, bool) {
        let node = &self.ty.nodes[index];
        let is_row = matches!(node.head, Head::Record { .. });
        let parts: Vec<_> = node.children.iter().map(|&child| self.node(child, !is_row)).collect();
        let mut parts = parts.into_iter();
        let mut applied = |name: &str, count: usize| {
            let words: Vec<_> =
                [name.to_owned()].into_iter().chain(parts.by_ref().take(count)).collect();
            words.join(" ")
        };
        let count = node.children.len();
        let (open, items, close): (_, Vec<_>, _) = match &node.head {
            Head::Variable { tags, .. } => {
                let known = self.variables.iter().position(|&variable| variable == index);
                self.variables.extend(known.is_none().then_some(index));
                let name = letter(known.unwrap_or(self.variables.len() - 1));
                let tags = tags.iter().map(|tag| format!(" of {tag}"));
                let text: String = [name].into_iter().chain(tags).collect();
                let has_spaces = text.contains(' ');
                return (text, has_spaces);
            }
            Head::Builtin(Builtin::Width(number)) => return (number.name().into(), false),
            Head::Builtin(builtin) => return (applied(&format!("{builtin:?}"), count), count > 0),
            Head::Opaque(id) => {
                return (applied(&self.program.type_decl(*id).name, count), count > 0);
            }
            Head::Function => {
                let result = parts.next_back().unwrap_or_default();
                return (format!("{} -> {result}", parts.collect::<Vec<_>>().join(", ")), true);
            }
            Head::Record { fields, .. } => {
                let mark = |optional| if optional { '?' } else { ':' };
                let field = |(name, optional): &(_, bool)| format!("{name} {}", mark(*optional));
                ('{', fields.iter().map(|f| applied(&field(f), 1)).collect(), '}')
            }
            Head::Tuple { positions, .. } => {
                ('(', positions.iter().map(|at| applied(&format!("{at} :"), 1)).collect(), ')')
            }
            Head::Union { tags, .. } => {
                ('[', tags.iter().map(|(name, arity)| applied(name, *arity)).collect(), ']')
            }
        };
        (format!("{open}{}{close}{}", items.join(", "), parts.collect::<String>()), false)
    }
}

#[cfg(test)]
mod tests {
    use rocsmith_syntax::inferred::InferredNode;

    use super::*;

    fn graph(nodes: &[(Head, &[usize])]) -> InferredType {
        let node = |(head, children): &(Head, &[usize])| InferredNode {
            head: head.clone(),
            children: children.to_vec(),
        };
        InferredType { nodes: nodes.iter().map(node).collect() }
    }

    fn variable() -> (Head, &'static [usize]) {
        (Head::Variable { bounds: Vec::new(), tags: Vec::new() }, &[])
    }

    fn cons() -> Head {
        Head::Union { tags: vec![("Cons".into(), 2), ("Nil".into(), 0)], open: false }
    }

    #[test]
    fn variables_pair_off_one_to_one() {
        let same = graph(&[(Head::Function, &[1, 1]), variable()]);
        let apart = graph(&[(Head::Function, &[1, 2]), variable(), variable()]);
        let renamed = graph(&[(Head::Function, &[2, 1]), variable(), variable()]);
        assert!(equivalent(&apart, &renamed));
        assert!(!equivalent(&same, &apart) && !equivalent(&apart, &same));
    }

    #[test]
    fn unrolling_makes_no_difference_but_what_is_unrolled_does() {
        let once = graph(&[(cons(), &[1, 0]), variable()]);
        let twice = graph(&[(cons(), &[2, 1]), (cons(), &[2, 0]), variable()]);
        let mixed = graph(&[(cons(), &[2, 1]), (cons(), &[3, 0]), variable(), variable()]);
        assert!(equivalent(&once, &twice));
        assert!(!equivalent(&once, &mixed));
        assert_eq!(show(&once, &Program::default()), "[Cons a <0>, Nil] as <0>");
    }
}
