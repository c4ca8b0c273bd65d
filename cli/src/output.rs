//! Results go to standard output and remarks to standard error. Nothing that a program or a
//! compiler wrote can steer a terminal through either.

use std::fs::Permissions;
use std::io::{self, IsTerminal, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use anyhow::Context;
use rocsmith_driver::Error;
use rocsmith_reports::text::printable;
use serde::{Deserialize, Serialize};

use crate::Status;

/// Prints a result as whole lines. If its reader has gone, the exit status still tells.
pub(crate) fn line(text: impl AsRef<str>) -> io::Result<()> {
    match writeln!(io::stdout(), "{}", printable(text.as_ref())) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written,
    }
}

/// Prints data that a pipe or a file must get unchanged.
pub(crate) fn exactly(text: &str) -> io::Result<()> {
    let mut out = io::stdout();
    if out.is_terminal() {
        out.write_all(printable(text).as_bytes())?
    } else {
        out.write_all(text.as_bytes())?
    }
    out.flush()
}

/// Replaces a file whole or not at all, and makes its folder.
pub(crate) fn file(path: &Path, text: &str) -> anyhow::Result<()> {
    let write = || {
        if path.exists() && !path.is_file() {
            return std::fs::write(path, text);
        }
        let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        let folder = path.parent().unwrap_or(&path);
        std::fs::create_dir_all(folder)?;
        let mode = if text.starts_with("#!") { 0o777 } else { 0o666 };
        let mut file = tempfile::Builder::new()
            .permissions(Permissions::from_mode(mode))
            .tempfile_in(folder)?;
        file.write_all(text.as_bytes())?;
        file.persist(&path).map(drop).map_err(|it| it.error)
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

/// A remark that cannot be written, as when a log's disk is full, stops nothing.
pub(crate) fn note(text: impl AsRef<str>) {
    _ = writeln!(io::stderr(), "{}", printable(text.as_ref().trim_end_matches('\n')));
}

pub(crate) fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| note(format!("warning: {warning}")));
}

/// An error of the driver, in a form that can leave the process where it came about.
#[derive(Serialize, Deserialize)]
pub(crate) enum Complaint {
    Invalid(String),
    CompilerFault(String),
}

impl From<Error> for Complaint {
    fn from(error: Error) -> Self {
        match error {
            Error::Refused(_) => Self::Invalid(error.to_string()),
            Error::Unavailable(_) => Self::Invalid(format!("error: {error}")),
            Error::Unresolved(_) | Error::InvalidIr { .. } => {
                Self::CompilerFault(error.to_string())
            }
        }
    }
}

impl Complaint {
    pub(crate) fn report(self) -> Status {
        match self {
            Self::Invalid(message) => {
                note(message);
                Status::Invalid
            }
            Self::CompilerFault(message) => {
                note(format!(
                    "internal error: {message}\n\n`rocsmith reduce` turns this into a report."
                ));
                Status::Failed
            }
        }
    }
}
