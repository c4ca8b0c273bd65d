//! A program as one text, in which a separator line starts each file but the entry.

use std::fmt::Write;
use std::sync::Arc;

use super::{Section, Sources};
use crate::limits::MAX_FILES;
use crate::{Diagnostic, Dialect, Generalization, Source, Span};

/// A line of an entry module that asks for [`Generalization::Typed`].
const TYPED_MARKER: &str = "# --generalize typed";

/// A line of an entry module that says its dialect where its syntax does not.
const CURRENT_MARKER: &str = "# --dialect current";

/// What stored programs call their entry when they are read again.
const USUAL_ENTRY: &str = "Main.roc";

/// The most lines above all sections together. Each costs a byte when the program is compiled.
const MAX_LINES_BEFORE: usize = 256 << 20;

struct NamedText<'a> {
    name: &'a str,
    separator: Span,
    lines_before: usize,
    text: &'a str,
}

impl Sources {
    /// The program as one text: the entry module, then each other file under a line such as
    /// `# --- Shapes.roc ---`. So a program of one module is just that module.
    ///
    /// Under [`Generalization::Typed`] the entry module has the line `# --generalize typed`. One in
    /// the current dialect that could be taken for alpha4 has the line `# --dialect current`.
    pub fn to_text(&self) -> String {
        let mut text = with_marker(&self.entry().text, self.generalization);
        if self.dialect == Dialect::Current
            && !states_current(&text)
            && Dialect::of(self.entry()) != Dialect::Current
        {
            let line_end = if text.ends_with('\n') { "" } else { "\n" };
            text = format!("{text}{line_end}{CURRENT_MARKER}\n");
        }
        let (entry, others) = (self.entry_name(), self.files().skip(1).map(|file| file.0));
        if needs_its_name(entry, USUAL_ENTRY, others) && first_separator(&text) != Some(entry) {
            text.insert_str(0, &format!("# --- {entry} ---\n"));
        }
        for (name, file) in self.files().skip(1) {
            if !text.ends_with('\n') {
                text.push('\n');
            }
            let _ = write!(text, "# --- {name} ---\n{}", file.text);
        }
        text
    }

    /// Reads what [`Sources::to_text`] writes. A separator on the first line names the entry.
    pub fn from_text(path: &str, text: &str) -> Self {
        let mut sources = Self::without_files(path);
        sources.add(&split(Self::new(path, "").entry_name(), text), None);
        sources
    }

    /// The same for a file on disk, whose lines messages count, and of which no code may be lost.
    pub(super) fn from_file(file: Source) -> Result<Self, Diagnostic> {
        let file = Arc::new(file);
        let parts = split(file.file_name(), &file.text);
        let lines_before: usize = parts.iter().map(|part| part.lines_before).sum();
        if parts.len() > MAX_FILES + 1 || lines_before > MAX_LINES_BEFORE {
            return Err(Diagnostic::new("limit", format!("{} has too many sections", file.path)));
        }
        for (index, part) in parts.iter().enumerate() {
            let is_replaced =
                |earlier: &NamedText| earlier.name == part.name && has_code(earlier.text);
            if parts[..index].iter().any(is_replaced) {
                let title = format!("There are two files called {}", part.name);
                let error = Diagnostic::new("duplicate-section", title);
                return Err(error.label(&file, part.separator, "the second starts here"));
            }
        }
        let mut sources = Self::without_files(&file.path);
        sources.add(&parts, Some(&file.path));
        Ok(sources)
    }

    fn add(&mut self, parts: &[NamedText], path_on_disk: Option<&str>) {
        if parts[0].text.lines().any(is_marker) {
            self.generalization = Generalization::Typed;
        }
        for &NamedText { name, lines_before, text, .. } in parts.iter().take(MAX_FILES + 1) {
            let file = self.put(name, text.into());
            let path = path_on_disk.filter(|path| lines_before > 0 || *path != file.source.path);
            file.section = path.map(|path| Section { path: path.into(), lines_before });
        }
        self.is_dialect_stated = states_current(parts[0].text);
        self.dialect =
            if self.is_dialect_stated { Dialect::Current } else { Dialect::of(self.entry()) };
    }

    fn without_files(path: &str) -> Self {
        Self { files: Vec::new(), ..Self::new(path, "") }
    }
}

/// The first part is the entry.
fn split<'a>(file_name: &'a str, text: &'a str) -> Vec<NamedText<'a>> {
    let mut parts = Vec::new();
    let mut part = NamedText { name: file_name, separator: Span::default(), lines_before: 0, text };
    let mut offset = 0;
    for (index, line) in text.split_inclusive('\n').enumerate() {
        if let Some(name) = separator_name(line).filter(|_| index > 0) {
            let start = text.len() - part.text.len();
            parts.push(NamedText { text: &text[start..offset], ..part });
            let end = offset + line.trim_end().len();
            let separator = Span { start: offset as u32, end: end as u32 };
            part = NamedText {
                name,
                separator,
                lines_before: index + 1,
                text: &text[offset + line.len()..],
            };
        }
        offset += line.len();
    }
    parts.push(part);
    if let Some(name) = first_separator(text)
        && needs_its_name(name, file_name, parts[1..].iter().map(|part| part.name))
    {
        parts[0].name = name;
    }
    parts
}

/// Whether an entry called `name` would clash with another file, or miss those of its own folder,
/// if it were called `otherwise`.
fn needs_its_name<'a>(
    name: &str,
    otherwise: &str,
    mut others: impl Iterator<Item = &'a str>,
) -> bool {
    let folder = name.rfind('/').map(|slash| &name[..=slash]);
    others.any(|other| other == otherwise || folder.is_some_and(|folder| other.starts_with(folder)))
}

fn has_code(text: &str) -> bool {
    text.lines().map(str::trim_start).any(|line| !line.is_empty() && !line.starts_with('#'))
}

fn first_separator(text: &str) -> Option<&str> {
    separator_name(text.lines().next()?)
}

fn states_current(entry: &str) -> bool {
    entry.lines().any(|line| line.trim_end() == CURRENT_MARKER)
}

fn is_marker(line: &str) -> bool {
    line.trim_end() == TYPED_MARKER
}

/// An entry module that says which rule it is read under. No line of it moves.
fn with_marker(entry: &str, rule: Generalization) -> String {
    match (rule, entry.lines().any(is_marker)) {
        (Generalization::Typed, false) => {
            let line_end = if entry.ends_with('\n') { "" } else { "\n" };
            format!("{entry}{line_end}{TYPED_MARKER}\n")
        }
        (Generalization::Syntactic, true) => {
            let lines = entry.split_inclusive('\n');
            lines.map(|line| if is_marker(line) { "\n" } else { line }).collect()
        }
        _ => entry.to_owned(),
    }
}

/// Only a relative path with an extension makes a separator, so `# --- Helpers ---` is a comment.
fn separator_name(line: &str) -> Option<&str> {
    let name = line.trim_end().strip_prefix("# --- ")?.strip_suffix(" ---")?;
    let is_plain = |part: &str| {
        part.starts_with(char::is_alphanumeric)
            && part.chars().all(|c| c.is_alphanumeric() || "._-".contains(c))
    };
    (name.contains('.') && !name.ends_with('.') && name.split('/').all(is_plain)).then_some(name)
}
