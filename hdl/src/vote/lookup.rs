use super::VoteSizes;
use crate::Images;
use crate::parts::*;
use crate::protocol::status;

circuit! {
    /// Turns each leaf into its votes, one a clock. A verdict passes through, and is followed by three
    /// empty clocks, in which the later stages close the frame.
    pub(super) struct VoteLookup {
        pub clock: Signal<In, Clock>,
        /// Synchronous, active high.
        pub rst: Signal<In, Bit>,
        /// The later stages move on.
        pub moves: Signal<In, Bit>,
        /// A leaf's number, or the verdict.
        pub in_data: Bus<In>,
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
        pub status: Bus<Out>,
        /// The class of either.
        pub class_id: Bus<Out>,
        /// What the vote adds to its class, in sixteenths of a bit.
        pub gain: Bus<Out>,
        /// The leaf's tree, as one bit, if the class is the leaf's favourite.
        pub trees: Bus<Out>,

        /// # Stage 1: find the leaf's list.
        /// The last list has run out.
        takes: Signal<Local, Bit>,
        list_rom: Memory,
        is_leaf1: Flag,
        is_verdict1: Flag,
        status1: Register,
        class1: Register,
        /// The tree of the next leaf to leave this stage, as one bit.
        tree1: Register,

        /// # Stage 2: step through the list.
        is_vote2: Flag,
        is_verdict2: Flag,
        status2: Register,
        class2: Register,
        tree2: Register,
        /// The vote to read.
        address2: Register,
        /// The clocks until the next leaf may come.
        remaining2: Register,

        /// # Stage 3: read the vote.
        vote_rom: Memory,
        is_vote3: Flag,
        is_verdict3: Flag,
        status3: Register,
        class3: Register,
        tree3: Register,

        status_at: Param,
        gain_at: Param,
        favourite_at: Param,
        last_tree: Param,
    }
}

impl VoteLookup {
    pub fn new(sizes: &VoteSizes, images: Images<'_>) -> Self {
        let class_bits = sizes.class_bits();
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            moves: Signal::default(),
            in_data: Bus::new(bits_for(sizes.leaves).max(status::AT + 2)),
            in_valid: Signal::default(),
            in_last: Signal::default(),
            in_ready: Signal::default(),
            is_vote: Signal::default(),
            is_verdict: Signal::default(),
            status: Bus::new(2),
            class_id: Bus::new(class_bits),
            gain: Bus::new(sizes.gain_bits),
            trees: Bus::new(sizes.mask_bits()),
            takes: Signal::default(),
            list_rom: Memory::rom("lists", sizes.leaves, sizes.list_bits(), images.lists),
            is_leaf1: Flag::default(),
            is_verdict1: Flag::default(),
            status1: Register::new(2),
            class1: Register::new(class_bits),
            tree1: Register::new(sizes.mask_bits()),
            is_vote2: Flag::default(),
            is_verdict2: Flag::default(),
            status2: Register::new(2),
            class2: Register::new(class_bits),
            tree2: Register::new(sizes.mask_bits()),
            address2: Register::new(bits_for(sizes.votes)),
            remaining2: Register::new(2),
            vote_rom: Memory::rom("votes", sizes.votes, sizes.vote_bits(), images.votes),
            is_vote3: Flag::default(),
            is_verdict3: Flag::default(),
            status3: Register::new(2),
            class3: Register::new(class_bits),
            tree3: Register::new(sizes.mask_bits()),
            status_at: param(status::AT),
            gain_at: param(class_bits),
            favourite_at: param(class_bits + sizes.gain_bits),
            last_tree: param(sizes.mask_bits().saturating_sub(1)),
        }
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
