//! Expressions.

use super::{
    braced, braced_lines, is_short, joined, numeral, pattern, qualified, statements, string, suffix,
};
use crate::current::ast::*;
use crate::limits::with_stack;

pub fn expr(written: &Expr) -> String {
    with_stack(|| kind(&written.kind))
}

fn kind(written: &ExprKind) -> String {
    use ExprKind::*;
    match written {
        Number(number) => numeral(number),
        Str { parts, is_multiline, suffix: path } => {
            string(parts, *is_multiline, expr) + &suffix(path)
        }
        Name(path, name) => qualified(path, name),
        Tag(path, tag, args) => {
            qualified(path, tag) + &args.as_deref().map(listed).unwrap_or_default()
        }
        Construct(path, parts) => qualified(path, &listed(parts)),
        ConstructRecord(path, fields) => qualified(path, &record(fields)),
        List(items) => format!("[{}]", joined(items, expr)),
        Tuple(elements) => listed(elements),
        Parenthesized(inner) => format!("({})", expr(inner)),
        Record(fields) => record(fields),
        Builder(fields, path) => record(fields) + &suffix(path),
        Lambda(params, body) => format!("|{}| {}", joined(params, pattern), expr(body)),
        Call(callee, args) => {
            let takes_them = matches!(callee.kind, Field(..) | Tag(_, _, None) | Pipe(..));
            grouped(callee, takes_them || !is_tight(callee)) + &listed(args)
        }
        MethodCall(value, name, args) => {
            format!("{}.{}{}", receiver(value), name.name, listed(args))
        }
        Field(value, name) => format!("{}.{name}", receiver(value)),
        OptionalField(value, name) => format!("{}.?{name}", before_dot(value)),
        Element(value, index) => {
            let space = if matches!(value.kind, Number(_)) { " " } else { "" };
            format!("{}{space}.{index}", before_dot(value))
        }
        Pipe(value, sign, target) => {
            let sign = if *sign == PipeSign::Bar { " |> " } else { "->" };
            let is_loose = matches!(target.kind, Binary(..) | Negate(_) | Not(_) | Pipe(..));
            grouped(value, !is_tight(value)) + sign + &grouped(target, is_loose)
        }
        Binary(left, op, right) => binary(left, *op, right),
        Negate(value) => match operand(value) {
            // Before a digit the sign would be part of the number, and Roc refuses `--`.
            text if text.starts_with(|c: char| c.is_ascii_digit() || c == '-') => {
                format!("-({text})")
            }
            other => format!("-{other}"),
        },
        Not(value) => format!("!{}", operand(value)),
        Try(value) => grouped(value, !is_tight(value) || matches!(value.kind, Try(_))) + "?",
        If(condition, then, None) => format!("if {} {}", expr(condition), expr(then)),
        If(condition, then, Some(otherwise)) => {
            let lacks_else = last_parts(then).any(|part| matches!(part.kind, If(_, _, None)));
            format!("if {} {} else {}", expr(condition), grouped(then, lacks_else), expr(otherwise))
        }
        Match(subject, branches) => {
            let branches = Vec::from_iter(branches.iter().map(branch));
            let line = Some(branches.join(", ")).filter(|it| is_short(it));
            let branches = line.map_or_else(|| braced_lines(&branches), |line| braced(&line));
            format!("match {} {branches}", expr(subject))
        }
        Block(all) => match &statements(all)[..] {
            [only] if is_short(only) => braced(only),
            lines => braced_lines(lines),
        },
        For(item, items, body) => {
            format!("for {} in {} {}", pattern(item), expr(items), expr(body))
        }
        While(condition, body) => match while_loop(condition, body) {
            line if is_short(&line) => braced(&line),
            lines => braced_lines(&[lines]),
        },
        Break => "break".into(),
        Return(value) => format!("return {}", expr(value)),
        Crash(message) => format!("crash {}", expr(message)),
        Dbg(value) => format!("dbg {}", expr(value)),
        Ellipsis => "...".into(),
    }
}

/// As a statement. In any other place it needs a block around it.
pub(super) fn while_loop(condition: &Expr, body: &Expr) -> String {
    format!("while {} {}", expr(condition), expr(body))
}

fn listed(items: &[Expr]) -> String {
    format!("({})", joined(items, expr))
}

fn grouped(inner: &Expr, needs_parentheses: bool) -> String {
    if needs_parentheses { format!("({})", expr(inner)) } else { expr(inner) }
}

/// The expression, and those that it ends in.
fn last_parts(whole: &Expr) -> impl Iterator<Item = &Expr> {
    use ExprKind::*;
    std::iter::successors(Some(whole), |part| match &part.kind {
        If(_, last, None) | If(_, _, Some(last)) => Some(last),
        Lambda(_, last) | For(_, _, last) | Binary(_, _, last) => Some(last),
        Return(last) | Crash(last) | Dbg(last) | Negate(last) | Not(last) => Some(last),
        Pipe(_, _, last) => Some(last),
        _ => None,
    })
}

/// Whether an operator after it would be read as part of it.
fn ends_open(whole: &Expr) -> bool {
    use ExprKind::*;
    last_parts(whole).any(|part| {
        matches!(part.kind, Lambda(..) | If(..) | For(..) | Return(_) | Crash(_) | Dbg(_))
    })
}

/// Whether a suffix applies to all of it.
fn is_tight(whole: &Expr) -> bool {
    use ExprKind::*;
    !matches!(whole.kind, Binary(..) | Negate(_) | Not(_) | Break) && !ends_open(whole)
}

/// A dot that touches the target of a pipe belongs to it.
fn before_dot(value: &Expr) -> String {
    let ends_in_target = matches!(value.kind, ExprKind::Pipe(_, PipeSign::Bar, _));
    let ends_in_name = matches!(&value.kind, ExprKind::Pipe(_, PipeSign::Arrow, target) if matches!(target.kind, ExprKind::Name(..)));
    grouped(value, ends_in_name || !is_tight(value)) + if ends_in_target { " " } else { "" }
}

/// `Tag.name` would be a qualified name.
fn receiver(value: &Expr) -> String {
    match value.kind {
        ExprKind::Tag(_, _, None) => grouped(value, true),
        _ => before_dot(value),
    }
}

fn operand(value: &Expr) -> String {
    grouped(value, matches!(value.kind, ExprKind::Binary(..)))
}

fn binary(left: &Expr, op: BinaryOp, right: &Expr) -> String {
    let powers = |operand: &Expr| match operand.kind {
        ExprKind::Binary(_, inner, _) => inner.binding_powers(),
        _ => (u8::MAX, u8::MAX),
    };
    let (holds_left, holds_right) = op.binding_powers();
    let left = grouped(left, powers(left).1 <= holds_left || ends_open(left));
    let right = grouped(right, powers(right).0 < holds_right);
    let space = if op.sign().starts_with("..") { "" } else { " " };
    format!("{left}{space}{}{space}{right}", op.sign())
}

fn record(Record { base, fields }: &Record) -> String {
    let field = |(name, value): &(Ident, Option<Expr>)| match value {
        Some(value) => format!("{}: {}", name.name, expr(value)),
        None => name.name.to_string(),
    };
    let base = base.iter().map(|base| match expr(base) {
        dots if dots.starts_with('.') => format!(".. {dots}"),
        base => format!("..{base}"),
    });
    let parts = Vec::from_iter(base.chain(fields.iter().map(field)));
    // `{ name }` is a block.
    let is_lone_name = matches!(fields[..], [(_, None)]) && parts.len() == 1;
    braced(&(parts.join(", ") + if is_lone_name { "," } else { "" }))
}

fn branch(Branch { pattern: left, guard, body }: &Branch) -> String {
    let guard = guard.as_ref().map(|guard| format!(" if {}", expr(guard))).unwrap_or_default();
    format!("{}{guard} => {}", pattern(left), expr(body))
}
