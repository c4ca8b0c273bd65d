//! Expressions, with the parentheses that they need.

use super::Printer;
use crate::Name;
use crate::ast::*;
use crate::limits::with_stack;

/// Whether it ends where its last body does, and so would swallow what follows.
fn is_open_ended(expr: &Expr) -> bool {
    use ExprKind::*;
    matches!(expr.kind, Lambda(..) | If(..) | When(..) | Block(..) | Return(_))
}

fn precedence(expr: &Expr) -> Option<u8> {
    match expr.kind {
        ExprKind::Binary(op, ..) => Some(op.precedence()),
        ExprKind::Pipe { .. } => Some(PIPE_PRECEDENCE),
        _ => None,
    }
}

/// Few readers know how these operators rank, so their operands get parentheses.
fn is_obscure(expr: &Expr) -> bool {
    use BinaryOp::*;
    matches!(expr.kind, ExprKind::Binary(DivTrunc | Rem | WithDefault | TryMapErr, ..))
}

/// Whether `.field`, `(args)` or `?` can follow it directly.
fn takes_suffix(expr: &Expr) -> bool {
    use ExprKind::*;
    matches!(expr.kind, Var(_) | Call(..) | Field(..) | Element(..) | Record(_) | Tuple(_))
}

/// Whether, when it is tall, it can start in the middle of a line.
fn hangs(expr: &Expr) -> bool {
    use ExprKind::*;
    match &expr.kind {
        Call(callee, _) => matches!(callee.kind, Var(_) | Tag(_) | Opaque(_)),
        Lambda(..) | List(_) | Record(_) | Tuple(_) | Update(..) | Builder(..) | Str(_) => true,
        _ => false,
    }
}

impl Printer {
    /// What follows `=` or `->`: on this line if it can start here, else below.
    pub(super) fn right_side(&mut self, expr: &Expr) {
        let is_flat = self.try_flat(|printer| {
            printer.put(" ");
            printer.expr(expr);
        });
        if !is_flat && hangs(expr) {
            self.put(" ");
            self.expr(expr);
        } else if !is_flat {
            self.body(expr);
        }
    }

    pub(super) fn body(&mut self, expr: &Expr) {
        self.indented(|printer| printer.lines(expr));
    }

    /// An expression that has its lines to itself, so that a block or a `return` needs no
    /// parentheses.
    pub(super) fn lines(&mut self, expr: &Expr) {
        let (statements, result) = match &expr.kind {
            ExprKind::Block(..) | ExprKind::Return(_) if self.is_flat() => return self.newline(),
            ExprKind::Block(statements, result) => (&statements[..], &**result),
            _ => (&[][..], expr),
        };
        for statement in statements {
            self.statement(statement);
            self.newline();
        }
        if let ExprKind::Return(value) = &result.kind {
            self.put("return");
            with_stack(|| self.right_side(value));
        } else {
            self.expr(result);
        }
    }

    pub(super) fn expr(&mut self, expr: &Expr) {
        if !self.overflowed {
            with_stack(|| self.group(|printer| printer.layout(expr)));
        }
    }

    fn parenthesized(&mut self, expr: &Expr) {
        self.group(|printer| {
            printer.put("(");
            if printer.is_flat() {
                printer.lines(expr);
            } else {
                printer.body(expr);
                printer.newline();
            }
            printer.put(")");
        });
    }

    fn bare_if(&mut self, is_bare: bool, expr: &Expr) {
        if is_bare { self.expr(expr) } else { self.parenthesized(expr) }
    }

    /// An expression in the middle of a line, which it leaves only inside parentheses.
    pub(super) fn inline(&mut self, expr: &Expr) {
        self.unbroken(|printer| printer.bare_if(printer.is_flat() && !is_open_ended(expr), expr));
    }

    /// What follows a keyword that takes one argument after a space.
    pub(super) fn term(&mut self, expr: &Expr) {
        use ExprKind::*;
        self.bare_if(
            takes_suffix(expr) || matches!(expr.kind, Number(_) | Str(_) | List(_) | Tag(_)),
            expr,
        );
    }

    fn layout(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Number(number) => self.number(*number),
            ExprKind::Char(value) => self.character(*value),
            ExprKind::Str(parts) => self.string(parts),
            ExprKind::Var(path) => self.path(path),
            ExprKind::Tag(name) => self.put(name),
            ExprKind::Opaque(name) => self.prefixed("@", name),
            ExprKind::FieldAccessor(name) => self.prefixed(".", name),
            ExprKind::ElementAccessor(index) => self.prefixed(".", &index.to_string()),
            ExprKind::Updater(name) => self.prefixed("&", name),
            ExprKind::Lambda(params, body) => {
                self.put("|");
                self.separated(params, ", ", Self::parameter);
                self.put("|");
                self.body(body);
            }
            ExprKind::Call(callee, args) => self.call(callee, args),
            ExprKind::Pipe { .. } | ExprKind::Binary(..) => self.chain(expr),
            ExprKind::List(items) => self.bracketed("[]", items, Self::expr),
            ExprKind::Tuple(items) => self.bracketed("()", items, Self::expr),
            ExprKind::Record(fields) => self.bracketed("{}", fields, Self::field),
            ExprKind::Update(head, fields) => self.headed_record(head, " &", fields),
            ExprKind::Builder(head, fields) => self.headed_record(head, " <-", fields),
            ExprKind::Field(record, name) => self.suffixed(record, ".", name),
            ExprKind::Element(tuple, index) => self.suffixed(tuple, ".", &index.to_string()),
            ExprKind::Try(result) => self.suffixed(result, "?", ""),
            ExprKind::Unary(op, operand) => {
                self.put(if *op == UnaryOp::Not { "!" } else { "-" });
                self.bare_if(takes_suffix(operand), operand);
            }
            ExprKind::If(..) => self.conditional(expr),
            ExprKind::When(..) | ExprKind::Block(..) if self.is_flat() => self.newline(),
            ExprKind::When(subject, branches) => self.when(subject, branches),
            ExprKind::Block(..) | ExprKind::Return(_) => self.parenthesized(expr),
            ExprKind::Crash(message) => self.keyword_call("crash", message),
            ExprKind::Dbg(value) => self.keyword_call("dbg", value),
        }
    }

    fn suffixed(&mut self, head: &Expr, mark: &str, name: &str) {
        self.bare_if(takes_suffix(head), head);
        self.prefixed(mark, name);
    }

    fn call(&mut self, callee: &Expr, args: &[Expr]) {
        let is_constructor = matches!(callee.kind, ExprKind::Tag(_) | ExprKind::Opaque(_));
        self.bare_if(is_constructor || takes_suffix(callee), callee);
        self.group(|printer| printer.bracketed("()", args, Self::expr));
    }

    fn keyword_call(&mut self, keyword: &str, argument: &Expr) {
        self.put(keyword);
        self.bracketed("()", std::slice::from_ref(argument), Self::expr);
    }

    fn field(&mut self, (name, value): &(Name, Expr)) {
        self.put(name);
        if !matches!(&value.kind, ExprKind::Var(Path { module: None, name: same, .. }) if same == name)
        {
            self.put(":");
            if matches!(value.kind, ExprKind::Block(..) | ExprKind::Return(_)) {
                self.put(" ");
                self.parenthesized(value);
            } else {
                self.right_side(value);
            }
        }
    }

    fn headed_record(&mut self, head: &Expr, marker: &str, fields: &[(Name, Expr)]) {
        self.put("{ ");
        self.inline(head);
        self.put(marker);
        self.items(fields, "}", Self::field);
    }

    /// Operators of one precedence. When they are tall, each starts a line.
    fn chain(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Binary(op, left, right) => {
                self.operand(left, expr, op.associativity() == Associativity::Left);
                self.gap();
                self.prefixed(op.symbol(), " ");
                self.operand(right, expr, op.associativity() == Associativity::Right);
            }
            ExprKind::Pipe { value, callee, args } => {
                self.operand(value, expr, true);
                self.gap();
                self.put("|> ");
                if args.is_empty() {
                    use ExprKind::*;
                    let is_name =
                        matches!(callee.kind, Var(_) | Tag(_) | Opaque(_) | FieldAccessor(_));
                    self.bare_if(is_name, callee);
                } else {
                    self.call(callee, args);
                }
            }
            _ => self.expr(expr),
        }
    }

    fn operand(&mut self, operand: &Expr, whole: &Expr, associates: bool) {
        let (inner, outer) = (precedence(operand), precedence(whole));
        if inner.is_none() {
            self.bare_if(!is_open_ended(operand), operand);
        } else if inner != outer || !associates || is_obscure(operand) != is_obscure(whole) {
            self.bare_if(inner > outer && !is_obscure(whole), operand);
        } else if !self.overflowed {
            with_stack(|| self.chain(operand));
        }
    }

    /// `if condition then` or `when subject is`
    fn between(&mut self, before: &str, expr: &Expr, after: &str) {
        self.group(|printer| {
            printer.put(before);
            printer.indented(|printer| printer.bare_if(!is_open_ended(expr), expr));
            printer.gap();
            printer.put(after);
        });
    }

    fn conditional(&mut self, mut expr: &Expr) {
        while let ExprKind::If(condition, then, otherwise) = &expr.kind
            && !self.overflowed
        {
            self.between("if", condition, "then");
            if self.is_flat() && is_open_ended(then) {
                self.indented(|printer| printer.parenthesized(then));
            } else {
                self.body(then);
            }
            self.gap();
            self.put(if matches!(otherwise.kind, ExprKind::If(..)) { "else " } else { "else" });
            expr = otherwise;
        }
        self.body(expr);
    }

    fn when(&mut self, subject: &Expr, branches: &[Branch]) {
        self.between("when", subject, "is");
        for Branch { patterns, guard, body } in branches {
            self.indented(|printer| {
                printer.separated(patterns, " | ", Self::pattern);
                if let Some(guard) = guard {
                    printer.put(" if ");
                    printer.inline(guard);
                }
                printer.put(" ->");
                printer.group(|printer| printer.body(body));
            });
        }
    }
}
