//! What a build says on a machine that will not do.

use std::process::Command;

/// The errors of a crate's build script, when `rustc` is a shell script with this text.
fn errors(krate: &str, system: &str, rustc: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let (script, mock) = (folder.path().join("script"), folder.path().join("rustc"));
    let source = format!("{}/../{krate}/build.rs", env!("CARGO_MANIFEST_DIR"));
    let built = Command::new("rustc").args(["--edition=2024", &source, "-o"]).arg(&script).status();
    assert!(built.unwrap().success());
    // A file that this process wrote might still be open in another thread's child.
    let write = ["-c", r#"printf '#!/bin/sh\n%s\n' "$1" > "$0" && chmod +x "$0""#];
    Command::new("sh").args(write).arg(&mock).arg(rustc).status().unwrap();
    let mut command = Command::new(script);
    command.env("CARGO_CFG_TARGET_OS", system).env("RUSTC", mock).env_remove("LLVM_CONFIG");
    let said = String::from_utf8(command.output().unwrap().stdout).unwrap();
    said.lines().filter_map(|line| line.strip_prefix("cargo::error=")).collect()
}

#[test]
fn another_system_is_refused() {
    assert!(errors("runtime", "macos", "").starts_with("Linux only"));
}

#[test]
fn another_llvm_is_named_with_the_pinned_rust() {
    let said = errors("llvm", "linux", "echo 'release: 1.99.0'; echo 'LLVM version: 23.1.0'");
    assert!(said.contains("libLLVM 22, but Rust 1.99.0 has LLVM 23.1.0"), "{said}");
    let pinned = include_str!("../../../../rust-toolchain.toml").split('"').nth(1).unwrap();
    assert!(said.contains(&format!("cargo +{pinned} ")), "{said}");
}
