//! Stops a build for another system at its start: a build script waits for no dependency.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let system = std::env::var("CARGO_CFG_TARGET_OS").unwrap_or_default();
    if system != "linux" {
        println!("cargo::error=Linux only: rocsmith does not build for {system}.");
    }
}
