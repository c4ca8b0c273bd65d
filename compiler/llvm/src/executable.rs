//! Makes a module into an executable: gives it a host, and has the system's C compiler link it.

use std::fmt::Write;
use std::io::ErrorKind;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use inkwell::context::Context;
use inkwell::memory_buffer::MemoryBuffer;
use inkwell::module::Module;
use rocsmith_runtime::{CallGraph, EngineError, Limits, native, standalone};

use crate::invalid;

pub(crate) fn add_host<'a>(
    context: &'a Context,
    module: &Module<'a>,
    graph: &CallGraph,
) -> Result<(), EngineError> {
    let mut source = include_str!("host.ll").to_owned();
    for (name, text) in [
        ("NEWLINE", "\n"),
        ("DBG", standalone::DBG),
        ("EXPECT_FAILED", standalone::EXPECT_FAILED),
        ("CRASH", standalone::CRASH),
        ("OUT_OF_MEMORY", standalone::OUT_OF_MEMORY),
        ("OUT_OF_STACK", standalone::OUT_OF_STACK),
        ("UNREACHABLE", standalone::UNREACHABLE),
        ("NO_THREAD", standalone::NO_THREAD),
        ("CANNOT_WRITE", standalone::CANNOT_WRITE),
    ] {
        let (len, text) = (text.len() + 1, text.replace('\n', "\\0A"));
        _ = writeln!(source, "@{name} = private constant [{len} x i8] c\"{text}\\00\"");
    }
    let usable = Limits::default().stack;
    _ = writeln!(source, "@USABLE_STACK = private constant i64 {usable}");
    _ = writeln!(
        source,
        "@STACK_SIZE = private constant i64 {}",
        native::stack_size(usable, graph)
    );
    source.push('\0');
    let source = MemoryBuffer::create_from_memory_range_copy(source.as_bytes(), "host");
    module.link_in_module(context.create_module_from_ir(source).map_err(invalid)?).map_err(invalid)
}

pub(crate) fn link(object: &MemoryBuffer, out: &Path) -> Result<(), EngineError> {
    let cannot = |what: &str, error| EngineError::Unavailable(format!("cannot {what}: {error}"));
    let folder = tempfile::tempdir().map_err(|error| cannot("make a temporary folder", error))?;
    let object_path = folder.path().join("program.o");
    fs::write(&object_path, object.as_slice())
        .map_err(|error| cannot("write the object file", error))?;

    // As for `make`, `CC` may hold arguments too.
    let setting = env::var("CC").unwrap_or_default();
    let mut words = setting.split_whitespace();
    let linker = words.next().unwrap_or("cc");
    let mut command = Command::new(linker);
    command.args(words).arg(&object_path).arg("-o").arg(out).args(["-pthread", "-lm"]);
    match command.output() {
        Ok(output) if output.status.success() => Ok(()),
        Ok(output) => {
            let said = String::from_utf8_lossy(&output.stderr);
            let message = format!("the linker `{linker}` failed:\n{}", said.trim_end());
            let of_our_code = ["undefined reference", "undefined symbol", "relocation"];
            Err(match of_our_code.iter().any(|sign| said.contains(sign)) {
                true => EngineError::Invalid(message),
                false => EngineError::Unavailable(message),
            })
        }
        Err(error) if error.kind() == ErrorKind::NotFound => {
            Err(EngineError::Unavailable(format!(
                "the linker `{linker}` is missing: install gcc or clang, or set CC to a C compiler"
            )))
        }
        Err(error) => Err(cannot(&format!("run the linker `{linker}`"), error)),
    }
}
