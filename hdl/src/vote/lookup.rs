use super::VoteSizes;
use crate::Images;
use crate::parts::*;
use crate::protocol::status;

circuit! {
    fn new(sizes: &VoteSizes, images: Images<'_>) {
        let class_bits = sizes.class_bits();
    }

    /// Turns each leaf into its votes, one a clock. A verdict passes through, and is followed by three
    /// empty clocks, in which the later stages close the frame.
    pub(super) struct VoteLookup {
        pub clock: Signal<In, Clock>,
        /// Synchronous, active high.
        pub rst: Signal<In, Bit>,
        /// The later stages move on.
        pub moves: Signal<In, Bit>,
        /// A leaf's number, or the verdict.
        pub in_data: Bus<In> = Bus::new(bits_for(sizes.leaves).max(status::AT + 2)),
        /// It is on offer.
        pub in_valid: Signal<In, Bit>,
        /// It is the verdict.
        pub in_last: Signal<In, Bit>,
        /// It is taken.
        pub in_ready: Signal<Out, Bit>,
        /// A vote comes out.
        pub is_vote: Signal<Out, Bit>,
        /// A verdict comes out.
        pub is_verdict: Signal<Out, Bit>,
        /// The verdict's status.
        pub status: Bus<Out> = Bus::new(2),
        /// The class of either.
        pub class_id: Bus<Out> = Bus::new(class_bits),
        /// What the vote adds to its class, in sixteenths of a bit.
        pub gain: Bus<Out> = Bus::new(sizes.gain_bits),
        /// The leaf's tree, as one bit, if the class is the leaf's favourite.
        pub trees: Bus<Out> = Bus::new(sizes.mask_bits()),

        /// # Stage 1: find the leaf's list.
        /// The last list has run out.
        takes: Signal<Local, Bit>,
        list_rom: Memory = Memory::rom("lists", sizes.leaves, sizes.list_bits(), images.lists),
        is_leaf1: Flag,
        is_verdict1: Flag,
        status1: Register = Register::new(2),
        class1: Register = Register::new(class_bits),
        /// The tree of the next leaf to leave this stage, as one bit.
        tree1: Register = Register::new(sizes.mask_bits()),

        /// # Stage 2: step through the list.
        is_vote2: Flag,
        is_verdict2: Flag,
        status2: Register = Register::new(2),
        class2: Register = Register::new(class_bits),
        tree2: Register = Register::new(sizes.mask_bits()),
        /// The vote to read.
        address2: Register = Register::new(bits_for(sizes.votes)),
        /// The clocks until the next leaf may come.
        remaining2: Register = Register::new(2),

        /// # Stage 3: read the vote.
        vote_rom: Memory = Memory::rom("votes", sizes.votes, sizes.vote_bits(), images.votes),
        is_vote3: Flag,
        is_verdict3: Flag,
        status3: Register = Register::new(2),
        class3: Register = Register::new(class_bits),
        tree3: Register = Register::new(sizes.mask_bits()),

        status_at: Param = param(status::AT),
        gain_at: Param = param(class_bits),
        favourite_at: Param = param(class_bits + sizes.gain_bits),
        last_tree: Param = param(sizes.mask_bits().saturating_sub(1)),
    }
}

impl Logic for VoteLookup {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, is_leaf1, is_verdict1, status1, class1, tree1);
        dff_setup!(self, clock, is_vote2, is_verdict2, status2, class2, tree2, address2, remaining2);
        dff_setup!(self, clock, is_vote3, is_verdict3, status3, class3, tree3);
        clock!(self, clock, list_rom, vote_rom);
        self.list_rom.write.next = false;
        self.list_rom.write_address.next = 0;
        self.list_rom.write_data.next = 0;
        self.vote_rom.write.next = false;
        self.vote_rom.write_address.next = 0;
        self.vote_rom.write_data.next = 0;

        self.takes.next = self.moves.val() && self.remaining2.q.val() == 0;
        self.in_ready.next = self.takes.val();
        self.list_rom.read.next = self.takes.val();
        self.list_rom.read_address.next = self.in_data.val();
        if self.takes.val() {
            self.is_leaf1.d.next = self.in_valid.val() && !self.in_last.val();
            self.is_verdict1.d.next = self.in_valid.val() && self.in_last.val();
            self.status1.d.next = self.in_data.val() >> self.status_at.val();
            self.class1.d.next = self.in_data.val();

            self.is_vote2.d.next = self.is_leaf1.q.val();
            self.is_verdict2.d.next = self.is_verdict1.q.val();
            self.status2.d.next = self.status1.q.val();
            self.class2.d.next = self.class1.q.val();
            self.tree2.d.next = self.tree1.q.val();
            self.address2.d.next = self.list_rom.data.val() >> 2;
            if self.is_leaf1.q.val() {
                self.remaining2.d.next = self.list_rom.data.val();
                self.tree1.d.next = (self.tree1.q.val() << 1) | (self.tree1.q.val() >> self.last_tree.val());
            } else if self.is_verdict1.q.val() {
                self.remaining2.d.next = 3;
                self.tree1.d.next = 1;
            }
        } else if self.moves.val() {
            self.is_verdict2.d.next = false;
            self.address2.d.next = self.address2.q.val() + 1;
            self.remaining2.d.next = self.remaining2.q.val() + 4 - 1;
        }

        self.vote_rom.read.next = self.moves.val();
        self.vote_rom.read_address.next = self.address2.q.val();
        if self.moves.val() {
            self.is_vote3.d.next = self.is_vote2.q.val();
            self.is_verdict3.d.next = self.is_verdict2.q.val();
            self.status3.d.next = self.status2.q.val();
            self.class3.d.next = self.class2.q.val();
            self.tree3.d.next = self.tree2.q.val();
        }
        self.is_vote.next = self.is_vote3.q.val();
        self.is_verdict.next = self.is_verdict3.q.val();
        self.status.next = self.status3.q.val();
        self.class_id.next = self.class3.q.val();
        if self.is_vote3.q.val() {
            self.class_id.next = self.vote_rom.data.val();
        }
        self.gain.next = self.vote_rom.data.val() >> self.gain_at.val();
        self.trees.next = 0;
        if self.vote_rom.data.val().get_bit(self.favourite_at.val()) {
            self.trees.next = self.tree3.q.val();
        }

        if self.rst.val() {
            self.is_leaf1.d.next = false;
            self.is_verdict1.d.next = false;
            self.tree1.d.next = 1;
            self.is_vote2.d.next = false;
            self.is_verdict2.d.next = false;
            self.remaining2.d.next = 0;
            self.is_vote3.d.next = false;
            self.is_verdict3.d.next = false;
        }
    }
}
