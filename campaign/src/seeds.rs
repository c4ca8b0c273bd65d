//! The programs that a search starts from, if it is not the generator's.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use rocsmith_oracles::programs::Seeds;
use rocsmith_syntax::Dialect;

/// Those in the folder and below it. They are read once, and a forked worker inherits them.
pub fn seeds_in(folder: &Path) -> Result<Arc<Seeds>, String> {
    static READ: Mutex<Vec<(PathBuf, Arc<Seeds>)>> = Mutex::new(Vec::new());
    let mut read = READ.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, seeds)) = read.iter().find(|it| it.0 == folder) {
        return Ok(seeds.clone());
    }
    let mut files = Vec::new();
    add_files(folder, &mut files)
        .map_err(|error| format!("cannot read {}: {error}", folder.display()))?;
    files.sort();
    let programs = files.iter().filter_map(|file| rocsmith_driver::load(file).ok());
    let programs = programs.map(|it| rocsmith_driver::preferring(Dialect::Current, it));
    let seeds = Seeds::new(programs.filter(|it| it.dialect() == Dialect::Current)).ok_or_else(|| {
        format!("{} has no program of the current dialect with a `main` or an `expect` that runs to its end", folder.display())
    })?;
    read.push((folder.into(), Arc::new(seeds)));
    Ok(read[read.len() - 1].1.clone())
}

fn add_files(folder: &Path, files: &mut Vec<PathBuf>) -> std::io::Result<()> {
    for entry in std::fs::read_dir(folder)? {
        let entry = entry?;
        if entry.file_type()?.is_dir() {
            add_files(&entry.path(), files)?;
        } else if entry.path().extension().is_some_and(|it| it == "roc") {
            files.push(entry.path());
        }
    }
    Ok(())
}
