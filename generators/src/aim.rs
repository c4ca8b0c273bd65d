//! Features that programs are to be full of, and features that they must not have.

use crate::feature::Feature::{self, *};
use crate::feature::{Area, FeatureSet};

/// A feature cannot turn up without the one after it.
const NEEDS: &[(Feature, Feature)] = &[
    (ListPattern, List),
    (ConstantList, List),
    (LongList, List),
    (Dict, List),
    (Set, List),
    (LongString, Str),
    (StringPattern, Str),
    (Crash, Str),
    (Inspect, Str),
    (Json, Str),
    // A fraction flows into the result as its text.
    (Float, Str),
    (Dec, Str),
    (Guard, When),
    (NestedPattern, When),
    (Alternatives, When),
    (SharedBinding, Alternatives),
    (ManyBranches, When),
    (Update, Record),
    (Builder, Record),
    (OptionalField, Record),
    (OpenRecord, Record),
    (RecordRest, Record),
    (ManyFields, Record),
    (LargeValue, Tuple),
    (ManyElements, Tuple),
    (LateTuple, Tuple),
    (WidenedUnion, Union),
    (ManyTags, Union),
    (ManyPayloads, Union),
    (Try, Result),
    (ErrorMapper, Try),
    (OpaqueParameter, Opaque),
    (Custom, Opaque),
    (DerivedOpaque, Opaque),
    (ImplicitNominal, Opaque),
    (DeepNesting, NestedType),
    (UncalledOnVariable, Member),
    (ExposedNesting, NestedType),
    (ExposedNesting, Modules),
    (Member, Opaque),
    (ManyMembers, Member),
    (While, Var),
    (TailCall, Recursion),
    (MutualRecursion, Recursion),
    (MutualTypes, RecursiveType),
    (LazyType, RecursiveType),
    (Unrolled, RecursiveType),
];

/// Each has the features of an area, if it names one, and those that are listed.
const GROUPS: &[(&str, Option<Area>, &[Feature])] = &[
    (
        "abilities",
        Some(Area::Abilities),
        &[
            Inspect,
            Hash,
            Encoding,
            Decoding,
            DerivedOpaque,
            Custom,
            InferredWhere,
            LibraryWhere,
            WhereAlias,
            Operator,
            CustomLiteral,
            Json,
        ],
    ),
    ("closures", Some(Area::Closures), &[]),
    ("derived", Some(Area::Derived), &[Json]),
    ("floats", None, &[Float]),
    ("lists", None, &[List, ListPattern, ConstantList]),
    ("loops", None, &[For, While, Break]),
    ("patterns", None, &[NestedPattern, Guard, Alternatives, ListPattern, Destructure]),
    ("records", None, &[Record, Update, OptionalField, OpenRecord, RecordRest]),
    ("recursion", Some(Area::Recursion), &[]),
    ("sizes", Some(Area::Sizes), &[]),
    ("strings", None, &[Str, StringPattern]),
];

impl FeatureSet {
    pub fn groups() -> impl Iterator<Item = (&'static str, Self)> {
        GROUPS.iter().map(|&(name, area, others)| {
            let own = Feature::EVERY.iter().filter(|feature| Some(feature.area()) == area);
            (name, own.chain(others).copied().collect())
        })
    }

    /// A feature or a group.
    pub fn from_name(name: &str) -> Option<Self> {
        let group = || Self::groups().find(|group| group.0 == name).map(|group| group.1);
        Feature::from_name(name).map(Self::from).or_else(group)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Aim {
    with: FeatureSet,
    without: FeatureSet,
}

impl Aim {
    /// What every program has stays. What needs a feature that goes, goes with it.
    pub fn new(with: FeatureSet, without: FeatureSet) -> Self {
        let optional = without.iter().filter(|it| it.is_optional()).collect();
        let without = closure(optional, |(user, used)| (used, user));
        Self { with: with.iter().filter(|&it| !without.contains(it)).collect(), without }
    }

    pub fn with(self) -> FeatureSet {
        self.with
    }

    pub fn without(self) -> FeatureSet {
        self.without
    }

    /// What each program must be allowed, for the wanted features to turn up.
    pub(crate) fn allowed(self) -> FeatureSet {
        let with = closure(self.with, |pair| pair);
        with.with_if(with.contains(Break), For).with_if(with.contains(For), Var)
    }
}

fn closure(
    mut features: FeatureSet,
    direction: fn((Feature, Feature)) -> (Feature, Feature),
) -> FeatureSet {
    let of_abilities = Feature::EVERY.iter().filter(|it| it.area() == Area::Abilities);
    let pairs = Vec::from_iter(NEEDS.iter().copied().chain(of_abilities.map(|&it| (it, Member))));
    let is_missing = |features: FeatureSet, &(from, to): &(Feature, Feature)| {
        features.contains(from) && !features.contains(to) && to.is_optional()
    };
    while let Some((_, to)) =
        pairs.iter().copied().map(direction).find(|pair| is_missing(features, pair))
    {
        features = features.with(to);
    }
    features
}
