//! Text to tokens. Nothing here recurses or fails: what is no token becomes [`Kind::Invalid`].

use super::token::{Kind, Token, Tokens};
use crate::Span;

pub(super) fn lex(text: &str, tab_width: u32) -> Tokens {
    let start = if text.starts_with('\u{FEFF}') { 3 } else { 0 };
    let mut lexer = Lexer {
        text,
        position: start,
        tab_width,
        line_start: start,
        tab_columns: 0,
        indent: 0,
        starts_line: true,
        spaced: true,
        open: Vec::new(),
        tokens: Tokens { list: Vec::with_capacity(text.len() / 4), texts: Vec::new() },
    };
    while let Some(next) = lexer.skip_space() {
        lexer.token(next);
    }
    let end = text.trim_end().len();
    lexer.starts_line = true;
    lexer.push(Kind::End, lexer.position);
    if let Some(last) = lexer.tokens.list.last_mut() {
        (last.column, last.span) = (0, Span { start: end as u32, end: end as u32 });
    }
    lexer.tokens
}

#[derive(Clone, Copy)]
enum Quotes {
    Line,
    /// `"""`, whose lines are indented to this column.
    Block(u32),
}

struct Lexer<'a> {
    text: &'a str,
    position: usize,
    tab_width: u32,
    line_start: usize,
    /// The columns that this line's tabs take up beyond one each.
    tab_columns: u32,
    indent: u32,
    starts_line: bool,
    spaced: bool,
    /// The tokens that are not yet closed. An interpolation remembers its string's quotes.
    open: Vec<(usize, Option<Quotes>)>,
    tokens: Tokens,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.position += if found { prefix.len() } else { 0 };
        found
    }

    fn eat_while(&mut self, wanted: impl Fn(char) -> bool) {
        let rest = self.rest();
        self.position += rest.find(|c| !wanted(c)).unwrap_or(rest.len());
    }

    fn next_char(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|c| self.position += c.len_utf8())
    }

    fn column(&self, position: usize) -> u32 {
        position.saturating_sub(self.line_start) as u32 + self.tab_columns
    }

    fn begin_line(&mut self) {
        (self.line_start, self.tab_columns) = (self.position, 0);
    }

    /// Skips white space and comments, and returns the character after them.
    fn skip_space(&mut self) -> Option<char> {
        loop {
            match *self.text.as_bytes().get(self.position)? {
                b' ' | b'\r' => self.position += 1,
                b'\t' => {
                    self.position += 1;
                    self.tab_columns += self.tab_width - 1;
                }
                b'\n' => {
                    self.position += 1;
                    self.starts_line = true;
                    self.begin_line();
                }
                b'#' => self.eat_while(|c| c != '\n'),
                _ => return self.rest().chars().next(),
            }
            self.spaced = true;
        }
    }

    fn push(&mut self, kind: Kind, start: usize) {
        let (index, column) = (self.tokens.list.len(), self.column(start));
        if self.starts_line {
            self.indent = column;
        }
        if kind.opens() {
            self.open.push((index, None));
        } else if kind.closes()
            && let Some((opener, _)) = self.open.pop()
        {
            self.tokens.list[opener].last = index as u32;
        }
        self.tokens.list.push(Token {
            kind,
            span: Span { start: start as u32, end: self.position as u32 },
            column,
            indent: self.indent,
            last: index as u32,
            starts_line: std::mem::take(&mut self.starts_line),
            spaced: std::mem::take(&mut self.spaced),
        });
    }

    fn push_with_text(&mut self, kind: fn(u32) -> Kind, text: String, start: usize) {
        self.push(kind(self.tokens.texts.len() as u32), start);
        self.tokens.texts.push(text);
    }

    fn invalid(&mut self, why: impl Into<String>, start: usize) {
        self.push_with_text(Kind::Invalid, why.into(), start);
    }

    fn token(&mut self, first: char) {
        let start = self.position;
        let second = self.rest()[first.len_utf8()..].chars().next().unwrap_or(' ');
        let kind = match first {
            '"' => return self.open_string(),
            '\'' => return self.character(),
            '0'..='9' => self.number(),
            '_' => self.word_as(Kind::Underscore),
            '@' if second.is_uppercase() => self.word_as(Kind::Opaque),
            '.' if second.is_ascii_digit() => self.word_as(Kind::DotIndex),
            '.' if second.is_alphabetic() => self.word_as(Kind::DotName),
            _ if first.is_uppercase() => self.capitalized(),
            _ if first.is_alphabetic() => {
                self.word_as(Kind::Lower);
                // `Result` defines a function named `try`.
                let is_defined = self.rest().starts_with(" :") || self.rest().starts_with(" = ");
                match Kind::of_word(&self.text[start..self.position]) {
                    Kind::Try if is_defined => Kind::Lower,
                    kind => kind,
                }
            }
            _ => match Kind::of_punctuation(self.rest().as_bytes()) {
                Some((kind, length)) => {
                    self.position += length;
                    kind
                }
                None => {
                    self.next_char();
                    let (shown, code) = (first.escape_debug(), u32::from(first));
                    return self
                        .invalid(format!("Roc has no use for `{shown}` (U+{code:04X})"), start);
                }
            },
        };
        match self.open.last() {
            Some(&(_, Some(quotes))) if kind.closes() => {
                self.push(Kind::CloseInterpolation, start);
                self.string_body(quotes);
            }
            _ => self.push(kind, start),
        }
    }

    /// Takes any one character and the word after it.
    fn word_as(&mut self, kind: Kind) -> Kind {
        self.next_char();
        self.eat_while(|c| c.is_alphanumeric() || c == '_');
        if !self.rest().starts_with("!=") {
            self.eat("!");
        }
        kind
    }

    fn capitalized(&mut self) -> Kind {
        loop {
            self.word_as(Kind::Upper);
            match self.rest().strip_prefix('.').and_then(|rest| rest.chars().next()) {
                Some(next) if next.is_uppercase() => {}
                Some(next) if next.is_alphabetic() => return self.word_as(Kind::Qualified),
                _ => return Kind::Upper,
            }
        }
    }

    /// Only finds where the literal ends; the parser reads it.
    fn number(&mut self) -> Kind {
        let is_decimal = !self.rest().starts_with("0x");
        loop {
            self.eat_while(|c| c.is_ascii_alphanumeric() || c == '_');
            let after_e = is_decimal && self.text[..self.position].ends_with(['e', 'E']);
            match self.rest().as_bytes() {
                [b'.', b'0'..=b'9', ..]
                | [b'.', b'f', b'3' | b'6', ..]
                | [b'.', b'd', b'e', b'c', ..] => self.position += 1,
                [b'+' | b'-', b'0'..=b'9', ..] if after_e => self.position += 1,
                [b'.'] | [b'.', b' ' | b'\n' | b'\r' | b',' | b')' | b']' | b'}', ..] => {
                    self.position += 1;
                    return Kind::Number;
                }
                _ => return Kind::Number,
            }
        }
    }

    fn character(&mut self) {
        let start = self.position;
        self.position += 1;
        let value = match self.rest().chars().next() {
            None | Some('\n' | '\'') => None,
            Some('\\') => self.escape(),
            Some(_) => self.next_char(),
        };
        match (value, self.eat("'")) {
            (Some(value), true) => self.push(Kind::Char(value), start),
            _ => self.invalid("Single quotes hold exactly one character, as in `'a'`", start),
        }
    }

    fn escape(&mut self) -> Option<char> {
        self.position += 1;
        if self.eat("u(") {
            let start = self.position;
            self.eat_while(|c| c.is_ascii_hexdigit());
            let code = u32::from_str_radix(&self.text[start..self.position], 16);
            return self.eat(")").then(|| char::from_u32(code.ok()?))?;
        }
        let value = match self.rest().chars().next()? {
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            same @ ('\\' | '"' | '\'' | '$') => same,
            _ => return None,
        };
        self.position += 1;
        Some(value)
    }

    fn open_string(&mut self) {
        let start = self.position;
        if self.eat("\"\"\"") {
            let column = self.column(start);
            self.push(Kind::Quote, start);
            let after_spaces = self.rest().trim_start_matches([' ', '\t', '\r']);
            if after_spaces.starts_with('\n') {
                self.position = self.text.len() - after_spaces.len() + 1;
                self.skip_string_indent(column);
            }
            self.string_body(Quotes::Block(column));
        } else {
            self.position += 1;
            self.push(Kind::Quote, start);
            self.string_body(Quotes::Line);
        }
    }

    fn skip_string_indent(&mut self, column: u32) {
        self.begin_line();
        while self.column(self.position) < column {
            if self.eat("\t") {
                self.tab_columns += self.tab_width - 1;
            } else if !self.eat(" ") {
                break;
            }
        }
    }

    /// Reads up to the closing quote or the next interpolation.
    fn string_body(&mut self, quotes: Quotes) {
        let mut text = String::new();
        let closing = if let Quotes::Line = quotes { "\"" } else { "\"\"\"" };
        loop {
            let start = self.position;
            if self.eat(closing) {
                self.push_with_text(Kind::Text, text, start);
                return self.push(Kind::Unquote, start);
            }
            if self.eat("${") || self.eat("$(") || self.eat("\\(") {
                self.push_with_text(Kind::Text, text, start);
                self.push(Kind::OpenInterpolation, start);
                self.open.last_mut().into_iter().for_each(|open| open.1 = Some(quotes));
                return;
            }
            match (self.rest().chars().next(), quotes) {
                (None, _) | (Some('\n'), Quotes::Line) => {
                    let opener = self.open.pop().map(|(index, _)| self.tokens.list[index].span);
                    let start = opener.map_or(start, |span| span.start as usize);
                    return self.invalid("This string has no closing quote", start);
                }
                (Some('\r'), _) if self.rest().starts_with("\r\n") => self.position += 1,
                (Some('\n'), Quotes::Block(column)) => {
                    self.position += 1;
                    self.skip_string_indent(column);
                    if !self.rest().starts_with(closing) {
                        text.push('\n');
                    }
                }
                (Some('\\'), _) => match self.escape() {
                    Some(value) => text.push(value),
                    None => self.invalid(BAD_ESCAPE, start),
                },
                (Some(_), _) => text.extend(self.next_char()),
            }
        }
    }
}

const BAD_ESCAPE: &str =
    r#"This is not one of the escapes `\n`, `\r`, `\t`, `\\`, `\"`, `\'`, `\$` and `\u(1F426)`"#;
