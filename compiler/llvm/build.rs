//! Finds a shared libLLVM: the one that `LLVM_CONFIG` names, or else the one that the Rust toolchain
//! ships for its own use. It is not linked. `src/library.rs` is told its path and its functions.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const MAJOR: &str = "22";

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=LLVM_CONFIG");
    // `compiler/runtime` says why no other system will do.
    if env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system != "linux") {
        return;
    }
    if let Err(reason) = describe() {
        for line in [
            &format!("rocsmith needs a shared libLLVM {MAJOR}, but {reason}. Do one of these:"),
            "- build with the Rust that rust-toolchain.toml names, which ships one: \
             `cargo +1.95.0 ...`",
            &format!(
                "- install LLVM {MAJOR} (`apt install llvm-{MAJOR}-dev`) and set LLVM_CONFIG to \
                 its llvm-config"
            ),
            "- build without the LLVM engines: add `--no-default-features`",
        ] {
            println!("cargo::error={line}");
        }
    }
}

fn describe() -> Result<(), String> {
    let (library, version) = find()?;
    let symbols = ask("nm", &["-D", "--defined-only", &library.to_string_lossy()])?;
    let functions = symbols.lines().filter_map(|line| line.split_once(" T ")?.1.split('@').next());
    let functions = functions.filter(|name| name.starts_with("LLVM")).enumerate();
    let rows: String = functions.map(|(index, name)| format!("{index} {name:?}\n")).collect();
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default()).join("functions.rs");
    fs::write(&out, format!("functions! {{\n{rows}}}\n"))
        .map_err(|error| format!("{} cannot be written ({error})", out.display()))?;
    println!("cargo::rerun-if-changed={}", library.display());
    println!("cargo::rustc-env=BUILT_LIBLLVM={}", library.display());
    println!("cargo::rustc-env=BUILT_LLVM_VERSION={version}");
    Ok(())
}

/// The library's path and version.
fn find() -> Result<(PathBuf, String), String> {
    let (owner, version, folder) = match env::var("LLVM_CONFIG") {
        Ok(config) if !config.is_empty() => {
            let (version, folder) = (ask(&config, &["--version"])?, ask(&config, &["--libdir"])?);
            ("LLVM_CONFIG names".into(), version, PathBuf::from(folder))
        }
        _ => {
            let rustc = env::var("RUSTC").unwrap_or_else(|_| "rustc".into());
            let about = ask(&rustc, &["-vV"])?;
            let field = |name| about.lines().find_map(|line| line.strip_prefix(name));
            let owner = format!("Rust {} has", field("release: ").unwrap_or("here"));
            let folder = PathBuf::from(ask(&rustc, &["--print=sysroot"])?).join("lib");
            (owner, field("LLVM version: ").unwrap_or("of no version").to_owned(), folder)
        }
    };
    if version.split('.').next() != Some(MAJOR) {
        return Err(format!("{owner} LLVM {version}"));
    }
    let starts = [format!("libLLVM.so.{MAJOR}"), format!("libLLVM-{MAJOR}")];
    let files = fs::read_dir(&folder).into_iter().flatten().flatten().filter(|file| {
        starts.iter().any(|start| file.file_name().to_string_lossy().starts_with(start))
    });
    let library = files.map(|file| file.path()).filter(|path| is_elf(path)).max();
    Ok((library.ok_or_else(|| format!("there is none in {}", folder.display()))?, version))
}

/// Beside the library is a linker script with a like name.
fn is_elf(path: &Path) -> bool {
    let mut start = [0; 4];
    fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == *b"\x7fELF"
}

fn ask(program: &str, words: &[&str]) -> Result<String, String> {
    match Command::new(program).args(words).output() {
        Ok(output) if output.status.success() => {
            Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
        }
        Ok(output) => Err(format!("`{program} {}` failed ({})", words.join(" "), output.status)),
        Err(error) => Err(format!("`{program}` cannot be run ({error})")),
    }
}
