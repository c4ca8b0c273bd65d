//! Diagnostics as text.

use crate::Diagnostic;

pub fn render(diagnostics: &[Diagnostic], _color: bool) -> String {
    diagnostics.iter().map(|diagnostic| format!("{}\n", diagnostic.title)).collect()
}
