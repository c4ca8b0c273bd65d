//! The older names of builtins, which the design notes use.

use crate::Name;

/// The modules that every program may use without importing them.
pub const BUILTIN_MODULES: [&str; 12] = [
    "Bool", "Box", "Decode", "Dict", "Encode", "Hash", "Inspect", "List", "Num", "Result", "Set",
    "Str",
];

/// What alpha4 calls `module.name`.
pub(super) fn modern_name(module: &str, name: &str) -> Name {
    match (module, name) {
        ("List", "drop") => "drop_first".into(),
        ("Result", "map") => "map_ok".into(),
        ("Num", "isNaN") => "is_nan".into(),
        _ if name.contains(char::is_uppercase) && BUILTIN_MODULES.contains(&module) => {
            snake_case(&name.replace("Nat", "U64"))
        }
        _ => name.into(),
    }
}

pub(crate) fn snake_case(name: &str) -> Name {
    let letters = |c: char| c.is_ascii_uppercase().then_some('_').into_iter().chain([c]);
    name.chars().flat_map(letters).map(|c| c.to_ascii_lowercase()).collect()
}
