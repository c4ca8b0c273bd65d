//! The least platform on which Roc's Wasm output runs. The host is in the engine: ours, or Node's in a report.

use wasmtime::{Caller, Config, Engine, Linker, Memory, Module, OptLevel, Store, Trap};

use crate::{Defect, DefectKind};

pub(super) const HEADER: &str = r#"app [all_hold] { pf: platform "platform/main.roc" }"#;

pub(super) const PLATFORM: &str = r#"platform ""
	requires {} { all_hold : U32 -> Bool }
	exposes []
	packages {}
	provides { "roc_check": check }
	targets: { inputs_dir: "./", wasm32: { inputs: ["host.wasm", app], output: Shared, exports: ["roc_check"] } }

check : U32 -> U32
check = |unseen| if all_hold(unseen) 1 else 0
"#;

/// Roc wants a host to link with, so this is an object with one empty function.
pub(super) const HOST: &str = r"mkdir -p platform/wasm32; printf '\0asm\1\0\0\0\1\4\1\140\0\0\3\2\1\0\12\4\1\2\0\13\0\24\7linking\2\10\11\1\0\0\0\4none' > platform/wasm32/host.wasm";

pub(super) const BUILD: &str =
    "roc build --no-cache --opt=dev --target=wasm32 --output=Main.wasm Main.roc";

/// For the reader of a report. It does what [`run`] does.
pub(super) const RUN: &str = r#"node -e '
const fail = (at, size) => { throw Error(Buffer.from(roc.memory.buffer, at, size)) }
const alloc = size => roc.memory.grow((size >> 16) + 1) << 16
const realloc = (old, size) => { const at = alloc(size); new Uint8Array(roc.memory.buffer).copyWithin(at, old, old + size); return at }
const env = { roc_alloc: alloc, roc_realloc: realloc, roc_dealloc() {}, roc_dbg() {}, roc_crashed: fail, roc_expect_failed: fail }
const roc = new WebAssembly.Instance(new WebAssembly.Module(fs.readFileSync("Main.wasm")), { env }).exports
assert(roc.roc_check(0), "an expect fails")'"#;

/// Far more than a program needs that the reference can run.
const FUEL: u64 = 4_000_000_000;
const MOST_BYTES: u64 = 1 << 30;
const PAGE: u64 = 1 << 16;

#[derive(Default)]
struct Host {
    /// The free part of the pages that it has added.
    next: u64,
    end: u64,
    defect: Option<Defect>,
}

fn memory(caller: &mut Caller<Host>) -> wasmtime::Result<Memory> {
    caller
        .get_export("memory")
        .and_then(|it| it.into_memory())
        .ok_or_else(|| wasmtime::Error::msg("no memory"))
}

fn stop<T>(caller: &mut Caller<Host>, defect: Defect) -> wasmtime::Result<T> {
    caller.data_mut().defect = Some(defect);
    Err(wasmtime::Error::msg("stopped"))
}

/// Nothing is ever freed.
fn allocate(caller: &mut Caller<Host>, size: u32) -> wasmtime::Result<u32> {
    let size = u64::from(size).next_multiple_of(16);
    if caller.data().next + size > caller.data().end {
        if caller.data().end + size > MOST_BYTES {
            return stop(
                caller,
                Defect::new(DefectKind::OutOfMemory, "gives a module that runs out of memory"),
            );
        }
        let pages = size / PAGE + 16;
        let start = memory(caller)?.grow(&mut *caller, pages)? * PAGE;
        (caller.data_mut().next, caller.data_mut().end) = (start, start + pages * PAGE);
    }
    caller.data_mut().next += size;
    Ok((caller.data().next - size) as u32)
}

fn linker(engine: &Engine) -> wasmtime::Result<Linker<Host>> {
    let mut linker = Linker::new(engine);
    linker.func_wrap("env", "roc_alloc", |mut caller: Caller<Host>, size: u32, _: u32| {
        allocate(&mut caller, size)
    })?;
    linker.func_wrap(
        "env",
        "roc_realloc",
        |mut caller: Caller<Host>, old: u32, size: u32, _: u32| {
            let new = allocate(&mut caller, size)?;
            let bytes = memory(&mut caller)?.data_mut(&mut caller);
            bytes.copy_within(
                old.min(new) as usize..old.saturating_add(size).min(new) as usize,
                new as usize,
            );
            Ok(new)
        },
    )?;
    linker.func_wrap("env", "roc_dealloc", |_: u32, _: u32| {})?;
    linker.func_wrap("env", "roc_dbg", |_: u32, _: u32| {})?;
    linker.func_wrap("env", "roc_expect_failed", |mut caller: Caller<Host>, _: u32, _: u32| {
        stop::<()>(&mut caller, failed_expect())
    })?;
    linker.func_wrap("env", "roc_crashed", |mut caller: Caller<Host>, at: u32, size: u32| {
        let bytes = memory(&mut caller)?
            .data(&caller)
            .get(at as usize..at as usize + size.min(200) as usize);
        let summary = format!(
            "makes the program crash: {}",
            String::from_utf8_lossy(bytes.unwrap_or_default())
        );
        stop::<()>(&mut caller, Defect::new(DefectKind::Crash, summary))
    })?;
    Ok(linker)
}

fn failed_expect() -> Defect {
    Defect::new(DefectKind::WrongValue, "fails an `expect` that holds")
}

pub(super) fn run(bytes: &[u8]) -> Option<Defect> {
    let invalid = |error: wasmtime::Error| {
        let summary = format!("gives a module that cannot be loaded: {}", error.root_cause());
        Some(Defect { output: format!("{error:?}"), ..Defect::new(DefectKind::Panic, summary) })
    };
    let engine = Engine::new(Config::new().consume_fuel(true).cranelift_opt_level(OptLevel::None));
    let mut store = Store::new(&engine.expect("these settings are valid"), Host::default());
    let check = store.set_fuel(FUEL).and_then(|()| {
        let (module, linker) =
            (Module::from_binary(store.engine(), bytes)?, linker(store.engine())?);
        linker.instantiate(&mut store, &module)?.get_typed_func::<u32, u32>(&mut store, "roc_check")
    });
    let error = match check.map(|check| check.call(&mut store, 0)) {
        Err(error) => return invalid(error),
        Ok(Ok(holds)) => return (holds != 1).then(failed_expect),
        Ok(Err(error)) => error,
    };
    store.into_data().defect.or_else(|| {
        Some(match error.downcast_ref() {
            Some(Trap::OutOfFuel) => {
                Defect::new(DefectKind::Hang, "gives a module that does not end")
            }
            _ => Defect::new(
                DefectKind::Death,
                format!("gives a module that traps: {}", error.root_cause()),
            ),
        })
    })
}

#[test]
fn a_module_is_judged_by_what_its_check_does() {
    let with_body = |code: &[u8]| {
        let start = b"\0asm\x01\0\0\0\x01\x06\x01\x60\x01\x7f\x01\x7f\x03\x02\x01\0\x07\x0d\x01\x09roc_check\0\0";
        let size = code.len() as u8;
        run(&[start, &[10, size + 4, 1, size + 2, 0][..], code, &[11]].concat()).map(|it| it.kind)
    };
    // `i32.const 1`, `i32.const 0`, `unreachable`, and a value of the wrong type.
    assert_eq!(with_body(&[0x41, 1]), None);
    assert_eq!(with_body(&[0x41, 0]), Some(DefectKind::WrongValue));
    assert_eq!(with_body(&[0]), Some(DefectKind::Death));
    assert_eq!(with_body(&[0x42, 1]), Some(DefectKind::Panic));
}
