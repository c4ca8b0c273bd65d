//! Which construct stands in which place. A compiler's author thinks of the usual pairs.

use std::fmt;

use rocsmith_syntax::current::ast::*;

/// A construct in a place, as in `match in guard`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pair {
    pub construct: &'static str,
    pub place: &'static str,
}

impl fmt::Display for Pair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} in {}", self.construct, self.place)
    }
}

/// Sorts of value, a letter each: Bool, dispatchable, function, iterable, number, record, string,
/// tuple, Try, unit, and other. What has none of its own, as `return`, has the sort `x`.
const ANY: &str = "bdfinrstyuo";

/// Each with the sorts that it can have.
#[rustfmt::skip]
const EXPRESSIONS: &[(&str, &str)] = &[
    ("number", "nd"), ("string", "sd"), ("name", ANY), ("tag", "bdy"), ("construction", "d"), ("list", "id"),
    ("tuple", "t"), ("parentheses", ANY), ("record", "ru"), ("lambda", "f"), ("call", ANY), ("method call", ANY),
    ("field", ANY), ("element", ANY), ("pipe", ANY), ("operator", "bnd"), ("default", ANY), ("try", ANY), ("if", ANY),
    ("match", ANY), ("block", ANY), ("for", "u"), ("dbg", "u"), ("break", "x"), ("return", "x"), ("crash", "x"),
];

/// Each with the sorts that it takes. A place that has to fix a type cannot take an `x`.
#[rustfmt::skip]
const PLACES: &[(&str, &str)] = &[
    ("definition", "*"), ("statement", "ux"), ("block's value", "*"), ("expect", "b"), ("interpolation", "s"),
    ("payload", "*"), ("list item", "*"), ("tuple element", "*"), ("field value", "*"), ("updated record", "r"),
    ("parentheses", "*"), ("lambda body", "*"), ("callee", "f"), ("argument", "*"), ("receiver", "d"),
    ("accessed record", "r"), ("accessed tuple", "t"), ("piped value", "*"), ("left operand", "bn"), ("right operand", "bnx"),
    ("tried value", "y"), ("fallback", "*"), ("condition", "bx"), ("then", "*"), ("else", "*"), ("subject", ANY),
    ("guard", "bx"), ("branch", "*"), ("loop items", "i"), ("loop condition", "b"), ("returned value", "*"), ("dbg", ANY),
];

/// Each with whether it can fail to match whatever its type.
#[rustfmt::skip]
const PATTERNS: &[(&str, bool)] = &[
    ("wildcard", false), ("binding", false), ("number pattern", true), ("string pattern", true), ("tag pattern", false),
    ("nominal pattern", false), ("record pattern", false), ("tuple pattern", false), ("grouped pattern", false),
    ("list pattern", false), ("as", false),
];

/// Each with whether it takes a pattern that can fail.
#[rustfmt::skip]
const BINDERS: &[(&str, bool)] = &[
    ("parameter", false), ("definition", false), ("loop", false), ("branch", true), ("alternative", true),
    ("payload pattern", true), ("field pattern", true), ("element pattern", true), ("item pattern", true), ("wrapped pattern", true),
];

const STATEMENTS: [&str; 5] = ["definition", "annotated definition", "var", "assignment", "type"];
const BLOCKS: [&str; 5] = ["lambda body", "then", "else", "branch", "loop body"];

/// The pairs that the grammar and the types allow.
pub fn legal_pairs() -> Vec<Pair> {
    let mut pairs = Vec::new();
    for &(place, taken) in PLACES {
        let fitting = EXPRESSIONS
            .iter()
            .filter(|it| taken == "*" || it.1.contains(|sort| taken.contains(sort)));
        pairs.extend(fitting.map(|&(construct, _)| Pair { construct, place }));
    }
    for &(place, may_fail) in BINDERS {
        let fitting = PATTERNS.iter().filter(|it| may_fail || !it.1);
        pairs.extend(fitting.map(|&(construct, _)| Pair { construct, place }));
    }
    pairs.extend(["statement", "block's value"].map(|place| Pair { construct: "while", place }));
    // Nothing leaves an `expect` early, and no `break` leaves a function.
    pairs.retain(|it| {
        !matches!((it.construct, it.place), ("try", "expect") | ("break", "lambda body"))
    });
    pairs.extend(
        BLOCKS.iter().flat_map(|place| STATEMENTS.map(|construct| Pair { construct, place })),
    );
    pairs
}

/// `visit` is also given the code whose running counts for the pair.
pub(super) fn each_pair(module: &mut Module, visit: &mut dyn FnMut(Pair, Place)) {
    module.walk(&mut |part| match part {
        Part::Statements(statements) => {
            let last = statements.len().saturating_sub(1);
            for (at, statement) in statements.iter_mut().enumerate() {
                match &mut statement.kind {
                    StatementKind::Define { pattern, body, .. } => {
                        of_pattern(pattern, "definition", body.at, visit);
                        of_expr(body, "definition", visit);
                    }
                    StatementKind::Expect(condition) => of_expr(condition, "expect", visit),
                    StatementKind::Expr(it) => {
                        of_expr(it, if at == last { "block's value" } else { "statement" }, visit)
                    }
                    _ => {}
                }
            }
        }
        Part::Expr(expr) => {
            match &mut expr.kind {
                ExprKind::Lambda(params, body) => {
                    params.iter_mut().for_each(|it| of_pattern(it, "parameter", body.at, visit))
                }
                ExprKind::For(pattern, items, _) => of_pattern(pattern, "loop", items.at, visit),
                ExprKind::Match(subject, all) => all
                    .iter_mut()
                    .for_each(|it| of_pattern(&mut it.pattern, "branch", subject.at, visit)),
                _ => {}
            }
            for (place, child) in places(expr).into_iter().zip(expr.children_mut()) {
                of_expr(child, place, visit);
            }
        }
        _ => {}
    });
}

/// Of each child.
fn places(expr: &mut Expr) -> Vec<&'static str> {
    use ExprKind::*;
    let count = expr.children_mut().len();
    let (first, rest) = match &expr.kind {
        Block(_) => return Vec::new(),
        If(..) => return vec!["condition", "then", "else"],
        Match(_, branches) => {
            let parts =
                branches.iter().flat_map(|it| it.guard.iter().map(|_| "guard").chain(["branch"]));
            return ["subject"].into_iter().chain(parts).collect();
        }
        Record(record) if record.base.is_some() => ("updated record", "field value"),
        Record(_) | ConstructRecord(..) | Builder(..) => ("field value", "field value"),
        Call(..) => ("callee", "argument"),
        MethodCall(..) => ("receiver", "argument"),
        Pipe(..) => ("piped value", "pipe target"),
        Binary(_, BinaryOp::Default, _) => ("tried value", "fallback"),
        Binary(_, BinaryOp::MapErr, _) | Try(_) => ("tried value", "mapper"),
        Binary(..) => ("left operand", "right operand"),
        For(..) => ("loop items", "loop body"),
        While(..) => ("loop condition", "loop body"),
        other => {
            let place = match other {
                Str { .. } => "interpolation",
                Tag(..) | Construct(..) => "payload",
                List(_) => "list item",
                Tuple(_) => "tuple element",
                Parenthesized(_) => "parentheses",
                Lambda(..) => "lambda body",
                Field(..) | OptionalField(..) => "accessed record",
                Element(..) => "accessed tuple",
                Return(_) => "returned value",
                Crash(_) => "crash message",
                Dbg(_) => "dbg",
                _ => "negation",
            };
            (place, place)
        }
    };
    [first].into_iter().chain(std::iter::repeat(rest)).take(count).collect()
}

/// What stands in parentheses also stands in their place, as some constructs need them there.
fn of_expr(expr: &Expr, place: &'static str, visit: &mut dyn FnMut(Pair, Place)) {
    use ExprKind::*;
    let construct = match &expr.kind {
        Number(_) => "number",
        Str { .. } => "string",
        Name(..) => "name",
        Tag(..) => "tag",
        Construct(..) | ConstructRecord(..) => "construction",
        List(_) => "list",
        Tuple(_) => "tuple",
        Parenthesized(inner) => {
            of_expr(inner, place, visit);
            "parentheses"
        }
        Record(_) | Builder(..) => "record",
        Lambda(..) => "lambda",
        Call(..) => "call",
        MethodCall(..) => "method call",
        Field(..) | OptionalField(..) => "field",
        Element(..) => "element",
        Pipe(..) => "pipe",
        Binary(_, BinaryOp::Default, _) => "default",
        Binary(_, BinaryOp::MapErr, _) | Try(_) => "try",
        Binary(..) | Negate(_) | Not(_) => "operator",
        If(..) => "if",
        Match(..) => "match",
        Block(statements) => {
            for statement in statements.iter().filter(|_| BLOCKS.contains(&place)) {
                of_statement(statement)
                    .into_iter()
                    .for_each(|construct| visit(Pair { construct, place }, expr.at));
            }
            "block"
        }
        For(..) => "for",
        While(..) => "while",
        Break => "break",
        Return(_) => "return",
        Crash(_) | Ellipsis => "crash",
        Dbg(_) => "dbg",
    };
    visit(Pair { construct, place }, expr.at);
}

fn of_statement(statement: &Statement) -> Option<&'static str> {
    Some(match &statement.kind {
        StatementKind::Define { pattern, .. } if matches!(pattern.kind, PatternKind::Var(_)) => {
            "var"
        }
        StatementKind::Define { annotation: Some(_), .. } => "annotated definition",
        _ if statement.defined_names().iter().any(|it| it.name.starts_with('$')) => "assignment",
        StatementKind::Define { .. } => "definition",
        StatementKind::Type(_) => "type",
        _ => return None,
    })
}

fn of_pattern(
    pattern: &mut Pattern,
    place: &'static str,
    code: Place,
    visit: &mut dyn FnMut(Pair, Place),
) {
    let (construct, inner) = match &pattern.kind {
        PatternKind::Wildcard => ("wildcard", ""),
        PatternKind::Name(_) => ("binding", ""),
        PatternKind::Var(_) => ("var pattern", ""),
        PatternKind::Number(_) => ("number pattern", ""),
        PatternKind::Str(_) => ("string pattern", "capture"),
        PatternKind::Tag(..) => ("tag pattern", "payload pattern"),
        PatternKind::Construct(..) => ("nominal pattern", "wrapped pattern"),
        PatternKind::Record(..) => ("record pattern", "field pattern"),
        PatternKind::Tuple(_) => ("tuple pattern", "element pattern"),
        PatternKind::Parenthesized(_) => ("grouped pattern", place),
        PatternKind::List(..) => ("list pattern", "item pattern"),
        PatternKind::As(..) => ("as", place),
        PatternKind::Alternatives(_) => ("alternatives", "alternative"),
    };
    visit(Pair { construct, place }, code);
    pattern.children_mut().into_iter().for_each(|child| of_pattern(child, inner, code, visit));
}
