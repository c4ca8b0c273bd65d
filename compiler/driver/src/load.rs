//! Reading a program from disk.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use rocsmith_syntax::Sources;
use rocsmith_syntax::limits::MAX_FILE_BYTES;

use crate::Error;

/// The file at `path` with all that it imports.
pub fn load(path: &Path) -> Result<Sources, Error> {
    let bytes = read(path)
        .map_err(|error| Error::Unavailable(format!("cannot read {}: {error}", path.display())))?;
    Sources::gather(&path.to_string_lossy(), bytes, &mut |import| read(Path::new(import)).ok())
        .map_err(Error::Refused)
}

/// Stops one byte past the limit, which is enough for the front end to refuse an endless file.
fn read(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
