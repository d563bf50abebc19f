use crate::parts::*;
use crate::protocol::status;

/// Keeps a lane's leaves, and streams each finished frame's in order, followed by its verdict.
/// Three stages move together: address the memory, wait for it, hold the word.
#[derive(LogicBlock)]
pub(super) struct Emitter {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub last_tree: Bus<In>,
    pub last_walk: Bus<In>,
    pub judged: Bus<In>,
    pub emitted: Bus<Out>,
    /// A walk of the frame at `emitted` is under way.
    pub unfinished: Signal<In, Bit>,
    /// That frame's deciding vote, or 0.
    pub verdict: Bus<In>,
    pub leaf_now: Signal<In, Bit>,
    pub leaf_slot: Bus<In>,
    pub leaf_walk: Bus<In>,
    pub leaf: Bus<In>,
    pub data: Bus<Out>,
    pub valid: Signal<Out, Bit>,
    pub last: Signal<Out, Bit>,
    pub ready: Signal<In, Bit>,
    /// No word is on its way out.
    pub idle: Signal<Out, Bit>,
    leaves: Memory,
    place: Register,
    walk: Register,
    reading: Flag,
    closing: Flag,
    /// The frame at `place` is finished, and `verdict` is its own.
    known: Flag,
    class: Register,
    decided: Flag,
    has_leaf: Flag,
    has_verdict: Flag,
    faulty: Flag,
    word: Register,
    word_valid: Flag,
    word_last: Flag,
    moves: Signal<Local, Bit>,
    at_last_leaf: Signal<Local, Bit>,
    leaf_number: Bus<Local>,
    walk_bits: Param,
    fault_at: Param,
    minus_one: Param,
    status_at: Param,
    undecided: Param,
    bad_table: Param,
}

impl Emitter {
    /// The bits of a result word that are ever set.
    pub fn data_bits(sizes: &Sizes) -> usize {
        (sizes.format.address_bits() + 1).max(status::AT + 2)
    }

    pub fn new(sizes: &Sizes) -> Self {
        let format = sizes.format;
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            last_tree: Bus::new(sizes.tree_bits()),
            last_walk: Bus::new(sizes.walk_bits()),
            judged: Bus::new(sizes.ring_bits()),
            emitted: Bus::new(sizes.ring_bits()),
            unfinished: Signal::default(),
            verdict: Bus::new(format.vote_bits),
            leaf_now: Signal::default(),
            leaf_slot: Bus::new(sizes.slot_bits()),
            leaf_walk: Bus::new(sizes.walk_bits()),
            leaf: Bus::new(format.leaf_bits()),
            data: Bus::new(Self::data_bits(sizes)),
            valid: Signal::default(),
            last: Signal::default(),
            ready: Signal::default(),
            idle: Signal::default(),
            leaves: Memory::new(sizes.slot_bits() + sizes.walk_bits(), format.leaf_bits()),
            place: Register::new(sizes.ring_bits()),
            walk: Register::new(sizes.walk_bits()),
            reading: Flag::default(),
            closing: Flag::default(),
            known: Flag::default(),
            class: Register::new(format.vote_bits),
            decided: Flag::default(),
            has_leaf: Flag::default(),
            has_verdict: Flag::default(),
            faulty: Flag::default(),
            word: Register::new(Self::data_bits(sizes)),
            word_valid: Flag::default(),
            word_last: Flag::default(),
            moves: Signal::default(),
            at_last_leaf: Signal::default(),
            leaf_number: Bus::new(format.leaf_bits() - 1),
            walk_bits: param(sizes.walk_bits()),
            fault_at: param(format.leaf_bits() - 1),
            minus_one: param((1 << format.vote_bits) - 1),
            status_at: param(status::AT),
            undecided: param(status::UNDECIDED as usize),
            bad_table: param(status::BAD_TABLE as usize),
        }
    }
}

impl Logic for Emitter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, place, walk, reading, closing, known, class, decided);
        dff_setup!(self, clock, has_leaf, has_verdict, faulty, word, word_valid, word_last);
        clock!(self, clock, leaves);
        self.emitted.next = self.place.q.val();
        self.data.next = self.word.q.val();
        self.valid.next = self.word_valid.q.val();
        self.last.next = self.word_last.q.val();
        self.idle.next = !self.has_verdict.q.val() && !self.word_valid.q.val();
        self.moves.next = self.ready.val() || !self.word_valid.q.val();

        self.leaves.write.next = self.leaf_now.val();
        self.leaves.write_address.next =
            (self.leaf_slot.val() << self.walk_bits.val()) | self.leaf_walk.val();
        self.leaves.write_data.next = self.leaf.val();
        self.leaves.read.next = self.moves.val();
        self.leaves.read_address.next = (self.place.q.val() << self.walk_bits.val()) | self.walk.q.val();
        self.leaf_number.next = self.leaves.data.val();

        self.at_last_leaf.next = self.walk.q.val() == self.last_walk.val();
        if self.decided.q.val() {
            self.at_last_leaf.next = self.walk.q.val() == self.last_tree.val();
        }
        if !self.reading.q.val() && !self.closing.q.val() && !self.known.q.val() {
            self.known.d.next = self.place.q.val() != self.judged.val() && !self.unfinished.val();
        }
        if self.moves.val() {
            if self.known.q.val() {
                self.known.d.next = false;
                self.reading.d.next = true;
                self.class.d.next = self.verdict.val() + self.minus_one.val();
                self.decided.d.next = self.verdict.val() != 0;
            }
            self.walk.d.next = 0;
            if self.reading.q.val() {
                self.walk.d.next = self.walk.q.val() + 1;
                self.reading.d.next = !self.at_last_leaf.val();
            }
            self.closing.d.next = self.reading.q.val() && self.at_last_leaf.val();
            self.place.d.next = self.place.q.val() + self.closing.q.val().to_bits();

            self.has_leaf.d.next = self.reading.q.val();
            self.has_verdict.d.next = self.closing.q.val();

            self.word_valid.d.next = self.has_leaf.q.val() || self.has_verdict.q.val();
            self.word_last.d.next = self.has_verdict.q.val();
            self.faulty.d.next = self.has_leaf.q.val()
                && (self.faulty.q.val() || self.leaves.data.val().get_bit(self.fault_at.val()));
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
        if self.reset.val() {
            self.place.d.next = 0;
            self.known.d.next = false;
            self.reading.d.next = false;
            self.closing.d.next = false;
            self.has_leaf.d.next = false;
            self.has_verdict.d.next = false;
            self.word_valid.d.next = false;
        }
    }
}
