//! Reading a core's results, and writing those that it must give. A result is its beats, as 32-bit words.

use std::collections::HashMap;

use glyphwalk_hdl::protocol::status;
use glyphwalk_infer::{Answer, Stage, Walk, Walks};
use glyphwalk_model::{ClassId, Model, SHIFTS};

use super::{Codec, bits};
use crate::Samples;
use crate::interface::Results;

impl Codec {
    fn beat_words(&self) -> usize {
        self.interface.result_bits() / 32
    }

    /// Reads the result of a self-contained core, or says why no sample can have it.
    pub fn read_answer(&self, result: &[u32]) -> Result<Answer, String> {
        let Results::Answer { scores, score_bits } = self.interface.results else {
            return Err("the core gives leaves".into());
        };
        if result.len() != self.beat_words() {
            return Err(format!("the core answered in {} beats, not 1", result.len() / self.beat_words()));
        }
        let voted = result[0] & u32::from(self.has_first_stage) << Results::VOTED_BIT;
        let (class, is_decided) = self.read_verdict(result[0] ^ voted)?;
        let total = |index| {
            let spare = 64 - score_bits;
            ((bits::get(result, 32 + index * score_bits, score_bits) << spare) as i64) >> spare
        };
        Ok(Answer {
            class,
            rejected: !is_decided,
            stage: if voted == 0 { Stage::First } else { Stage::Second },
            totals: (0..scores.min(self.totals)).map(total).collect(),
        })
    }

    /// Reads a result into `leaves` and gives its class, or says why no frame can have that result.
    pub fn read_leaves(&self, result: &[u32], leaves: &mut Vec<u32>) -> Result<Option<ClassId>, String> {
        let last_beat = result.len().checked_sub(self.beat_words()).ok_or("the result is empty")?;
        let decided = match self.read_verdict(result[last_beat])? {
            (class, true) if self.has_first_stage => Some(class),
            (0, false) => None,
            _ => return Err(no_verdict(result[last_beat])),
        };
        let (given, trees) = (self.given_leaves(result), self.leaf_counts.len());
        let due = trees * if self.has_first_stage && decided.is_none() { 1 + SHIFTS.len() } else { 1 };
        if given.len() != due {
            return Err(format!("the core gave {} leaves, where its verdict calls for {due}", given.len()));
        }
        leaves.clear();
        for ((number, leaf), tree) in given.into_iter().zip((0..trees as u32).cycle()) {
            match leaf {
                Some((owner, leaf)) if owner == tree => leaves.push(leaf),
                _ => {
                    return Err(format!(
                        "the core gave leaf number {number}, which is no leaf of tree {tree}"
                    ));
                }
            }
        }
        Ok(decided)
    }

    /// Each number that a result gives for a leaf, with the tree and the leaf that it stands for, if any.
    pub fn given_leaves(&self, result: &[u32]) -> Vec<(u32, Option<(u32, u32)>)> {
        let Results::LeafBeats { leaf_bits } = &self.interface.results else {
            let known = self.numbering.as_ref().map_or(&[][..], |table| &table.leaves);
            let numbers = &result[..result.len().saturating_sub(1)];
            return numbers
                .iter()
                .map(|&number| (number, known.get(number as usize).copied().flatten()))
                .collect();
        };
        let mut given = Vec::new();
        for beat in result.chunks(self.beat_words()) {
            let mut at = 32;
            for ((tree, &width), &count) in (0..).zip(leaf_bits).zip(&self.leaf_counts) {
                let leaf = bits::get(beat, at, width) as u32;
                given.push((leaf, ((leaf as usize) < count).then_some((tree, leaf))));
                at += width;
            }
        }
        given
    }

    /// The class, and whether the status calls it decided.
    fn read_verdict(&self, verdict: u32) -> Result<(ClassId, bool), String> {
        let class = verdict as ClassId;
        match verdict >> status::AT {
            status::BAD_FRAME => Err("the core refused the sample for its length".into()),
            status::BAD_TABLE => Err("the core has no table, or met a bad link in it".into()),
            found @ (status::DECIDED | status::UNDECIDED) if usize::from(class) < self.classes => {
                Ok((class, found == status::DECIDED))
            }
            _ => Err(no_verdict(verdict)),
        }
    }

    /// Every beat that the core must give for the sample that has these bits, with its `tlast`.
    pub fn due_for(&self, model: &Model, sample: &[bool]) -> Result<Vec<(Vec<u32>, bool)>, crate::Error> {
        let samples = Samples::from_bits(model, |place| sample.get(place) == Some(&true));
        Ok(self.due_beats(model, &samples, &samples.expected(model, &self.interface.results)?))
    }

    /// Every beat that the core must give for these samples, with its `tlast`.
    pub(crate) fn due_beats(
        &self,
        model: &Model,
        samples: &Samples<'_>,
        due: &Walks,
    ) -> Vec<(Vec<u32>, bool)> {
        match (&self.interface.results, samples) {
            (&Results::Answer { score_bits, .. }, _) => {
                due.answers().iter().map(|answer| (self.answer_beat(answer, score_bits), true)).collect()
            }
            (Results::LeafBeats { leaf_bits }, _) => {
                due.iter().flat_map(|walk| self.leaf_beats(walk, leaf_bits)).collect()
            }
            (Results::LeafWords { .. }, Samples::Rows(_)) => Vec::new(),
            (Results::LeafWords { .. }, Samples::Frames(frames)) => {
                let known = self.numbering.iter().flat_map(|table| table.leaves.iter().enumerate().rev());
                let numbers: HashMap<_, _> =
                    known.filter_map(|(number, leaf)| Some(((*leaf)?, number as u32))).collect();
                let mut beats = Vec::new();
                for (frame, walk) in frames.iter().zip(due.iter()) {
                    let passes =
                        walk.leaves.chunks(model.trees().len()).zip([(0, 0)].into_iter().chain(SHIFTS));
                    for (leaves, (dx, dy)) in passes {
                        for ((index, tree), &leaf) in (0..).zip(model.trees()).zip(leaves) {
                            // A tree that is one leaf has two numbers for it, and pixel 0 picks between them.
                            let second = tree.nodes.is_empty() && frame.is_black_at(dx, dy);
                            beats.push((vec![numbers[&(index, leaf)] + u32::from(second)], false));
                        }
                    }
                    beats.push((vec![verdict_of(walk)], true));
                }
                beats
            }
        }
    }

    fn answer_beat(&self, answer: &Answer, score_bits: usize) -> Vec<u32> {
        let mut beat = vec![0; self.beat_words()];
        beat[0] = u32::from(answer.class)
            | if answer.rejected { status::UNDECIDED } else { status::DECIDED } << status::AT
            | u32::from(answer.stage == Stage::Second) << Results::VOTED_BIT;
        for (index, &total) in answer.totals.iter().enumerate() {
            bits::put(&mut beat, 32 + index * score_bits, score_bits, total as u64);
        }
        beat
    }

    fn leaf_beats(&self, walk: Walk<'_>, leaf_bits: &[usize]) -> Vec<(Vec<u32>, bool)> {
        let passes = walk.leaves.len() / leaf_bits.len();
        let beat = |(pass, leaves): (usize, &[u32])| {
            let (mut beat, mut at, is_last) = (vec![0; self.beat_words()], 32, pass + 1 == passes);
            beat[0] = if is_last { verdict_of(walk) } else { 0 };
            for (&leaf, &width) in leaves.iter().zip(leaf_bits) {
                bits::put(&mut beat, at, width, leaf.into());
                at += width;
            }
            (beat, is_last)
        };
        walk.leaves.chunks(leaf_bits.len()).enumerate().map(beat).collect()
    }
}

fn verdict_of(walk: Walk<'_>) -> u32 {
    walk.decided.map_or(status::UNDECIDED << status::AT, u32::from)
}

fn no_verdict(word: u32) -> String {
    format!("the core ended with {word:#010x}, which is no verdict")
}
