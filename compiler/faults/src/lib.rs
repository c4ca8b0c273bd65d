//! The list of planted faults: realistic bugs that the compiler has only when asked to.
//!
//! A harness is measured by the bugs that it finds. Each fault is a line or two at its site, behind
//! [`Faults::has`]. The generator and the oracles never learn which is on.

macro_rules! faults {
    ($($stage:literal { $($variant:ident $name:literal $description:literal)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Fault {
            $($(#[doc = $description] $variant,)*)*
        }

        const TABLE: &[(Fault, &str, &str, &str)] =
            &[$($((Fault::$variant, $name, $stage, $description),)*)*];
    };
}

faults! {
    "solve" {
        PullDown "pull-down"
            "Copies a specialization's lambda set without unifying its ambient function."
        AscendingRegions "ascending-regions"
            "Resolves the lowest region first, each against a fresh instance."
        MergeUnspecializedByName "merge-unspecialized"
            "Merges unspecialized lambdas by member and region alone."
        MergeLambdasByName "merge-lambdas"
            "Merges two instances of one lambda in a set because their names match."
        ForgetHiddenUse "forget-hidden-use"
            "Generalizes a higher region of a member without the region 1 that it belongs to."
        ForgetEscapedLambda "forget-escaped-lambda"
            "Does not add a generalized local function's lambdas to outer sets at each use."
        OpaqueHidesSets "opaque-hides-sets"
            "Unifies two opaque types without the lambda sets inside them."
        GeneralizeEnvironment "generalize-environment"
            "Generalizes a variable that is free in the environment."
        SkipRankAdjustment "skip-rank-adjustment"
            "Binds an outer variable to a type without lowering the ranks inside it."
        GeneralizeWeak "generalize-weak"
            "Generalizes a top-level value that is not a syntactic function."
        DropBound "drop-bound"
            "Forgets one variable's bounds when two variables are unified."
        SkipOccursCheck "skip-occurs-check"
            "Accepts an infinite type."
        AcceptShy "accept-shy"
            "Defaults a shy able variable as if its ability could be derived."
        DeriveEqSkipsField "derive-eq-skips-field"
            "Leaves the last field of a record out of its derived equality."
        DeriveIgnoresCustom "derive-ignores-custom"
            "Derives an opaque type's equality although the type has its own."
    }
    "type_specialize" {
        KeyIgnoresInstance "key-ignores-instance"
            "Keys the instances of a local function by name, so the first one serves all."
        UnrolledTypesDiffer "unrolled-types-differ"
            "Does not bring equal recursive types to one canonical form."
        LiteralAtFirstWidth "literal-at-first-width"
            "Gives a generalized number literal the bits of its first use."
    }
    "function_lift" {
        SiblingCaptures "sibling-captures"
            "Misses a capture that is reached only through a sibling closure."
        SwapCaptures "swap-captures"
            "Packs two captures of one type in the wrong order."
    }
    "defunctionalize" {
        DispatchByName "dispatch-by-name"
            "Tags a closure as the first lambda in its set that has the same source."
    }
    "function_solve" {
        BranchSetsApart "branch-sets-apart"
            "Does not unify the function sets of the branches of an `if`."
        GeneralizeCaptures "generalize-captures"
            "Does not tie the function sets of a closure's captures to its entry."
    }
    "function_specialize" {
        ReuseFirstCopy "reuse-first-copy"
            "Reuses one copy of a higher-order function for another function set."
    }
    "erase" {
        ErasedCaptureOrder "erased-capture-order"
            "Unpacks two boxed captures of one type in the wrong order."
    }
    "lower" {
        GuardSkipsBranch "guard-skips-branch"
            "Skips the next branch of a `when` after a guard fails."
        PayloadOverlapsTag "payload-overlaps-tag"
            "Lays the first byte of a union's payload over its tag."
    }
    "singletons" {
        PairAsSingleton "pair-as-singleton"
            "Calls directly through a set of two lambdas that capture nothing."
    }
    "inline" {
        InlinedReturn "inlined-return"
            "Lets a `return` in an inlined function leave its caller."
    }
    "tail_calls" {
        TailArgumentsInOrder "tail-arguments-in-order"
            "Overwrites the parameters of a loop one at a time."
    }
    "borrow" {
        BorrowReturned "borrow-returned"
            "Returns a borrowed parameter without taking a reference."
    }
    "refcount" {
        MissingIncrement "missing-increment"
            "Leaves out the increment for a value that is stored and used again."
        MissingDecrement "missing-decrement"
            "Does not release a value that only the other branch uses."
    }
    "in_place" {
        UpdateShared "update-shared"
            "Updates a list in place while it has a second reference."
    }
    "lir" {
        InterpreterShift "lir-signed-shift"
            "Shifts a negative number right as if it had no sign."
    }
    "llvm" {
        LlvmSignedCompare "llvm-signed-compare"
            "Compares unsigned integers with the signed instruction."
    }
    "wasm" {
        WasmUnsignedDivide "wasm-unsigned-divide"
            "Divides signed integers with the unsigned instruction."
    }
    "dev" {
        DevZeroExtend "dev-zero-extend"
            "Widens a signed integer with zeros."
    }

    // The deep faults, which need size or a coincidence.
    "function_lift" {
        LateCapturesSwapped "late-captures-swapped"
            "Packs two captures of one type in the wrong order, if both come after the eighth."
    }
    "defunctionalize" {
        LambdaTagWraps "lambda-tag-wraps"
            "Keeps the place of a lambda in its set in a byte, so the 257th is the first."
    }
    "lower" {
        NarrowTag "narrow-tag"
            "Gives a union of more than 256 tags an 8-bit tag."
        EighteenthField "eighteenth-field"
            "Lays the 19th field of a record over the 18th."
        WideAfterByte "wide-after-byte"
            "Pads a 128-bit field that follows a byte, but does not move the fields after it."
        SmallStringEquality "small-string-equality"
            "Compares strings of 24 bytes as small ones, whose last byte is no text."
    }
    "tail_calls" {
        NinthLoopArgument "ninth-loop-argument"
            "Notes in eight bits which parameters of a loop change, so later ones never do."
    }
    "refcount" {
        CountedAfterEmpty "counted-after-empty"
            "Takes no reference to a boxed capture that follows one of no size."
    }
    "in_place" {
        SharedOnThirdTurn "shared-on-third-turn"
            "Does not test whether a list is unique after it has overwritten it twice."
    }
    "llvm" {
        LlvmLongSwitch "llvm-long-switch"
            "Leaves the last case out of a switch of more than 16."
    }
    "wasm" {
        WasmFarLoad "wasm-far-load"
            "Keeps in a byte the offset of a load through a pointer."
    }
    "dev" {
        DevStackArgument "dev-stack-argument"
            "Passes only the low half of a 64-bit integer that comes after the eighth argument."
    }

    // These show only on several threads, or with a cache.
    "threads" {
        ShareOffByOne "share-off-by-one"
            "Leaves unlinked the last specialization of a thread's share, if their number is odd."
    }
    "cache" {
        HashForgetsConstant "hash-forgets-constant"
            "Hashes a definition without the top-level numbers that are copied into it."
        HashForgetsSets "hash-forgets-sets"
            "Hashes a definition without the lambdas that its callees put in its sets."
        KeyHashForgetsSets "key-hash-forgets-sets"
            "Hashes a specialization key without its lambda sets."
        StaleCallSites "stale-call-sites"
            "Leaves the calls of a cached definition at the places that they had before an edit."
    }
}

impl Fault {
    pub fn all() -> impl Iterator<Item = Self> {
        TABLE.iter().map(|row| row.0)
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::all().find(|fault| fault.name() == name)
    }

    pub fn name(self) -> &'static str {
        TABLE[self as usize].1
    }

    /// The pass that holds the fault, as a report names it.
    pub fn stage(self) -> &'static str {
        TABLE[self as usize].2
    }

    pub fn description(self) -> &'static str {
        TABLE[self as usize].3
    }
}

/// The faults that are on. By default none is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Faults(u128);

impl Faults {
    pub fn has(self, fault: Fault) -> bool {
        self.0 >> fault as u32 & 1 == 1
    }

    pub fn iter(self) -> impl Iterator<Item = Fault> {
        Fault::all().filter(move |&fault| self.has(fault))
    }
}

impl FromIterator<Fault> for Faults {
    fn from_iter<I: IntoIterator<Item = Fault>>(faults: I) -> Self {
        Self(faults.into_iter().fold(0, |bits, fault| bits | 1 << fault as u32))
    }
}
