//! Types as text, in the notation of the design notes.

use rocsmith_syntax::Dialect;
use rocsmith_syntax::limits::with_stack;
use rocsmith_syntax::resolved::{Builtin, ModuleId, NodeId};
use rustc_hash::FxHashMap;

use crate::lambdas::{self, Shown};
use crate::solver::Solver;
use crate::store::Node;
use crate::types::{Binding, Head, Item, Label, RowKind, Var};

/// A type is cut short after this many parts: as a tree it can be exponentially large.
const MAX_PARTS: usize = 600;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    /// With lambda sets, and `_` for weak variables.
    Full,
    /// With lambda sets, and a name for every variable.
    Trace,
    /// As the user would write it.
    Message,
}

/// A node as it is inside one instance of its scheme: an index into `Printer::frames`.
type Seen = (Var, Option<usize>);

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Place {
    Free,
    /// Beside an arrow or a comma.
    Operand,
    Argument,
}

pub(crate) struct Printer<'a> {
    solver: &'a Solver,
    style: Style,
    show_sets: bool,
    is_current: bool,
    frames: Vec<Seen>,
    lambdas: FxHashMap<ModuleId, FxHashMap<NodeId, Shown>>,
    names: Vec<(Seen, String)>,
    mentions: FxHashMap<Seen, usize>,
    /// A first pass counts the mentions of each variable.
    counting: bool,
    /// The nodes that are being printed, each with whether it turned out to contain itself.
    path: Vec<(Seen, bool)>,
    parts: usize,
}

impl Solver {
    pub(crate) fn printer(&self, style: Style) -> Printer<'_> {
        Printer {
            solver: self,
            style,
            show_sets: style != Style::Message && self.lambda_sets,
            is_current: self.program.dialect() == Dialect::Current,
            frames: Vec::new(),
            lambdas: FxHashMap::default(),
            names: Vec::new(),
            mentions: FxHashMap::default(),
            counting: false,
            path: Vec::new(),
            parts: 0,
        }
    }
}

impl<'a> Printer<'a> {
    pub(crate) fn without_sets(self) -> Self {
        Self { show_sets: false, ..self }
    }

    /// A type on its own, with the bounds of its variables.
    pub(crate) fn scheme(&mut self, var: Var) -> String {
        let [mut text] = self.together([var]);
        let mut bounds = Vec::new();
        for ((var, _), name) in &self.names {
            let abilities = self.solver.store.details(*var).into_iter().flat_map(|it| &it.bounds);
            let abilities: Vec<&str> =
                abilities.map(|&it| &*self.solver.program.ability(it).name).collect();
            if !abilities.is_empty() {
                bounds.push(format!("{name} implements {}", abilities.join(" & ")));
            }
        }
        if !bounds.is_empty() {
            text = format!("{text} where {}", bounds.join(", "));
        }
        text
    }

    /// A definition's type, with the methods that its users must supply.
    pub(crate) fn definition(&mut self, binding: Binding) -> String {
        let solver = self.solver;
        let variables = binding.scheme.iter().flat_map(|&scheme| &solver.scheme(scheme).variables);
        let clause = |&var: &Var| match solver.store[var].head {
            Head::Use(member, _)
                if self.is_current && solver.store.is_variable(solver.store[var].children[0]) =>
            {
                Some((&solver.program.global(member).name, &solver.store[var].children))
                    .filter(|it| !it.0.starts_with('#'))
            }
            _ => None,
        };
        let clauses: Vec<_> = variables.filter_map(clause).collect();
        if clauses.is_empty() {
            return self.scheme(binding.ty);
        }
        let types = clauses.iter().flat_map(|it| [it.1[0], it.1[1]]);
        let texts = self.all_together(&Vec::from_iter([binding.ty].into_iter().chain(types)));
        let clauses = clauses
            .iter()
            .zip(texts[1..].chunks(2))
            .map(|(it, texts)| format!("{}.{} : {}", texts[0], it.0, texts[1]));
        format!("{} where [{}]", texts[0], Vec::from_iter(clauses).join(", "))
    }

    /// Types that share their variables' names.
    pub(crate) fn together<const N: usize>(&mut self, vars: [Var; N]) -> [String; N] {
        let mut texts = self.all_together(&vars).into_iter();
        vars.map(|_| texts.next().unwrap_or_default())
    }

    fn all_together(&mut self, vars: &[Var]) -> Vec<String> {
        self.mentions.clear();
        self.counting = true;
        vars.iter().for_each(|&var| drop(self.one(var)));
        self.names.clear();
        self.counting = false;
        vars.iter().map(|&var| self.one(var)).collect()
    }

    pub(crate) fn one(&mut self, var: Var) -> String {
        self.parts = 0;
        self.ty((var, None), Place::Free)
    }

    /// `[[lambdas] + a:member:region]`
    pub(crate) fn set_of(&mut self, function: Var) -> String {
        self.parts = 0;
        self.set((self.solver.store.find(function), None))
    }

    fn node(&self, var: Var) -> &'a Node {
        &self.solver.store[var]
    }

    /// Follows links, and instances. It stops at a defaulted variable, which shows as weak.
    fn resolve(&mut self, (mut var, frame): Seen) -> Seen {
        while self.node(var).link != var && !(self.node(var).defaulted && self.style == Style::Full)
        {
            var = self.node(var).link;
        }
        let (Some(id), Some(index)) = (self.node(var).rank.scheme(), frame) else {
            return (var, None);
        };
        let (instance, outer) = self.frames[index];
        let children = &self.node(instance).children;
        if !matches!(self.node(instance).head, Head::Instance(own) if own == id) {
            let parent = self.frame((children[0], outer));
            return self.resolve((var, parent));
        }
        let scheme = self.solver.scheme(id);
        match scheme.variables.iter().position(|&it| it == var) {
            Some(position) => self.resolve((children[1 + position], outer)),
            None if var == scheme.scope => (instance, outer),
            None => (var, frame),
        }
    }

    fn frame(&mut self, owner: Seen) -> Option<usize> {
        let owner = self.resolve(owner);
        let Head::Instance(_) = self.node(owner.0).head else { return None };
        self.frames.iter().position(|&known| known == owner).or_else(|| {
            self.frames.push(owner);
            Some(self.frames.len() - 1)
        })
    }

    fn ty(&mut self, seen: Seen, place: Place) -> String {
        let seen = self.resolve(seen);
        self.parts += 1;
        if self.parts > MAX_PARTS {
            return "…".into();
        }
        if let Some(enclosing) = self.path.iter_mut().find(|entry| entry.0 == seen) {
            enclosing.1 = true;
            return self.name(seen, "rec");
        }
        self.path.push((seen, false));
        let (mut text, mut fits) = with_stack(|| self.structure(seen));
        if self.path.pop().is_some_and(|entry| entry.1) {
            text = if fits == Place::Free { format!("({text})") } else { text };
            (text, fits) = (format!("{text} as {}", self.name(seen, "rec")), Place::Free);
        }
        if fits < place { format!("({text})") } else { text }
    }

    fn list(&mut self, vars: &[Var], frame: Option<usize>, place: Place) -> Vec<String> {
        vars.iter().map(|&var| self.ty((var, frame), place)).collect()
    }

    fn applied(&mut self, name: &str, arguments: &[Var], frame: Option<usize>) -> (String, Place) {
        if self.is_current && !arguments.is_empty() {
            return (
                format!("{name}({})", self.list(arguments, frame, Place::Operand).join(", ")),
                Place::Argument,
            );
        }
        let words = [vec![name.to_owned()], self.list(arguments, frame, Place::Argument)].concat();
        (words.join(" "), if arguments.is_empty() { Place::Argument } else { Place::Operand })
    }

    /// The text, and the tightest place where it needs no brackets.
    fn structure(&mut self, seen @ (var, frame): Seen) -> (String, Place) {
        let Node { head, children, .. } = self.node(var);
        match head {
            Head::Builtin(Builtin::Num) => {
                let (range, inside) = self.resolve((children[0], frame));
                let name = match self.node(range).head {
                    Head::Builtin(Builtin::Integer) => "Int",
                    Head::Builtin(Builtin::Fraction) => "Frac",
                    _ => return self.applied("Num", children, frame),
                };
                let (width, _) = self.resolve((self.node(range).children[0], inside));
                match self.node(width).head {
                    Head::Builtin(Builtin::Width(number)) => {
                        (number.name().into(), Place::Argument)
                    }
                    _ => self.applied(name, &self.node(range).children, inside),
                }
            }
            Head::Builtin(Builtin::Width(number)) => (number.name().into(), Place::Argument),
            Head::Builtin(builtin) => self.applied(&format!("{builtin:?}"), children, frame),
            Head::Opaque(id) => {
                let name = &self.solver.program.type_decl(*id).name;
                self.applied(name, &children[..children.len() - 1], frame)
            }
            Head::Function => {
                let params =
                    self.list(&children[..children.len() - 1], frame, Place::Operand).join(", ");
                let arrow =
                    if self.show_sets { format!("-{}->", self.set(seen)) } else { "->".into() };
                let result = self.ty((children[children.len() - 1], frame), Place::Operand);
                (format!("{params} {arrow} {result}"), Place::Free)
            }
            Head::Row(kind, _) | Head::Closed(kind) => self.row(*kind, seen),
            _ => (self.variable(seen), Place::Argument),
        }
    }

    fn row(&mut self, kind: RowKind, mut rest: Seen) -> (String, Place) {
        let mut entries: Vec<(&Label, &[Var], Option<usize>)> = Vec::new();
        while let Head::Row(_, labels) = &self.node(rest.0).head {
            let mut children = &self.node(rest.0).children[..];
            for (label, count) in labels.iter() {
                let (parts, later) = children.split_at(*count as usize);
                entries.push((label, parts, rest.1));
                children = later;
            }
            rest = self.resolve((children[0], rest.1));
        }
        entries.sort_by_key(|entry| entry.0);
        let closed = matches!(self.node(rest.0).head, Head::Closed(_));
        if let ([(Label::Name(err), [error], a), (Label::Name(ok), [value], b)], true) =
            (&entries[..], closed)
            && (kind, &**err, &**ok) == (RowKind::Union, "Err", "Ok")
            && !self.is_current
        {
            let [value, error] =
                [(*value, *b), (*error, *a)].map(|seen| self.ty(seen, Place::Argument));
            return (format!("Result {value} {error}"), Place::Operand);
        }
        let mut texts = Vec::new();
        for (label, parts, frame) in entries {
            match (kind, label) {
                (RowKind::Union, _) => texts.push(self.applied(&label.to_string(), parts, frame).0),
                (_, Label::Position(at)) => {
                    texts.resize((*at as usize).min(MAX_PARTS), "*".into());
                    texts.push(self.ty((parts[0], frame), Place::Operand));
                }
                (_, Label::Name(name)) => {
                    let mark = match self.resolve((parts[0], frame)).0 {
                        Var::ABSENT => continue,
                        Var::REQUIRED => ":",
                        presence if matches!(self.node(presence).head, Head::Optional) => "?:",
                        _ if self.is_current => ":",
                        _ => "?",
                    };
                    texts.push(format!(
                        "{name} {mark} {}",
                        self.ty((parts[1], frame), Place::Operand)
                    ));
                }
            }
        }
        let is_omissible =
            self.solver.store.details(rest.0).is_some_and(|it| !it.omissions.is_empty());
        let (texts, rest) =
            (texts.join(", "), if closed { String::new() } else { self.variable(rest) });
        let (texts, rest) = match &rest[..] {
            _ if !self.is_current || closed => (texts, rest),
            _ if is_omissible => (texts, String::new()),
            name => (
                format!(
                    "{texts}{}..{}",
                    if texts.is_empty() { "" } else { ", " },
                    name.trim_start_matches(['_', '.'])
                ),
                String::new(),
            ),
        };
        let text = match kind {
            RowKind::Union => format!("[{texts}]{rest}"),
            RowKind::Tuple => format!("({texts}){rest}"),
            RowKind::Record if texts.is_empty() => format!("{{}}{rest}"),
            RowKind::Record => format!("{{ {texts} }}{rest}"),
        };
        (text, Place::Argument)
    }

    fn variable(&mut self, seen: Seen) -> String {
        let node = self.node(seen.0);
        let details =
            if let Head::Variable(details) = &node.head { details.as_deref() } else { None };
        if self.style == Style::Full && (node.defaulted || node.rank.scheme().is_none()) {
            return "_".into();
        }
        if let Some(details) = details.filter(|it| !it.tags.is_empty()) {
            let tags: std::collections::BTreeSet<&str> =
                details.tags.iter().map(|tag| &*tag.0).collect();
            return format!("[{}]*", Vec::from_iter(tags).join(", "));
        }
        if self.style == Style::Message && details.is_some_and(|it| it.numerals.is_some()) {
            return self.name(seen, "number");
        }
        let mentions = self.mentions.entry(seen).or_default();
        *mentions += usize::from(self.counting);
        let is_plain = details.is_none_or(|it| it.bounds.is_empty() && it.rigid.is_none());
        if *mentions == 1 && is_plain && self.style != Style::Trace {
            return if self.is_current { "_" } else { "*" }.into();
        }
        self.name(
            seen,
            details.and_then(|it| it.name.as_deref()).filter(|&name| name != "*").unwrap_or(""),
        )
    }

    fn name(&mut self, seen: Seen, wanted: &str) -> String {
        if let Some(known) = self.names.iter().find(|known| known.0 == seen) {
            return known.1.clone();
        }
        let candidate = |index: usize| match (wanted, index) {
            ("", ..26) => char::from(b'a' + index as u8).to_string(),
            ("", _) => format!("t{index}"),
            (_, 0) => wanted.to_owned(),
            _ if self.style == Style::Trace && index < 4 => {
                format!("{wanted}{}", "'".repeat(index))
            }
            _ => format!("{wanted}{}", index + 1),
        };
        let name =
            (0..).map(candidate).find(|name| self.names.iter().all(|known| known.1 != *name));
        self.names.push((seen, name.unwrap_or_default()));
        self.names[self.names.len() - 1].1.clone()
    }

    fn lambda(&mut self, node: NodeId) -> Shown {
        let module = self
            .lambdas
            .entry(node.module)
            .or_insert_with(|| lambdas::of_module(self.solver, node.module));
        module.get(&node).cloned().unwrap_or_default()
    }

    fn set(&mut self, (function, frame): Seen) -> String {
        let (mut lambdas, mut unspecialized) = (Vec::new(), Vec::new());
        for &item in &self.node(function).set {
            match item {
                Item::Tag(node) => lambdas.push(self.lambda(node).name),
                Item::Lambda { node, owner } => {
                    let (shown, frame) = (self.lambda(node), self.frame((owner, frame)));
                    lambdas.push(self.applied(&shown.name, &shown.captures, frame).0);
                }
                Item::Unspecialized { member_use, region } => {
                    let (member_use, frame) = self.resolve((member_use, frame));
                    if let Head::Use(member, _) = self.node(member_use).head {
                        let able =
                            self.ty((self.node(member_use).children[0], frame), Place::Argument);
                        unspecialized.push(format!(
                            " + {able}:{}:{region}",
                            self.solver.program.global(member).name
                        ));
                    }
                }
            }
        }
        for texts in [&mut lambdas, &mut unspecialized] {
            texts.sort();
            texts.dedup();
        }
        format!("[[{}]{}]", lambdas.join(", "), unspecialized.concat())
    }
}
