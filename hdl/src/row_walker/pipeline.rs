use super::RowSizes;
use crate::parts::*;

circuit! {
    fn new(sizes: &RowSizes) {
        let (fields, slot_bits, address_bits) =
            (sizes.split_fields(), sizes.slot_bits(), sizes.address_bits());
    }

    /// A loop of six stages, with a walk in each. A walk goes round once for each node, so one node is visited
    /// every clock. A walk that reaches a leaf leaves the loop, and a new one takes its place in the same clock.
    ///
    /// 1. Stages 0 and 1 read the node.
    /// 2. Stages 2 to 4 make its test, in the comparator.
    /// 3. Stage 5 picks the child.
    ///
    /// Where leaves hold lists, a walk stays in the loop, and goes round once more for each word of its leaf.
    pub(super) struct Pipeline {
        pub clock: Signal<In, Clock>,
        /// Synchronous, active high.
        pub rst: Signal<In, Bit>,
        /// A new walk is on offer.
        pub offered: Signal<In, Bit>,
        /// Its row.
        pub offered_slot: Bus<In> = Bus::new(slot_bits),
        /// Its first node.
        pub root: Bus<In> = Bus::new(sizes.root_bits()),
        /// It can enter.
        pub has_room: Signal<Out, Bit>,
        /// The node of stage 0.
        pub node_address: Bus<Out> = Bus::new(bits_for(sizes.nodes)),
        /// That node, in stage 1.
        pub fetched: Bus<In> = Bus::new(sizes.node_bits()),
        /// That node, in stage 2.
        pub tested_node: Bus<Out> = Bus::new(fields.no_is_leaf.at),
        /// The row of stage 2.
        pub tested_slot: Bus<Out> = Bus::new(slot_bits),
        /// The test's outcome, in stage 5.
        pub holds: Signal<In, Bit>,
        /// The walk of stage 5 reaches a word of the leaves.
        pub reaches: Signal<Out, Bit>,
        /// That word.
        pub leaf_address: Bus<Out> = Bus::new(address_bits),
        /// The walk's row.
        pub leaf_slot: Bus<Out> = Bus::new(slot_bits),
        /// The walk met a bad link, and its leaf is void.
        pub leaf_is_bad: Signal<Out, Bit>,
        /// The list of the walk in stage 1 goes on.
        pub list_goes_on: Signal<In, Bit>,
        /// The oldest row.
        pub oldest_slot: Bus<In> = Bus::new(slot_bits),
        /// A walk of that row is in the loop.
        pub has_oldest: Signal<Out, Bit>,
        /// Some walk is.
        pub is_busy: Signal<Out, Bit>,

        /// # What each stage knows of its walk.
        /// There is one.
        valid: Vec<Flag> = many(Sizes::STAGES, Flag::default),
        /// Its row.
        slot: Vec<Register> = many(Sizes::STAGES, || Register::new(slot_bits)),
        /// Its address in stage 0, and from then on the address that follows.
        address: Vec<Register> = many(Sizes::STAGES, || Register::new(address_bits)),
        /// It is past its last node, in a leaf's list.
        in_list: Vec<Flag> = many(Sizes::STAGES, Flag::default),
        /// Its address is past the table's end, its feature past the row's, or its link leads backward.
        is_bad: Vec<Flag> = many(Sizes::STAGES, Flag::default),

        /// # The node's children.
        /// The node, in stage 2.
        node: Register = Register::new(sizes.node_bits()),
        /// The word of the row that it tests.
        tested_word: Bus<Local> = Bus::new(sizes.word_bits()),
        /// Its two flags and its link, in stages 3 to 5.
        children: Vec<Register> = many(3, || Register::new(2 + fields.link.bits)),

        /// # Stage 5 picks one.
        no_is_leaf: Signal<Local, Bit>,
        yes_is_leaf: Signal<Local, Bit>,
        link: Bus<Local> = Bus::new(fields.link.bits),
        /// The walk reads a list.
        listing: Signal<Local, Bit>,
        /// It goes to the leaves.
        to_leaf: Signal<Local, Bit>,
        /// The words of the table that hold nodes.
        nodes: Param = param(sizes.nodes),
        /// The words of a row.
        row_words: Param = param(sizes.words()),
        word_at: Param = param(fields.position.at + sizes.offset_bits()),
        /// The lowest bit of a node's flags.
        children_at: Param = param(fields.no_is_leaf.at),
        has_lists: Constant<Bit> = Constant::new(sizes.has_lists),
        /// Only a table in RAM can hold a bad link.
        checks: Constant<Bit> = Constant::new(sizes.writable),
    }
}

impl Logic for Pipeline {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, node);
        self.has_oldest.next = false;
        self.is_busy.next = false;
        for i in 0..6 {
            self.valid[i].clock.next = self.clock.val();
            self.slot[i].clock.next = self.clock.val();
            self.address[i].clock.next = self.clock.val();
            self.in_list[i].clock.next = self.clock.val();
            self.is_bad[i].clock.next = self.clock.val();
            self.has_oldest.next = self.has_oldest.val()
                || self.valid[i].q.val() && self.slot[i].q.val() == self.oldest_slot.val();
            self.is_busy.next = self.is_busy.val() || self.valid[i].q.val();
        }
        for i in 0..5 {
            self.valid[i + 1].d.next = self.valid[i].q.val();
            self.slot[i + 1].d.next = self.slot[i].q.val();
            self.address[i + 1].d.next = self.address[i].q.val();
            self.in_list[i + 1].d.next = self.in_list[i].q.val();
            self.is_bad[i + 1].d.next = self.is_bad[i].q.val();
        }
        for i in 0..3 {
            self.children[i].clock.next = self.clock.val();
        }

        // Stage 0.
        self.node_address.next = self.address[0].q.val();
        self.address[1].d.next = self.address[0].q.val() + 1;
        if self.has_lists.val() && self.in_list[0].q.val() {
            self.address[1].d.next = self.address[0].q.val() + 2;
        }
        self.is_bad[0].d.next = false;
        self.is_bad[1].d.next = self.address[0].q.val() >= self.nodes.val();

        // Stages 1 to 4.
        self.node.d.next = self.fetched.val();
        if self.has_lists.val() && self.in_list[1].q.val() && !self.list_goes_on.val() {
            self.valid[2].d.next = false;
        }
        self.tested_node.next = self.node.q.val();
        self.tested_slot.next = self.slot[2].q.val();
        self.children[0].d.next = self.node.q.val() >> self.children_at.val();
        self.children[1].d.next = self.children[0].q.val();
        self.children[2].d.next = self.children[1].q.val();
        self.tested_word.next = self.node.q.val() >> self.word_at.val();
        self.is_bad[3].d.next = self.is_bad[2].q.val() || self.tested_word.val() >= self.row_words.val();
        self.is_bad[4].d.next = self.is_bad[3].q.val()
            || (self.children[0].q.val() & 3) == 0
                && (self.children[0].q.val() >> 2) < self.address[3].q.val();

        // Stage 5.
        self.no_is_leaf.next = self.children[2].q.val().get_bit(0);
        self.yes_is_leaf.next = self.children[2].q.val().get_bit(1);
        self.link.next = self.children[2].q.val() >> 2;
        self.listing.next = self.has_lists.val() && self.in_list[5].q.val();
        self.leaf_is_bad.next = self.checks.val() && self.is_bad[5].q.val() && !self.listing.val();
        self.to_leaf.next = self.listing.val()
            || self.leaf_is_bad.val()
            || self.holds.val() && self.yes_is_leaf.val()
            || !self.holds.val() && self.no_is_leaf.val();
        self.reaches.next = self.valid[5].q.val() && self.to_leaf.val();
        self.leaf_slot.next = self.slot[5].q.val();
        self.leaf_address.next = self.link.val() | (self.holds.val() && self.no_is_leaf.val()).to_bits();
        if self.listing.val() {
            self.leaf_address.next = self.address[5].q.val();
        }

        self.has_room.next = !self.valid[5].q.val() || self.to_leaf.val() && !self.has_lists.val();
        self.valid[0].d.next = self.offered.val() || !self.has_room.val();
        self.in_list[0].d.next = self.reaches.val();
        self.slot[0].d.next = self.slot[5].q.val();
        if self.has_room.val() {
            self.slot[0].d.next = self.offered_slot.val();
            self.address[0].d.next = self.root.val();
        } else if self.has_lists.val() && self.to_leaf.val() {
            self.address[0].d.next = self.leaf_address.val();
        } else if self.holds.val() && !self.no_is_leaf.val() {
            self.address[0].d.next = self.link.val();
        } else {
            self.address[0].d.next = self.address[5].q.val();
        }

        for i in 0..6 {
            if self.rst.val() {
                self.valid[i].d.next = false;
            }
        }
    }
}
