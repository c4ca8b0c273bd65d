//! `rocsmith faults`

use rocsmith_faults::Fault;

use crate::{Status, output};

pub(crate) fn run() -> anyhow::Result<Status> {
    let width = |column: fn(Fault) -> &'static str| {
        Fault::all().map(|f| column(f).len()).max().unwrap_or(0)
    };
    let (names, stages) = (width(Fault::name), width(Fault::stage));
    for fault in Fault::all() {
        output::line(format!(
            "{:names$}  {:stages$}  {}",
            fault.name(),
            fault.stage(),
            fault.description()
        ))?;
    }
    Ok(Status::Held)
}
