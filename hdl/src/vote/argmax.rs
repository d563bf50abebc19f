use super::VoteSizes;
use crate::parts::*;
use crate::protocol::status;

circuit! {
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
        pub status: Bus<In>,
        /// The class of either.
        pub class_id: Bus<In>,
        /// The class's score so far.
        pub score: Bus<In>,
        /// The trees that have favoured it.
        pub trees: Bus<In>,
        /// The class in bits 15:0, the status in 17:16, and in bit 18 whether a vote was taken.
        pub data: Bus<Out>,
        /// It is on offer. The stages before wait meanwhile.
        pub valid: Signal<Out, Bit>,
        /// It is taken.
        pub ready: Signal<In, Bit>,

        /// # The leaders.
        best_class: Register,
        best_score: Register,
        best_trees: Register,
        second_score: Register,
        /// The vote is for the best class.
        is_leader: Signal<Local, Bit>,
        /// It puts its class ahead.
        overtakes: Signal<Local, Bit>,

        /// # The answer, two clocks after the verdict.
        /// The verdict came a clock ago.
        closing: Flag,
        first_status: Register,
        first_class: Register,
        /// The least score that is not a reject.
        needed: Register,
        rejected: Signal<Local, Bit>,
        word: Register,
        word_valid: Flag,

        /// The least lead that is not a reject, in sixteenths of a bit.
        tolerance: Param,
        /// A bit for each tree that must favour the winner.
        all_trees: Param,
        /// The status of a frame that needs the vote.
        undecided: Param,
        last_class: Param,
        class_bits: Param,
        status_at: Param,
        voted_at: Param,
    }
}

impl Argmax {
    pub fn new(sizes: &VoteSizes) -> Self {
        let (class_bits, score_bits) = (sizes.class_bits(), sizes.score_bits);
        // No lead passes the greatest score, so any larger tolerance acts alike.
        let tolerance = (sizes.tolerance as usize).min(1 << score_bits);
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            is_vote: Signal::default(),
            is_verdict: Signal::default(),
            status: Bus::new(2),
            class_id: Bus::new(class_bits),
            score: Bus::new(score_bits),
            trees: Bus::new(sizes.mask_bits()),
            data: Bus::new(status::VOTED_AT + 1),
            valid: Signal::default(),
            ready: Signal::default(),
            best_class: Register::new(class_bits),
            best_score: Register::new(score_bits),
            best_trees: Register::new(sizes.mask_bits()),
            second_score: Register::new(score_bits),
            is_leader: Signal::default(),
            overtakes: Signal::default(),
            closing: Flag::default(),
            first_status: Register::new(2),
            first_class: Register::new(class_bits),
            needed: Register::new(score_bits + 1),
            rejected: Signal::default(),
            word: Register::new(status::VOTED_AT + 1),
            word_valid: Flag::default(),
            tolerance: param(tolerance),
            all_trees: param((1 << sizes.mask_bits()) - 1),
            undecided: param(status::UNDECIDED as usize),
            last_class: param((1 << class_bits) - 1),
            class_bits: param(class_bits),
            status_at: param(status::AT),
            voted_at: param(status::VOTED_AT),
        }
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
