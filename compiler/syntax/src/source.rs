//! Source text, places in it, and messages about those places.

use std::sync::Arc;

/// One file of Roc.
#[derive(Debug)]
pub struct Source {
    /// The file's name, as messages show it.
    pub path: String,
    pub text: String,
}

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

/// Why a program is invalid.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    /// The kind of error in a few hyphenated words, such as `shy-ability`.
    pub code: &'static str,
    pub title: String,
    /// The first label is where the error is; the others explain it.
    pub labels: Vec<Label>,
    pub notes: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Label {
    pub source: Arc<Source>,
    pub span: Span,
    pub message: String,
}

impl Diagnostic {
    pub fn new(code: &'static str, title: impl Into<String>) -> Self {
        Self { code, title: title.into(), labels: Vec::new(), notes: Vec::new() }
    }

    #[must_use]
    pub fn label(mut self, source: &Arc<Source>, span: Span, message: impl Into<String>) -> Self {
        self.labels.push(Label { source: source.clone(), span, message: message.into() });
        self
    }

    #[must_use]
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }
}
