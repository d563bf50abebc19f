use super::{Timetable, VideoSizes};
use crate::circuit::Walker;
use crate::parts::*;

circuit! {
    fn new(video: &VideoSizes, timetable: &Timetable) {
        let (sizes, turn_bits) = (&video.walker(timetable), timetable.turn_bits());
        let (slot_bits, row_address_bits) = (sizes.slot_bits(), sizes.slot_bits() + sizes.word_bits());
    }

    /// A walker with its own copy of the frames. It keeps the shape that each walk's leaf proposes.
    pub(super) struct Proposer {
        pub clock: Signal<In, Clock>,
        /// Synchronous, active high.
        pub rst: Signal<In, Bit>,
        /// `load_ink` is to be stored.
        pub loads: Signal<In, Bit>,
        /// Its slot, and below that its row.
        pub load_at: Bus<In> = Bus::new(row_address_bits),
        pub load_ink: Bus<In, Wide> = Bus::new(video.frame_width),
        /// A walk is to start. The timetable leaves time for the walker to take it.
        pub starts: Signal<In, Bit>,
        pub start_slot: Bus<In> = Bus::new(slot_bits),
        pub start_tree: Bus<In> = Bus::new(sizes.tree_bits()),
        /// The turn of that walk, and of the one whose proposal is asked for.
        pub turn: Bus<In> = Bus::new(turn_bits),
        /// The node to fetch.
        pub node_address: Bus<Out> = Bus::new(sizes.format.address_bits()),
        /// That node, two clocks later.
        pub node: Bus<In> = Bus::new(sizes.format.node_bits()),
        /// Fetch the proposal for `match_slot`.
        pub reads: Signal<In, Bit>,
        pub match_slot: Bus<In> = Bus::new(slot_bits),
        /// That shape's number, a clock later.
        pub proposal: Bus<Out> = Bus::new(video.shape_bits()),

        /// A walk waits for a vacant stage.
        offer: Flag,
        slot: Register = Register::new(slot_bits),
        tree: Register = Register::new(sizes.tree_bits()),
        own_turn: Register = Register::new(turn_bits),
        frames: Memory<Wide> = Memory::new(row_address_bits, video.frame_width),
        walker: Walker = Walker::new(sizes),
        /// The turn of the walk that ends.
        end_turn: Bus<Local> = Bus::new(turn_bits),
        proposals: Memory<u64> = Memory::new(slot_bits + turn_bits, video.shape_bits()),
        turn_bits: Param = param(turn_bits),
    }
}

impl Logic for Proposer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, offer, slot, tree, own_turn);
        clock!(self, clock, frames, walker, proposals);
        self.offer.d.next =
            (self.starts.val() || self.offer.q.val() && !self.walker.vacant.val()) && !self.rst.val();
        if self.starts.val() {
            self.slot.d.next = self.start_slot.val();
            self.tree.d.next = self.start_tree.val();
            self.own_turn.d.next = self.turn.val();
        }
        self.frames.write.next = self.loads.val();
        self.frames.write_address.next = self.load_at.val();
        self.frames.write_data.next = self.load_ink.val();
        self.frames.read.next = true;
        self.frames.read_address.next = self.walker.word_address.val();

        self.walker.rst.next = self.rst.val();
        self.walker.offer.next = self.offer.q.val();
        self.walker.offer_slot.next = self.slot.q.val();
        self.walker.offer_tree.next = self.tree.q.val();
        self.walker.offer_walk.next = self.own_turn.q.val();
        self.walker.offer_shift.next = 0;
        self.walker.word.next = self.frames.data.val();
        self.walker.node.next = self.node.val();
        self.node_address.next = self.walker.node_address.val();
        for i in 0..2 {
            self.walker.watched[i].next = 0;
        }

        self.end_turn.next = self.walker.end_walk.val();
        self.proposals.write.next = self.walker.ends.val();
        self.proposals.write_address.next =
            (self.walker.end_slot.val() << self.turn_bits.val()) | self.end_turn.val();
        self.proposals.write_data.next = self.walker.vote.val();
        self.proposals.read.next = self.reads.val();
        self.proposals.read_address.next = (self.match_slot.val() << self.turn_bits.val()) | self.turn.val();
        self.proposal.next = self.proposals.data.val();
    }
}
