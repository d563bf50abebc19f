use crate::parts::*;

/// The first stage. Once a frame's first walks have ended, it counts their votes, and for a frame that
/// they leave undecided it offers every tree again under each of the eight shifts.
#[derive(LogicBlock)]
pub(super) struct Judge {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub last_tree: Bus<In>,
    pub quorum: Bus<In>,
    pub started: Bus<In>,
    pub judged: Bus<Out>,
    /// A walk of the frame at `judged` is under way.
    pub unfinished: Signal<In, Bit>,
    pub votes_now: Signal<In, Bit>,
    pub vote_slot: Bus<In>,
    pub vote_tree: Bus<In>,
    pub vote: Bus<In>,
    pub retries: Signal<Out, Bit>,
    pub retry_tree: Bus<Out>,
    pub retry_walk: Bus<Out>,
    pub retry_shift: Bus<Out>,
    pub granted: Signal<In, Bit>,
    pub verdict_slot: Bus<In>,
    /// A clock later, the vote that decided that frame, or 0.
    pub verdict: Bus<Out>,
    votes: Memory,
    verdicts: Memory,
    place: Register,
    tree: Register,
    walk: Register,
    shift: Register,
    // The steps of one frame, in order. Counting trails reading by a clock.
    seeking: Flag,
    reading: Flag,
    counting: Flag,
    ruling: Flag,
    retrying: Flag,
    favourite: Register,
    agreeing: Register,
    conflict: Flag,
    at_last_tree: Signal<Local, Bit>,
    decided: Signal<Local, Bit>,
    finished: Signal<Local, Bit>,
    tree_bits: Param,
}

impl Judge {
    pub fn new(sizes: &Sizes) -> Self {
        let vote_bits = sizes.format.vote_bits;
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            last_tree: Bus::new(sizes.tree_bits()),
            quorum: Bus::new(sizes.quorum_bits()),
            started: Bus::new(sizes.ring_bits()),
            judged: Bus::new(sizes.ring_bits()),
            unfinished: Signal::default(),
            votes_now: Signal::default(),
            vote_slot: Bus::new(sizes.slot_bits()),
            vote_tree: Bus::new(sizes.tree_bits()),
            vote: Bus::new(vote_bits),
            retries: Signal::default(),
            retry_tree: Bus::new(sizes.tree_bits()),
            retry_walk: Bus::new(sizes.walk_bits()),
            retry_shift: Bus::new(3),
            granted: Signal::default(),
            verdict_slot: Bus::new(sizes.slot_bits()),
            verdict: Bus::new(vote_bits),
            votes: Memory::new(sizes.slot_bits() + sizes.tree_bits(), vote_bits),
            verdicts: Memory::new(sizes.slot_bits(), vote_bits),
            place: Register::new(sizes.ring_bits()),
            tree: Register::new(sizes.tree_bits()),
            walk: Register::new(sizes.walk_bits()),
            shift: Register::new(3),
            seeking: Flag::default(),
            reading: Flag::default(),
            counting: Flag::default(),
            ruling: Flag::default(),
            retrying: Flag::default(),
            favourite: Register::new(vote_bits),
            agreeing: Register::new(sizes.quorum_bits()),
            conflict: Flag::default(),
            at_last_tree: Signal::default(),
            decided: Signal::default(),
            finished: Signal::default(),
            tree_bits: param(sizes.tree_bits()),
        }
    }
}

impl Logic for Judge {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, place, tree, walk, shift, seeking, reading, counting, ruling, retrying);
        dff_setup!(self, clock, favourite, agreeing, conflict);
        clock!(self, clock, votes, verdicts);
        self.judged.next = self.place.q.val();
        self.retries.next = self.retrying.q.val();
        self.retry_tree.next = self.tree.q.val();
        self.retry_walk.next = self.walk.q.val();
        self.retry_shift.next = self.shift.q.val();
        self.at_last_tree.next = self.tree.q.val() >= self.last_tree.val();

        self.votes.write.next = self.votes_now.val();
        self.votes.write_address.next = (self.vote_slot.val() << self.tree_bits.val()) | self.vote_tree.val();
        self.votes.write_data.next = self.vote.val();
        self.votes.read.next = true;
        self.votes.read_address.next = (self.place.q.val() << self.tree_bits.val()) | self.tree.q.val();

        self.reading.d.next = self.reading.q.val() && !self.at_last_tree.val();
        if self.seeking.q.val() && self.place.q.val() != self.started.val() && !self.unfinished.val() {
            self.seeking.d.next = false;
            self.reading.d.next = true;
        }
        if self.reading.q.val() || self.retrying.q.val() && self.granted.val() {
            self.walk.d.next = self.walk.q.val() + 1;
            self.tree.d.next = self.tree.q.val() + 1;
            if self.at_last_tree.val() {
                self.tree.d.next = 0;
                self.shift.d.next = self.shift.q.val() + self.retrying.q.val().to_bits();
            }
        }

        self.counting.d.next = self.reading.q.val();
        if self.counting.q.val() && self.votes.data.val() != 0 {
            self.favourite.d.next = self.votes.data.val();
            self.agreeing.d.next = self.agreeing.q.val() + 1;
            if self.agreeing.q.val() != 0 && self.votes.data.val() != self.favourite.q.val() {
                self.conflict.d.next = true;
            }
        }

        self.ruling.d.next = self.counting.q.val() && !self.reading.q.val();
        self.decided.next = !self.conflict.q.val() && self.agreeing.q.val() >= self.quorum.val();
        self.verdicts.write.next = self.ruling.q.val();
        self.verdicts.write_address.next = self.place.q.val();
        self.verdicts.write_data.next = 0;
        if self.decided.val() {
            self.verdicts.write_data.next = self.favourite.q.val();
        }
        self.verdicts.read.next = true;
        self.verdicts.read_address.next = self.verdict_slot.val();
        self.verdict.next = self.verdicts.data.val();

        self.finished.next = self.ruling.q.val() && self.decided.val()
            || self.retrying.q.val()
                && self.granted.val()
                && self.at_last_tree.val()
                && self.shift.q.val() == 7;
        self.retrying.d.next = (self.ruling.q.val() || self.retrying.q.val()) && !self.finished.val();
        if self.finished.val() {
            self.place.d.next = self.place.q.val() + 1;
            self.seeking.d.next = true;
        }
        if self.seeking.q.val() {
            self.walk.d.next = 0;
            self.tree.d.next = 0;
            self.shift.d.next = 0;
            self.agreeing.d.next = 0;
            self.conflict.d.next = false;
        }
        if self.reset.val() {
            self.place.d.next = 0;
            self.seeking.d.next = true;
            self.reading.d.next = false;
            self.counting.d.next = false;
            self.ruling.d.next = false;
            self.retrying.d.next = false;
        }
    }
}
