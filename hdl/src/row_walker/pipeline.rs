use super::RowSizes;
use crate::parts::*;

circuit! {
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
        pub offered_slot: Bus<In>,
        /// Its first node.
        pub root: Bus<In>,
        /// It can enter.
        pub has_room: Signal<Out, Bit>,
        /// The node of stage 0.
        pub node_address: Bus<Out>,
        /// That node, in stage 1.
        pub fetched: Bus<In>,
        /// That node, in stage 2.
        pub tested_node: Bus<Out>,
        /// The row of stage 2.
        pub tested_slot: Bus<Out>,
        /// The test's outcome, in stage 5.
        pub holds: Signal<In, Bit>,
        /// The walk of stage 5 reaches a word of the leaves.
        pub reaches: Signal<Out, Bit>,
        /// That word.
        pub leaf_address: Bus<Out>,
        /// The walk's row.
        pub leaf_slot: Bus<Out>,
        /// The walk met a bad link, and its leaf is void.
        pub leaf_is_bad: Signal<Out, Bit>,
        /// The list of the walk in stage 1 goes on.
        pub list_goes_on: Signal<In, Bit>,
        /// The oldest row.
        pub oldest_slot: Bus<In>,
        /// A walk of that row is in the loop.
        pub has_oldest: Signal<Out, Bit>,
        /// Some walk is.
        pub is_busy: Signal<Out, Bit>,

        /// # What each stage knows of its walk.
        /// There is one.
        valid: Vec<Flag>,
        /// Its row.
        slot: Vec<Register>,
        /// Its address in stage 0, and from then on the address that follows.
        address: Vec<Register>,
        /// It is past its last node, in a leaf's list.
        in_list: Vec<Flag>,
        /// Its address is past the table's end, its feature past the row's, or its link leads backward.
        is_bad: Vec<Flag>,

        /// # The node's children.
        /// The node, in stage 2.
        node: Register,
        /// The word of the row that it tests.
        tested_word: Bus<Local>,
        /// Its two flags and its link, in stages 3 to 5.
        children: Vec<Register>,

        /// # Stage 5 picks one.
        no_is_leaf: Signal<Local, Bit>,
        yes_is_leaf: Signal<Local, Bit>,
        link: Bus<Local>,
        /// The walk reads a list.
        listing: Signal<Local, Bit>,
        /// It goes to the leaves.
        to_leaf: Signal<Local, Bit>,
        /// The words of the table that hold nodes.
        nodes: Param,
        /// The words of a row.
        row_words: Param,
        word_at: Param,
        /// The lowest bit of a node's flags.
        children_at: Param,
        has_lists: Constant<Bit>,
        /// Only a table in RAM can hold a bad link.
        checks: Constant<Bit>,
    }
}

impl Pipeline {
    pub fn new(sizes: &RowSizes) -> Self {
        let (fields, slot_bits, address_bits) =
            (sizes.split_fields(), sizes.slot_bits(), sizes.address_bits());
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            offered: Signal::default(),
            offered_slot: Bus::new(slot_bits),
            root: Bus::new(sizes.root_bits()),
            has_room: Signal::default(),
            node_address: Bus::new(bits_for(sizes.nodes)),
            fetched: Bus::new(sizes.node_bits()),
            tested_node: Bus::new(fields.no_is_leaf.at),
            tested_slot: Bus::new(slot_bits),
            holds: Signal::default(),
            reaches: Signal::default(),
            leaf_address: Bus::new(address_bits),
            leaf_slot: Bus::new(slot_bits),
            leaf_is_bad: Signal::default(),
            list_goes_on: Signal::default(),
            oldest_slot: Bus::new(slot_bits),
            has_oldest: Signal::default(),
            is_busy: Signal::default(),
            valid: many(Sizes::STAGES, Flag::default),
            slot: many(Sizes::STAGES, || Register::new(slot_bits)),
            address: many(Sizes::STAGES, || Register::new(address_bits)),
            in_list: many(Sizes::STAGES, Flag::default),
            is_bad: many(Sizes::STAGES, Flag::default),
            node: Register::new(sizes.node_bits()),
            tested_word: Bus::new(sizes.word_bits()),
            children: many(3, || Register::new(2 + fields.link.bits)),
            no_is_leaf: Signal::default(),
            yes_is_leaf: Signal::default(),
            link: Bus::new(fields.link.bits),
            listing: Signal::default(),
            to_leaf: Signal::default(),
            nodes: param(sizes.nodes),
            row_words: param(sizes.words()),
            word_at: param(fields.position.at + sizes.offset_bits()),
            children_at: param(fields.no_is_leaf.at),
            has_lists: Constant::new(sizes.has_lists),
            checks: Constant::new(sizes.writable),
        }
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
