//! Numbers and strings. Only a program that has a conversion method pays for dispatch on them.

use super::context::{Lowering, STR, function};
use super::pattern::segments;
use crate::Span;
use crate::current::ast::{self, StrPart};
use crate::current::parse::Decimal;
use crate::resolve::types::Variables;
use crate::resolved::*;

fn decimal(written: &ast::Numeral) -> Decimal {
    Decimal::read(&written.spelling).expect("the parser has read it")
}

impl Lowering<'_> {
    /// The literal, if its type is sure to be a built-in number.
    pub(super) fn builtin_number(&mut self, written: &ast::Numeral, span: Span) -> Option<Number> {
        let number = decimal(written).number();
        if written.suffix.is_empty() {
            return (!self.traits.has_custom_numerals).then_some(number);
        }
        match self.find_type(&written.suffix, span)? {
            Owner::Builtin(Builtin::Width(ty))
                if number.class != NumberClass::Frac || !ty.is_integer() =>
            {
                Some(Number { class: NumberClass::Suffixed(ty), ..number })
            }
            _ => None,
        }
    }

    pub(super) fn number(&mut self, written: &ast::Numeral, span: Span) -> Expr {
        if let Some(number) = self.builtin_number(written, span) {
            return self.node(span, ExprKind::Number(number));
        }
        let decimal = decimal(written);
        let mut literal = self.node(span, ExprKind::Number(decimal.number()));
        if self.traits.has_custom_numerals {
            let args = vec![self.text(&decimal.plain(), span), literal];
            literal = self.conversion(hidden::NUMERAL, vec![STR, Type::Infer], args, span);
        }
        self.suffixed(literal, &written.suffix)
    }

    /// A call of a method of its own result.
    fn conversion(&mut self, name: &str, params: Vec<Type>, args: Vec<Expr>, span: Span) -> Expr {
        let result = self.unknown_type();
        let callee = self.method(name, result.clone(), function(params, result), span);
        self.call(callee, args, span)
    }

    fn suffixed(&mut self, literal: Expr, suffix: &ast::TypePath) -> Expr {
        match (!suffix.is_empty()).then(|| self.find_type(suffix, literal.span)).flatten() {
            Some(owner) => self.ascribed(literal, self.any_instance(owner), "this literal"),
            None => literal,
        }
    }

    pub(super) fn quote(&mut self, text: &str, span: Span) -> Expr {
        let text = self.text(text, span);
        if self.traits.has_custom_strings {
            self.conversion(hidden::QUOTE, vec![STR], vec![text], span)
        } else {
            text
        }
    }

    pub(super) fn string(
        &mut self,
        parts: &[StrPart<ast::Expr>],
        suffix: &ast::TypePath,
        span: Span,
    ) -> Expr {
        let segments = segments(parts);
        if let [only] = &segments[..] {
            let literal = self.quote(only, span);
            return self.suffixed(literal, suffix);
        }
        if !self.traits.has_custom_strings {
            let joined = self.concatenation(parts, span);
            return self.suffixed(joined, suffix);
        }
        let (mut pairs, mut after) = (Vec::new(), segments[1..].iter());
        for part in parts {
            if let StrPart::Interpolated(value) = part {
                let pair =
                    vec![self.expr(value), self.text(after.next().map_or("", |it| it), span)];
                pairs.push(self.node(span, ExprKind::Tuple(pair)));
            }
        }
        let pairs = self.node(span, ExprKind::List(pairs));
        let args = vec![
            self.text(&segments[0], span),
            self.call_builtin("List", "iter", vec![pairs], span),
        ];
        // With a suffix the method may give another type, such as a `Try`.
        match (!suffix.is_empty()).then(|| self.find_type(suffix, span)).flatten() {
            Some(owner) => {
                let callee =
                    self.method("from_interpolation", self.any_instance(owner), Type::Infer, span);
                self.call(callee, args, span)
            }
            None => self.conversion("from_interpolation", vec![STR, Type::Infer], args, span),
        }
    }

    /// Halves keep the tree shallow.
    fn concatenation(&mut self, parts: &[StrPart<ast::Expr>], span: Span) -> Expr {
        match parts {
            [StrPart::Text(text)] => self.text(text, span),
            [StrPart::Interpolated(value)] => {
                let value = self.expr(value);
                self.ascribed(value, STR, "this interpolation")
            }
            _ => {
                let (left, right) = parts.split_at(parts.len() / 2);
                let halves = vec![self.concatenation(left, span), self.concatenation(right, span)];
                self.call_builtin("Str", "concat", halves, span)
            }
        }
    }

    /// `import "path" as name : Type`
    pub(super) fn ingest(&mut self, path: &str, written: &ast::Type, span: Span) -> Expr {
        let file = crate::sources::ingested_file(path, &self.file_name());
        let Some(source) = self.sources.and_then(|sources| sources.get(&file)) else {
            self.error("unknown-module", span, format!("The file {path} is missing"), "");
            return self.unit(span);
        };
        let mut contents = self.text(&source.text, span);
        let ty =
            self.ty(written, &mut Variables { introduced: Vec::new(), is_declaration: true }, &[]);
        if matches!(ty, Type::Builtin(Builtin::List, _)) {
            contents = self.call_builtin("Str", "to_utf8", vec![contents], span);
        }
        self.ascribed(contents, ty, "this file")
    }
}
