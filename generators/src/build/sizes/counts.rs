//! Counts and indices near the places where a compiler changes its ways.

use crate::build::Builder;

/// Powers of two and multiples of a word, each with its weight. A count costs as much as it is
/// large, and what breaks past one boundary also breaks past the later ones.
#[rustfmt::skip]
const BOUNDARIES: &[(usize, usize)] = &[
    (1, 2), (4, 4), (8, 10), (12, 3), (16, 10), (24, 4), (32, 8), (48, 1), (64, 4), (128, 2),
    (256, 3), (512, 2), (1024, 2),
];

/// The last boundary for what is written out part by part.
pub(super) const WRITTEN: usize = 256;
/// The last one for what only a run counts.
pub(super) const COMPUTED: usize = 1024;
/// The most by which a count exceeds its boundary.
pub(super) const BEYOND: usize = 8;

impl Builder<'_, '_> {
    /// A boundary up to `last`. With `evenly`, the large ones are as likely as the small.
    pub(super) fn boundary(&mut self, last: usize, evenly: bool) -> usize {
        let rows = BOUNDARIES.iter().take_while(|row| row.0 <= last);
        let weights: Vec<usize> = rows.map(|row| if evenly { 1 } else { row.1 }).collect();
        BOUNDARIES[self.choices.weighted(&weights)].0
    }

    fn near(&mut self, boundary: usize) -> usize {
        match self.choices.weighted(&[2, 3, 5, 2, 3]) {
            4 => boundary + self.choices.between(3, BEYOND),
            step => boundary + step - 1,
        }
    }

    /// How many parts to write, at least one, near a boundary up to `last`.
    pub(super) fn count(&mut self, last: usize) -> usize {
        let boundary = self.boundary(last.min(self.settings.widest), false);
        self.near(boundary).max(1)
    }

    /// The same for tags and lambdas, which take a line each, and are numbered in a byte if they fit.
    pub(super) fn variant_count(&mut self) -> usize {
        if self.settings.widest >= WRITTEN && self.choices.chance(12) {
            return self.near(WRITTEN);
        }
        self.count(WRITTEN)
    }

    /// A length or a number of turns, which takes no lines. It may be zero.
    pub(super) fn length(&mut self, last: usize) -> usize {
        let boundary = self.boundary(last, true);
        self.near(boundary)
    }

    /// Indices below `count`, in order: all of a few, or the ends and those around each boundary.
    pub(super) fn probes(&mut self, count: usize) -> Vec<usize> {
        let anywhere = [(); 3].map(|()| self.choices.below(count));
        let is_probed = |index: &usize| {
            count <= 20
                || index + 2 >= count
                || anywhere.contains(index)
                || BOUNDARIES.iter().any(|row| row.0.abs_diff(*index) <= 1)
        };
        (0..count).filter(is_probed).collect()
    }

    /// One such index, and often the last. Zero if there is none.
    pub(super) fn probe(&mut self, count: usize) -> usize {
        if self.choices.chance(30) {
            return count.saturating_sub(1);
        }
        let probes = self.probes(count);
        self.choices.pick_if_any(&probes).unwrap_or(0)
    }
}
