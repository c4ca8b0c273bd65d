//! `rocsmith features`

use rocsmith_generators::{Dialect, Feature, FeatureSet};

use crate::{Status, output};

pub(crate) fn run() -> anyhow::Result<Status> {
    for &feature in Feature::EVERY {
        let has_it = |dialect: &Dialect| Feature::of(*dialect).any(|it| it == feature);
        let dialect = match Vec::from_iter(Dialect::ALL.into_iter().filter(has_it))[..] {
            [only] => only.name(),
            _ => "both",
        };
        let name = format!("{}{}", feature.name(), if feature.is_optional() { "" } else { " *" });
        output::line(format!("{name:<30}{dialect:<9}{}", feature.description()))?;
    }
    output::line("\n* follows from others, so --without does not take it by itself.\n\nGroups:")?;
    for (name, features) in FeatureSet::groups() {
        output::line(format!("{name:<12}{}", features.names().join(", ")))?;
    }
    Ok(Status::Held)
}
