//! Both checkers refuse each program in `refused.txt` and `refused_current.txt`, so none gives a finding.

use rocsmith_driver::Compiler;
use rocsmith_syntax::{Dialect, Sources, resolve};

#[test]
fn in_alpha4() {
    both_checkers_refuse(Dialect::Alpha4, "module [main]\n", include_str!("refused.txt"));
}

#[test]
fn in_the_current_dialect() {
    both_checkers_refuse(Dialect::Current, "", include_str!("refused_current.txt"));
}

/// Each program starts with a line `# === CODE: what it shows`.
fn both_checkers_refuse(dialect: Dialect, header: &str, cases: &str) {
    let library = Compiler::library_of(dialect);
    let solver = rocsmith_solve::Library::check(library, true).unwrap();
    let reference = rocsmith_reference::Library::check(library).unwrap();
    for case in cases.split("# === ").skip(1) {
        let (wanted, _) = case.split_once(':').unwrap();
        let sources =
            Sources::from_text("Test.roc", &format!("{header}# {case}")).with_dialect(dialect);
        let codes = match resolve(library, &sources) {
            Err(errors) => [Some(errors[0].code); 2],
            Ok(program) => [
                rocsmith_solve::solve(&solver, &program, Default::default())
                    .err()
                    .map(|errors| errors[0].code),
                rocsmith_reference::check(&reference, &program).err().map(|error| error.code),
            ],
        };
        assert_eq!(codes, [Some(wanted); 2], "{case}");
    }
}
