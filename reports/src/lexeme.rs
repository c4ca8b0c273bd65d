//! A forgiving split of Roc text into words, for highlighting and for shapes.
//!
//! It is not the compiler's lexer, because it must also take the programs that break that one.

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Class {
    Comment,
    Text,
    Number,
    Keyword,
    /// A function of a module, such as `List.map`.
    Qualified,
    /// A type, a tag or an ability.
    Upper,
    Lower,
    Operator,
    Other,
}

const KEYWORDS: &str = "and as crash dbg else expect exposing if implements import is module or return then when where";

/// The pieces add up to `text`.
pub(crate) fn lexemes(mut text: &str) -> impl Iterator<Item = (Class, &str)> {
    std::iter::from_fn(move || {
        let (class, length) = first_lexeme(text)?;
        let (lexeme, rest) = text.split_at(length);
        text = rest;
        Some((class, lexeme))
    })
}

fn first_lexeme(text: &str) -> Option<(Class, usize)> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let is_operator = |c: char| "+-*/%<>=!&|?:^@".contains(c);
    let run = |belongs: &dyn Fn(char) -> bool| text.find(|c| !belongs(c)).unwrap_or(text.len());
    Some(match text.chars().next()? {
        '#' => (Class::Comment, run(&|c| c != '\n')),
        '"' => (Class::Text, string_length(text)),
        c if c.is_ascii_digit() => (Class::Number, run(&|c| is_word(c) || c == '.')),
        c if c.is_uppercase() && is_word(c) => {
            let length = run(&|c| is_word(c) || c == '.');
            (if text[..length].contains('.') { Class::Qualified } else { Class::Upper }, length)
        }
        c if is_word(c) => {
            let length = run(&is_word);
            let is_keyword = KEYWORDS.split(' ').any(|keyword| keyword == &text[..length]);
            (if is_keyword { Class::Keyword } else { Class::Lower }, length)
        }
        c if is_operator(c) => (Class::Operator, run(&is_operator)),
        ' ' => (Class::Other, run(&|c| c == ' ')),
        c => (Class::Other, c.len_utf8()),
    })
}

fn string_length(text: &str) -> usize {
    let mut chars = text.char_indices().skip(1);
    while let Some((at, c)) = chars.next() {
        match c {
            '"' => return at + 1,
            '\n' => return at,
            '\\' => _ = chars.next(),
            _ => {}
        }
    }
    text.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn splits_any_text_without_loss() {
        let text = "if List.len(é) >= 1u8 then \"a\\\"#\" else Ⓐ # why\n\"open\\";
        assert_eq!(lexemes(text).map(|(_, lexeme)| lexeme).collect::<String>(), text);
        for expected in [(Class::Qualified, "List.len"), (Class::Text, "\"a\\\"#\"")] {
            assert!(lexemes(text).any(|lexeme| lexeme == expected));
        }
    }
}
