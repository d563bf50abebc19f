//! The second stage's vote, as the model takes it from the followed frame's leaves.
//!
//! The vote's two ROMs are any functions to the solver. [`VoteRoms::check`] compares their words with the model, and
//! establishes every fact about them that is assumed here.

mod circuit;

use std::rc::Rc;

use glyphwalk_hdl::protocol::status;
use glyphwalk_infer::leaf_votes;
use glyphwalk_model::{Decision, SHIFTS, TwoStage};

use super::logic::{Bit, Function, Word, assume, bits_for};
use super::netlist::{Rom, Roms};
use super::{Prover, Stop};

pub const PART: &str = "the vote: its ROMs, its sums, the winner and the reject";
/// The bits that count the votes in a leaf's list.
const PLACE_BITS: usize = 2;

pub struct VoteRoms<'a> {
    lists: &'a Rom,
    votes: &'a Rom,
    rule: TwoStage,
    trees: usize,
    class_bits: usize,
    score_bits: usize,
}

/// One word of a leaf's list.
#[derive(Clone, Copy)]
struct Ballot {
    class: Word,
    gain: Word,
    is_favourite: Bit,
}

impl<'a> VoteRoms<'a> {
    /// That each leaf's list holds just the model's votes, and that no score can overflow. `leaves` gives the tree
    /// and the leaf of each number.
    pub fn check(
        prover: &Prover<'a>,
        voter: &str,
        leaves: Vec<Option<(usize, usize)>>,
    ) -> Result<Self, Stop> {
        let (model, netlist) = (prover.model, prover.netlist);
        let [lists, votes] =
            ["list_rom", "vote_rom"].map(|rom| netlist.rom(&format!("{voter}.lookup.{rom}.words")));
        let (Some(lists), Some(votes), &Decision::TwoStage(rule)) = (lists, votes, model.decision()) else {
            return Err(Stop::unsuited("it has no vote, or the model has none"));
        };
        let (trees, score_bits) =
            (model.trees().len(), netlist.nets(&format!("{voter}.scores.score3")).len());
        let roms = Self {
            lists,
            votes,
            rule,
            trees,
            class_bits: bits_for(model.classes().len()).max(1),
            score_bits,
        };
        let mut greatest = vec![0; trees];
        for (number, (tree, leaf)) in
            leaves.into_iter().enumerate().filter_map(|(number, leaf)| Some((number, leaf?)))
        {
            let votes = leaf_votes(&model.trees()[tree].leaves[leaf], rule.spread).into_iter().zip(0..);
            let votes = votes
                .map(|((class, gain), place)| (class.into(), gain.into(), rule.every_tree && place == 0));
            let due = Vec::from_iter(votes.filter(|vote| vote.1 > 0));
            let found = roms.list(number);
            if found.as_ref() != Some(&due) {
                let details = format!(
                    "leaf {leaf} of tree {tree} has {:?}, and the model {due:?}",
                    found.unwrap_or_default()
                );
                return Err(Stop::fault("each leaf's votes are the model's", details, None));
            }
            let gain_of = |class| due.iter().filter(|vote| vote.0 == class).map(|vote| vote.1).sum();
            greatest[tree] = due.iter().map(|vote| gain_of(vote.0)).fold(greatest[tree], usize::max);
        }
        let highest = greatest.iter().sum::<usize>() * (1 + SHIFTS.len());
        if bits_for(highest + 1) > score_bits.min(32) {
            return Err(Stop::fault("no score overflows", format!("one may reach {highest}"), None));
        }
        Ok(roms)
    }

    /// The class and the gain of each vote of a leaf that counts, and whether it is for the leaf's favourite.
    fn list(&self, leaf: usize) -> Option<Vec<(usize, usize, bool)>> {
        let list = *self.lists.words.get(leaf)? as usize;
        let words = self.votes.words.get(list >> PLACE_BITS..)?.get(..=list % (1 << PLACE_BITS))?;
        let ballots = words.iter().map(|&word| self.ballot(Word::number(word, self.votes.bits)));
        let votes = ballots
            .map(|own| Some((own.class.constant()?, own.gain.constant()?, own.is_favourite.constant()?)));
        votes.filter(|vote| !matches!(vote, Some((_, 0, false)))).collect()
    }

    fn ballot(&self, word: Word) -> Ballot {
        let gain_bits = self.votes.bits.saturating_sub(self.class_bits + usize::from(self.rule.every_tree));
        let (class, gain) = (word.resize(self.class_bits), word.slice(self.class_bits, gain_bits));
        Ballot { class, gain, is_favourite: word.bit(self.class_bits + gain_bits) }
    }

    /// A bit for each tree that must favour the winner.
    fn mask_bits(&self) -> usize {
        if self.rule.every_tree { self.trees } else { 0 }
    }
}

/// A *position* names one vote of the followed frame: a walk, and below it a place in that leaf's list.
pub struct Vote<'a> {
    roms: &'a VoteRoms<'a>,
    lists: Rc<Function>,
    votes: Rc<Function>,
    leaves: Box<dyn Fn(Word) -> Word + 'a>,
    /// Of a class and a position: the class's score from all earlier votes, and above it the trees that favoured it.
    tallies: Function,
    /// The first of the classes with the highest score, and a class with the highest of the others.
    winner: Word,
    runner_up: Word,
}

impl<'a> Vote<'a> {
    /// `leaves` gives the number of the leaf that each walk of the followed frame reaches.
    pub fn new(roms: &'a VoteRoms, functions: &mut Roms, leaves: Box<dyn Fn(Word) -> Word + 'a>) -> Self {
        let position_bits = bits_for(roms.trees * (1 + SHIFTS.len()) + 1) + PLACE_BITS;
        let tallies = Function::new(roms.class_bits + position_bits, roms.score_bits + roms.mask_bits());
        let (lists, votes) = (functions.function(roms.lists), functions.function(roms.votes));
        let [winner, runner_up] = [(); 2].map(|()| Word::free(roms.class_bits));
        assume(&[!winner.is(runner_up)]);
        Self { roms, lists, votes, leaves, tallies, winner, runner_up }
    }

    pub fn walks(&self) -> usize {
        self.roms.trees * (1 + SHIFTS.len())
    }

    pub fn leaf(&self, walk: Word) -> Word {
        (self.leaves)(walk)
    }

    /// The result's one word.
    pub fn answer(&self, is_decided: Bit, class: Word) -> Word {
        let (roms, tally) = (self.roms, self.tally(self.end(), self.winner));
        let (best, second) = (tally.resize(roms.score_bits), self.score(self.end(), self.runner_up));
        let is_rejected = best.less(second + roms.rule.tolerance as usize)
            | best.is(0)
            | (!tally.above(roms.score_bits)).any();
        let voted =
            self.winner | Word::from(is_rejected).raised(status::AT) | Word::from(1 << status::VOTED_AT);
        is_decided.select(class, voted)
    }

    /// The position after the last vote.
    fn end(&self) -> Word {
        Word::from(self.walks()).raised(PLACE_BITS).resize(self.position_bits())
    }

    fn position_bits(&self) -> usize {
        bits_for(self.walks() + 1) + PLACE_BITS
    }

    fn list(&self, position: Word) -> Word {
        let leaf = self.leaf(position.above(PLACE_BITS));
        assume(&[!position.less(self.end()), leaf.less(self.roms.lists.words.len())]);
        self.lists.of(leaf)
    }

    fn is_vote(&self, position: Word) -> Bit {
        position.less(self.end())
            & position.resize(PLACE_BITS).at_most(self.list(position).resize(PLACE_BITS))
    }

    fn address(&self, position: Word) -> Word {
        self.list(position).above(PLACE_BITS) + position.resize(PLACE_BITS)
    }

    fn ballot(&self, position: Word) -> Ballot {
        let (address, ballot) =
            (self.address(position), self.roms.ballot(self.votes.of(self.address(position))));
        let is_sane =
            address.less(self.roms.votes.words.len()) & ballot.is_favourite.implies(ballot.gain.any());
        assume(&[!self.is_vote(position), is_sane]);
        ballot
    }

    fn after(&self, position: Word) -> Word {
        let ends_list = position.resize(PLACE_BITS).is(self.list(position).resize(PLACE_BITS));
        ends_list.select(position.above(PLACE_BITS).plus(1).raised(PLACE_BITS), position.plus(1))
    }

    /// The bit of a walk's tree.
    fn tree(&self, walk: Word) -> Word {
        let bit = |walk: usize| Word::from(1).raised(walk % self.roms.trees).resize(self.roms.mask_bits());
        walk.pick(self.walks() + 1, bit)
    }

    fn favours(&self, position: Word) -> Word {
        self.ballot(position).is_favourite.select(self.tree(position.above(PLACE_BITS)), 0)
    }

    fn tally(&self, position: Word, class: Word) -> Word {
        let tally = self.tallies.of(Word::join([class.resize(self.roms.class_bits), position]));
        assume(&[position.any(), !tally.any()]);
        tally
    }

    fn score(&self, position: Word, class: Word) -> Word {
        self.tally(position, class).resize(self.roms.score_bits)
    }

    /// States what a vote does to a class's tally.
    fn define_tally(&self, position: Word, class: Word) {
        let (ballot, bits) = (self.ballot(position), self.roms.score_bits);
        let (before, after) = (self.tally(position, class), self.tally(self.after(position), class));
        let adds = after.resize(bits).is(before.resize(bits) + ballot.gain)
            & after.above(bits).is(before.above(bits) | self.favours(position));
        assume(&[!self.is_vote(position), ballot.class.is(class).choose(adds, after.is(before))]);
    }

    /// States that a class does not beat the winner, nor the runner-up unless it is the winner.
    fn define_leaders(&self, class: Word) {
        let [own, best, second] =
            [class, self.winner, self.runner_up].map(|class| self.score(self.end(), class));
        assume(&[class.less(self.winner).choose(own.less(best), own.at_most(best))]);
        assume(&[class.is(self.winner), own.at_most(second)]);
    }
}
