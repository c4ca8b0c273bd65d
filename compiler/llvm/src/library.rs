//! Loads libLLVM when it is first needed, so that a binary starts quickly, and also without it.
//!
//! inkwell calls LLVM's C functions by name. Each name is defined here, as a stub that jumps through
//! a table, which [`load`] fills. Nothing may call LLVM before that has succeeded.
#![expect(unsafe_code, reason = "this is the edge of the JIT")]

use std::env;
use std::ffi::{CStr, CString, c_uint, c_void};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::ptr::null_mut;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicPtr, Ordering};

use rocsmith_runtime::EngineError;

const BUILT_PATH: &str = env!("BUILT_LIBLLVM");
const BUILT_VERSION: &str = env!("BUILT_LLVM_VERSION");
/// The variable that names a library to use instead of any other.
const OVERRIDE: &str = "ROCSMITH_LIBLLVM";

#[cfg(target_arch = "x86_64")]
macro_rules! jump {
    ($index:literal) => {
        concat!("jmp qword ptr [rip + {table} + 8 * ", $index, "]")
    };
}

#[cfg(target_arch = "aarch64")]
macro_rules! jump {
    ($index:literal) => {
        concat!(
            concat!("adrp x16, {table} + 8 * ", $index, "\n"),
            concat!("ldr x16, [x16, :lo12:{table} + 8 * ", $index, "]\n"),
            "br x16"
        )
    };
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
compile_error!("The LLVM engines need x86-64 or AArch64: add `--no-default-features`.");

macro_rules! functions {
    ($($index:literal $name:literal)*) => {
        const NAMES: &[&str] = &[$(concat!($name, "\0")),*];

        // A jump leaves the arguments and the return address alone, so one form suits any signature.
        std::arch::global_asm!(
            ".balign 4",
            $(concat!(".globl ", $name, "\n.hidden ", $name, "\n", $name, ":\n", jump!($index)),)*
            table = sym TABLE,
        );
    };
}

include!(concat!(env!("OUT_DIR"), "/functions.rs"));

static TABLE: [AtomicPtr<c_void>; NAMES.len()] = [const { AtomicPtr::new(null_mut()) }; _];
/// The version that was loaded.
static LOADED: OnceLock<Result<String, EngineError>> = OnceLock::new();

/// Loads libLLVM, or says why it cannot. Only the first call in a process does any work.
pub fn load() -> Result<(), EngineError> {
    LOADED.get_or_init(search).as_ref().map(drop).map_err(Clone::clone)
}

/// The version of the libLLVM that is loaded, or else of the one that the build found.
pub fn version() -> String {
    LOADED.get().and_then(|loaded| loaded.as_deref().ok()).unwrap_or(BUILT_VERSION).to_owned()
}

fn search() -> Result<String, EngineError> {
    let mut reasons = Vec::new();
    for path in places() {
        match open(&path) {
            Ok(version) => return Ok(version),
            Err(reason) => reasons.push(format!("\n  {reason}")),
        }
    }
    Err(EngineError::Unavailable(format!(
        "libLLVM {} cannot be loaded. Install rocsmith again, or set {OVERRIDE} to its path.{}",
        major(BUILT_VERSION),
        reasons.concat()
    )))
}

/// `../lib` beside the binary, where the build found it, and wherever the system looks.
fn places() -> Vec<PathBuf> {
    if let Some(path) = env::var_os(OVERRIDE).filter(|path| !path.is_empty()) {
        return vec![path.into()];
    }
    let name = Path::new(BUILT_PATH).file_name().unwrap_or_default();
    let binary = env::current_exe().ok();
    let beside = binary.and_then(|binary| Some(binary.parent()?.parent()?.join("lib").join(name)));
    beside.into_iter().chain([BUILT_PATH.into(), name.into()]).collect()
}

fn open(path: &Path) -> Result<String, String> {
    let name = CString::new(path.as_os_str().as_bytes()).map_err(|error| error.to_string())?;
    // SAFETY: this runs the library's constructors, as linking it would. It is never closed.
    let library = unsafe { libc::dlopen(name.as_ptr(), libc::RTLD_NOW) };
    if library.is_null() {
        // SAFETY: after a failure `dlerror` gives this thread's message.
        return Err(unsafe { CStr::from_ptr(libc::dlerror()) }.to_string_lossy().into_owned());
    }
    // SAFETY: the library is open, and each name ends in a zero.
    let address = |name: &str| unsafe { libc::dlsym(library, name.as_ptr().cast()) };
    let (get_version, mut parts) = (address("LLVMGetVersion\0"), [0; 3]);
    if get_version.is_null() {
        return Err(format!("{}: this is no libLLVM, or a very old one", path.display()));
    }
    type GetVersion = extern "C" fn(&mut c_uint, &mut c_uint, &mut c_uint);
    // SAFETY: the function has this type in every version that has it.
    let get_version = unsafe { std::mem::transmute::<*mut c_void, GetVersion>(get_version) };
    let [first, second, third] = &mut parts;
    get_version(first, second, third);
    let version = format!("{first}.{second}.{third}");
    if major(&version) != major(BUILT_VERSION) {
        return Err(format!("{}: this is LLVM {version}", path.display()));
    }
    for (name, slot) in NAMES.iter().zip(&TABLE) {
        slot.store(address(name), Ordering::Relaxed);
    }
    Ok(version)
}

fn major(version: &str) -> &str {
    version.split('.').next().unwrap_or_default()
}
