//! Each planted fault of the routes is caught at its own pass, and shown in the right procedure.

use rocsmith_faults::Fault;

use crate::{check, corpus};

#[test]
fn each_fault_is_blamed_on_its_pass() {
    for (fault, program, shown) in [
        (Fault::SiblingCaptures, "SiblingCaptures", "is used outside its scope"),
        (Fault::SwapCaptures, "CaptureOrder", "{low, high}"),
        (Fault::DispatchByName, "OneSourceTwoInstances", "ceiling"),
        (Fault::BranchSetsApart, "BranchesJoinSets", "a branch of an `if`"),
        (Fault::GeneralizeCaptures, "OneLambdaTwoCaptureSets", "doubled"),
        (Fault::ReuseFirstCopy, "OneFunctionTwoSets", "`twice`"),
        (Fault::ErasedCaptureOrder, "CaptureOrder", "Box(low, high)"),
    ] {
        let text = corpus(&format!("routes/{program}"));
        let Err((pass, message)) = check(&text, [fault].into_iter().collect()) else {
            panic!("{program} does not show {}", fault.name());
        };
        assert_eq!(pass, fault.stage(), "{message}");
        assert!(message.contains(shown), "{}: {message}", fault.name());
    }
}
