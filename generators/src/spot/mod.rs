//! The features that can be read off a program's text, whoever wrote it.

mod alpha4;
mod current;

use rocsmith_syntax::{Dialect, Sources};

use crate::{Feature, FeatureSet};

/// A file that does not parse has none.
pub fn features_written_in(sources: &Sources) -> FeatureSet {
    let mut seen = Seen::default();
    seen.add_if(sources.files().count() > 1, Feature::Modules);
    for (_, file) in sources.files() {
        match sources.dialect() {
            Dialect::Alpha4 => {
                rocsmith_syntax::parse(file).iter().for_each(|it| alpha4::module(it, &mut seen));
            }
            Dialect::Current => rocsmith_syntax::current::parse(file)
                .into_iter()
                .for_each(|it| current::module(it, &mut seen)),
        }
    }
    seen.0
}

#[derive(Default)]
struct Seen(FeatureSet);

impl Seen {
    fn add(&mut self, feature: Feature) {
        self.add_if(true, feature);
    }

    fn add_if(&mut self, condition: bool, feature: Feature) {
        self.0 = self.0.with_if(condition, feature);
    }

    fn tag(&mut self, name: &str) {
        self.add(if matches!(name, "Ok" | "Err") { Feature::Result } else { Feature::Union });
    }

    /// The name of a type, a module or an ability.
    fn owner(&mut self, name: &str) {
        self.add(match name {
            "List" => Feature::List,
            "Str" => Feature::Str,
            "Box" => Feature::Box,
            "Dict" => Feature::Dict,
            "Set" => Feature::Set,
            "Result" | "Try" => Feature::Result,
            "Dec" => Feature::Dec,
            "F32" | "F64" => Feature::Float,
            "I128" | "U128" => Feature::Wide,
            "Inspect" => Feature::Inspect,
            "Hash" | "Hasher" => Feature::Hash,
            "Encode" | "Encoding" => Feature::Encoding,
            "Decode" | "Decoding" => Feature::Decoding,
            "Json" => Feature::Json,
            "Iter" => Feature::Iter,
            "Range" => Feature::Range,
            _ => return,
        });
    }

    /// A function of the library tells by its name which types it brings in.
    fn function(&mut self, name: &str) {
        const WITH_LISTS: [&str; 5] = ["to_utf8", "from_utf8", "split_on", "join_with", "_list"];
        self.add_if(WITH_LISTS.iter().any(|it| name.contains(it)), Feature::List);
        self.add_if(name == "inspect", Feature::Inspect);
        if let Some(target) = name.strip_prefix("to_").and_then(|it| it.split('_').next())
            && let Some((first, rest)) = target.split_at_checked(1)
        {
            self.owner(&(first.to_uppercase() + rest));
        }
    }
}
