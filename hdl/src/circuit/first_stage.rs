use crate::parts::*;

circuit! {
    fn new(sizes: &Sizes) {
        let vote_bits = sizes.format.vote_bits;
    }

    /// The first stage. Once a frame's first walks have ended, it counts their votes, and for a frame that
    /// they leave undecided it offers every tree again under each of the eight shifts.
    pub(super) struct FirstStage {
        pub clock: Signal<In, Clock>,
        /// Synchronous, active high.
        pub rst: Signal<In, Bit>,
        /// The number of trees, less one.
        pub last_tree: Bus<In> = Bus::new(sizes.tree_bits()),
        /// The sure trees that it takes to decide a frame.
        pub quorum: Bus<In> = Bus::new(sizes.quorum_bits()),
        /// Frames before this have begun all their first walks.
        pub started: Bus<In> = Bus::new(sizes.ring_bits()),
        /// The frame to count. Those before it have begun all their walks.
        pub counted: Bus<Out> = Bus::new(sizes.ring_bits()),
        /// A walk of the frame at `counted` is under way.
        pub unfinished: Signal<In, Bit>,
        /// A first walk ends.
        pub votes_now: Signal<In, Bit>,
        /// The slot of its frame.
        pub vote_slot: Bus<In> = Bus::new(sizes.slot_bits()),
        /// Its tree.
        pub vote_tree: Bus<In> = Bus::new(sizes.tree_bits()),
        /// Its leaf's class plus one if the leaf is sure, else 0.
        pub vote: Bus<In> = Bus::new(vote_bits),
        /// A shifted walk of the frame at `counted` is on offer.
        pub retries: Signal<Out, Bit>,
        /// Its tree.
        pub retry_tree: Bus<Out> = Bus::new(sizes.tree_bits()),
        /// The place of its leaf among the frame's.
        pub retry_walk: Bus<Out> = Bus::new(sizes.walk_bits()),
        /// Its shift.
        pub retry_shift: Bus<Out> = Bus::new(3),
        /// The walker takes it.
        pub granted: Signal<In, Bit>,
        /// The frame whose verdict is wanted.
        pub verdict_slot: Bus<In> = Bus::new(sizes.slot_bits()),
        /// A clock later, the vote that decided that frame, or 0.
        pub verdict: Bus<Out> = Bus::new(vote_bits),

        /// # The steps of one frame.
        /// The frame to count.
        pointer: Register = Register::new(sizes.ring_bits()),
        /// The tree to read, or to walk again.
        tree: Register = Register::new(sizes.tree_bits()),
        /// The place of the next leaf among the frame's.
        walk: Register = Register::new(sizes.walk_bits()),
        /// The shift to walk.
        shift: Register = Register::new(3),
        /// Step 1: wait for the frame's first walks to end.
        seeking: Flag,
        /// Step 2: address each tree's vote.
        reading: Flag,
        /// Step 3: count the votes, a clock behind.
        counting: Flag,
        /// Step 4: store the verdict.
        deciding: Flag,
        /// Step 5, if undecided: offer the shifted walks.
        retrying: Flag,
        at_last_tree: Signal<Local, Bit>,
        /// The frame's first walks have just been found to have ended.
        begins: Signal<Local, Bit>,
        /// This is the frame's last clock.
        finished: Signal<Local, Bit>,

        /// # The count.
        vote_buffer: Memory = Memory::new(sizes.slot_bits() + sizes.tree_bits(), vote_bits),
        /// The last sure vote.
        candidate: Register = Register::new(vote_bits),
        /// The sure votes so far.
        agreeing: Register = Register::new(sizes.quorum_bits()),
        /// They are enough.
        has_quorum: Flag,
        /// The vote of a clock ago was sure, and so was an earlier one.
        both_sure: Flag,
        /// It was not the candidate. Acting on this in the clock that reads the RAM would set an iCE40's clock.
        was_other: Flag,
        /// Two sure votes before that differed.
        had_conflict: Flag,
        /// Two sure votes differ.
        conflict: Signal<Local, Bit>,
        /// A quorum agrees, and no sure tree differs.
        decided: Signal<Local, Bit>,
        verdict_buffer: Memory = Memory::new(sizes.slot_bits(), vote_bits),
        tree_bits: Param = param(sizes.tree_bits()),
    }
}

impl Logic for FirstStage {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, pointer, tree, walk, shift, seeking, reading, counting, deciding, retrying);
        dff_setup!(self, clock, candidate, agreeing, has_quorum, had_conflict);
        clock!(self, clock, both_sure, was_other, vote_buffer, verdict_buffer);
        self.counted.next = self.pointer.q.val();
        self.retries.next = self.retrying.q.val();
        self.retry_tree.next = self.tree.q.val();
        self.retry_walk.next = self.walk.q.val();
        self.retry_shift.next = self.shift.q.val();
        self.at_last_tree.next = self.tree.q.val() >= self.last_tree.val();

        self.vote_buffer.write.next = self.votes_now.val();
        self.vote_buffer.write_address.next =
            (self.vote_slot.val() << self.tree_bits.val()) | self.vote_tree.val();
        self.vote_buffer.write_data.next = self.vote.val();
        self.vote_buffer.read.next = true;
        self.vote_buffer.read_address.next =
            (self.pointer.q.val() << self.tree_bits.val()) | self.tree.q.val();

        self.begins.next =
            self.seeking.q.val() && self.pointer.q.val() != self.started.val() && !self.unfinished.val();
        self.reading.d.next = self.begins.val() || self.reading.q.val() && !self.at_last_tree.val();
        if self.reading.q.val() || self.retrying.q.val() && self.granted.val() {
            self.walk.d.next = self.walk.q.val() + 1;
            self.tree.d.next = self.tree.q.val() + 1;
            if self.at_last_tree.val() {
                self.tree.d.next = 0;
                self.shift.d.next = self.shift.q.val() + self.retrying.q.val().to_bits();
            }
        }

        self.counting.d.next = self.reading.q.val();
        if self.counting.q.val() && self.vote_buffer.data.val() != 0 {
            self.candidate.d.next = self.vote_buffer.data.val();
            self.agreeing.d.next = self.agreeing.q.val() + 1;
            if self.agreeing.q.val() + 1 == self.quorum.val() {
                self.has_quorum.d.next = true;
            }
        }
        self.both_sure.d.next =
            self.counting.q.val() && self.vote_buffer.data.val() != 0 && self.agreeing.q.val() != 0;
        self.was_other.d.next = self.vote_buffer.data.val() != self.candidate.q.val();
        self.conflict.next = self.had_conflict.q.val() || self.both_sure.q.val() && self.was_other.q.val();
        self.had_conflict.d.next = self.conflict.val();

        self.deciding.d.next = self.counting.q.val() && !self.reading.q.val();
        self.decided.next = !self.conflict.val() && self.has_quorum.q.val();
        self.verdict_buffer.write.next = self.deciding.q.val();
        self.verdict_buffer.write_address.next = self.pointer.q.val();
        self.verdict_buffer.write_data.next = 0;
        if self.decided.val() {
            self.verdict_buffer.write_data.next = self.candidate.q.val();
        }
        self.verdict_buffer.read.next = true;
        self.verdict_buffer.read_address.next = self.verdict_slot.val();
        self.verdict.next = self.verdict_buffer.data.val();

        self.finished.next = self.deciding.q.val() && self.decided.val()
            || self.retrying.q.val()
                && self.granted.val()
                && self.at_last_tree.val()
                && self.shift.q.val() == 7;
        self.retrying.d.next = (self.deciding.q.val() || self.retrying.q.val()) && !self.finished.val();
        if self.finished.val() {
            self.pointer.d.next = self.pointer.q.val() + 1;
        }
        self.seeking.d.next = self.finished.val() || self.seeking.q.val() && !self.begins.val();
        if self.seeking.q.val() {
            self.walk.d.next = 0;
            self.tree.d.next = 0;
            self.shift.d.next = 0;
            self.agreeing.d.next = 0;
            self.has_quorum.d.next = false;
            self.had_conflict.d.next = false;
        }
        if self.rst.val() {
            self.pointer.d.next = 0;
            self.seeking.d.next = true;
            self.reading.d.next = false;
            self.counting.d.next = false;
            self.deciding.d.next = false;
            self.retrying.d.next = false;
        }
    }
}
