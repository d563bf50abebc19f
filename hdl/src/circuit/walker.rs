use crate::parts::*;

/// `(dx, dy)` of the second stage's shifts, in the order of their leaves.
const SHIFTS: [(i64, i64); 8] = [(-1, -1), (0, -1), (1, -1), (-1, 0), (1, 0), (-1, 1), (0, 1), (1, 1)];

circuit! {
    fn new(sizes: &Sizes) {
        let (format, fields) = (sizes.format, sizes.format.fields());
        let (address_bits, two_stage) = (format.address_bits(), format.has_first_stage());
        let bus_bits = bits_for(sizes.bus_width);
        // A block RAM is slow, so one LUT after it is best: half a word is kept. Picking a pixel from more
        // than 16 would be slower still, so a wide word is quartered.
        let part_bits = if sizes.bus_width <= 32 { bus_bits - 1 } else { bus_bits - 2 };
        // Two more bits keep a pixel above or below the frame from wrapping into it.
        let target_bits = fields.pixel.bits + if two_stage { 2 } else { 0 };
        let shift_bits = if two_stage { 4 } else { 0 };
        let branch_bits = format.node_bits() - fields.white_is_leaf.at;
        let offset = |&(dx, dy): &(i64, i64)| signed_param(dy * format.frame_width as i64 + dx, target_bits);
        let stages = |bits| many(Sizes::STAGES, || Register::new(bits));
    }

    /// Visits one node a clock. A visit takes six clocks, so six walks, of any trees and frames, go round
    /// the six stages. An index, or the number that ends a name, is its stage. The walker never stalls, since every leaf
    /// has its place in memory.
    pub(crate) struct Walker {
        pub clock: Signal<In, Clock>,
        /// Synchronous, active high.
        pub rst: Signal<In, Bit>,
        /// A new walk is on offer.
        pub offer: Signal<In, Bit>,
        /// The slot of its frame.
        pub offer_slot: Bus<In> = Bus::new(sizes.slot_bits()),
        /// Its tree, which is also its root's address.
        pub offer_tree: Bus<In> = Bus::new(sizes.tree_bits()),
        /// The place of its leaf among the frame's.
        pub offer_walk: Bus<In> = Bus::new(sizes.walk_bits()),
        /// 0, or 8 plus the number of a shift.
        pub offer_shift: Bus<In> = Bus::new(shift_bits),
        /// An offer is taken now.
        pub vacant: Signal<Out, Bit>,
        /// The node to fetch.
        pub node_address: Bus<Out> = Bus::new(address_bits),
        /// That node, two clocks later.
        pub node: Bus<In> = Bus::new(format.node_bits()),
        /// The word of pixels to fetch.
        pub word_address: Bus<Out> = Bus::new(sizes.slot_bits() + sizes.word_bits()),
        /// That word, a clock later.
        pub word: Bus<In, Wide> = Bus::new(sizes.bus_width),
        /// A walk ends.
        pub ends: Signal<Out, Bit>,
        /// The slot of its frame.
        pub end_slot: Bus<Out> = Bus::new(sizes.slot_bits()),
        /// The place of its leaf among the frame's.
        pub end_walk: Bus<Out> = Bus::new(sizes.walk_bits()),
        /// It was a shifted walk.
        pub shifted: Signal<Out, Bit>,
        /// From the top: whether it met a bad link, its last node's address, and its last pixel.
        pub leaf: Bus<Out> = Bus::new(format.leaf_bits()),
        /// The leaf's class plus one if the leaf is sure, else 0.
        pub vote: Bus<Out> = Bus::new(format.vote_bits),
        /// A walk is under way.
        pub walking: Signal<Out, Bit>,
        /// A slot to watch.
        pub watched: Vec<Bus<In>> = many(2, || Bus::new(sizes.slot_bits())),
        /// A walk of that watched slot is under way.
        pub busy: Vec<Signal<Out, Bit>> = many(2, Signal::default),

        /// # What a walk carries round. Stage 0 takes a new walk or the next node, and addresses the table.
        /// The stage holds a walk.
        valid: Vec<Flag> = many(Sizes::STAGES, Flag::default),
        /// The slot of its frame.
        slot: Vec<Register> = stages(sizes.slot_bits()),
        /// The place of its leaf among the frame's.
        walk: Vec<Register> = stages(sizes.walk_bits()),
        /// 0, or 8 plus the number of its shift.
        shift: Vec<Register> = stages(shift_bits),
        /// Its node's address.
        address: Vec<Register> = stages(address_bits),

        /// # Stage 1: wait for the table, and look up the shift.
        /// What the shift adds to a pixel's number.
        offset2: Register = Register::new(if two_stage { target_bits } else { 0 }),
        /// The shift looks to the left.
        leftward2: Flag,
        /// The shift looks to the right.
        rightward2: Flag,

        /// # Stage 2: add the shift to the node's pixel, and address the frame.
        /// The pixel that the node tests.
        pixel2: Bus<Local> = Bus::new(fields.pixel.bits),
        /// That pixel, shifted.
        target2: Bus<Local> = Bus::new(target_bits),
        /// The word that holds it.
        word2: Bus<Local> = Bus::new(sizes.word_bits()),
        /// The pixel to test.
        target3: Register = Register::new(target_bits),
        /// The shift leaves the frame sideways.
        off_side3: Flag,
        /// From the lowest bit: white is a leaf, black is a leaf, the link, and a vote.
        branches3: Register = Register::new(branch_bits),

        /// # Stage 3: keep a part of the frame's word, and check the pixel and the node's link.
        /// The part that holds the pixel.
        part3: Bus<Local> = Bus::new(bus_bits - part_bits),
        /// The address of the first child that is a node.
        link3: Bus<Local> = Bus::new(fields.link.bits),
        /// Neither child is a leaf.
        two_nodes3: Signal<Local, Bit>,
        /// That part's pixels.
        part4: Register = Register::new(1 << part_bits),
        /// The pixel's place among them.
        bit4: Register = Register::new(part_bits),
        /// The pixel is in the frame. Any other is white.
        inside4: Flag,
        /// The link leads forward, so the walk will end.
        forward4: Flag,
        /// It leads out of the table.
        past_end4: Flag,
        branches4: Register = Register::new(branch_bits),

        /// # Stage 4: pick the pixel. Stage 5 then goes on to a child, or gives up a leaf.
        /// The pixel is black.
        black4: Signal<Local, Bit>,
        /// Its branch is a leaf.
        at_leaf4: Signal<Local, Bit>,
        bad_link4: Signal<Local, Bit>,
        black5: Flag,
        /// The child comes just after the link's address.
        second_child5: Flag,
        /// Both children are leaves, so the link holds white's vote.
        vote_in_link5: Flag,
        /// The walk ends at a bad link.
        bad_link5: Flag,
        /// No walk goes on from here.
        vacant5: Flag,
        link5: Register = Register::new(fields.link.bits),
        vote5: Register = Register::new(format.vote_bits),
        /// What each shift adds to a pixel's number, row by row from the upper left.
        step: Vec<Param> = SHIFTS.iter().map(offset).collect(),
        /// The pixels of a frame.
        pixels: Param = param(format.pixels()),
        /// The table's last address.
        last_node: Param = param(format.nodes - 1),
        goes_left: Vec<Constant<Bit>> = SHIFTS.iter().map(|&(dx, _)| Constant::new(dx < 0)).collect(),
        goes_right: Vec<Constant<Bit>> = SHIFTS.iter().map(|&(dx, _)| Constant::new(dx > 0)).collect(),
        two_stage: Constant<Bit> = Constant::new(two_stage),
        leftmost_at: Param = param(fields.leftmost.at),
        rightmost_at: Param = param(fields.rightmost.at),
        branches_at: Param = param(fields.white_is_leaf.at),
        link_bits: Param = param(fields.link.bits),
        address_bits: Param = param(address_bits),
        word_bits: Param = param(sizes.word_bits()),
        bus_bits: Param = param(bus_bits),
        part_bits: Param = param(part_bits),
    }
}

impl Logic for Walker {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, offset2, leftward2, rightward2, target3, off_side3, branches3);
        clock!(self, clock, part4, bit4, inside4, forward4, past_end4, branches4);
        clock!(self, clock, black5, second_child5, vote_in_link5, bad_link5, vacant5, link5, vote5);
        self.walking.next = false;
        for i in 0..self.valid.len() {
            self.valid[i].clock.next = self.clock.val();
            self.slot[i].clock.next = self.clock.val();
            self.walk[i].clock.next = self.clock.val();
            self.shift[i].clock.next = self.clock.val();
            self.address[i].clock.next = self.clock.val();
            self.walking.next = self.walking.val() || self.valid[i].q.val();
        }
        for i in 0..5 {
            self.valid[i + 1].d.next = self.valid[i].q.val() && !self.rst.val();
            self.slot[i + 1].d.next = self.slot[i].q.val();
            self.walk[i + 1].d.next = self.walk[i].q.val();
            self.shift[i + 1].d.next = self.shift[i].q.val();
            self.address[i + 1].d.next = self.address[i].q.val();
        }
        for w in 0..self.watched.len() {
            self.busy[w].next = false;
            for i in 0..self.valid.len() {
                self.busy[w].next = self.busy[w].val()
                    || self.valid[i].q.val() && self.slot[i].q.val() == self.watched[w].val();
            }
        }

        self.node_address.next = self.address[0].q.val();

        self.offset2.d.next = 0;
        self.leftward2.d.next = false;
        self.rightward2.d.next = false;
        for i in 0..self.step.len() {
            if self.shift[1].q.val() == 8 + i.to_bits() {
                self.offset2.d.next = self.step[i].val();
                self.leftward2.d.next = self.goes_left[i].val();
                self.rightward2.d.next = self.goes_right[i].val();
            }
        }

        self.pixel2.next = self.node.val();
        self.target2.next = self.pixel2.val() + self.offset2.q.val();
        self.word2.next = self.target2.val() >> self.bus_bits.val();
        self.word_address.next = (self.slot[2].q.val() << self.word_bits.val()) | self.word2.val();
        self.target3.d.next = self.target2.val();
        self.off_side3.d.next = self.leftward2.q.val() && self.node.val().get_bit(self.leftmost_at.val())
            || self.rightward2.q.val() && self.node.val().get_bit(self.rightmost_at.val());
        self.branches3.d.next = self.node.val() >> self.branches_at.val();

        self.part3.next = self.target3.q.val() >> self.part_bits.val();
        self.part4.d.next = (self.word.val() >> (self.part3.val() << self.part_bits.val())).to_bits();
        self.bit4.d.next = self.target3.q.val();
        self.inside4.d.next =
            self.target3.q.val() < self.pixels.val() && !(self.two_stage.val() && self.off_side3.q.val());
        // Links lead forward and stay in the table, so that every walk ends whatever the table holds.
        self.link3.next = self.branches3.q.val() >> 2;
        self.two_nodes3.next = self.branches3.q.val() & 3 == 0;
        self.forward4.d.next = self.address[3].q.val() < self.link3.val();
        self.past_end4.d.next = self.link3.val() > self.last_node.val()
            || self.link3.val() == self.last_node.val() && self.two_nodes3.val();
        self.branches4.d.next = self.branches3.q.val();

        self.black4.next = self.inside4.q.val() && self.part4.q.val().get_bit(self.bit4.q.val());
        self.at_leaf4.next = self.branches4.q.val().get_bit(0);
        if self.black4.val() {
            self.at_leaf4.next = self.branches4.q.val().get_bit(1);
        }
        self.bad_link4.next = !self.forward4.q.val() || self.past_end4.q.val();
        self.black5.d.next = self.black4.val();
        self.second_child5.d.next = self.black4.val() && !self.branches4.q.val().get_bit(0);
        self.vote_in_link5.d.next = !self.black4.val() && self.branches4.q.val().get_bit(1);
        self.bad_link5.d.next = self.bad_link4.val() && !self.at_leaf4.val();
        self.vacant5.d.next =
            self.at_leaf4.val() || self.bad_link4.val() || !self.valid[4].q.val() || self.rst.val();
        self.link5.d.next = self.branches4.q.val() >> 2;
        self.vote5.d.next = self.branches4.q.val() >> 2 >> self.link_bits.val();

        self.vacant.next = self.vacant5.q.val();
        self.ends.next = self.valid[5].q.val() && self.vacant5.q.val();
        self.end_slot.next = self.slot[5].q.val();
        self.end_walk.next = self.walk[5].q.val();
        self.shifted.next = self.shift[5].q.val().get_bit(3);
        self.leaf.next = (self.bad_link5.q.val().to_bits() << (self.address_bits.val() + 1))
            | ((self.address[5].q.val() << 1) | self.black5.q.val().to_bits());
        self.vote.next = self.vote5.q.val();
        if self.vote_in_link5.q.val() {
            self.vote.next = self.link5.q.val();
        }
        if self.vacant5.q.val() {
            self.valid[0].d.next = self.offer.val() && !self.rst.val();
            self.slot[0].d.next = self.offer_slot.val();
            self.walk[0].d.next = self.offer_walk.val();
            self.shift[0].d.next = self.offer_shift.val();
            self.address[0].d.next = self.offer_tree.val();
        } else {
            self.valid[0].d.next = !self.rst.val();
            self.slot[0].d.next = self.slot[5].q.val();
            self.walk[0].d.next = self.walk[5].q.val();
            self.shift[0].d.next = self.shift[5].q.val();
            self.address[0].d.next = self.link5.q.val() + self.second_child5.q.val().to_bits();
        }
    }
}
