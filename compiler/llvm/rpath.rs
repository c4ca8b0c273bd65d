//! The build script of each package whose binaries load libLLVM. Such a package must depend on
//! `rocsmith-llvm` directly; where that dependency is switched off, this does nothing.

fn main() {
    println!("cargo::rerun-if-env-changed=DEP_ROCSMITH_LLVM_LIBDIR");
    if let Ok(folder) = std::env::var("DEP_ROCSMITH_LLVM_LIBDIR") {
        // A release archive has the library in `lib`, beside `bin`.
        let on_macos = std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "macos");
        let origin = if on_macos { "@executable_path" } else { "$ORIGIN" };
        println!("cargo::rustc-link-arg=-Wl,-rpath,{origin}/../lib");
        println!("cargo::rustc-link-arg=-Wl,-rpath,{folder}");
    }
}
