//! What a program can contain. Features name the constructs for swarm testing, for profiles, and
//! for the count of what occurred and what ran.

use rocsmith_syntax::Dialect;

/// The part of the language that a feature belongs to. A profile favours one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Area {
    Core,
    Abilities,
    Closures,
    Recursion,
    Heap,
    Numbers,
    Derived,
    /// No profile favours these, and a program that may use one has it.
    Sizes,
    /// What only the current dialect has.
    Current,
}

macro_rules! features {
    ($($area:ident { $($variant:ident $name:literal $share:literal $description:literal)* })*) => {
        /// A construct or a shape of program.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Feature {
            $($(#[doc = $description] $variant,)*)*
        }

        impl Feature {
            /// Those of both dialects.
            pub const EVERY: &[Self] = &[$($(Self::$variant,)*)*];
        }

        const TABLE: &[(&str, Area, usize, &str)] =
            &[$($(($name, Area::$area, $share, $description),)*)*];
    };
}

// The number is the percentage of programs in which swarm testing allows the feature.
features! {
    Core {
        Variable "variable" 100 "A use of a local variable, or of a part or a result of one."
        Constructor "constructor" 100 "A literal, or a value built from its parts."
        Let "let" 100 "A local definition."
        Function "function" 100 "A call of a top-level function."
        Polymorphic "polymorphic-function" 95 "A use of a let-bound polymorphic function."
        TopLevelValue "top-level-value" 50 "A use of a top-level value that is not a function."
        Library "library-call" 80 "A use of a function of the standard library."
        Record "record" 70 "A record."
        Tuple "tuple" 60 "A tuple."
        Union "union" 65 "A tag."
        Result "result" 35 "An `Ok` or an `Err`."
        Opaque "opaque" 80 "A value wrapped in an opaque type."
        OpaqueParameter "opaque-parameter" 60 "An opaque type with a type parameter."
        Alias "alias" 40 "A type alias."
        If "if" 80 "An `if`."
        When "when" 80 "A `when`."
        NestedPattern "nested-pattern" 75 "A refutable pattern inside another."
        Guard "guard" 75 "A branch with a guard."
        Alternatives "alternative-patterns" 50 "A branch with several patterns."
        SharedBinding "shared-binding" 50 "Alternatives that bind one name at different places."
        ListPattern "list-pattern" 50 "A list pattern."
        Destructure "destructure" 65 "A parameter or a definition that takes its value apart."
        Update "record-update" 50 "A record update, or an updater as a function."
        Builder "record-builder" 15 "A record builder."
        OptionalField "optional-field" 25 "A function with optional fields, called with and without."
        OpenRecord "open-record" 35 "A function that is called with records of different fields."
        WidenedUnion "widened-union" 40 "A union that gains tags where it is used."
        Logic "logic" 60 "A comparison, `and`, `or` or `!`."
        Pipe "pipe" 40 "A call written with `|>`."
        Return "return" 50 "An early `return`."
        Try "try" 40 "`?` or `??`."
        Dbg "dbg" 30 "A `dbg`."
        Expect "expect" 20 "An `expect` in a block."
        Crash "crash" 12 "A branch that would crash."
        Annotated "annotation" 75 "A definition with a full annotation."
        PartlyAnnotated "partial-annotation" 40 "An annotation with `_` in it."
        Unannotated "no-annotation" 75 "A function with no annotation."
        Modules "modules" 30 "More than one module."
    }
    Abilities {
        Member "member" 88 "A use of a member of an invented ability."
        MemberOnVariable "member-on-variable" 100 "A member used at an able type variable."
        MemberAsValue "member-as-value" 100 "A member that is passed on, not called."
        HigherOrderMember "higher-order-member" 80 "A member that takes a function."
        MemberReturnsFunction "member-returns-function" 90 "A member that returns a function."
        MemberReturnsMember "member-returns-member" 85 "A member that returns another's type."
        ThreeRegions "three-regions" 100 "A member with three regions or more."
        ResultDispatch "result-dispatch" 65 "A member that dispatches on its result."
        PolymorphicMember "polymorphic-member" 90 "A member with further type variables."
        BoundOnOtherAbility "bound-on-other-ability" 85 "A member that needs another ability."
        AbleFunction "able-function" 100 "A let-bound function polymorphic over an able variable."
        TwoAbleVariables "two-able-variables" 100 "A function with several able variables."
        BoundOpaqueParameter "bound-opaque-parameter" 40 "An opaque type with an able parameter."
        RecursiveMember "recursive-member" 30 "Implementations that recurse through their ability."
    }
    Closures {
        Lambda "lambda" 100 "An anonymous function."
        Capture "capture" 100 "A use of a variable from outside the innermost function."
        LocalFunction "local-function" 80 "A use of a local function."
        LocalPolymorphic "local-polymorphic-function" 100 "A use of a generalized local function."
        SiblingCapture "sibling-capture" 100 "A function that captures a local function."
        ComputedCallee "computed-callee" 75 "A call of a function that an expression computes."
        Projection "projection" 50 "A value that is put in a structure and taken out again."
        Naming "naming" 60 "A function bound to another name, or to a block."
        FunctionInData "function-in-data" 85 "A function in a record, tag, list, box or opaque type."
        JoinedFunctions "joined-functions" 100 "Functions that meet in a list or in branches."
        SameSourceTwice "same-source-twice" 85 "Two uses of one polymorphic function that meet."
        FoldedFunctions "folded-functions" 55 "A fold whose state is a function."
        Accessor "accessor" 40 "An accessor as a function."
        ConstructorFunction "constructor-function" 50 "A tag or an opaque wrapper as a function."
        WrappedFunction "wrapped-function" 35 "A generalized lambda under an opaque wrapper."
    }
    Recursion {
        Recursion "recursive-function" 70 "A recursive call."
        TailCall "tail-call" 85 "A recursive call in tail position."
        MutualRecursion "mutual-recursion" 65 "Functions that call each other."
        RecursiveValue "recursive-value" 35 "A top-level value that mentions itself in a closure."
        RecursiveType "recursive-type" 45 "A value of a recursive type."
        MutualTypes "mutually-recursive-types" 40 "Types that mention each other."
        LazyType "recursion-through-function" 60 "A type that recurses through a function."
        Unrolled "unrolled-type" 75 "A recursive type that is written unrolled."
        Fold "fold" 100 "A structural recursion over a recursive type."
    }
    Heap {
        List "list" 80 "A list."
        Str "string" 65 "A string."
        Box "box" 30 "A box."
        SharedUpdate "shared-update" 60 "An update of a list or string that is read again."
        ConstantList "constant-list" 25 "A part of a long list of literals."
        LargeValue "large-value" 15 "A tuple that is too large for registers."
        Dict "dict" 10 "A dictionary."
        Set "set" 8 "A set."
    }
    Numbers {
        Arithmetic "arithmetic" 85 "Arithmetic that cannot overflow."
        Overflow "checked-arithmetic" 8 "Arithmetic that may crash."
        MixedWidths "mixed-widths" 75 "Integers of several types."
        Wide "128-bit" 20 "A 128-bit integer."
        Float "float" 15 "An `F32` or an `F64`."
        Dec "dec" 12 "A `Dec`."
        NumberVariable "number-variable" 45 "A function that takes a number of any type."
        GeneralizedLiteral "generalized-literal" 50 "A named literal used at several types."
    }
    Derived {
        Equality "equality" 55 "`==` on a structure."
        Inspect "inspect" 30 "`Inspect.to_str` of a structure."
        Hash "hash" 8 "A hash through a hasher of the program's own."
        Encoding "encoding" 6 "An encoding through a format of the program's own."
        Decoding "decoding" 4 "A decoding through a format of the program's own."
        DerivedOpaque "derived-for-opaque" 75 "An opaque type that derives an ability."
        Custom "custom-implementation" 65 "An opaque type's own Eq, Hash, Inspect or the like."
    }
    Sizes {
        ManyFields "many-fields" 2 "A record of up to hundreds of fields."
        ManyElements "many-elements" 1 "A tuple of up to hundreds of elements."
        ManyPayloads "many-payloads" 1 "A tag with up to hundreds of payloads."
        ManyTags "many-tags" 2 "A union of up to hundreds of tags."
        ManyBranches "many-branches" 1 "A choice among up to hundreds of numbers, strings or lengths."
        ManyArguments "many-arguments" 2 "A function or a loop with many parameters."
        ManyCaptures "many-captures" 2 "A closure that captures many values."
        ManyLocals "many-locals" 1 "Many local definitions that are live at once."
        ManyLambdas "many-lambdas" 2 "A set of up to hundreds of lambdas."
        ManyMembers "many-members" 1 "An ability with many members or many implementations."
        LongList "long-list" 2 "A list of up to a thousand elements, which is updated and matched."
        LongString "long-string" 1 "Strings whose lengths lie around a boundary."
        SharedOnOneTurn "shared-on-one-turn" 1 "A loop that shares its state on one of its turns."
        DeepValue "deep-value" 1 "A value or a pattern that nests deeply."
        DeepCalls "deep-calls" 1 "A long chain of calls, closures or nested lambdas."
    }
    Current {
        Var "var" 65 "A `var` that is assigned again."
        For "for" 60 "A `for` loop."
        While "while" 40 "A `while` loop."
        Break "break" 60 "A `break`."
        Iter "iter" 30 "An `Iter`."
        Range "range" 30 "A range."
        BareLiteral "bare-literal" 85 "A number with no suffix."
        CustomLiteral "custom-literal" 25 "A number or a string that is of a program's own type."
        Operator "operator-method" 40 "An operator or a `for` on a program's own type."
        InferredWhere "inferred-where" 70 "A function whose `where` clause is inferred."
        LibraryWhere "library-where" 55 "A `where` clause that asks for a method of the library."
        WhereAlias "where-alias" 8 "A name for a `where` clause."
        ErrorMapper "error-mapper" 60 "A `?` that maps the error."
        Json "json" 4 "A value that is written as JSON, or read from it."
        ImplicitNominal "implicit-nominal" 60 "A record or a tag that becomes a nominal type."
        NestedType "nested-type" 25 "A type inside another."
        LocalType "local-type" 15 "A type that is declared in a block."
        RecordRest "record-rest" 50 "A record pattern with `..`."
        TopLevelPattern "top-level-pattern" 30 "A top-level definition that takes its value apart."
        StringPattern "string-pattern" 40 "A string pattern that captures."
        NoArguments "no-arguments" 60 "A function of no arguments."
        GroupedPattern "grouped-pattern" 1 "A pattern or a type in parentheses."
        OddDefinition "odd-definition" 2 "A definition whose pattern is a bare tag, or has `as`."
        DeepNesting "deeply-nested-type" 10 "A type inside a nested type."
        LateTuple "late-tuple" 12 "An element of a tuple whose type is known only later."
        UncalledOnVariable "uncalled-on-variable" 4 "A method of a type variable that is named, not called."
        ExposedNesting "exposed-nesting" 15 "An import of a type with types inside it."
        Unfixed "unfixed-type" 20 "A value with a part whose type nothing fixes."
        Pointless "pointless" 55 "Code that is legal and does nothing."
        Divergence "divergence" 30 "A `return`, a `break` or a `crash` in the place of a value."
        Unusual "unusual-place" 35 "A loop, a `?` or the like in a place where people seldom put one."
        LiteralSpelling "literal-spelling" 45 "A literal in another base, or on several lines."
        Layout "layout" 25 "Odd line breaks, comments and trailing commas."
        RefusedSpelling "refused-spelling" 8 "One of the rarer spellings that Roc wrongly refuses."
        QualifiedPattern "qualified-pattern" 8 "A pattern that unwraps an imported or a nested type."
    }
}

impl Feature {
    /// Those of alpha4.
    pub const ALL: &[Self] = Self::EVERY.split_at(Self::Var as usize).0;

    /// Those that the generator for this dialect produces.
    pub fn of(dialect: Dialect) -> impl Iterator<Item = Self> {
        Self::EVERY.iter().copied().filter(move |feature| feature.is_in(dialect))
    }

    fn is_in(self, dialect: Dialect) -> bool {
        use Feature::*;
        match dialect {
            Dialect::Alpha4 => self.area() != Area::Current,
            Dialect::Current => !matches!(
                self,
                MemberReturnsMember
                    | ThreeRegions
                    | BoundOnOtherAbility
                    | BoundOpaqueParameter
                    | SiblingCapture
                    | SameSourceTwice
                    | Accessor
                    | ConstructorFunction
                    | WrappedFunction
                    | RecursiveValue
                    | Unrolled
                    | ConstantList
                    | LargeValue
                    | GeneralizedLiteral
                    | Hash
                    | Encoding
                    | Decoding
                    | ManyMembers
                    | SharedOnOneTurn
            ),
        }
    }

    pub fn name(self) -> &'static str {
        TABLE[self as usize].0
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::EVERY.iter().copied().find(|feature| feature.name() == name)
    }

    /// Whether a program can be asked to go without it. The others follow from these.
    pub fn is_optional(self) -> bool {
        self.share() < 100
    }

    pub fn description(self) -> &'static str {
        TABLE[self as usize].3
    }

    pub(crate) fn area(self) -> Area {
        TABLE[self as usize].1
    }

    /// The percentage of programs in which swarm testing allows the feature.
    pub(crate) fn share(self) -> usize {
        TABLE[self as usize].2
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FeatureSet([u128; 2]);

const _: () = assert!(TABLE.len() <= 256);

impl FeatureSet {
    pub fn contains(self, feature: Feature) -> bool {
        self.0[feature as usize / 128] >> (feature as u32 % 128) & 1 == 1
    }

    pub fn with(self, feature: Feature) -> Self {
        self.with_if(true, feature)
    }

    pub(crate) fn with_if(mut self, condition: bool, feature: Feature) -> Self {
        self.0[feature as usize / 128] |= u128::from(condition) << (feature as u32 % 128);
        self
    }

    pub fn union(self, other: Self) -> Self {
        Self([self.0[0] | other.0[0], self.0[1] | other.0[1]])
    }

    pub fn intersection(self, other: Self) -> Self {
        Self([self.0[0] & other.0[0], self.0[1] & other.0[1]])
    }

    pub fn is_empty(self) -> bool {
        self == Self::default()
    }

    pub fn iter(self) -> impl Iterator<Item = Feature> {
        Feature::EVERY.iter().copied().filter(move |&feature| self.contains(feature))
    }

    pub fn names(self) -> Vec<&'static str> {
        self.iter().map(Feature::name).collect()
    }

    pub(crate) fn to_vec(self) -> Vec<Feature> {
        self.iter().collect()
    }
}

impl From<Feature> for FeatureSet {
    fn from(feature: Feature) -> Self {
        Self::default().with(feature)
    }
}

impl FromIterator<Feature> for FeatureSet {
    fn from_iter<I: IntoIterator<Item = Feature>>(features: I) -> Self {
        features.into_iter().fold(Self::default(), Self::with)
    }
}
