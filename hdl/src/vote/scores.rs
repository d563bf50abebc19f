use super::VoteSizes;
use crate::parts::*;

circuit! {
    fn new(sizes: &VoteSizes) {
        let (class_bits, mask_bits, (records, record_bits)) =
            (sizes.class_bits(), sizes.mask_bits(), sizes.score_memory());
        let tally_bits = sizes.score_bits + mask_bits;
    }

    /// Adds a vote a clock to its class's record, in a RAM, and gives the new record.
    ///
    /// The RAM is not cleared for each frame. A record carries the number of the frame that wrote it, and
    /// counts as 0 in any other. Each verdict wipes the record whose class is its frame's number, so all
    /// are wiped before a number comes round again.
    pub(super) struct Scores {
        pub clock: Signal<In, Clock>,
        /// Synchronous, active high.
        pub rst: Signal<In, Bit>,
        /// Every stage moves on.
        pub moves: Signal<In, Bit>,
        /// The RAM is being wiped after a reset. Nothing may come in.
        pub clearing: Signal<Out, Bit>,
        /// A vote comes in.
        pub in_vote: Signal<In, Bit>,
        /// A verdict comes in.
        pub in_verdict: Signal<In, Bit>,
        /// The verdict's status.
        pub in_status: Bus<In> = Bus::new(2),
        /// The class of either.
        pub in_class: Bus<In> = Bus::new(class_bits),
        /// What the vote adds to its class.
        pub in_gain: Bus<In> = Bus::new(sizes.gain_bits),
        /// The tree that favours that class, as one bit, or 0.
        pub in_trees: Bus<In> = Bus::new(mask_bits),
        /// A class's new record comes out.
        pub is_vote: Signal<Out, Bit>,
        /// A verdict comes out.
        pub is_verdict: Signal<Out, Bit>,
        /// The verdict's status.
        pub status: Bus<Out> = Bus::new(2),
        /// The class of either.
        pub class_id: Bus<Out> = Bus::new(class_bits),
        /// The class's score so far.
        pub score: Bus<Out> = Bus::new(sizes.score_bits),
        /// The trees that have favoured it.
        pub trees: Bus<Out> = Bus::new(mask_bits),

        /// # Stages 0 to 2 fetch the record, and stage 3 stores it. A name ends in its stage.
        /// The stage holds a vote.
        votes: Vec<Flag> = many(4, Flag::default),
        /// The stage holds a verdict.
        verdicts: Vec<Flag> = many(4, Flag::default),
        statuses: Vec<Register> = many(4, || Register::new(2)),
        classes: Vec<Register> = many(4, || Register::new(class_bits)),
        gains: Vec<Register> = many(3, || Register::new(sizes.gain_bits)),
        favours: Vec<Register> = many(3, || Register::new(mask_bits)),

        /// # The RAM. A record is, from the top: its frame, its trees and its score.
        /// The number of this frame.
        frame: Register = Register::new(class_bits),
        /// Every record is being wiped.
        wiping: Flag,
        score_ram: Memory = Memory::new(class_bits, record_bits),
        /// What the RAM gave.
        record2: Register = Register::new(record_bits),

        /// # A class's last three votes may not be in the RAM yet, and are passed back.
        /// The vote that was stored as stage 1's was fetched.
        is_vote4: Flag,
        class4: Register = Register::new(class_bits),
        tally4: Register = Register::new(tally_bits),
        /// The vote just ahead is for the same class.
        follows2: Flag,
        /// One of the two before that is.
        is_recent2: Flag,
        /// Its trees and its score.
        recent2: Register = Register::new(tally_bits),

        /// # The sum.
        /// The class's trees and score before this vote.
        tally2: Bus<Local> = Bus::new(tally_bits),
        score3: Register = Register::new(sizes.score_bits),
        trees3: Register = Register::new(mask_bits),
        tally3: Bus<Local> = Bus::new(tally_bits),

        trees_at: Param = param(sizes.score_bits),
        frame_at: Param = param(tally_bits),
        /// The RAM's last address.
        last_record: Param = param(records - 1),
    }
}

impl Logic for Scores {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, frame, wiping, record2, follows2, is_recent2, recent2);
        dff_setup!(self, clock, score3, trees3, is_vote4, class4, tally4);
        clock!(self, clock, score_ram);
        for i in 0..self.votes.len() {
            self.votes[i].clock.next = self.clock.val();
            self.votes[i].d.next = self.votes[i].q.val();
            self.verdicts[i].clock.next = self.clock.val();
            self.verdicts[i].d.next = self.verdicts[i].q.val();
            self.statuses[i].clock.next = self.clock.val();
            self.statuses[i].d.next = self.statuses[i].q.val();
            self.classes[i].clock.next = self.clock.val();
            self.classes[i].d.next = self.classes[i].q.val();
        }
        for i in 0..self.gains.len() {
            self.gains[i].clock.next = self.clock.val();
            self.gains[i].d.next = self.gains[i].q.val();
            self.favours[i].clock.next = self.clock.val();
            self.favours[i].d.next = self.favours[i].q.val();
        }

        self.tally3.next = (self.trees3.q.val() << self.trees_at.val()) | self.score3.q.val();
        if self.follows2.q.val() {
            self.tally2.next = self.tally3.val();
        } else if self.is_recent2.q.val() {
            self.tally2.next = self.recent2.q.val();
        } else if self.record2.q.val() >> self.frame_at.val() == self.frame.q.val() {
            self.tally2.next = self.record2.q.val();
        } else {
            self.tally2.next = 0;
        }
        if self.moves.val() {
            self.votes[0].d.next = self.in_vote.val();
            self.verdicts[0].d.next = self.in_verdict.val();
            self.statuses[0].d.next = self.in_status.val();
            self.classes[0].d.next = self.in_class.val();
            self.gains[0].d.next = self.in_gain.val();
            self.favours[0].d.next = self.in_trees.val();
            for i in 0..3 {
                self.votes[i + 1].d.next = self.votes[i].q.val();
                self.verdicts[i + 1].d.next = self.verdicts[i].q.val();
                self.statuses[i + 1].d.next = self.statuses[i].q.val();
                self.classes[i + 1].d.next = self.classes[i].q.val();
            }
            for i in 0..2 {
                self.gains[i + 1].d.next = self.gains[i].q.val();
                self.favours[i + 1].d.next = self.favours[i].q.val();
            }

            self.record2.d.next = self.score_ram.data.val();
            self.follows2.d.next =
                self.votes[2].q.val() && self.classes[2].q.val() == self.classes[1].q.val();
            if self.votes[3].q.val() && self.classes[3].q.val() == self.classes[1].q.val() {
                self.is_recent2.d.next = true;
                self.recent2.d.next = self.tally3.val();
            } else {
                self.is_recent2.d.next =
                    self.is_vote4.q.val() && self.class4.q.val() == self.classes[1].q.val();
                self.recent2.d.next = self.tally4.q.val();
            }
            self.score3.d.next = self.tally2.val() + self.gains[2].q.val();
            self.trees3.d.next = (self.tally2.val() >> self.trees_at.val()) | self.favours[2].q.val();
            self.is_vote4.d.next = self.votes[3].q.val();
            self.class4.d.next = self.classes[3].q.val();
            self.tally4.d.next = self.tally3.val();
        }

        self.score_ram.read.next = self.moves.val();
        self.score_ram.read_address.next = self.classes[0].q.val();
        self.score_ram.write.next =
            self.moves.val() && (self.votes[3].q.val() || self.verdicts[3].q.val() || self.wiping.q.val());
        self.score_ram.write_address.next = self.frame.q.val();
        self.score_ram.write_data.next = 0;
        if self.votes[3].q.val() {
            self.score_ram.write_address.next = self.classes[3].q.val();
            self.score_ram.write_data.next = (self.frame.q.val() << self.frame_at.val()) | self.tally3.val();
        }
        if self.moves.val() && (self.verdicts[3].q.val() || self.wiping.q.val()) {
            self.frame.d.next = self.frame.q.val() + 1;
            self.wiping.d.next = self.wiping.q.val() && self.frame.q.val() != self.last_record.val();
        }

        self.clearing.next = self.wiping.q.val();
        self.is_vote.next = self.votes[3].q.val();
        self.is_verdict.next = self.verdicts[3].q.val();
        self.status.next = self.statuses[3].q.val();
        self.class_id.next = self.classes[3].q.val();
        self.score.next = self.score3.q.val();
        self.trees.next = self.trees3.q.val();
        if self.rst.val() {
            for i in 0..self.votes.len() {
                self.votes[i].d.next = false;
                self.verdicts[i].d.next = false;
            }
            self.frame.d.next = 0;
            self.wiping.d.next = true;
        }
    }
}
