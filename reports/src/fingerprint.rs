//! One bug, one bucket.
//!
//! A failure's [`Symptom`] is known as soon as it is blamed, so every hit of a campaign is counted.
//! Its [`Shape`] is known only after reduction. Two reductions of one bug are seldom the same
//! program, so shapes are compared by how much they share, never for equality.

use std::collections::BTreeSet;

use rocsmith_driver::Stage;
use rocsmith_oracles::{Failure, Oracle};
use serde::{Deserialize, Serialize};

use crate::lexeme::{Class, lexemes};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Symptom {
    pub oracle: Oracle,
    /// The guilty stage.
    pub stage: Stage,
    pub message: String,
}

impl Symptom {
    pub fn of(failure: &Failure, stage: Stage) -> Self {
        Self { oracle: failure.kind.oracle(), stage, message: failure.normalized_message() }
    }

    pub fn is_wrong_result(&self) -> bool {
        self.oracle == Oracle::Differential
    }

    /// Whether the two may well be one bug. A checker has many complaints about one wrong pass, but
    /// a panic's message names its place, and another compiler's message is all that is known of it.
    pub fn is_akin(&self, other: &Self) -> bool {
        let message_tells = self.oracle == Oracle::Robustness || self.stage == Stage::External;
        (self.oracle, self.stage) == (other.oracle, other.stage)
            && (!message_tells || self.message == other.message)
    }

    /// Whether the two count towards one limit on buckets: that of their stage, or if the stage is a
    /// whole other compiler, that of their message.
    pub fn shares_limit_with(&self, other: &Self) -> bool {
        if self.stage == Stage::External { self == other } else { self.stage == other.stage }
    }
}

/// The constructs that a program needs: its keywords, its operators and its library functions.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Shape(BTreeSet<String>);

impl Shape {
    pub fn of(program: &str) -> Self {
        let construct = |(class, lexeme)| match (class, lexeme) {
            (_, "module" | "=" | ":" | "->" | "then" | "else" | "is" | "exposing") => None,
            (Class::Operator, _) if str::starts_with(lexeme, '|') && lexeme != "|>" => Some("|"),
            (Class::Keyword | Class::Operator | Class::Qualified, _) => Some(lexeme),
            _ => None,
        };
        Self(lexemes(program).filter_map(construct).map(str::to_owned).collect())
    }

    /// Whether at least a third of the smaller shape is in the larger.
    pub fn is_like(&self, other: &Self) -> bool {
        3 * self.0.intersection(&other.0).count() >= self.0.len().min(other.0.len())
    }

    /// How many of this shape's constructs `program` lacks.
    pub fn missing_from(&self, program: &Self) -> usize {
        self.0.difference(&program.0).count()
    }
}

/// Eight hexadecimal digits that are the same on every machine (FNV-1a, folded).
pub fn digest(text: &str) -> String {
    let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    let hash = text.bytes().fold(0xcbf2_9ce4_8422_2325, step);
    format!("{:08x}", (hash >> 32) as u32 ^ hash as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shapes_ignore_names_and_what_reduction_left_over() {
        let small = Shape::of("main = Num.div_trunc(-1, 2)");
        let wordy = Shape::of("half = |n| Num.div_trunc(n, 2)\nmain = if a then half(-7) else 0");
        let other = Shape::of("f = |xs| List.set(xs, 0, 1)\nmain = f([0]) == [1]");
        assert!(small.is_like(&wordy) && wordy.is_like(&small));
        assert!(!small.is_like(&other));
    }
}
