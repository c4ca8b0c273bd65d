//! Parsers for the values of options.

use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use rocsmith_faults::Fault;
use rocsmith_generators::{Feature, FeatureSet};

/// One of `all`, by its name. Help and errors list the names.
pub(crate) fn one_of<T: Copy + Send + Sync + 'static>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(|&value| name(value))).try_map(move |text| {
        all.iter().copied().find(|&value| name(value) == text).ok_or("unknown")
    })
}

pub(crate) fn fault(name: &str) -> Result<Fault, &'static str> {
    Fault::from_name(name).ok_or("there is no such fault; `rocsmith faults` lists them")
}

/// A feature or a group.
pub(crate) fn features(name: &str) -> Result<FeatureSet, String> {
    FeatureSet::from_name(name).ok_or_else(|| {
        let features = Feature::EVERY.iter().map(|it| it.name());
        let names = features.chain(FeatureSet::groups().map(|it| it.0));
        let nearest = nearest(name, names).unwrap_or_default();
        format!("there is no such feature; the nearest is `{nearest}`, and `rocsmith features` lists all")
    })
}

/// The same, for what programs are to go without.
pub(crate) fn optional_features(name: &str) -> Result<FeatureSet, String> {
    match Feature::from_name(name) {
        Some(feature) if !feature.is_optional() => {
            Err("it cannot be left out by itself, since it \
            follows from others; `rocsmith features` marks such features with *"
                .into())
        }
        _ => features(name),
    }
}

pub(crate) fn nearest<'n>(wrong: &str, names: impl Iterator<Item = &'n str>) -> Option<&'n str> {
    let wrong = wrong.to_lowercase().replace('_', "-");
    let likeness = |name: &str| {
        strsim::jaro_winkler(&wrong, name) + strsim::normalized_damerau_levenshtein(&wrong, name)
    };
    names.max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
}

pub(crate) fn positive(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|&number| number > 0).ok_or("expected a whole number above 0")
}

/// `5`, `0.5%`.
pub(crate) fn percentage(text: &str) -> Result<f64, &'static str> {
    let number = text.strip_suffix('%').unwrap_or(text).parse().ok();
    number.filter(|it| (0.0..=100.0).contains(it)).ok_or("expected a number from 0 to 100")
}

/// `90`, `1.5s`, `10m`, `1h30m`, `3d`.
pub(crate) fn duration(text: &str) -> Result<Duration, &'static str> {
    const EXPECTED: &str = "expected a time such as 90s, 10m, 1h30m or 3d";
    let (mut rest, mut seconds) = (text, 0.0);
    loop {
        let (number, after) = rest.split_at(rest.find(char::is_alphabetic).unwrap_or(rest.len()));
        let (unit, after) =
            after.split_at(after.find(|c: char| !c.is_alphabetic()).unwrap_or(after.len()));
        let unit = match unit {
            "ms" => 0.001,
            "s" => 1.0,
            "" if rest == text => 1.0,
            "m" | "min" => 60.0,
            "h" => 3600.0,
            "d" => 86400.0,
            _ => return Err(EXPECTED),
        };
        seconds +=
            unit * number.parse::<f64>().ok().filter(|number| *number >= 0.0).ok_or(EXPECTED)?;
        if after.is_empty() {
            return Duration::try_from_secs_f64(seconds).map_err(|_| EXPECTED);
        }
        rest = after;
    }
}

#[test]
fn times_have_units() {
    for (text, milliseconds) in [("90", 90_000), ("1.5s", 1500), ("1h30m", 5_400_000), ("20ms", 20)]
    {
        assert_eq!(duration(text), Ok(Duration::from_millis(milliseconds)));
    }
    for text in ["", "s", "-1s", "1h30", "3 days", "nan", "1e999"] {
        assert!(duration(text).is_err(), "{text}");
    }
}
