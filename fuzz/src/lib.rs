//! What the targets share. `ROCSMITH_PLANT=NAME` switches on a planted fault.

use std::sync::LazyLock;

use rocsmith_faults::Fault;
use rocsmith_oracles::{FuzzTarget, Subject};

static SUBJECT: LazyLock<Subject> = LazyLock::new(|| {
    let names = std::env::var("ROCSMITH_PLANT").unwrap_or_default();
    let fault = |name| Fault::from_name(name).unwrap_or_else(|| panic!("there is no fault {name}"));
    let mut subject = Subject::default();
    subject.options.faults = names.split_terminator(',').map(fault).collect();
    subject
});

/// Panics if an oracle fails, with the failure and the program's source.
pub fn run(target: FuzzTarget, bytes: &[u8]) {
    if let Err(report) = target.run(&SUBJECT, bytes) {
        panic!("{report}\n`rocsmith reduce ARTIFACT` turns this into a report.");
    }
}
