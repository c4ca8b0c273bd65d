//! Writes today's Roc. A parsed tree needs no more parentheses than it has; a tree that was built
//! or edited gets those that it needs.

mod expr;
mod pattern;
mod types;

pub use expr::expr as print_expr;

use super::ast::*;
use crate::limits::with_stack;
use expr::expr;
use pattern::pattern;
use types::{annotation, clauses, ty};

/// What is longer than this gets a line for each part.
const WIDTH: usize = 90;

pub fn print(module: &Module) -> String {
    let is_of_a_run = |it: &Statement| matches!(it.kind, StatementKind::Import(_));
    let mut text = module.header.as_ref().map(|header| format!("{header}\n")).unwrap_or_default();
    for (index, next) in module.statements.iter().enumerate() {
        let goes_on = index > 0 && is_of_a_run(next) && is_of_a_run(&module.statements[index - 1]);
        text += if text.is_empty() || goes_on { "" } else { "\n" };
        text += &line(&statement(next));
    }
    text
}

/// A multi-line string has ended its line already.
fn line(text: &str) -> String {
    format!("{}\n", text.strip_suffix('\n').unwrap_or(text))
}

fn joined<T>(items: &[T], item: impl Fn(&T) -> String) -> String {
    with_stack(|| items.iter().map(item).collect::<Vec<_>>().join(", "))
}

fn applied<T>(name: &str, args: &[T], item: impl Fn(&T) -> String) -> String {
    if args.is_empty() { name.into() } else { format!("{name}({})", joined(args, item)) }
}

fn braced(inner: &str) -> String {
    if inner.is_empty() { "{}".into() } else { format!("{{ {inner} }}") }
}

fn braced_lines(items: &[String]) -> String {
    let lines = items.iter().map(|item| line(item)).collect::<String>();
    format!("{{\n{}}}", lines.split_inclusive('\n').flat_map(|it| ["\t", it]).collect::<String>())
}

fn is_short(text: &str) -> bool {
    text.len() <= WIDTH && !text.contains('\n')
}

fn qualified(path: &TypePath, name: &str) -> String {
    path.iter().flat_map(|part| [part.as_str(), "."]).chain([name]).collect()
}

fn suffix(path: &[crate::Name]) -> String {
    path.iter().flat_map(|part| [".", part]).collect()
}

fn numeral(Numeral { spelling, suffix: path }: &Numeral) -> String {
    format!("{spelling}{}", suffix(path))
}

fn string<T>(parts: &[StrPart<T>], is_multiline: bool, inner: impl Fn(&T) -> String) -> String {
    let mut out = String::from(if is_multiline { "\\\\" } else { "\"" });
    for part in parts {
        let text = match part {
            StrPart::Text(text) => text,
            StrPart::Interpolated(part) => {
                out += &format!("${{{}}}", with_stack(|| inner(part)));
                continue;
            }
        };
        for (at, c) in text.char_indices() {
            match c {
                '\n' if is_multiline => out += "\n\\\\",
                '"' if is_multiline => out.push(c),
                '\n' => out += "\\n",
                '\r' => out += "\\r",
                '\t' => out += "\\t",
                '"' | '\\' => out.extend(['\\', c]),
                '$' if text[at + 1..].starts_with('{') => out += "\\$",
                _ if c.is_control() => out += &format!("\\u({:x})", u32::from(c)),
                _ => out.push(c),
            }
        }
    }
    out + if is_multiline { "\n" } else { "\"" }
}

fn statements(statements: &[Statement]) -> Vec<String> {
    let mut lines: Vec<String> = with_stack(|| statements.iter().map(statement).collect());
    for at in 1..lines.len() {
        // Two multi-line strings in a row would be one.
        if lines[at - 1].ends_with('\n') && lines[at].starts_with('\\') {
            lines[at] = format!("({})", lines[at]);
        }
    }
    lines
}

fn statement(statement: &Statement) -> String {
    let name_of = |ident: &Ident| ident.name.to_string();
    match &statement.kind {
        StatementKind::Import(it) => import(it),
        StatementKind::Ingest { path, name, ty: written } => {
            let path = string(&[StrPart::Text(path.clone())], false, expr);
            format!("import {path} as {} : {}", name.name, ty(written))
        }
        StatementKind::Type(TypeDeclaration { name, params, sort, body, associated }) => {
            let items = associated.as_deref().map(|items| match items {
                [] => ".{}".into(),
                _ => format!(".{}", braced_lines(&statements(items))),
            });
            let head = applied(&name.name, params, name_of);
            format!("{head} {} {}{}", sort.sign(), annotation(body), items.unwrap_or_default())
        }
        StatementKind::WhereAlias { receiver, name, params, clauses: all } => {
            format!("{receiver}.{} : {}", applied(&name.name, params, name_of), clauses(all))
        }
        StatementKind::Declare { is_var, name, annotation: written } => {
            format!("{}{} : {}", if *is_var { "var " } else { "" }, name.name, annotation(written))
        }
        StatementKind::Define { annotation: written, pattern: left, body } => {
            let left = pattern(left);
            let above = written.as_ref().map(|it| format!("{left} : {}\n", annotation(it)));
            format!("{}{left} = {}", above.unwrap_or_default(), expr(body))
        }
        StatementKind::Expect(condition) => format!("expect {}", expr(condition)),
        StatementKind::Expr(Expr { kind: ExprKind::While(condition, body), .. }) => {
            expr::while_loop(condition, body)
        }
        StatementKind::Expr(value) => expr(value),
    }
}

fn import(Import { package, module, nested, alias, exposing }: &Import) -> String {
    let renamed =
        |alias: &Option<_>| alias.iter().map(|it| format!(" as {it}")).collect::<String>();
    let path = qualified(&Vec::from_iter(package.clone()), module);
    let text = format!("import {path}{}{}", suffix(nested), renamed(alias));
    match joined(exposing, |(name, alias)| format!("{}{}", name.name, renamed(alias))) {
        none if none.is_empty() => text,
        names => format!("{text} exposing [{names}]"),
    }
}
