//! Both checkers refuse each program in `refused.txt`, so none gives a finding.

use rocsmith_driver::Compiler;
use rocsmith_syntax::{Sources, resolve};

/// Each program starts with a line `# === CODE: what it shows`.
#[test]
fn both_checkers_refuse() {
    let solver = rocsmith_solve::Library::check(Compiler::library(), true).unwrap();
    let reference = rocsmith_reference::Library::check(Compiler::library()).unwrap();
    for case in include_str!("refused.txt").split("# === ").skip(1) {
        let (wanted, _) = case.split_once(':').unwrap();
        let sources = Sources::from_text("Test.roc", &format!("module [main]\n# {case}"));
        let codes = match resolve(Compiler::library(), &sources) {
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
