//! Writes a program in the current Roc, where methods and `where` clauses stand for abilities.
//!
//! The input is the resolved tree, which has no sugar, and the type of each node. Types are needed
//! because an unconstrained literal is a `Dec` there, and each number type has functions of its own.
//! What has no counterpart with the same meaning is refused. All modules become one file.

mod expr;
mod library;
mod pattern;
mod types;

use std::collections::BTreeSet;

pub(crate) use library::is_translatable;
use rocsmith_syntax::inferred::InferredType;
use rocsmith_syntax::resolved::{
    Definition, EntryKind, ExprKind, GlobalId, GlobalKind, LocalId, ModuleId, NodeId, Origin,
    Program, TypeDeclId, TypeVariableId,
};
use rustc_hash::FxHashMap;

use crate::names::Names;

/// Text, or the construct that has no counterpart.
type Written = Result<String, String>;

const KEYWORDS: &[&str] = &[
    "app",
    "break",
    "exposes",
    "for",
    "generates",
    "has",
    "hosted",
    "in",
    "match",
    "module",
    "package",
    "packages",
    "platform",
    "provides",
    "requires",
    "targets",
    "var",
    "where",
    "while",
    "with",
];

/// That compiler evaluates closed expressions as it compiles, which would hide its back ends. So
/// `main` takes an argument, and its calls depend on that through this function.
const AT_RUN_TIME: &str = "late = |on, value| if on { value } else { crash \"off\" }";

/// The text of one file for `roc test`, or what the current Roc cannot express. `type_of` gives
/// the type that a checker inferred for an expression or a pattern.
pub fn translate(
    program: &Program,
    type_of: &dyn Fn(NodeId) -> Option<InferredType>,
) -> Result<String, String> {
    let mut writer = Writer::new(program, type_of);
    let mut items = Vec::new();
    for module in program.modules.iter().filter(|module| module.origin != Origin::Library) {
        writer.module = module.id;
        for index in 0..module.types.len() as u32 {
            items.push(writer.declaration(TypeDeclId { module: module.id, index })?);
        }
        for (index, global) in (0..).zip(&module.globals) {
            let id = GlobalId { module: module.id, index };
            if let GlobalKind::Definition { definition, implements } = &global.kind
                && implements.is_empty()
            {
                match module.entries.iter().find(|entry| entry.global == id).map(|entry| entry.kind)
                {
                    Some(EntryKind::Main) => {}
                    Some(EntryKind::Expect) => items.push(writer.expectation(&definition.body)?),
                    None => items.push(writer.global_definition(id, definition)?),
                }
            }
        }
    }
    let file: Vec<String> = writer.helpers.into_iter().chain(items).collect();
    Ok(file.join("\n\n") + "\n")
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Named {
    Global(GlobalId),
    Local(ModuleId, LocalId),
    Type(TypeDeclId),
}

struct Writer<'a> {
    program: &'a Program,
    type_of: &'a dyn Fn(NodeId) -> Option<InferredType>,
    module: ModuleId,
    main: Option<GlobalId>,
    names: FxHashMap<Named, String>,
    /// The names that the top level and the definition under way have taken.
    taken: BTreeSet<String>,
    variables: FxHashMap<(ModuleId, TypeVariableId), String>,
    /// Definitions that the translation adds.
    helpers: BTreeSet<String>,
    /// In `main`, outside any lambda: how many values so far depend on its argument.
    late_values: Option<usize>,
}

impl<'a> Writer<'a> {
    fn new(program: &'a Program, type_of: &'a dyn Fn(NodeId) -> Option<InferredType>) -> Self {
        let reserved = KEYWORDS.iter().chain(&["late", "on", "Try", "Iter", "Self"]).copied();
        let mut writer = Self {
            program,
            type_of,
            module: ModuleId(0),
            main: None,
            names: FxHashMap::default(),
            taken: reserved.chain(library::helper_names()).map(String::from).collect(),
            variables: FxHashMap::default(),
            helpers: BTreeSet::new(),
            late_values: None,
        };
        for module in program.modules.iter().rev().filter(|module| module.origin != Origin::Library)
        {
            for (index, decl) in (0..).zip(&module.types) {
                writer.bind(Named::Type(TypeDeclId { module: module.id, index }), &decl.name);
            }
            for (index, global) in (0..).zip(&module.globals) {
                let id = GlobalId { module: module.id, index };
                writer.bind(Named::Global(id), &global.name);
                if global.name == "main" && !global.synthetic && module.origin == Origin::Entry {
                    writer.main = Some(id);
                }
            }
        }
        writer
    }

    /// Gives `named` a name like `wanted` that shadows nothing, unless it has one.
    fn bind(&mut self, named: Named, wanted: &str) -> String {
        if !self.names.contains_key(&named) {
            let name = self.fresh(wanted);
            self.names.insert(named, name);
        }
        self.names[&named].clone()
    }

    fn fresh(&mut self, wanted: &str) -> String {
        let is_valid = wanted.starts_with(|c: char| c.is_ascii_alphabetic())
            && wanted.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let mut names = Names::default();
        loop {
            let name = names.fresh(if is_valid { wanted } else { "value" });
            if self.taken.insert(name.to_string()) {
                return name.into();
            }
        }
    }

    fn local(&mut self, id: LocalId) -> String {
        let local = &self.program.module(self.module).locals[id.0 as usize];
        self.bind(Named::Local(self.module, id), &local.name)
    }

    /// Runs `write`, and frees the names that it took.
    fn scoped(&mut self, write: impl FnOnce(&mut Self) -> Written) -> Written {
        let outer = self.taken.clone();
        let written = write(self);
        self.taken = outer;
        written
    }

    fn type_of(&self, node: NodeId) -> Result<InferredType, String> {
        (self.type_of)(node).ok_or_else(|| "an expression with no type".into())
    }

    fn global_definition(&mut self, id: GlobalId, definition: &Definition) -> Written {
        let name = self.names[&Named::Global(id)].clone();
        if Some(id) != self.main {
            return self.scoped(|this| this.definition(&name, definition));
        }
        self.late_values = Some(0);
        let body = self.scoped(|this| this.expr(&definition.body))?;
        self.late_values = None;
        let annotation = definition
            .annotation
            .as_ref()
            .map(|annotation| self.annotation(annotation))
            .transpose()?;
        let line = annotation.map(|ty| format!("{name} : Bool -> {ty}\n")).unwrap_or_default();
        Ok(format!("{line}{name} = |on| {body}"))
    }

    fn definition(&mut self, name: &str, definition: &Definition) -> Written {
        let annotation = definition
            .annotation
            .as_ref()
            .map(|annotation| self.annotation(annotation))
            .transpose()?;
        let line = annotation.map(|ty| format!("{name} : {ty}\n")).unwrap_or_default();
        Ok(format!("{line}{name} = {}", self.expr(&definition.body)?))
    }

    fn expectation(&mut self, body: &rocsmith_syntax::resolved::Expr) -> Written {
        let ExprKind::If { condition, .. } = &body.kind else { return Err("this `expect`".into()) };
        self.scoped(|this| Ok(format!("expect {}", this.expr(condition)?)))
    }
}

/// `lines` between braces, each on a line of its own.
fn braces(lines: &[String]) -> String {
    format!("{{\n\t{}\n}}", lines.join("\n").replace('\n', "\n\t"))
}

fn comma_separated<T>(
    items: impl IntoIterator<Item = T>,
    write: impl FnMut(T) -> Written,
) -> Written {
    Ok(items.into_iter().map(write).collect::<Result<Vec<_>, _>>()?.join(", "))
}

/// A field's name. Renaming one would change nothing but how its record is ordered.
fn label(name: &str) -> String {
    if KEYWORDS.contains(&name) { format!("{name}_") } else { name.into() }
}
