//! Files as people save them, and programs of several files.

use rocsmith_syntax::{Diagnostic, Generalization, Source, Sources, render};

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

/// `app/Main.roc` with this text, and these other files on disk.
fn gather(entry: &str, others: &[(&str, &str)]) -> Result<Sources, Vec<Diagnostic>> {
    let mut read = |path: &str| Some(others.iter().find(|file| file.0 == path)?.1.into());
    Sources::gather("app/Main.roc", entry.into(), &mut read)
}

fn names(sources: &Sources) -> String {
    sources.files().map(|file| file.0).collect::<Vec<_>>().join(" ")
}

fn in_another_process(sources: &Sources) -> Sources {
    serde_json::from_str(&serde_json::to_string(sources).unwrap()).unwrap()
}

#[test]
fn an_error_in_a_section_has_the_file_and_line_on_disk() {
    let text = "module []\nimport Lib\n# --- Lib.roc ---\nmodule []\nx = absent\n\
                # --- Tests.roc ---\n\n) garbage\n";
    let sources = valid(gather(text, &[]));
    assert_eq!(sources.to_text(), text);
    for (sources, place) in [(&sources, ":5:5"), (&sources.other_entries()[0], ":8:1")] {
        for sources in [sources, &in_another_process(sources)] {
            let message = render(&resolve(sources).err().unwrap());
            assert!(message.contains(&format!("app/Main.roc{place}")), "{message}");
        }
    }
}

#[test]
fn each_module_with_an_expect_or_without_an_importer_is_another_entry() {
    let text = "module [one]\nimport Plain\nimport Deep.Lib\nimport \"Quoted.roc\" as q : Str\n\
                one = 1\n\
                # --- Tests.roc ---\nmodule []\nimport Main\nexpect Main.one\n\
                # --- Quoted.roc ---\nexpect quoted\n\
                # --- notes.txt ---\nNobody reads (these.\n\
                # --- v1.2 ---\nexpect 1\n\
                # --- Hen.roc ---\nmodule []\nimport Egg\n\
                # --- Egg.roc ---\nmodule []\nimport Hen\n";
    let on_disk = [
        ("app/Plain.roc", "module []\n"),
        ("app/Deep/Lib.roc", "module []\nimport Plain\nimport \"x.txt\" as x : Str\nexpect x\n"),
        ("app/Deep/x.txt", "content\n"),
    ];
    let entries = valid(gather(text, &on_disk)).other_entries();
    assert_eq!(
        entries.iter().map(names).collect::<Vec<_>>(),
        [
            "Tests.roc Main.roc Quoted.roc Plain.roc Deep/Lib.roc Deep/x.txt",
            "v1.2",
            "Deep/Lib.roc Plain.roc Deep/x.txt",
            "Hen.roc Egg.roc",
        ]
    );
    for entry in [&entries[0], &entries[2]] {
        let stored = Sources::from_text("Main.roc", &entry.to_text());
        assert_eq!((names(&stored), stored.to_text()), (names(entry), entry.to_text()));
        for sources in [entry, &stored, &in_another_process(entry)] {
            valid(resolve(sources));
        }
    }
}

#[test]
fn a_section_does_not_silently_replace_code() {
    let refusal = |text: &str| gather(text, &[]).err().map(|errors| errors[0].code);
    let twice = "module []\n# --- A.roc ---\nexpect 1\n# --- A.roc ---\nmodule []\n";
    assert_eq!(refusal(twice), Some("duplicate-section"));
    assert_eq!(refusal("expect 1\n# --- Main.roc ---\n"), Some("duplicate-section"));
    assert_eq!(refusal("# A comment.\n# --- Main.roc ---\nmodule []\n"), None);
    let many: String = (0..1100).map(|number| format!("# --- A{number}.roc ---\n")).collect();
    assert_eq!(refusal(&many), Some("limit"));
}

#[test]
fn a_plain_program_is_stored_as_its_files() {
    let sources = Sources::from_text("Main.roc", "a\n# --- B.roc ---\nb");
    assert_eq!(serde_json::to_string(&sources).unwrap(), r#"["Main.roc","a\n",[["B.roc","b"]]]"#);
    let typed = sources.with_generalization(Generalization::Typed);
    assert_eq!(in_another_process(&typed), typed);
}
