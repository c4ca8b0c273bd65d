//! Finds and links a shared libLLVM: the one that `LLVM_CONFIG` names, or else the one that the
//! Rust toolchain ships for its own use.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

const MAJOR: &str = "22";

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=LLVM_CONFIG");
    match find() {
        Ok((folder, name)) => {
            println!("cargo::rustc-link-search=native={}", folder.display());
            println!("cargo::rustc-link-lib=dylib={name}");
            println!("cargo::rustc-link-arg=-Wl,-rpath,{}", folder.display());
            println!("cargo::metadata=libdir={}", folder.display());
        }
        Err(reason) => {
            for line in [
                &format!("rocsmith needs a shared libLLVM {MAJOR}, but {reason}. Do one of these:"),
                "- build with rustup's Rust 1.95, which ships one: `cargo +1.95 ...`",
                &format!(
                    "- install LLVM {MAJOR} (`apt install llvm-{MAJOR}-dev`, `brew install \
                     llvm@{MAJOR}`) and set LLVM_CONFIG to its llvm-config"
                ),
                "- build without the LLVM engines: add `--no-default-features`",
            ] {
                println!("cargo::error={line}");
            }
        }
    }
}

/// The library's folder, and the name to link it by.
fn find() -> Result<(PathBuf, String), String> {
    let folder = match env::var("LLVM_CONFIG") {
        Ok(config) if !config.is_empty() => {
            let version = ask(&config, "--version")?;
            if version.split('.').next() != Some(MAJOR) {
                return Err(format!("LLVM_CONFIG names LLVM {version}"));
            }
            PathBuf::from(ask(&config, "--libdir")?)
        }
        _ => {
            let rustc = env::var("RUSTC").unwrap_or_else(|_| "rustc".into());
            PathBuf::from(ask(&rustc, "--print=sysroot")?).join("lib")
        }
    };
    let files = fs::read_dir(&folder).into_iter().flatten().flatten();
    let names = files.filter_map(|file| {
        let file = file.file_name().into_string().ok()?;
        let stem = file.strip_suffix(".so").or(file.strip_suffix(".dylib"))?;
        stem.starts_with(&format!("libLLVM-{MAJOR}")).then(|| stem["lib".len()..].to_owned())
    });
    let name = names.min().ok_or_else(|| format!("there is none in {}", folder.display()))?;
    Ok((folder, name))
}

fn ask(program: &str, question: &str) -> Result<String, String> {
    match Command::new(program).arg(question).output() {
        Ok(output) if output.status.success() => {
            Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
        }
        Ok(output) => Err(format!("`{program} {question}` failed ({})", output.status)),
        Err(error) => Err(format!("`{program}` cannot be run ({error})")),
    }
}
