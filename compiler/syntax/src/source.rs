//! Source text, places in it, and messages about those places.

use std::sync::Arc;

use crate::limits::MAX_FILE_BYTES;

/// One file of Roc.
#[derive(Debug)]
pub struct Source {
    /// The file's name, as messages show it.
    pub path: String,
    pub text: String,
}

impl Source {
    /// Reads a file as people save it: UTF-8 or UTF-16, with or without a byte-order mark.
    pub fn decode(path: &str, bytes: Vec<u8>) -> Result<Self, Diagnostic> {
        if bytes.len() > MAX_FILE_BYTES {
            return Err(Self::too_large(path));
        }
        let utf16 = |unit: fn([u8; 2]) -> u16| {
            let (pairs, odd) = bytes.as_chunks();
            let units: Vec<u16> = pairs.iter().copied().map(unit).collect();
            String::from_utf16(&units).ok().filter(|_| odd.is_empty()).ok_or_else(|| {
                Diagnostic::new("encoding", format!("{path} starts as UTF-16, but is not valid"))
                    .note("Save it as UTF-8.")
            })
        };
        let text = match bytes[..] {
            [0xFF, 0xFE, ..] | [1..=0x7F, 0, _, 0, ..] => utf16(u16::from_le_bytes)?,
            [0xFE, 0xFF, ..] | [0, 1..=0x7F, 0, _, ..] => utf16(u16::from_be_bytes)?,
            _ => String::from_utf8(bytes).map_err(|error| {
                let start = error.utf8_error().valid_up_to();
                let message = format!("the byte {:#04X} is not UTF-8", error.as_bytes()[start]);
                let text = String::from_utf8_lossy(error.as_bytes()).into_owned();
                let source = Arc::new(Self { path: path.into(), text });
                Diagnostic::new("encoding", "This file is not UTF-8")
                    .label(&source, Span { start: start as u32, end: start as u32 + 3 }, message)
                    .note("It may be in a legacy encoding such as Latin-1. Save it as UTF-8.")
            })?,
        };
        let text = text.strip_prefix('\u{FEFF}').map(str::to_owned).unwrap_or(text);
        Ok(Self { path: path.into(), text })
    }

    pub(crate) fn too_large(path: &str) -> Diagnostic {
        let limit = MAX_FILE_BYTES >> 20;
        Diagnostic::new("limit", format!("{path} is larger than the limit of {limit} MiB"))
    }

    /// The path without its folders.
    pub fn file_name(&self) -> &str {
        self.path.rsplit(['/', std::path::MAIN_SEPARATOR]).next().unwrap_or_default()
    }

    /// The line that holds a byte, counted from 1.
    pub fn line_of(&self, offset: u32) -> usize {
        1 + self.text.bytes().take(offset as usize).filter(|&byte| byte == b'\n').count()
    }
}

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// From the start of this span to the end of `last`.
    #[must_use]
    pub fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }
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
