//! Diagnostics as text, each with the lines of source that it is about.

use std::ops::Range;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::{Diagnostic, Label};

/// A label that covers more than this many bytes marks only their first line.
const MAX_LABEL_BYTES: usize = 400;

/// A line of more than this many bytes is shown only around its label.
const MAX_LINE_BYTES: usize = 1000;

/// The errors, one after another.
pub fn render(diagnostics: &[Diagnostic]) -> String {
    let renderer = Renderer::plain();
    let texts: Vec<_> =
        diagnostics.iter().map(|error| renderer.render(&[group(error)]) + "\n").collect();
    // The renderer makes the ASCII controls in source lines visible, but not those beyond ASCII.
    texts.join("\n").replace(|c: char| c.is_control() && !c.is_ascii(), "\u{FFFD}")
}

fn group(diagnostic: &Diagnostic) -> Group<'_> {
    let title = Level::ERROR.primary_title(printable(&diagnostic.title)).id(diagnostic.code);
    let mut snippets = Vec::<(&Label, Option<Snippet<_>>)>::new();
    let mut group = Group::with_title(title);
    for (index, label) in diagnostic.labels.iter().enumerate() {
        let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
        let message = (!label.message.is_empty()).then(|| printable(&label.message));
        let (text, path, marked) =
            (&label.source.text, printable(&label.source.path), marked(label));
        if is_on_long_line(text, &marked) {
            let shown = surroundings(text, &marked);
            let mark =
                kind.span(marked.start - shown.start..marked.end - shown.start).label(message);
            let line = label.source.line_of(shown.start as u32);
            group = group.element(
                Snippet::source(&text[shown]).path(path).line_start(line).annotation(mark),
            );
            continue;
        }
        let same_file =
            snippets.iter().position(|(other, _)| Arc::ptr_eq(&other.source, &label.source));
        let at = same_file.unwrap_or_else(|| {
            snippets.push((label, Some(Snippet::source(text).path(path))));
            snippets.len() - 1
        });
        let snippet = &mut snippets[at].1;
        *snippet =
            snippet.take().map(|snippet| snippet.annotation(kind.span(marked).label(message)));
    }
    let notes = diagnostic.notes.iter().map(|note| Level::NOTE.message(printable(note)));
    group.elements(snippets.into_iter().filter_map(|(_, snippet)| snippet)).elements(notes)
}

/// The label's bytes, cut to whole characters of its source and to a readable length.
fn marked(label: &Label) -> Range<usize> {
    let text = &label.source.text;
    let start = text.floor_char_boundary(label.span.start as usize);
    let end = text.floor_char_boundary(label.span.end as usize).max(start);
    if end - start <= MAX_LABEL_BYTES {
        return start..end;
    }
    let end = text.floor_char_boundary(start + MAX_LABEL_BYTES);
    start..text[start..end].find(['\r', '\n']).map_or(end, |line_end| start + line_end)
}

fn is_on_long_line(text: &str, marked: &Range<usize>) -> bool {
    let before = text[..marked.start].rsplit('\n').next().unwrap_or_default();
    let after = text[marked.end..].split('\n').next().unwrap_or_default();
    before.len() + after.len() > MAX_LINE_BYTES
}

fn surroundings(text: &str, marked: &Range<usize>) -> Range<usize> {
    let start = text.floor_char_boundary(marked.start.saturating_sub(40));
    let end = text.floor_char_boundary(marked.end + 40);
    let start = text[start..marked.start].rfind('\n').map_or(start, |at| start + at + 1);
    start..text[marked.end..end].find('\n').map_or(end, |at| marked.end + at)
}

/// Messages quote the program, which must not be able to drive the terminal.
fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() && c != '\n' { '\u{FFFD}' } else { c }).collect()
}
