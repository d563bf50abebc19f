//! The second stage's vote, in the core. It is the host's to the bit.

mod argmax;
mod lookup;
mod scores;
mod sizes;

use crate::Images;
use crate::parts::*;
use crate::protocol::status;
use argmax::Argmax;
use lookup::VoteLookup;
use scores::Scores;
pub use sizes::VoteSizes;

circuit! {
    fn new(sizes: &VoteSizes, images: Images<'_>) {}

    /// The second stage: a Bayesian vote over the leaves of all a frame's walks. It takes the leaves'
    /// numbers and then the first stage's verdict, and gives one word. A verdict other than "undecided"
    /// passes through.
    pub(crate) struct Voter {
        pub clock: Signal<In, Clock>,
        /// Synchronous, active high.
        pub rst: Signal<In, Bit>,
        /// A leaf's number, or the verdict.
        pub in_data: Bus<In> = Bus::new(bits_for(sizes.leaves).max(status::AT + 2)),
        /// It is on offer.
        pub in_valid: Signal<In, Bit>,
        /// It is the verdict.
        pub in_last: Signal<In, Bit>,
        /// It is taken.
        pub in_ready: Signal<Out, Bit>,
        /// The class in bits 15:0, the status in 17:16, and in bit 18 whether a vote was taken.
        pub data: Bus<Out> = Bus::new(status::VOTED_AT + 1),
        /// It is on offer.
        pub valid: Signal<Out, Bit>,
        /// It is taken.
        pub ready: Signal<In, Bit>,

        /// No answer is waiting, so every stage moves on.
        moves: Signal<Local, Bit>,
        lookup: VoteLookup = VoteLookup::new(sizes, images),
        scores: Scores = Scores::new(sizes),
        argmax: Argmax = Argmax::new(sizes),
    }
}

impl Logic for Voter {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, lookup, scores, argmax);
        self.moves.next = !self.argmax.valid.val();

        self.lookup.rst.next = self.rst.val();
        self.lookup.moves.next = self.moves.val() && !self.scores.clearing.val();
        self.lookup.in_data.next = self.in_data.val();
        self.lookup.in_valid.next = self.in_valid.val();
        self.lookup.in_last.next = self.in_last.val();
        self.in_ready.next = self.lookup.in_ready.val();

        self.scores.rst.next = self.rst.val();
        self.scores.moves.next = self.moves.val();
        self.scores.in_vote.next = self.lookup.is_vote.val();
        self.scores.in_verdict.next = self.lookup.is_verdict.val();
        self.scores.in_status.next = self.lookup.status.val();
        self.scores.in_class.next = self.lookup.class_id.val();
        self.scores.in_gain.next = self.lookup.gain.val();
        self.scores.in_trees.next = self.lookup.trees.val();

        self.argmax.rst.next = self.rst.val();
        self.argmax.is_vote.next = self.scores.is_vote.val();
        self.argmax.is_verdict.next = self.scores.is_verdict.val();
        self.argmax.status.next = self.scores.status.val();
        self.argmax.class_id.next = self.scores.class_id.val();
        self.argmax.score.next = self.scores.score.val();
        self.argmax.trees.next = self.scores.trees.val();
        self.argmax.ready.next = self.ready.val();
        self.data.next = self.argmax.data.val();
        self.valid.next = self.argmax.valid.val();
    }
}
