//! Trees to alpha4 text, laid out much as `roc format` does.
//!
//! A node goes on one line if it fits. Otherwise it is *tall*: its parts get lines of their own,
//! and each of them is tried on one line in turn. A `when`, a block and a `return` are always tall.

mod expr;
mod literal;
mod pattern;
mod statement;
mod types;

use crate::ast;

/// The longest line that is not broken, if it can be.
const WIDTH: usize = 100;

/// The module as text. Parsing that gives an equal tree.
pub fn print(module: &ast::Module) -> String {
    Printer::run(|printer| printer.module(module))
}

/// An expression, or the lines of a block.
pub fn print_expr(expr: &ast::Expr) -> String {
    Printer::run(|printer| printer.lines(expr))
}

/// A type with its `where` clause, on one line.
pub fn print_type(annotation: &ast::Annotation) -> String {
    Printer::run(|printer| printer.unbroken(|printer| printer.annotation(annotation)))
}

#[derive(Default)]
struct Printer {
    text: String,
    indent: usize,
    line_start: usize,
    /// While one line is being tried, the length that `text` may reach.
    limit: Option<usize>,
    /// Whether that try has failed.
    overflowed: bool,
}

impl Printer {
    fn run(write: impl FnOnce(&mut Self)) -> String {
        let mut printer = Self::default();
        write(&mut printer);
        printer.text
    }

    fn put(&mut self, text: &str) {
        self.text.push_str(text);
        self.overflowed |= self.limit.is_some_and(|limit| self.text.len() > limit);
    }

    fn is_flat(&self) -> bool {
        self.limit.is_some()
    }

    fn newline(&mut self) {
        if self.is_flat() {
            self.overflowed = true;
            return;
        }
        self.text.push('\n');
        self.line_start = self.text.len();
        self.text.extend(std::iter::repeat_n(' ', self.indent));
    }

    /// A space, or in a tall node a new line.
    fn gap(&mut self) {
        if self.is_flat() { self.put(" ") } else { self.newline() }
    }

    /// Writes after a [`Self::gap`], one level deeper.
    fn indented(&mut self, write: impl FnOnce(&mut Self)) {
        self.indent += 4;
        self.gap();
        write(self);
        self.indent -= 4;
    }

    fn try_within(&mut self, limit: usize, write: impl FnOnce(&mut Self)) -> bool {
        if self.is_flat() {
            write(self);
            return true;
        }
        let start = self.text.len();
        self.limit = Some(limit);
        write(self);
        self.limit = None;
        if self.overflowed {
            self.text.truncate(start);
        }
        !std::mem::take(&mut self.overflowed)
    }

    /// Writes on the rest of this line, or not at all. Deep lines get half the width.
    fn try_flat(&mut self, write: impl FnOnce(&mut Self)) -> bool {
        self.try_within(self.line_start + WIDTH.max(self.indent + WIDTH / 2), write)
    }

    /// Writes on one line if that fits, and else tall.
    fn group(&mut self, write: impl Fn(&mut Self)) {
        if !self.try_flat(&write) {
            write(self);
        }
    }

    /// Writes on one line however long, unless there is a `when` or a block.
    fn unbroken(&mut self, write: impl Fn(&mut Self)) {
        if !self.try_within(usize::MAX, &write) {
            write(self);
        }
    }

    fn separated<T>(&mut self, items: &[T], separator: &str, write: impl Fn(&mut Self, &T)) {
        for (index, item) in items.iter().enumerate() {
            if self.overflowed {
                return;
            }
            self.put(if index > 0 { separator } else { "" });
            write(self, item);
        }
    }

    /// The items after an opening bracket, and the bracket `close`. Braces have spaces inside.
    fn items<T>(&mut self, items: &[T], close: &str, write: impl Fn(&mut Self, &T)) {
        if self.is_flat() || items.is_empty() {
            let padding = if close == "}" && !items.is_empty() { " " } else { "" };
            self.put(padding);
            self.separated(items, ", ", write);
            self.put(padding);
        } else {
            for item in items {
                self.indented(|printer| write(printer, item));
                self.put(",");
            }
            self.newline();
        }
        self.put(close);
    }

    fn bracketed<T>(&mut self, brackets: &str, items: &[T], write: impl Fn(&mut Self, &T)) {
        let (open, close) = brackets.split_at(1);
        self.put(open);
        self.items(items, close, write);
    }

    /// Like [`Self::bracketed`], but a tall list has as many items on each line as fit.
    fn filled<T>(&mut self, brackets: &str, items: &[T], write: impl Fn(&mut Self, &T)) {
        if self.is_flat() || items.is_empty() {
            return self.bracketed(brackets, items, write);
        }
        let (open, close) = brackets.split_at(1);
        self.put(open);
        self.indented(|printer| {
            for (index, item) in items.iter().enumerate() {
                let after = |printer: &mut Self, before: &str| {
                    printer.put(before);
                    write(printer, item);
                    printer.put(",");
                };
                if index == 0 {
                    after(printer, "");
                } else if !printer.try_flat(|printer| after(printer, " ")) {
                    printer.newline();
                    after(printer, "");
                }
            }
        });
        self.newline();
        self.put(close);
    }

    fn path(&mut self, path: &ast::Path) {
        if let Some(module) = &path.module {
            self.put(module);
            self.put(".");
        }
        self.put(&path.name);
    }

    fn prefixed(&mut self, prefix: &str, text: &str) {
        self.put(prefix);
        self.put(text);
    }
}
