use super::emitter::Emitter;
use super::first_stage::FirstStage;
use super::walker::Walker;
use crate::parts::*;

circuit! {
    fn new(sizes: &Sizes, has_voter: bool) {}

    /// Holds a ring of frames, and takes each through its walks. Pointers follow one another round the
    /// ring: past the frames that are loaded, started, counted and emitted. Each has one bit more than a
    /// slot's number, which tells a full ring from an empty one. Walks end in any order, and their leaves
    /// wait in memory until the emitter comes to their frame.
    pub(super) struct Lane {
        pub clock: Signal<In, Clock>,
        /// Synchronous, active high.
        pub rst: Signal<In, Bit>,
        /// The number of trees, less one.
        pub last_tree: Bus<In> = Bus::new(sizes.tree_bits()),
        /// The walks of an undecided frame, less one.
        pub last_walk: Bus<In> = Bus::new(sizes.walk_bits()),
        /// The sure trees that it takes to decide a frame.
        pub quorum: Bus<In> = Bus::new(sizes.quorum_bits()),
        /// Start no walk.
        pub pause: Signal<In, Bit>,
        /// A walk is under way.
        pub walking: Signal<Out, Bit>,
        /// The lane holds no frame and no result.
        pub idle: Signal<Out, Bit>,
        /// The ring has a free slot.
        pub has_room: Signal<Out, Bit>,
        /// Store `word` there.
        pub store: Signal<In, Bit>,
        /// That word completes a good frame.
        pub completes: Signal<In, Bit>,
        /// The word's place in its frame.
        pub word_index: Bus<In> = Bus::new(sizes.word_bits()),
        /// A word of pixels.
        pub word: Bus<In, Wide> = Bus::new(sizes.bus_width),
        /// The node that the walker wants.
        pub node_address: Bus<Out> = Bus::new(sizes.format.address_bits()),
        /// That node, two clocks later.
        pub node: Bus<In> = Bus::new(sizes.format.node_bits()),
        /// A word of a result.
        pub data: Bus<Out> = Bus::new(Emitter::data_bits(sizes)),
        /// It is on offer.
        pub valid: Signal<Out, Bit>,
        /// It is the result's last.
        pub last: Signal<Out, Bit>,
        /// It is taken.
        pub ready: Signal<In, Bit>,

        /// # Frames are stored.
        /// The next slot to fill.
        loaded: Register = Register::new(sizes.ring_bits()),
        /// The ring is not full.
        room: Flag,
        /// The ring is empty.
        empty: Flag,
        loaded_next: Bus<Local> = Bus::new(sizes.ring_bits()),
        /// `loaded` when the ring is full.
        limit: Bus<Local> = Bus::new(sizes.ring_bits()),
        pixel_buffer: Memory<Wide> = Memory::new(sizes.slot_bits() + sizes.word_bits(), sizes.bus_width),

        /// # Each tree's first walk is started.
        /// The next frame to start.
        started: Register = Register::new(sizes.ring_bits()),
        /// Its next tree.
        tree: Register = Register::new(sizes.tree_bits()),
        /// A loaded frame has first walks yet to start.
        waiting: Flag,
        started_next: Bus<Local> = Bus::new(sizes.ring_bits()),
        /// The walker takes a first walk.
        starts: Signal<Local, Bit>,
        walker: Walker = Walker::new(sizes),

        /// # Votes are counted, and results are sent.
        first_stage: FirstStage = FirstStage::new(sizes),
        emitter: Emitter = Emitter::new(sizes, has_voter),
        /// The frames that the ring holds.
        slots: Param = param(sizes.slots),
        word_bits: Param = param(sizes.word_bits()),
        two_stage: Constant<Bit> = Constant::new(sizes.format.has_first_stage()),
    }
}

impl Logic for Lane {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, loaded, started, tree, room, empty, waiting);
        clock!(self, clock, pixel_buffer, walker, first_stage, emitter);

        self.pixel_buffer.write.next = self.store.val();
        self.pixel_buffer.write_address.next =
            (self.loaded.q.val() << self.word_bits.val()) | self.word_index.val();
        self.pixel_buffer.write_data.next = self.word.val();
        self.loaded_next.next = self.loaded.q.val() + 1;
        self.limit.next = self.emitter.emitted.val() ^ self.slots.val();
        self.room.d.next = self.loaded.q.val() != self.limit.val();
        if self.store.val() && self.completes.val() {
            self.loaded.d.next = self.loaded_next.val();
            self.room.d.next = self.loaded_next.val() != self.limit.val();
        }
        self.has_room.next = self.room.q.val();
        self.empty.d.next = self.loaded.q.val() == self.emitter.emitted.val();
        self.idle.next = self.empty.q.val() && self.emitter.idle.val();

        // Shifted walks go first: they belong to an older frame, which holds up the results.
        self.walker.offer.next = self.waiting.q.val() && !self.pause.val();
        self.walker.offer_slot.next = self.started.q.val();
        self.walker.offer_tree.next = self.tree.q.val();
        self.walker.offer_walk.next = self.tree.q.val();
        self.walker.offer_shift.next = 0;
        self.starts.next = self.walker.vacant.val() && self.waiting.q.val() && !self.pause.val();
        self.first_stage.granted.next = self.walker.vacant.val() && !self.pause.val();
        if self.two_stage.val() && self.first_stage.retries.val() {
            self.walker.offer.next = !self.pause.val();
            self.walker.offer_slot.next = self.first_stage.counted.val();
            self.walker.offer_tree.next = self.first_stage.retry_tree.val();
            self.walker.offer_walk.next = self.first_stage.retry_walk.val();
            self.walker.offer_shift.next = 8 | self.first_stage.retry_shift.val();
            self.starts.next = false;
        }
        self.started_next.next = self.started.q.val() + 1;
        self.waiting.d.next = self.started.q.val() != self.loaded.q.val();
        if self.starts.val() {
            self.tree.d.next = self.tree.q.val() + 1;
            if self.tree.q.val() >= self.last_tree.val() {
                self.tree.d.next = 0;
                self.started.d.next = self.started_next.val();
                self.waiting.d.next = self.started_next.val() != self.loaded.q.val();
            }
        }

        self.walker.rst.next = self.rst.val();
        self.walker.node.next = self.node.val();
        self.walker.word.next = self.pixel_buffer.data.val();
        self.walker.watched[0].next = self.first_stage.counted.val();
        self.walker.watched[1].next = self.emitter.emitted.val();
        self.pixel_buffer.read.next = true;
        self.pixel_buffer.read_address.next = self.walker.word_address.val();
        self.node_address.next = self.walker.node_address.val();
        self.walking.next = self.walker.walking.val();

        self.first_stage.rst.next = self.rst.val();
        self.first_stage.last_tree.next = self.last_tree.val();
        self.first_stage.quorum.next = self.quorum.val();
        self.first_stage.started.next = self.started.q.val();
        self.first_stage.unfinished.next = self.walker.busy[0].val();
        self.first_stage.votes_now.next = self.walker.ends.val() && !self.walker.shifted.val();
        self.first_stage.vote_slot.next = self.walker.end_slot.val();
        self.first_stage.vote_tree.next = self.walker.end_walk.val();
        self.first_stage.vote.next = self.walker.vote.val();
        self.first_stage.verdict_slot.next = self.emitter.emitted.val();

        self.emitter.rst.next = self.rst.val();
        self.emitter.last_tree.next = self.last_tree.val();
        self.emitter.last_walk.next = self.last_walk.val();
        self.emitter.counted.next = self.started.q.val();
        if self.two_stage.val() {
            self.emitter.counted.next = self.first_stage.counted.val();
        }
        self.emitter.unfinished.next = self.walker.busy[1].val();
        self.emitter.verdict.next = self.first_stage.verdict.val();
        self.emitter.leaf_now.next = self.walker.ends.val();
        self.emitter.leaf_slot.next = self.walker.end_slot.val();
        self.emitter.leaf_walk.next = self.walker.end_walk.val();
        self.emitter.leaf.next = self.walker.leaf.val();
        self.emitter.ready.next = self.ready.val();
        self.data.next = self.emitter.data.val();
        self.valid.next = self.emitter.valid.val();
        self.last.next = self.emitter.last.val();

        if self.rst.val() {
            self.loaded.d.next = 0;
            self.started.d.next = 0;
            self.tree.d.next = 0;
            self.room.d.next = false;
            self.waiting.d.next = false;
        }
    }
}
