use super::emitter::Emitter;
use super::judge::Judge;
use super::walker::Walker;
use crate::parts::*;

/// A ring of frames, round which four places chase one another: `loaded`, `started`, `judged`, `emitted`.
/// Walks end in any order, and their leaves wait in memory until the emitter comes to their frame.
#[derive(LogicBlock)]
pub(super) struct Lane {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub last_tree: Bus<In>,
    pub last_walk: Bus<In>,
    pub quorum: Bus<In>,
    /// Start no walk.
    pub pause: Signal<In, Bit>,
    pub walking: Signal<Out, Bit>,
    pub idle: Signal<Out, Bit>,
    pub has_room: Signal<Out, Bit>,
    pub store: Signal<In, Bit>,
    pub completes: Signal<In, Bit>,
    pub word_index: Bus<In>,
    pub word: Bus<In, Wide>,
    pub node_address: Bus<Out>,
    pub node: Bus<In>,
    pub data: Bus<Out>,
    pub valid: Signal<Out, Bit>,
    pub last: Signal<Out, Bit>,
    pub ready: Signal<In, Bit>,
    frames: Memory<Wide>,
    walker: Walker,
    judge: Judge,
    emitter: Emitter,
    loaded: Register,
    started: Register,
    tree: Register,
    room: Flag,
    empty: Flag,
    /// A loaded frame has first walks yet to start.
    waiting: Flag,
    loaded_next: Bus<Local>,
    started_next: Bus<Local>,
    /// `loaded` when the ring is full.
    limit: Bus<Local>,
    starts: Signal<Local, Bit>,
    slots: Param,
    word_bits: Param,
    two_stage: Constant<Bit>,
}

impl Lane {
    pub fn new(sizes: &Sizes) -> Self {
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            last_tree: Bus::new(sizes.tree_bits()),
            last_walk: Bus::new(sizes.walk_bits()),
            quorum: Bus::new(sizes.quorum_bits()),
            pause: Signal::default(),
            walking: Signal::default(),
            idle: Signal::default(),
            has_room: Signal::default(),
            store: Signal::default(),
            completes: Signal::default(),
            word_index: Bus::new(sizes.word_bits()),
            word: Bus::new(sizes.bus_width),
            node_address: Bus::new(sizes.format.address_bits()),
            node: Bus::new(sizes.format.node_bits()),
            data: Bus::new(Emitter::data_bits(sizes)),
            valid: Signal::default(),
            last: Signal::default(),
            ready: Signal::default(),
            frames: Memory::new(sizes.slot_bits() + sizes.word_bits(), sizes.bus_width),
            walker: Walker::new(sizes),
            judge: Judge::new(sizes),
            emitter: Emitter::new(sizes),
            loaded: Register::new(sizes.ring_bits()),
            started: Register::new(sizes.ring_bits()),
            tree: Register::new(sizes.tree_bits()),
            room: Flag::default(),
            empty: Flag::default(),
            waiting: Flag::default(),
            loaded_next: Bus::new(sizes.ring_bits()),
            started_next: Bus::new(sizes.ring_bits()),
            limit: Bus::new(sizes.ring_bits()),
            starts: Signal::default(),
            slots: param(sizes.slots),
            word_bits: param(sizes.word_bits()),
            two_stage: Constant::new(sizes.format.has_first_stage()),
        }
    }
}

impl Logic for Lane {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, loaded, started, tree, room, empty, waiting);
        clock!(self, clock, frames, walker, judge, emitter);

        self.frames.write.next = self.store.val();
        self.frames.write_address.next =
            (self.loaded.q.val() << self.word_bits.val()) | self.word_index.val();
        self.frames.write_data.next = self.word.val();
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
        self.judge.granted.next = self.walker.vacant.val() && !self.pause.val();
        if self.two_stage.val() && self.judge.retries.val() {
            self.walker.offer.next = !self.pause.val();
            self.walker.offer_slot.next = self.judge.judged.val();
            self.walker.offer_tree.next = self.judge.retry_tree.val();
            self.walker.offer_walk.next = self.judge.retry_walk.val();
            self.walker.offer_shift.next = 8 | self.judge.retry_shift.val();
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

        self.walker.reset.next = self.reset.val();
        self.walker.node.next = self.node.val();
        self.walker.word.next = self.frames.data.val();
        self.walker.watched[0].next = self.judge.judged.val();
        self.walker.watched[1].next = self.emitter.emitted.val();
        self.frames.read.next = true;
        self.frames.read_address.next = self.walker.word_address.val();
        self.node_address.next = self.walker.node_address.val();
        self.walking.next = self.walker.walking.val();

        self.judge.reset.next = self.reset.val();
        self.judge.last_tree.next = self.last_tree.val();
        self.judge.quorum.next = self.quorum.val();
        self.judge.started.next = self.started.q.val();
        self.judge.unfinished.next = self.walker.busy[0].val();
        self.judge.votes_now.next = self.walker.ends.val() && !self.walker.shifted.val();
        self.judge.vote_slot.next = self.walker.end_slot.val();
        self.judge.vote_tree.next = self.walker.end_walk.val();
        self.judge.vote.next = self.walker.vote.val();
        self.judge.verdict_slot.next = self.emitter.emitted.val();

        self.emitter.reset.next = self.reset.val();
        self.emitter.last_tree.next = self.last_tree.val();
        self.emitter.last_walk.next = self.last_walk.val();
        self.emitter.judged.next = self.started.q.val();
        if self.two_stage.val() {
            self.emitter.judged.next = self.judge.judged.val();
        }
        self.emitter.unfinished.next = self.walker.busy[1].val();
        self.emitter.verdict.next = self.judge.verdict.val();
        self.emitter.leaf_now.next = self.walker.ends.val();
        self.emitter.leaf_slot.next = self.walker.end_slot.val();
        self.emitter.leaf_walk.next = self.walker.end_walk.val();
        self.emitter.leaf.next = self.walker.leaf.val();
        self.emitter.ready.next = self.ready.val();
        self.data.next = self.emitter.data.val();
        self.valid.next = self.emitter.valid.val();
        self.last.next = self.emitter.last.val();

        if self.reset.val() {
            self.loaded.d.next = 0;
            self.started.d.next = 0;
            self.tree.d.next = 0;
            self.room.d.next = false;
            self.waiting.d.next = false;
        }
    }
}
