//! Tokens, each with what the layout rules need to know about its surroundings.

use crate::Span;
use crate::ast::BinaryOp;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// `name`, which may be a word that is special only in some places, such as `where`.
    Lower,
    /// `Name` or `Module.Name`
    Upper,
    /// `Module.name`
    Qualified,
    /// `@Name`
    Opaque,
    /// `_` or `_name`
    Underscore,
    /// `.name`, or `.Module` after a package's shorthand
    DotName,
    /// `.0`
    DotIndex,
    Number,
    Char(char),
    Quote,
    /// A piece of a string: an index into [`Tokens::texts`].
    Text(u32),
    OpenInterpolation,
    CloseInterpolation,
    Unquote,
    OpenParen,
    CloseParen,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    Comma,
    Colon,
    ColonEquals,
    Equals,
    Arrow,
    FatArrow,
    BackArrow,
    Backslash,
    Bar,
    Pipe,
    Ampersand,
    Bang,
    Dot,
    DotDot,
    Operator(BinaryOp),
    If,
    Then,
    Else,
    When,
    Is,
    As,
    Dbg,
    Expect,
    Crash,
    Return,
    Try,
    Import,
    /// Something that is no token: an index into [`Tokens::texts`], which says why.
    Invalid(u32),
    End,
}

impl Kind {
    pub(super) const MINUS: Self = Self::Operator(BinaryOp::Sub);
    pub(super) const STAR: Self = Self::Operator(BinaryOp::Mul);
    pub(super) const QUESTION: Self = Self::Operator(BinaryOp::TryMapErr);
    pub(super) const TWO_QUESTIONS: Self = Self::Operator(BinaryOp::WithDefault);

    pub(super) fn of_word(word: &str) -> Self {
        match word {
            "if" => Self::If,
            "then" => Self::Then,
            "else" => Self::Else,
            "when" => Self::When,
            "is" => Self::Is,
            "as" => Self::As,
            "dbg" => Self::Dbg,
            "expect" => Self::Expect,
            "crash" => Self::Crash,
            "return" => Self::Return,
            "try" => Self::Try,
            "import" => Self::Import,
            "and" => Self::Operator(BinaryOp::And),
            "or" => Self::Operator(BinaryOp::Or),
            _ => Self::Lower,
        }
    }

    /// The punctuation that `bytes` starts with, and its length.
    pub(super) fn of_punctuation(bytes: &[u8]) -> Option<(Self, usize)> {
        use BinaryOp::*;
        Some(match bytes {
            [b':', b'=', ..] => (Self::ColonEquals, 2),
            [b'-', b'>', ..] => (Self::Arrow, 2),
            [b'=', b'>', ..] => (Self::FatArrow, 2),
            [b'<', b'-', ..] => (Self::BackArrow, 2),
            [b'|', b'>', ..] => (Self::Pipe, 2),
            [b'.', b'.', ..] => (Self::DotDot, 2),
            [b'=', b'=', ..] => (Self::Operator(Eq), 2),
            [b'!', b'=', ..] => (Self::Operator(NotEq), 2),
            [b'<', b'=', ..] => (Self::Operator(LessOrEq), 2),
            [b'>', b'=', ..] => (Self::Operator(GreaterOrEq), 2),
            [b'&', b'&', ..] => (Self::Operator(And), 2),
            [b'|', b'|', ..] => (Self::Operator(Or), 2),
            [b'/', b'/', ..] => (Self::Operator(DivTrunc), 2),
            [b'?', b'?', ..] => (Self::TWO_QUESTIONS, 2),
            [b'?', ..] => (Self::QUESTION, 1),
            [b'+', ..] => (Self::Operator(Add), 1),
            [b'-', ..] => (Self::MINUS, 1),
            [b'*', ..] => (Self::STAR, 1),
            [b'/', ..] => (Self::Operator(Div), 1),
            [b'%', ..] => (Self::Operator(Rem), 1),
            [b'^', ..] => (Self::Operator(Pow), 1),
            [b'<', ..] => (Self::Operator(Less), 1),
            [b'>', ..] => (Self::Operator(Greater), 1),
            [b'(', ..] => (Self::OpenParen, 1),
            [b')', ..] => (Self::CloseParen, 1),
            [b'[', ..] => (Self::OpenBracket, 1),
            [b']', ..] => (Self::CloseBracket, 1),
            [b'{', ..] => (Self::OpenBrace, 1),
            [b'}', ..] => (Self::CloseBrace, 1),
            [b',', ..] => (Self::Comma, 1),
            [b':', ..] => (Self::Colon, 1),
            [b'=', ..] => (Self::Equals, 1),
            [b'\\', ..] => (Self::Backslash, 1),
            [b'|', ..] => (Self::Bar, 1),
            [b'&', ..] => (Self::Ampersand, 1),
            [b'!', ..] => (Self::Bang, 1),
            [b'.', ..] => (Self::Dot, 1),
            _ => return None,
        })
    }

    pub(super) fn opens(self) -> bool {
        use Kind::*;
        matches!(self, OpenParen | OpenBracket | OpenBrace | Quote | OpenInterpolation)
    }

    pub(super) fn closes(self) -> bool {
        use Kind::*;
        matches!(self, CloseParen | CloseBracket | CloseBrace | Unquote | CloseInterpolation)
    }

    /// Whether it can start a pattern. Each of these can start an expression too.
    pub(super) fn starts_pattern(self) -> bool {
        use Kind::*;
        matches!(self, Lower | Upper | Opaque | Underscore | Number | Char(_)) || self.opens()
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
    pub column: u32,
    /// The column of the first token on its line.
    pub indent: u32,
    /// For an opening bracket or quote, the index of the token that closes it. Else its own index.
    pub last: u32,
    pub starts_line: bool,
    /// Whether white space comes before it.
    pub spaced: bool,
}

pub(super) struct Tokens {
    /// The last one is [`Kind::End`].
    pub list: Vec<Token>,
    pub texts: Vec<String>,
}
