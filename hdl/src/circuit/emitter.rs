use crate::parts::*;
use crate::protocol::status;

circuit! {
    fn new(sizes: &Sizes, has_voter: bool) {
        let format = sizes.format;
    }

    /// Keeps a lane's leaves, and streams each finished frame's in order, followed by its verdict. Its
    /// three stages move together.
    pub(super) struct Emitter {
        pub clock: Signal<In, Clock>,
        /// Synchronous, active high.
        pub rst: Signal<In, Bit>,
        /// The number of trees, less one.
        pub last_tree: Bus<In> = Bus::new(sizes.tree_bits()),
        /// The walks of an undecided frame, less one.
        pub last_walk: Bus<In> = Bus::new(sizes.walk_bits()),
        /// Frames before this have begun all their walks.
        pub counted: Bus<In> = Bus::new(sizes.ring_bits()),
        /// The frame to send.
        pub emitted: Bus<Out> = Bus::new(sizes.ring_bits()),
        /// A walk of the frame at `emitted` is under way.
        pub unfinished: Signal<In, Bit>,
        /// That frame's deciding vote, or 0.
        pub verdict: Bus<In> = Bus::new(format.vote_bits),
        /// A walk ends.
        pub leaf_now: Signal<In, Bit>,
        /// The slot of its frame.
        pub leaf_slot: Bus<In> = Bus::new(sizes.slot_bits()),
        /// The place of its leaf among the frame's.
        pub leaf_walk: Bus<In> = Bus::new(sizes.walk_bits()),
        /// The leaf's number, under a bit that marks a bad link.
        pub leaf: Bus<In> = Bus::new(format.leaf_bits()),
        /// A word of a result.
        pub data: Bus<Out> = Bus::new(Self::data_bits(sizes)),
        /// It is on offer.
        pub valid: Signal<Out, Bit>,
        /// It is the verdict.
        pub last: Signal<Out, Bit>,
        /// It is taken.
        pub ready: Signal<In, Bit>,
        /// No word is on its way out.
        pub idle: Signal<Out, Bit>,

        /// # Stage 1: wait for a frame to finish, and address its leaves.
        /// The frame to send.
        pointer: Register = Register::new(sizes.ring_bits()),
        /// Its next leaf.
        walk: Register = Register::new(sizes.walk_bits()),
        /// The frame at `pointer` is finished, and `verdict` is its own.
        known: Flag,
        /// A leaf is being addressed.
        reading: Flag,
        /// The verdict comes next.
        closing: Flag,
        /// The class that the first stage decided on.
        class: Register = Register::new(format.vote_bits),
        /// It did decide.
        decided: Flag,
        /// The last stage is free, so all three move on.
        moves: Signal<Local, Bit>,
        at_last_leaf: Signal<Local, Bit>,
        /// All the walks of the frame at `pointer` have ended.
        is_finished: Signal<Local, Bit>,

        /// # Stage 2: wait for the memory.
        leaf_buffer: Memory = Memory::new(sizes.slot_bits() + sizes.walk_bits(), format.leaf_bits()),
        /// This stage holds a leaf.
        has_leaf: Flag,
        /// This stage holds a verdict.
        has_verdict: Flag,

        /// # Stage 3: hold the word until it is taken.
        leaf_number: Bus<Local> = Bus::new(format.leaf_bits() - 1),
        /// A walk of this frame met a bad link.
        faulty: Flag,
        word: Register = Register::new(Self::data_bits(sizes)),
        word_valid: Flag,
        word_last: Flag,
        /// The status of a frame that needs the second stage.
        undecided: Param = param(status::UNDECIDED as usize),
        /// A vote follows, which has no use for a decided frame's leaves.
        has_voter: Constant<Bit> = Constant::new(has_voter),
        walk_bits: Param = param(sizes.walk_bits()),
        fault_at: Param = param(format.leaf_bits() - 1),
        modulus: Param = param(1 << format.vote_bits),
        status_at: Param = param(status::AT),
        /// The status of a frame that met a bad link, as a damaged file of nodes may hold.
        bad_table: Param = param(status::BAD_TABLE as usize),
    }
}

impl Emitter {
    /// The bits of a result word that are ever set.
    pub fn data_bits(sizes: &Sizes) -> usize {
        (sizes.format.address_bits() + 1).max(status::AT + 2)
    }
}

impl Logic for Emitter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, pointer, walk, reading, closing, known, class, decided);
        dff_setup!(self, clock, has_leaf, has_verdict, faulty, word, word_valid, word_last);
        clock!(self, clock, leaf_buffer);
        self.emitted.next = self.pointer.q.val();
        self.data.next = self.word.q.val();
        self.valid.next = self.word_valid.q.val();
        self.last.next = self.word_last.q.val();
        self.idle.next = !self.has_verdict.q.val() && !self.word_valid.q.val();
        self.moves.next = self.ready.val() || !self.word_valid.q.val();

        self.leaf_buffer.write.next = self.leaf_now.val();
        self.leaf_buffer.write_address.next =
            (self.leaf_slot.val() << self.walk_bits.val()) | self.leaf_walk.val();
        self.leaf_buffer.write_data.next = self.leaf.val();
        self.leaf_buffer.read.next = self.moves.val();
        self.leaf_buffer.read_address.next =
            (self.pointer.q.val() << self.walk_bits.val()) | self.walk.q.val();
        self.leaf_number.next = self.leaf_buffer.data.val();

        self.at_last_leaf.next = self.walk.q.val() == self.last_walk.val();
        if self.decided.q.val() {
            self.at_last_leaf.next = self.walk.q.val() == self.last_tree.val();
        }
        self.is_finished.next = self.pointer.q.val() != self.counted.val() && !self.unfinished.val();
        self.known.d.next = self.known.q.val() && !self.moves.val()
            || !self.known.q.val()
                && !self.reading.q.val()
                && !self.closing.q.val()
                && self.is_finished.val();
        if self.moves.val() {
            if self.known.q.val() {
                self.reading.d.next = true;
                self.class.d.next = self.verdict.val() + self.modulus.val() - 1;
                self.decided.d.next = self.verdict.val() != 0;
            }
            self.walk.d.next = 0;
            if self.reading.q.val() {
                self.walk.d.next = self.walk.q.val() + 1;
                self.reading.d.next = !self.at_last_leaf.val();
            }
            self.closing.d.next = self.reading.q.val() && self.at_last_leaf.val();
            self.pointer.d.next = self.pointer.q.val() + self.closing.q.val().to_bits();

            self.has_leaf.d.next = self.reading.q.val();
            self.has_verdict.d.next = self.closing.q.val();

            self.word_valid.d.next = self.has_leaf.q.val() && !(self.has_voter.val() && self.decided.q.val())
                || self.has_verdict.q.val();
            self.word_last.d.next = self.has_verdict.q.val();
            self.faulty.d.next = self.has_leaf.q.val()
                && (self.faulty.q.val() || self.leaf_buffer.data.val().get_bit(self.fault_at.val()));
            if self.has_leaf.q.val() {
                self.word.d.next = self.leaf_number.val();
            } else if self.faulty.q.val() {
                self.word.d.next = self.bad_table.val() << self.status_at.val();
            } else if self.decided.q.val() {
                self.word.d.next = self.class.q.val();
            } else {
                self.word.d.next = self.undecided.val() << self.status_at.val();
            }
        }
        if self.rst.val() {
            self.pointer.d.next = 0;
            self.known.d.next = false;
            self.reading.d.next = false;
            self.closing.d.next = false;
            self.has_leaf.d.next = false;
            self.has_verdict.d.next = false;
            self.word_valid.d.next = false;
        }
    }
}
