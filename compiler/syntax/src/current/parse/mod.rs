//! Reads today's Roc by recursive descent. It stops at the first error.

mod expr;
mod lex;
mod numeral;
mod pattern;
mod statement;
mod term;
mod types;

use std::sync::Arc;

use lex::{Token, TokenKind, lex};
pub(crate) use numeral::Decimal;

use super::ast::*;
use crate::limits::{MAX_DEPTH, MAX_FILE_BYTES, MAX_SHAPE_DEPTH, with_stack};
use crate::{Diagnostic, Name, Source, Span};

const KEYWORDS: [&str; 18] = [
    "and", "as", "break", "crash", "dbg", "else", "expect", "exposing", "for", "if", "import",
    "in", "match", "or", "return", "var", "where", "while",
];

pub fn parse(source: &Arc<Source>) -> Result<Module, Vec<Diagnostic>> {
    read(source, |parser| parser.module())
}

/// `None` unless the whole text is one expression.
pub fn parse_expr(text: &str) -> Option<Expr> {
    let source = Arc::new(Source { path: "expression".into(), text: text.into() });
    let read = read(&source, |parser| Ok((parser.expr()?, parser.peek().kind == TokenKind::End)));
    read.ok().and_then(|(expr, is_whole)| is_whole.then_some(expr))
}

fn read<T>(
    source: &Arc<Source>,
    rule: impl FnOnce(&mut Parser) -> Parsed<T>,
) -> Result<T, Vec<Diagnostic>> {
    if source.text.len() > MAX_FILE_BYTES {
        return Err(vec![Source::too_large(&source.path)]);
    }
    let tokens = lex(&source.text)
        .map_err(|(span, title)| vec![Diagnostic::new("syntax", title).label(source, span, "")])?;
    let mut parser =
        Parser { source, tokens, next: 0, depth: 0, shape_depth: 0, record_place: None };
    rule(&mut parser).map_err(|error| vec![*error])
}

type Parsed<T> = Result<T, Box<Diagnostic>>;

struct Parser<'a> {
    source: &'a Arc<Source>,
    /// The last is `End`.
    tokens: Vec<Token>,
    next: usize,
    depth: usize,
    /// Of patterns and types.
    shape_depth: usize,
    /// The token that starts a statement or a field's value. Only there is `{ name }` a record.
    record_place: Option<usize>,
}

impl<'a> Parser<'a> {
    fn ahead(&self, distance: usize) -> &Token {
        &self.tokens[(self.next + distance).min(self.tokens.len() - 1)]
    }

    fn peek(&self) -> &Token {
        self.ahead(0)
    }

    fn text_of(&self, token: &Token) -> &'a str {
        &self.source.text[token.span.start as usize..token.span.end as usize]
    }

    /// Whether the token is this sign or this keyword.
    fn is_at(&self, distance: usize, spelling: &str) -> bool {
        match self.ahead(distance) {
            Token { kind: TokenKind::Sign(sign), .. } => *sign == spelling,
            token => token.kind == TokenKind::Lower && self.text_of(token) == spelling,
        }
    }

    fn is(&self, spelling: &str) -> bool {
        self.is_at(0, spelling)
    }

    /// With no space before it.
    fn touches(&self, sign: &str) -> bool {
        self.is(sign) && !self.peek().follows_space
    }

    fn is_name_at(&self, distance: usize) -> bool {
        let token = self.ahead(distance);
        token.kind == TokenKind::Lower && !KEYWORDS.contains(&self.text_of(token))
    }

    /// Takes a token, and gives its text without a leading dot.
    fn advance(&mut self) -> Ident {
        let (name, span) = (self.text_of(self.peek()), self.peek().span);
        self.next = (self.next + 1).min(self.tokens.len() - 1);
        Ident { name: name.trim_start_matches(['.', '?']).into(), at: Place(span) }
    }

    fn eat(&mut self, spelling: &str) -> bool {
        self.is(spelling).then(|| self.advance()).is_some()
    }

    fn eat_kind(&mut self, kind: &TokenKind) -> Option<Ident> {
        (self.peek().kind == *kind).then(|| self.advance())
    }

    fn expect(&mut self, spelling: &str) -> Parsed<()> {
        if self.eat(spelling) { Ok(()) } else { Err(self.expected(&format!("`{spelling}`"))) }
    }

    fn name(&mut self) -> Parsed<Ident> {
        if self.is_name_at(0) { Ok(self.advance()) } else { Err(self.expected("a name")) }
    }

    fn upper_name(&mut self) -> Parsed<Ident> {
        self.eat_kind(&TokenKind::Upper).ok_or_else(|| self.expected("a capitalized name"))
    }

    /// Any number of `.Name`.
    fn dotted_names(&mut self) -> Vec<Name> {
        std::iter::from_fn(|| Some(self.eat_kind(&TokenKind::DotUpper)?.name)).collect()
    }

    fn type_path(&mut self) -> Parsed<TypePath> {
        Ok([vec![self.upper_name()?.name], self.dotted_names()].concat())
    }

    fn place_from(&self, start: Span) -> Place {
        let end = self.tokens[self.next.saturating_sub(1)].span.end.max(start.start);
        Place(Span { start: start.start, end })
    }

    fn error(&self, span: Span, title: impl Into<String>, hint: &str) -> Box<Diagnostic> {
        Box::new(Diagnostic::new("syntax", title).label(self.source, span, hint))
    }

    fn expected(&self, what: &str) -> Box<Diagnostic> {
        let (token, title) = (self.peek(), format!("I expected {what} here"));
        let hint = match (&token.kind, self.text_of(token)) {
            (TokenKind::End, _) => "the file ends",
            (_, "&&") => "write `and`",
            (_, "^") => "write `.pow(...)`",
            (_, "&") => "a record update is `{ ..record, name: value }`",
            (_, "(") => "a call has no space before its `(`",
            _ => "",
        };
        self.error(token.span, title, hint)
    }

    /// Items between commas, up to and with `close`. A comma may follow the last.
    fn separated<T>(
        &mut self,
        close: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(item(self)?);
            if !self.eat(",") && !self.is(close) {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
        }
        Ok(items)
    }

    /// A list in parentheses that touch what is before them.
    fn arguments<T>(&mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Option<Vec<T>>> {
        if !self.touches("(") {
            return Ok(None);
        }
        self.advance();
        self.separated(")", item).map(Some)
    }

    fn too_deep(&self, limit: usize) -> Box<Diagnostic> {
        let title = format!("This is nested deeper than the limit of {limit} levels");
        Box::new(Diagnostic::new("limit", title).label(self.source, self.peek().span, ""))
    }

    /// Counts one more level of the expression under way.
    fn deepen(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH { Err(self.too_deep(MAX_DEPTH)) } else { Ok(()) }
    }

    fn nested<T>(&mut self, step: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outer = self.depth;
        let result = self.deepen().and_then(|()| with_stack(|| step(self)));
        self.depth = outer;
        result
    }

    fn nested_shape<T>(&mut self, step: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.shape_depth == MAX_SHAPE_DEPTH {
            return Err(self.too_deep(MAX_SHAPE_DEPTH));
        }
        self.shape_depth += 1;
        let result = with_stack(|| step(self));
        self.shape_depth -= 1;
        result
    }

    /// The distance to the first token from `from` on that `stops` picks outside all brackets, or
    /// to the bracket that closes the one around them.
    fn scan(&self, from: usize, stops: impl Fn(&str) -> bool) -> usize {
        let (mut distance, mut open) = (from, 0usize);
        loop {
            match self.ahead(distance).kind {
                TokenKind::End => return distance,
                TokenKind::Sign(sign) if open == 0 && stops(sign) => return distance,
                TokenKind::Sign("(" | "[" | "{") | TokenKind::InterpolationStart => open += 1,
                TokenKind::Sign(")" | "]" | "}") | TokenKind::InterpolationEnd => {
                    let Some(fewer) = open.checked_sub(1) else { return distance };
                    open = fewer;
                }
                _ => {}
            }
            distance += 1;
        }
    }

    /// The parts of a string, after its start.
    fn string_parts<T>(&mut self, inner: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<StrPart<T>>> {
        let mut parts = Vec::new();
        while self.eat_kind(&TokenKind::StringEnd).is_none() {
            let kind = self.peek().kind.clone();
            self.advance();
            if let TokenKind::Text(text) = kind {
                parts.push(StrPart::Text(text));
                continue;
            }
            parts.push(StrPart::Interpolated(inner(self)?));
            self.eat_kind(&TokenKind::InterpolationEnd).ok_or_else(|| self.expected("`}`"))?;
        }
        Ok(parts)
    }

    fn numeral(&mut self) -> Parsed<Numeral> {
        let Ident { name: spelling, at } = self.advance();
        if Decimal::read(&spelling).is_none() {
            let title = "This is not a number such as `12`, `0xFF`, `1.5e3` or `7.U8`";
            return Err(self.error(at.0, title, ""));
        }
        let is_character = spelling.starts_with('\'');
        Ok(Numeral { spelling, suffix: if is_character { Vec::new() } else { self.suffix() } })
    }

    /// The type of a literal, which has to be in scope by a name of its own.
    fn suffix(&mut self) -> TypePath {
        Vec::from_iter(self.eat_kind(&TokenKind::DotUpper).map(|it| it.name))
    }
}
