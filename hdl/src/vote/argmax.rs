use super::VoteSizes;
use crate::parts::*;
use crate::protocol::status;

circuit! {
    fn new(sizes: &VoteSizes) {
        let (class_bits, score_bits) = (sizes.class_bits(), sizes.score_bits);
        // No lead passes the greatest score, so any larger tolerance acts alike.
        let tolerance = (sizes.tolerance as usize).min(1 << score_bits);
    }

    /// Follows the best two scores, which is enough since scores only rise, and answers at each verdict. A
    /// tie goes to the lower class. While an answer waits, only the empty clocks after its verdict are at
    /// the inputs.
    pub(super) struct Argmax {
        pub clock: Signal<In, Clock>,
        /// Synchronous, active high.
        pub rst: Signal<In, Bit>,
        /// A class's new score comes in.
        pub is_vote: Signal<In, Bit>,
        /// The frame's verdict comes in.
        pub is_verdict: Signal<In, Bit>,
        /// The verdict's status.
        pub status: Bus<In> = Bus::new(2),
        /// The class of either.
        pub class_id: Bus<In> = Bus::new(class_bits),
        /// The class's score so far.
        pub score: Bus<In> = Bus::new(score_bits),
        /// The trees that have favoured it.
        pub trees: Bus<In> = Bus::new(sizes.mask_bits()),
        /// The class in bits 15:0, the status in 17:16, and in bit 18 whether a vote was taken.
        pub data: Bus<Out> = Bus::new(status::VOTED_AT + 1),
        /// It is on offer. The stages before wait meanwhile.
        pub valid: Signal<Out, Bit>,
        /// It is taken.
        pub ready: Signal<In, Bit>,

        /// # The leaders.
        best_class: Register = Register::new(class_bits),
        best_score: Register = Register::new(score_bits),
        best_trees: Register = Register::new(sizes.mask_bits()),
        second_score: Register = Register::new(score_bits),
        /// The vote is for the best class.
        is_leader: Signal<Local, Bit>,
        /// It puts its class ahead.
        overtakes: Signal<Local, Bit>,

        /// # The answer, two clocks after the verdict.
        /// The verdict came a clock ago.
        closing: Flag,
        first_status: Register = Register::new(2),
        first_class: Register = Register::new(class_bits),
        /// The least score that is not a reject.
        needed: Register = Register::new(score_bits + 1),
        rejected: Signal<Local, Bit>,
        word: Register = Register::new(status::VOTED_AT + 1),
        word_valid: Flag,

        /// The least lead that is not a reject, in sixteenths of a bit.
        tolerance: Param = param(tolerance),
        /// A bit for each tree that must favour the winner.
        all_trees: Param = param((1 << sizes.mask_bits()) - 1),
        /// The status of a frame that needs the vote.
        undecided: Param = param(status::UNDECIDED as usize),
        last_class: Param = param((1 << class_bits) - 1),
        class_bits: Param = param(class_bits),
        status_at: Param = param(status::AT),
        voted_at: Param = param(status::VOTED_AT),
    }
}

impl Logic for Argmax {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, best_class, best_score, best_trees, second_score);
        dff_setup!(self, clock, closing, first_status, first_class, needed, word, word_valid);
        self.is_leader.next = self.class_id.val() == self.best_class.q.val();
        self.overtakes.next = (self.score.val() << self.class_bits.val())
            | (self.class_id.val() ^ self.last_class.val())
            > (self.best_score.q.val() << self.class_bits.val())
                | (self.best_class.q.val() ^ self.last_class.val());
        if self.is_vote.val() {
            if self.overtakes.val() {
                self.best_class.d.next = self.class_id.val();
                self.best_score.d.next = self.score.val();
                self.best_trees.d.next = self.trees.val();
            }
            if !self.is_leader.val() {
                if self.overtakes.val() {
                    self.second_score.d.next = self.best_score.q.val();
                } else if self.score.val() > self.second_score.q.val() {
                    self.second_score.d.next = self.score.val();
                }
            }
        }

        self.closing.d.next = self.is_verdict.val();
        self.first_status.d.next = self.status.val();
        self.first_class.d.next = self.class_id.val();
        self.needed.d.next = self.second_score.q.val() + self.tolerance.val();
        self.rejected.next = self.best_score.q.val() < self.needed.q.val()
            || self.best_score.q.val() == 0
            || self.best_trees.q.val() != self.all_trees.val();
        self.word_valid.d.next = self.closing.q.val() || self.word_valid.q.val() && !self.ready.val();
        if self.closing.q.val() {
            self.word.d.next = (self.first_status.q.val() << self.status_at.val()) | self.first_class.q.val();
            if self.first_status.q.val() == self.undecided.val() {
                self.word.d.next = (1 << self.voted_at.val())
                    | ((self.rejected.val().to_bits() << self.status_at.val()) | self.best_class.q.val());
            }
        }
        self.data.next = self.word.q.val();
        self.valid.next = self.word_valid.q.val();

        if self.rst.val() || self.closing.q.val() {
            self.best_class.d.next = 0;
            self.best_score.d.next = 0;
            self.best_trees.d.next = 0;
            self.second_score.d.next = 0;
        }
        if self.rst.val() {
            self.closing.d.next = false;
            self.word_valid.d.next = false;
        }
    }
}
