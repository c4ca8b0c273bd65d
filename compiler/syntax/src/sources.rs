//! A program as text: its entry module and the files that it imports.

use std::fmt::Write;
use std::sync::Arc;

use crate::ast::{self, StatementKind};
use crate::limits::MAX_FILES;
use crate::{Diagnostic, Generalization, Source};

/// A line of an entry module that asks for [`Generalization::Typed`].
const TYPED_MARKER: &str = "# --generalize typed";

/// The files of one program. Each is named by its path from the folder of the entry module.
#[derive(Clone, Debug)]
pub struct Sources {
    /// The entry comes first.
    files: Vec<Arc<Source>>,
    generalization: Generalization,
}

impl Sources {
    /// A program whose entry module is `text`. Messages show `path`, as in `cases/Main.roc`.
    pub fn new(path: impl Into<String>, text: impl Into<String>) -> Self {
        let entry = Arc::new(Source { path: path.into(), text: text.into() });
        Self { files: vec![entry], generalization: Generalization::default() }
    }

    /// The same files, to be read under this rule.
    #[must_use]
    pub fn with_generalization(self, generalization: Generalization) -> Self {
        Self { generalization, ..self }
    }

    pub fn generalization(&self) -> Generalization {
        self.generalization
    }

    /// Adds a file such as `Shapes.roc`, or replaces its text.
    pub fn insert(&mut self, name: &str, text: impl Into<String>) {
        let path = format!("{}{name}", self.folder());
        let source = Arc::new(Source { path, text: text.into() });
        match self.files.iter_mut().find(|file| file.path == source.path) {
            Some(file) => *file = source,
            None => self.files.push(source),
        }
    }

    /// Decodes the entry module and, through `read`, all that it imports. `read` is given a path
    /// that starts as `path` does. A file that it lacks is reported when the program is resolved.
    pub fn gather(
        path: &str,
        bytes: Vec<u8>,
        read: &mut dyn FnMut(&str) -> Option<Vec<u8>>,
    ) -> Result<Self, Vec<Diagnostic>> {
        let entry = Source::decode(path, bytes).map_err(|error| vec![error])?;
        let mut sources = Self::from_text(path, &entry.text);
        let mut next = 0;
        while next < sources.files.len().min(MAX_FILES) {
            let file = sources.files[next].clone();
            next += 1;
            if !file.path.ends_with(".roc") && next > 1 || !file.text.contains("import") {
                continue;
            }
            let importer = file.path[sources.folder().len()..].to_owned();
            let Ok(module) = crate::parse(&file) else { continue };
            for name in imported_files(&module, &importer) {
                let path = format!("{}{name}", sources.folder());
                if sources.get(&name).is_none()
                    && let Some(bytes) = read(&path)
                {
                    let source = Source::decode(&path, bytes).map_err(|error| vec![error])?;
                    sources.files.push(Arc::new(source));
                }
            }
        }
        Ok(sources)
    }

    pub fn entry(&self) -> &Arc<Source> {
        &self.files[0]
    }

    /// The file with this name, such as `Shapes.roc`.
    pub fn get(&self, name: &str) -> Option<&Arc<Source>> {
        self.files().find(|(other, _)| *other == name).map(|(_, source)| source)
    }

    /// Each file with its name, the entry first.
    pub fn files(&self) -> impl Iterator<Item = (&str, &Arc<Source>)> {
        let folder = self.folder().len();
        self.files.iter().map(move |file| (&file.path[folder..], file))
    }

    /// The lines of all files, blank ones aside.
    pub fn line_count(&self) -> usize {
        let lines = self.files.iter().flat_map(|file| file.text.lines());
        lines.filter(|line| !line.trim().is_empty()).count()
    }

    /// The program as one text: the entry module, then each other file under a line such as
    /// `# --- Shapes.roc ---`. So a program of one module is just that module.
    ///
    /// Under [`Generalization::Typed`] the entry module has the line `# --generalize typed`.
    pub fn to_text(&self) -> String {
        let mut text = with_marker(&self.entry().text, self.generalization);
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
        let mut parts = vec![(None, String::new())];
        for (index, line) in text.split_inclusive('\n').enumerate() {
            match (separator_name(line), parts.last_mut()) {
                (Some(name), _) if index > 0 => parts.push((Some(name), String::new())),
                (_, Some((_, part))) => part.push_str(line),
                (_, None) => {}
            }
        }
        let mut sources = Self::new(path, std::mem::take(&mut parts[0].1));
        if sources.entry().text.lines().any(is_marker) {
            sources.generalization = Generalization::Typed;
        }
        for (name, text) in parts.into_iter().take(MAX_FILES + 1) {
            name.into_iter().for_each(|name| sources.insert(name, text.as_str()));
        }
        sources
    }

    fn folder(&self) -> &str {
        let entry = self.entry();
        &entry.path[..entry.path.len() - entry.file_name().len()]
    }
}

impl PartialEq for Sources {
    fn eq(&self, other: &Self) -> bool {
        let others = other.files().map(|(name, file)| (name, &file.text));
        self.generalization == other.generalization
            && self.files().map(|(name, file)| (name, &file.text)).eq(others)
    }
}

impl Eq for Sources {}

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

/// The file that `import Folder.Module` names.
pub(crate) fn module_file(module: &str) -> String {
    format!("{}.roc", module.replace('.', "/"))
}

/// The file that `import "path"` names, in the file `importer`.
pub(crate) fn ingested_file(path: &str, importer: &str) -> String {
    let folder = importer.rfind('/').map_or("", |slash| &importer[..=slash]);
    format!("{folder}{}", path.strip_prefix("./").unwrap_or(path))
}

fn imported_files(module: &ast::Module, importer: &str) -> Vec<String> {
    let file = |statement: &ast::Statement| match &statement.kind {
        StatementKind::Import(import) if import.package.is_none() => {
            Some(module_file(&import.module.name))
        }
        StatementKind::Ingest { path, .. } => Some(ingested_file(path, importer)),
        _ => None,
    };
    module.all_statements().into_iter().filter_map(file).collect()
}
