//! Files as people save them, and programs of several files.

use rocsmith_syntax::{Generalization, Source, Sources, render};

use crate::{parse, resolve, valid};

const PROGRAM: &str = "module [main]\nmain =\n    text =\n        \"\"\"\n        é\n        b\n        \"\"\"\n    text\n";

#[test]
fn the_way_of_saving_changes_nothing() {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{FEFF}{PROGRAM}");
    let savings: [Vec<u8>; 8] = [
        marked.clone().into(),
        PROGRAM.replace('\n', "\r\n").into(),
        PROGRAM.replace("=\n", "=  \n").into(),
        PROGRAM.trim_end().into(),
        PROGRAM.replace("    ", "\t").into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(PROGRAM, u16::to_le_bytes),
    ];
    for bytes in savings {
        let text = Source::decode("Main.roc", bytes).unwrap().text;
        assert_eq!(valid(parse(&text)), valid(parse(PROGRAM)), "{text:?}");
    }
}

#[test]
fn a_legacy_encoding_is_named() {
    let error = Source::decode("Main.roc", b"main = \"caf\xE9\"".into()).unwrap_err();
    let message = render(&[error]);
    assert!(message.contains("0xE9") && message.contains("Latin-1"), "{message}");
}

#[test]
fn imports_are_gathered_and_survive_as_one_text() {
    let mut read = |path: &str| match path {
        "app/Deep/Inner.roc" => Some("module [x]\nimport \"x.txt\" as x : Str\n".into()),
        "app/Deep/x.txt" => Some("content\n".into()),
        _ => None,
    };
    let entry = "module []\nimport Deep.Inner\nmain = Inner.x\n";
    let sources = valid(Sources::gather("app/Main.roc", entry.into(), &mut read));
    let names: Vec<_> = sources.files().map(|(name, _)| name).collect();
    assert_eq!(names, ["Main.roc", "Deep/Inner.roc", "Deep/x.txt"]);
    let again = Sources::from_text("Main.roc", &sources.to_text());
    assert_eq!(again, sources);
    valid(resolve(&again));
}

#[test]
fn the_rule_of_generalization_survives_as_text_and_moves_no_line() {
    let mut plain = Sources::new("Main.roc", "module []\nimport Other");
    plain.insert("Other.roc", "module []\n");
    let text = plain.with_generalization(Generalization::Typed).to_text();
    assert_eq!(
        text,
        "module []\nimport Other\n# --generalize typed\n# --- Other.roc ---\nmodule []\n"
    );
    let typed = Sources::from_text("Main.roc", &text);
    assert_eq!(typed.to_text(), text);
    let program = valid(resolve(&typed));
    let rules = program.modules.iter().map(|module| module.generalization());
    assert_eq!(rules.filter(|rule| *rule == Generalization::Typed).count(), 2);
    let text = typed.with_generalization(Generalization::Syntactic).to_text();
    assert_eq!(Sources::from_text("Main.roc", &text).generalization(), Generalization::Syntactic);
}
