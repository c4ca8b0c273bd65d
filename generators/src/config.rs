//! What the caller asks for, and the settings that one program draws from it.

use rocsmith_syntax::Generalization;
use strum::{IntoStaticStr, VariantArray};

pub use rocsmith_syntax::Dialect;

use crate::Aim;
use crate::choices::Choices;
use crate::feature::{Area, Feature, FeatureSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Config {
    pub profile: Profile,
    /// About how many lines. By default each program draws its own size.
    pub size: Option<usize>,
    /// Whether each program gets a random subset of the features, as in "Swarm Testing" by Groce,
    /// Zhang, Eide, Chen and Regehr. Otherwise each may use all of them.
    pub swarm: bool,
    /// Programs keep to what this dialect can express.
    pub dialect: Dialect,
    /// Features that only rediscover known bugs of another compiler. Few programs may use them.
    pub avoided: FeatureSet,
}

impl Config {
    /// How many bytes are more than any program reads.
    pub(crate) fn bytes_needed(&self) -> usize {
        4096 + 80 * self.size.unwrap_or(400)
    }
}

/// Whether a feature can be written in this dialect with the meaning that it has in alpha4.
fn has(dialect: Dialect, feature: Feature) -> bool {
    use Feature::*;
    dialect == Dialect::Alpha4
        || !matches!(
            feature,
            GeneralizedLiteral
                | NumberVariable
                | Float
                | Dec
                | Inspect
                | Hash
                | Encoding
                | Decoding
                | Dict
                | Set
                | OptionalField
                | OpenRecord
                | SharedBinding
                | ConstantList
                | WidenedUnion
                | Modules
                | PolymorphicMember
                | BoundOpaqueParameter
                | WrappedFunction
                | RecursiveValue
                | Unrolled
        )
}

impl Default for Config {
    fn default() -> Self {
        Self {
            profile: Profile::default(),
            size: None,
            swarm: true,
            dialect: Dialect::default(),
            avoided: FeatureSet::default(),
        }
    }
}

/// The part of the language that programs dwell on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Profile {
    #[default]
    Mixed,
    Abilities,
    Closures,
    Recursion,
    Heap,
    Numbers,
    Derived,
}

impl Profile {
    pub const ALL: [Self; 7] = *Self::VARIANTS.as_array().unwrap();

    pub fn name(self) -> &'static str {
        self.into()
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|profile| profile.name() == name)
    }

    fn area(self) -> Option<Area> {
        match self {
            Self::Mixed => None,
            Self::Abilities => Some(Area::Abilities),
            Self::Closures => Some(Area::Closures),
            Self::Recursion => Some(Area::Recursion),
            Self::Heap => Some(Area::Heap),
            Self::Numbers => Some(Area::Numbers),
            Self::Derived => Some(Area::Derived),
        }
    }
}

/// The size of one program, the features that it may use, and those that it favours.
pub(crate) struct Settings {
    pub(crate) lines: usize,
    /// Whether the program is to be translated to the current dialect, in which no number type may be left open.
    pub(crate) is_current: bool,
    /// Whether a value that is typed as a function is generalized.
    pub(crate) generalizes_values: bool,
    /// The last boundary for a count of parts that are written out.
    pub(crate) widest: usize,
    allowed: FeatureSet,
    tolerated: FeatureSet,
    focus: Option<Area>,
    aim: Aim,
}

impl Settings {
    /// For a program in alpha4's dialect, which can be translated to that of `config`.
    pub(crate) fn draw(
        rule: Generalization,
        config: &Config,
        aim: Aim,
        choices: &mut Choices,
    ) -> Self {
        let is_available = |feature| has(config.dialect, feature);
        let settings = Self::among(Feature::ALL, is_available, config, aim, choices);
        let is_current = config.dialect == Dialect::Current;
        let generalizes_values = rule == Generalization::Typed && !is_current;
        Self { is_current, generalizes_values, ..settings }
    }

    /// For a program that is built in the current dialect.
    pub(crate) fn draw_current(config: &Config, aim: Aim, choices: &mut Choices) -> Self {
        Self::among(&Vec::from_iter(Feature::of(Dialect::Current)), |_| true, config, aim, choices)
    }

    fn among(
        features: &[Feature],
        is_available: impl Fn(Feature) -> bool,
        config: &Config,
        aim: Aim,
        choices: &mut Choices,
    ) -> Self {
        let lines = config.size.unwrap_or_else(|| {
            let (low, high) = [(10, 50), (50, 130), (130, 300)][choices.weighted(&[3, 13, 4])];
            choices.between(low, high)
        });
        // Half of the mixed swarms lean to one area, because some faults need much of one thing.
        let focus = match config.profile.area() {
            None if config.swarm && choices.chance(50) => {
                Profile::ALL[choices.weighted(&[0, 6, 4, 2, 2, 2, 1])].area()
            }
            area => area,
        };
        let mut allowed = FeatureSet::default();
        // A large shape is added to a program, and leaves the rest of it as it would have been.
        let is_size = |feature: &Feature| feature.area() == Area::Sizes;
        let (sizes, others): (Vec<Feature>, Vec<Feature>) =
            features.iter().copied().partition(is_size);
        let mut end = choices.at_end(2 * sizes.len());
        for feature in sizes {
            let per_mille = feature.share() * if config.avoided.contains(feature) { 1 } else { 10 };
            allowed = allowed.with_if(end.below(1000) + per_mille >= 1000, feature);
        }
        for feature in others {
            let share = match feature.share() {
                _ if !is_available(feature) => 0,
                share if share < 100 && config.avoided.contains(feature) => share.div_ceil(10),
                _ if !config.swarm => 100,
                share if feature == Feature::Overflow => share,
                share if focus == Some(feature.area()) => share + (100 - share) / 2,
                share if feature == Feature::Member && focus.is_some() => share - 20,
                share => share,
            };
            allowed = allowed.with_if(share == 100 || choices.chance(share), feature);
        }
        let is_harmless =
            |feature: &Feature| is_available(*feature) && !config.avoided.contains(*feature);
        let tolerated = allowed.union(features.iter().copied().filter(is_harmless).collect());
        let wanted = aim.allowed();
        let [allowed, tolerated] = [allowed, tolerated].map(|set| {
            let stays = |it: &Feature| {
                (set.contains(*it) || wanted.contains(*it) && is_available(*it))
                    && !aim.without().contains(*it)
            };
            features.iter().copied().filter(stays).collect()
        });
        let widest = config.size.map_or(usize::MAX, |lines| lines.max(16));
        let (is_current, generalizes_values) = (false, false);
        Self { lines, is_current, generalizes_values, widest, allowed, tolerated, focus, aim }
    }

    /// Whether not even the scaffolding of a program may use it.
    pub(crate) fn forbids(&self, feature: Feature) -> bool {
        self.aim.without().contains(feature)
    }

    pub(crate) fn allows(&self, feature: Feature) -> bool {
        self.allowed.contains(feature)
    }

    /// Whether a large shape may use a feature. Shapes are too rare to be thinned out by the swarm.
    pub(crate) fn tolerates(&self, feature: Feature) -> bool {
        self.tolerated.contains(feature)
    }

    /// Whether to take an optional feature, which is taken `percent` of the time if it is allowed.
    pub(crate) fn wants(&self, feature: Feature, percent: usize, choices: &mut Choices) -> bool {
        choices.chance(self.weight(feature, percent).min((100 + percent) / 2))
    }

    /// One of the options, each of which is a feature with its ordinary weight.
    pub(crate) fn choose<T: Copy>(
        &self,
        options: &[(Feature, usize, T)],
        choices: &mut Choices,
    ) -> T {
        let weights = Vec::from_iter(options.iter().map(|row| self.weight(row.0, row.1)));
        options[choices.weighted(&weights)].2
    }

    /// How much a choice of `feature` weighs, if it weighs `base` in the ordinary way.
    pub(crate) fn weight(&self, feature: Feature, base: usize) -> usize {
        match self.allows(feature) {
            false => 0,
            true if self.aim.with().contains(feature) => base * 5,
            true if self.focus == Some(feature.area()) => base * 2,
            true => base,
        }
    }
}
