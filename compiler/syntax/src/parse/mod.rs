//! Text to trees, by recursive descent over tokens that know their columns.
//!
//! Layout decides one thing: whether the first token of a line continues what came before. A
//! [`Margin`] holds the columns that it must reach. The parser takes alpha4 and the older spelling
//! of the design notes, and where only one reading makes sense it forgives odd indentation.

mod block;
mod control;
mod expr;
mod header;
mod lex;
mod number;
mod pattern;
pub(crate) mod spelling;
mod term;
mod token;
mod types;

use std::sync::Arc;

use token::{Kind, Token};

use crate::ast::{self, Ident, Place};
use crate::limits::{MAX_DEPTH, MAX_FILE_BYTES, MAX_SHAPE_DEPTH, with_stack};
use crate::{Diagnostic, Name, Source, Span};

/// Parses one module. After an error it goes on at the next top-level definition.
pub fn parse(source: &Arc<Source>) -> Result<ast::Module, Vec<Diagnostic>> {
    if source.text.len() > MAX_FILE_BYTES {
        return Err(vec![Source::too_large(&source.path)]);
    }
    Parser::new(source, 4).module().or_else(|mut errors| {
        if !source.text.lines().any(|line| line.trim_start_matches(' ').starts_with('\t')) {
            return Err(errors);
        }
        errors[0].notes.push("This file is indented with tabs. Roc indents with spaces.".into());
        Parser::new(source, 1).module().map_err(|_| errors)
    })
}

/// Parses an expression, or the lines of a block.
pub fn parse_expr(text: &str) -> Result<ast::Expr, Vec<Diagnostic>> {
    parse_fragment(text, |parser| parser.item())
}

/// Parses a type with its `where` clause.
pub fn parse_type(text: &str) -> Result<ast::Annotation, Vec<Diagnostic>> {
    parse_fragment(text, |parser| parser.annotation(0))
}

fn parse_fragment<T>(
    text: &str,
    rule: impl FnOnce(&mut Parser) -> Parsed<T>,
) -> Result<T, Vec<Diagnostic>> {
    let source = Arc::new(Source { path: "fragment".into(), text: text.into() });
    let mut parser = Parser::new(&source, 4);
    let whole =
        rule(&mut parser).and_then(|tree| parser.expect(Kind::End, "the end").map(|_| tree));
    whole.map_err(|error| vec![*error])
}

type Parsed<T> = Result<T, Box<Diagnostic>>;

/// The least columns at which a new line continues an expression.
#[derive(Clone, Copy)]
struct Margin {
    arguments: u32,
    operators: u32,
}

impl Margin {
    /// For what starts in the middle of a line: it goes on only in lines that are indented more.
    fn hanging(indent: u32) -> Self {
        Self { arguments: indent + 1, operators: indent + 1 }
    }
}

struct Parser<'a> {
    source: &'a Arc<Source>,
    tokens: Vec<Token>,
    texts: Vec<String>,
    position: usize,
    /// The column of the innermost block, or zero inside brackets.
    floor: u32,
    /// The levels of expression around the one being parsed.
    depth: usize,
    /// The deepest level of the expression being parsed. It grows as operators wrap its start.
    reached: usize,
    /// The levels of pattern or type around the one being parsed.
    shape_depth: usize,
    /// Whether `Nat` is the program's own type, and not the older name of `U64`.
    declares_nat: bool,
}

impl<'a> Parser<'a> {
    fn new(source: &'a Arc<Source>, tab_width: u32) -> Self {
        let tokens = lex::lex(&source.text, tab_width);
        let mut parser = Self {
            source,
            tokens: tokens.list,
            texts: tokens.texts,
            position: 0,
            floor: 0,
            depth: 0,
            reached: 0,
            shape_depth: 0,
            declares_nat: false,
        };
        parser.declares_nat = parser.tokens.windows(2).any(|pair| {
            pair[0].starts_line
                && matches!(pair[1].kind, Kind::Colon | Kind::ColonEquals | Kind::Lower)
                && parser.text(pair[0]) == "Nat"
        });
        parser
    }

    fn peek(&self) -> Token {
        self.tokens[self.position]
    }

    fn peek_at(&self, ahead: usize) -> Token {
        self.tokens[(self.position + ahead).min(self.tokens.len() - 1)]
    }

    fn at(&self, kind: Kind) -> bool {
        self.peek().kind == kind
    }

    fn advance(&mut self) -> Token {
        let token = self.peek();
        self.position += usize::from(token.kind != Kind::End);
        token
    }

    fn eat(&mut self, kind: Kind) -> bool {
        let found = self.at(kind);
        self.position += usize::from(found && kind != Kind::End);
        found
    }

    fn expect(&mut self, kind: Kind, wanted: &str) -> Parsed<Token> {
        if self.at(kind) { Ok(self.advance()) } else { Err(self.expected(wanted)) }
    }

    fn text(&self, token: Token) -> &'a str {
        &self.source.text[token.span.start as usize..token.span.end as usize]
    }

    fn is_word(&self, token: Token, word: &str) -> bool {
        token.kind == Kind::Lower && self.text(token) == word
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.is_word(self.peek(), word) && self.eat(Kind::Lower)
    }

    fn ident(&mut self, kind: Kind, wanted: &str) -> Parsed<Ident> {
        let token = self.expect(kind, wanted)?;
        Ok(Ident { name: self.text(token).into(), at: Place(token.span) })
    }

    /// Whether the next token can name a record's field, as keywords can.
    fn at_label(&self) -> bool {
        let token = self.peek();
        !matches!(token.kind, Kind::Text(_) | Kind::Invalid(_))
            && self.text(token).starts_with(|c: char| c.is_alphabetic() && !c.is_uppercase())
    }

    fn label(&mut self) -> Parsed<Name> {
        if !self.at_label() {
            return Err(self.expected("the name of a field"));
        }
        let token = self.advance();
        Ok(self.text(token).into())
    }

    /// Whether the next token is on the same line, or starts one at `column` or beyond.
    fn reaches(&self, column: u32) -> bool {
        let token = self.peek();
        !token.starts_line || token.column >= column
    }

    /// From `start` to the last token that was taken.
    fn since(&self, start: Span) -> Place {
        Place(start.to(self.tokens[self.position.saturating_sub(1)].span))
    }

    /// Takes an opening bracket, the items between commas, and the bracket `close`.
    fn bracketed<T>(
        &mut self,
        close: Kind,
        item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let open = self.advance();
        self.items(open, close, item)
    }

    fn items<T>(
        &mut self,
        open: Token,
        close: Kind,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let floor = std::mem::take(&mut self.floor);
        let mut items = Vec::new();
        while !self.at(close) && !self.at(Kind::End) {
            items.push(item(self)?);
            if !self.eat(Kind::Comma) {
                break;
            }
        }
        self.floor = floor;
        if self.eat(close) {
            return Ok(items);
        }
        let wanted = match close {
            Kind::CloseParen => "`,` or `)`",
            Kind::CloseBracket => "`,` or `]`",
            _ => "`,` or `}`",
        };
        Err(Box::new(self.expected(wanted).label(self.source, open.span, "this is still open")))
    }

    /// Parses one more level of expression.
    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outer = std::mem::replace(&mut self.reached, self.depth);
        self.depth += 1;
        self.deepen()?;
        let tree = with_stack(|| rule(self))?;
        self.depth -= 1;
        self.reached = self.reached.max(outer);
        Ok(tree)
    }

    /// Counts a node that wraps what has been parsed, so that no later walk meets a deep tree.
    fn deepen(&mut self) -> Parsed<()> {
        self.reached += 1;
        if self.reached > MAX_DEPTH {
            return Err(self.too_deep("expression", MAX_DEPTH));
        }
        Ok(())
    }

    /// Parses one more level of pattern or type.
    fn nested_shape<T>(
        &mut self,
        what: &str,
        rule: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        self.shape_depth += 1;
        if self.shape_depth > MAX_SHAPE_DEPTH {
            return Err(self.too_deep(what, MAX_SHAPE_DEPTH));
        }
        let tree = with_stack(|| rule(self))?;
        self.shape_depth -= 1;
        Ok(tree)
    }

    fn too_deep(&self, what: &str, limit: usize) -> Box<Diagnostic> {
        let title = format!("This {what} is nested deeper than the limit of {limit} levels");
        let error = Diagnostic::new("limit", title)
            .label(self.source, self.peek().span, "the limit is passed here")
            .note("Each bracket and each operator of a chain is a level. Give some parts names.");
        Box::new(error)
    }

    fn error(&self, span: Span, title: impl Into<String>, hint: &str) -> Box<Diagnostic> {
        Box::new(Diagnostic::new("syntax", title).label(self.source, span, hint))
    }

    fn expected(&self, wanted: &str) -> Box<Diagnostic> {
        let token = self.peek();
        let found = match token.kind {
            Kind::Invalid(why) => return self.error(token.span, &self.texts[why as usize], ""),
            Kind::End => "the end of the file".to_owned(),
            Kind::Quote => "a string".to_owned(),
            _ => format!("`{}`", self.text(token).chars().take(40).collect::<String>()),
        };
        self.error(token.span, format!("I expected {wanted}, but found {found}"), "")
    }
}
