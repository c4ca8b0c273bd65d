//! Reading a program from disk.

use std::fs::File;
use std::io::{self, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use rocsmith_syntax::limits::MAX_FILE_BYTES;
use rocsmith_syntax::{Dialect, Sources};

use crate::{Compiler, Error, Options, Sets};

/// The file at `path` with all that it imports.
pub fn load(path: &Path) -> Result<Sources, Error> {
    let bytes = read(path)
        .map_err(|error| Error::Unavailable(format!("cannot read {}: {error}", path.display())))?;
    Sources::gather(&path.to_string_lossy(), bytes, &mut |import| read(Path::new(import)).ok())
        .map(|sources| preferring(Dialect::Alpha4, sources))
        .map_err(Error::Refused)
}

/// A file may parse in both dialects, or have alpha4's header and parse only in the other. It is then
/// in `dialect` unless only the other accepts it, or neither does and it is more like the other.
pub fn preferring(dialect: Dialect, sources: Sources) -> Sources {
    let entry = sources.entry();
    let is_open = || match sources.dialect() {
        Dialect::Alpha4 => Dialect::of_header(entry).is_none() && Dialect::Current.parses(entry),
        Dialect::Current => {
            entry.text.trim_start().starts_with("module") || Dialect::Alpha4.parses(entry)
        }
    };
    if sources.is_dialect_stated() || !is_open() {
        return sources;
    }
    let is_valid = |dialect: &Dialect| {
        let compiler = Compiler::new(Options::default());
        let program = compiler.resolve(&sources.clone().guessing(*dialect));
        program.and_then(|program| compiler.solve(&program, Sets::On)).is_ok()
    };
    let in_turn = [dialect].into_iter().chain(Dialect::ALL.into_iter().filter(|it| *it != dialect));
    // A panic comes again when the program is compiled, and is reported then.
    let valid = catch_unwind(AssertUnwindSafe(|| in_turn.into_iter().find(is_valid)));
    let otherwise =
        || if dialect == Dialect::Current { dialect } else { Dialect::resembling(&entry.text) };
    let dialect = valid.ok().flatten().unwrap_or_else(otherwise);
    sources.guessing(dialect)
}

/// Stops one byte past the limit, which is enough for the front end to refuse an endless file.
fn read(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
