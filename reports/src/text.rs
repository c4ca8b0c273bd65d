//! Text from a program or a compiler stays text, wherever it is shown.

use std::fmt::Write;

/// Spells out, as Roc's `\u(1b)`, each character that could steer a terminal or reorder a line.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.replace("\r\n", "\n").chars() {
        let reorders = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if reorders || c.is_control() && c != '\n' && c != '\t' {
            _ = write!(shown, "\\u({:x})", u32::from(c));
        } else {
            shown.push(c);
        }
    }
    shown
}

/// One word of a POSIX shell command.
pub fn shell_word(word: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-./,:+@".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.to_owned();
    }
    format!("'{}'", word.replace('\'', r"'\''"))
}

/// `1 program`, `12,345 programs`.
pub fn counted(count: u64, noun: &str) -> String {
    let digits = count.to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    let plural = if count == 1 { "" } else { "s" };
    format!("{} {noun}{plural}", groups.collect::<Vec<_>>().join(","))
}

/// A Markdown code block that nothing in `text` can close.
pub(crate) fn fenced(language: &str, text: &str) -> String {
    let fence = "`".repeat(longest_backtick_run(text).max(2) + 1);
    format!("{fence}{language}\n{}\n{fence}\n", printable(text).trim_end_matches('\n'))
}

/// A Markdown code span, on one line.
pub(crate) fn code(text: &str) -> String {
    let text = printable(text).replace('\n', " ");
    let ticks = "`".repeat(longest_backtick_run(&text) + 1);
    let pad = if ticks.len() > 1 { " " } else { "" };
    format!("{ticks}{pad}{text}{pad}{ticks}")
}

fn longest_backtick_run(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).max().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_cannot_reach_a_terminal() {
        assert_eq!(
            printable("a\x1b[2J\rb\u{9b}\u{202e}é\n"),
            "a\\u(1b)[2J\\u(d)b\\u(9b)\\u(202e)é\n"
        );
    }

    #[test]
    fn backticks_cannot_end_a_block_or_a_span() {
        assert_eq!(fenced("roc", "````\n# title"), "`````roc\n````\n# title\n`````\n");
        assert_eq!(code("a`\n<b>"), "`` a` <b> ``");
    }

    #[test]
    fn a_shell_gives_the_word_back() {
        for word in ["plain.roc", "a b", "it's", "$(echo no); `echo no`", "*", ""] {
            let script = format!("printf %s {}", shell_word(word));
            let output = std::process::Command::new("sh").args(["-c", &script]).output().unwrap();
            assert_eq!(output.stdout, word.as_bytes());
        }
    }

    #[test]
    fn counts_are_grouped() {
        assert_eq!(counted(1, "line"), "1 line");
        assert_eq!(counted(1_234_567, "line"), "1,234,567 lines");
    }
}
