//! A folder of packs, one to a file.
//!
//! A file is written whole, under the hash of its bytes, and never changed. So processes need no
//! lock, and a file that is truncated, altered or renamed shows by its name. It starts with a stamp
//! of the format and of the compiler's build, and with the addresses of its entries.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use rocsmith_specialize::Digest;
use xxhash_rust::xxh3::xxh3_128;

/// The name has the version of the format. Nothing outside this subfolder is touched.
const SUBFOLDER: &str = "specializations-v1";
const MAGIC: &[u8] = b"rocsmith specializations 1\n";
const EXTENSION: &str = "pack";

pub(super) struct Folder {
    path: PathBuf,
    limit_bytes: u64,
    stamp: Vec<u8>,
    /// The files whose addresses are not read yet, the newest last. `None` until they are listed.
    unread: Option<Vec<PathBuf>>,
    indexed: HashSet<Arc<Path>>,
    files: HashMap<Digest, Arc<Path>>,
    /// For the program under way. `None` for a file that is gone or damaged.
    loaded: HashMap<Arc<Path>, Option<Arc<[u8]>>>,
}

impl Folder {
    pub(super) fn open(path: &Path, limit_bytes: u64) -> io::Result<Self> {
        let path = path.join(SUBFOLDER);
        fs::create_dir_all(&path)?;
        let (stamp, (unread, indexed, files, loaded)) = (stamp()?, Default::default());
        let folder = Self { path, limit_bytes, stamp, unread, indexed, files, loaded };
        folder.trim();
        Ok(folder)
    }

    pub(super) fn find(&mut self, address: Digest) -> Option<Arc<[u8]>> {
        loop {
            if let Some(file) = self.files.remove(&address)
                && let Some(pack) = self.load(&file)
            {
                self.files.insert(address, file);
                return Some(pack);
            }
            let file = Arc::<Path>::from(self.next_unread()?);
            for address in self.read_addresses(&file).unwrap_or_default() {
                self.files.insert(address, file.clone());
            }
            self.indexed.insert(file);
        }
    }

    /// Frees the packs, and lets the next program see what has been added.
    pub(super) fn end_program(&mut self) {
        for (file, _) in self.loaded.drain().filter(|(_, pack)| pack.is_none()) {
            self.indexed.remove(&file);
        }
        self.unread = None;
    }

    pub(super) fn add(&mut self, addresses: &[Digest], pack: &[u8]) -> io::Result<()> {
        let count = (addresses.len() as u64).to_le_bytes();
        let bytes = [&self.stamp, &count[..], addresses.as_flattened(), pack].concat();
        if bytes.len() as u64 > self.limit_bytes {
            return Err(io::Error::other("they take more than its limit"));
        }
        // What a killed process leaves here is a damaged pack like any other.
        let mut file = tempfile::Builder::new();
        let file =
            file.suffix(".pack").permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let mut file = file.tempfile_in(&self.path)?;
        file.write_all(&bytes)?;
        file.persist(self.path_of(&bytes))?;
        self.trim();
        Ok(())
    }

    fn path_of(&self, bytes: &[u8]) -> PathBuf {
        self.path.join(format!("{:032x}.{EXTENSION}", xxh3_128(bytes)))
    }

    /// With their sizes, the least recently used first.
    fn list(&self) -> Vec<(PathBuf, u64)> {
        let describe = |entry: io::Result<fs::DirEntry>| {
            let entry = entry.ok()?;
            let (path, metadata) = (entry.path(), entry.metadata().ok()?);
            let is_pack = metadata.is_file() && path.extension()? == EXTENSION;
            is_pack.then_some((metadata.modified().ok()?, path, metadata.len()))
        };
        let entries = fs::read_dir(&self.path).into_iter().flatten();
        let mut files: Vec<_> = entries.filter_map(describe).collect();
        files.sort();
        files.into_iter().map(|(_, path, size)| (path, size)).collect()
    }

    fn trim(&self) {
        let files = self.list();
        let mut total: u64 = files.iter().map(|file| file.1).sum();
        for (path, size) in files {
            if total <= self.limit_bytes {
                break;
            }
            // Another process may have been first.
            _ = fs::remove_file(path);
            total -= size;
        }
    }

    fn next_unread(&mut self) -> Option<PathBuf> {
        if self.unread.is_none() {
            let is_due = |path: &PathBuf| !self.indexed.contains(&**path) && !is_unfinished(path);
            self.unread = Some(self.list().into_iter().map(|it| it.0).filter(is_due).collect());
        }
        self.unread.as_mut()?.pop()
    }

    /// Reads up to the pack itself.
    fn addresses(&self, mut input: impl Read) -> Option<Vec<Digest>> {
        let mut start = vec![0; self.stamp.len() + 8];
        input.read_exact(&mut start).ok()?;
        let count = u64::from_le_bytes(start.strip_prefix(&self.stamp[..])?.try_into().ok()?);
        let length = count.checked_mul(size_of::<Digest>() as u64)?;
        let mut bytes = Vec::new();
        input.take(length.min(self.limit_bytes)).read_to_end(&mut bytes).ok()?;
        (bytes.len() as u64 == length).then(|| bytes.as_chunks().0.to_vec())
    }

    fn read_addresses(&self, path: &Path) -> Option<Vec<Digest>> {
        self.addresses(io::BufReader::new(File::open(path).ok()?))
    }

    fn load(&mut self, path: &Arc<Path>) -> Option<Arc<[u8]>> {
        if !self.loaded.contains_key(path) {
            self.loaded.insert(path.clone(), self.read_pack(path));
        }
        self.loaded[path].clone()
    }

    fn read_pack(&self, path: &Path) -> Option<Arc<[u8]>> {
        let bytes = fs::read(path).ok()?;
        if self.path_of(&bytes) != path {
            _ = fs::remove_file(path);
            return None;
        }
        // The time of its last use decides when it goes. A folder that is read-only serves too.
        _ = File::open(path).and_then(|file| file.set_modified(SystemTime::now()));
        let mut pack = &bytes[..];
        self.addresses(&mut pack)?;
        Some(pack.into())
    }
}

/// Whether a process is still writing it, or was killed while it did.
fn is_unfinished(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

/// Another build may specialize in another way. It is known by its executable's size and time.
fn stamp() -> io::Result<Vec<u8>> {
    let executable =
        fs::metadata("/proc/self/exe").or_else(|_| fs::metadata(std::env::current_exe()?))?;
    let age = executable.modified()?.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
    Ok([MAGIC, &executable.len().to_le_bytes(), &age.as_nanos().to_le_bytes()].concat())
}
