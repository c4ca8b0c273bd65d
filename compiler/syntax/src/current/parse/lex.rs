//! Text to tokens. Layout means nothing here, except whether a space comes before a token.

use crate::Span;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum TokenKind {
    /// A name or a keyword. It may start with `$` or `_`, and end in `!`.
    Lower,
    Upper,
    /// Or a character.
    Number,
    /// `.name`, `.Name`, `.?name` and `.0`
    DotLower,
    DotUpper,
    DotOptional,
    DotIndex,
    /// The parts of a string stand between these two.
    StringStart {
        is_multiline: bool,
    },
    StringEnd,
    Text(String),
    InterpolationStart,
    InterpolationEnd,
    Sign(&'static str),
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: TokenKind,
    pub span: Span,
    pub follows_space: bool,
}

/// Each comes before those that it starts with.
const SIGNS: [&str; 39] = [
    "...", "..<", "..=", "..", "::", ":=", "==", "!=", "<=", ">=", "=>", "->", "|>", "//", "??",
    "?:", "&&", "(", ")", "[", "]", "{", "}", ",", ":", "=", "|", "+", "-", "*", "/", "%", "<",
    ">", "!", "?", ".", "^", "&",
];

pub(super) type LexError = (Span, &'static str);

pub(super) fn lex(text: &str) -> Result<Vec<Token>, LexError> {
    let position = if text.starts_with('\u{FEFF}') { 3 } else { 0 };
    let mut lexer = Lexer { text, position, tokens: Vec::new(), braces: Vec::new() };
    loop {
        let before = lexer.position;
        lexer.skip_space();
        let (start, follows_space) = (lexer.position, lexer.position > before);
        if start == text.len() {
            lexer.push(TokenKind::End, start, true);
            return Ok(lexer.tokens);
        }
        lexer.token(start, follows_space)?;
    }
}

struct Lexer<'a> {
    text: &'a str,
    position: usize,
    tokens: Vec<Token>,
    /// For each open brace that starts an interpolation, whether its string has several lines.
    braces: Vec<Option<bool>>,
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    fn skip_while(&mut self, wanted: impl Fn(char) -> bool) {
        self.position = self.text.len() - self.rest().trim_start_matches(wanted).len();
    }

    fn eat(&mut self, start: &str) -> bool {
        let found = self.rest().starts_with(start);
        self.position += if found { start.len() } else { 0 };
        found
    }

    fn skip_space(&mut self) {
        self.skip_while(|c| c.is_ascii_whitespace());
        while self.eat("#") {
            self.skip_while(|c| c != '\n');
            self.skip_while(|c| c.is_ascii_whitespace());
        }
    }

    fn span_from(&self, start: usize) -> Span {
        Span { start: start as u32, end: self.position as u32 }
    }

    fn push(&mut self, kind: TokenKind, start: usize, follows_space: bool) {
        self.tokens.push(Token { kind, span: self.span_from(start), follows_space });
    }

    fn next_char(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|c| self.position += c.len_utf8())
    }

    /// Whether the last token can end an operand.
    fn follows_operand(&self) -> bool {
        self.tokens.last().is_some_and(|last| match last.kind {
            TokenKind::Sign(sign) => matches!(sign, ")" | "]" | "}" | "?"),
            TokenKind::InterpolationStart => false,
            _ => true,
        })
    }

    fn token(&mut self, start: usize, follows_space: bool) -> Result<(), LexError> {
        let is_multiline = self.eat("\\\\") || self.eat("\"\"\"");
        if is_multiline || self.eat("\"") {
            self.push(TokenKind::StringStart { is_multiline }, start, follows_space);
            return self.string(is_multiline);
        }
        let is_negative = follows_space || !self.follows_operand();
        let kind = match self.rest().as_bytes() {
            [b'0'..=b'9', ..] => self.number(),
            [b'-', b'0'..=b'9', ..] if is_negative => self.number(),
            [b'\'', ..] => self.character(start)?,
            [b'A'..=b'Z', ..] => self.name(0, TokenKind::Upper),
            [b'a'..=b'z' | b'_', ..] => self.name(0, TokenKind::Lower),
            [b'$', b'a'..=b'z' | b'_', ..] => self.name(1, TokenKind::Lower),
            [b'.', b'a'..=b'z' | b'_', ..] => self.name(1, TokenKind::DotLower),
            [b'.', b'A'..=b'Z', ..] => self.name(1, TokenKind::DotUpper),
            [b'.', b'?', b'a'..=b'z' | b'_', ..] => self.name(2, TokenKind::DotOptional),
            [b'.', b'0'..=b'9', ..] => {
                self.position += 1;
                self.skip_while(|c| c.is_ascii_digit());
                TokenKind::DotIndex
            }
            _ => {
                let Some(sign) = SIGNS.into_iter().find(|sign| self.eat(sign)) else {
                    self.next_char();
                    return Err((self.span_from(start), "This character means nothing in Roc"));
                };
                if sign == "{" {
                    self.braces.push(None);
                } else if sign == "}"
                    && let Some(Some(is_multiline)) = self.braces.pop()
                {
                    self.push(TokenKind::InterpolationEnd, start, follows_space);
                    return self.string(is_multiline);
                }
                TokenKind::Sign(sign)
            }
        };
        self.push(kind, start, follows_space);
        Ok(())
    }

    fn name(&mut self, prefix: usize, kind: TokenKind) -> TokenKind {
        self.position += prefix;
        self.skip_while(is_in_name);
        if matches!(kind, TokenKind::Lower | TokenKind::DotLower) && !self.rest().starts_with("!=")
        {
            self.eat("!");
        }
        kind
    }

    /// The parser says whether it is well formed.
    fn number(&mut self) -> TokenKind {
        self.eat("-");
        let is_decimal = !matches!(self.rest().as_bytes(), [b'0', b'x' | b'o' | b'b', ..]);
        self.skip_while(is_in_name);
        if is_decimal && matches!(self.rest().as_bytes(), [b'.', b'0'..=b'9', ..]) {
            self.position += 1;
            self.skip_while(is_in_name);
        }
        if is_decimal
            && self.text[..self.position].ends_with(['e', 'E'])
            && matches!(self.rest().as_bytes(), [b'-' | b'+', b'0'..=b'9', ..])
        {
            self.position += 1;
            self.skip_while(is_in_name);
        }
        TokenKind::Number
    }

    fn character(&mut self, start: usize) -> Result<TokenKind, LexError> {
        self.position += 1;
        let is_valid = match self.next_char() {
            Some('\\') => self.escape()?.is_some(),
            other => other.is_some_and(|c| c != '\'' && c != '\n'),
        };
        match is_valid && self.eat("'") {
            true => Ok(TokenKind::Number),
            false => Err((self.span_from(start), "Single quotes hold one character")),
        }
    }

    /// After a backslash. Gives nothing at the end of the text.
    fn escape(&mut self) -> Result<Option<char>, LexError> {
        let start = self.position - 1;
        let Some((value, length)) = unescape(self.rest()) else {
            let message = "This is no escape such as `\\n`, `\\\"` or `\\u(e9)`";
            return self.next_char().map_or(Ok(None), |_| Err((self.span_from(start), message)));
        };
        self.position += length;
        Ok(Some(value))
    }

    /// Up to the end of the string, or of its text before an interpolation.
    fn string(&mut self, is_multiline: bool) -> Result<(), LexError> {
        let (start, mut text) = (self.position, String::new());
        let end = loop {
            let rest = self.rest();
            if rest.is_empty() || rest.starts_with('\n') || rest.starts_with("\r\n") {
                if !is_multiline {
                    let opening = start.saturating_sub(1);
                    return Err((self.span_from(opening), "This string does not end on its line"));
                }
                let line_end = self.position;
                self.skip_space();
                if !(self.eat("\\\\") || self.eat("\"\"\"")) {
                    self.position = line_end;
                    break TokenKind::StringEnd;
                }
                text.push('\n');
            } else if !is_multiline && self.eat("\"") {
                break TokenKind::StringEnd;
            } else if self.eat("${") {
                self.braces.push(Some(is_multiline));
                break TokenKind::InterpolationStart;
            } else if self.eat("\\") {
                text.extend(self.escape()?);
            } else {
                text.extend(self.next_char());
            }
        };
        if !text.is_empty() {
            self.push(TokenKind::Text(text), start, false);
        }
        self.push(end, self.position, false);
        Ok(())
    }
}

/// What the text after a backslash stands for, and its length.
pub(crate) fn unescape(text: &str) -> Option<(char, usize)> {
    let plain = match text.chars().next()? {
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        same @ ('\\' | '"' | '\'' | '$') => same,
        _ => {
            let after = text.strip_prefix("u(")?;
            let digits = &after[..after.bytes().take(9).position(|byte| byte == b')')?];
            let point =
                u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))?;
            return Some((char::from_u32(point)?, digits.len() + 3));
        }
    };
    Some((plain, 1))
}
