use super::ring::Ring;
use super::{Timetable, VideoSizes};
use crate::parts::*;

circuit! {
    fn new(sizes: &VideoSizes, timetable: &Timetable) {
        let Timetable { turns, turn_clocks, walkers, rounds_to_walk, .. } = *timetable;
        let (slot_bits, turn_bits, walker_bits) = (timetable.slot_bits(), timetable.turn_bits(), bits_for(walkers));
        let (frames, row_bits) = (sizes.waiting_frames(), sizes.row_bits());
    }

    /// Keeps the timetable, which does not depend on what the cells hold. In each round one frame is loaded into a
    /// slot, the one before it is walked, and one whose walks must have ended is matched.
    pub(super) struct Schedule {
        pub clock: Signal<In, Clock>,
        /// Synchronous, active high.
        pub rst: Signal<In, Bit>,
        /// Time passes. It stands still only for a sink that is not ready.
        pub moves: Signal<In, Bit>,
        /// A cell is cut, so its frame will come.
        pub reserves: Signal<In, Bit>,
        /// There is room for another.
        pub has_room: Signal<Out, Bit>,
        /// A frame's row comes.
        pub in_valid: Signal<In, Bit>,
        pub in_row: Bus<In, Wide> = Bus::new(sizes.frame_row_bits()),
        /// It is the last.
        pub in_last: Signal<In, Bit>,
        /// `load_row` is to be stored.
        pub loads: Signal<Out, Bit>,
        /// Its slot, and below that its row.
        pub load_at: Bus<Out> = Bus::new(slot_bits + row_bits),
        pub load_row: Bus<Out, Wide> = Bus::new(sizes.frame_row_bits()),
        /// The turn within its round.
        pub turn: Bus<Out> = Bus::new(turn_bits),
        /// Each lane starts a walk.
        pub starts: Signal<Out, Bit>,
        /// Over this frame.
        pub start_slot: Bus<Out> = Bus::new(slot_bits),
        /// On this walker.
        pub start_walker: Bus<Out> = Bus::new(walker_bits),
        /// The frame to match in this turn.
        pub match_slot: Bus<Out> = Bus::new(slot_bits),
        /// The walker that has its proposal.
        pub match_walker: Bus<Out> = Bus::new(walker_bits),
        /// The row to match in this clock.
        pub match_row: Bus<Out> = Bus::new(row_bits),
        /// It is the first.
        pub match_begins: Signal<Out, Bit>,
        /// It is the last, and the slot holds a frame.
        pub match_ends: Signal<Out, Bit>,

        /// # Frames wait.
        frames: Ring = Ring::new(frames * sizes.frame_height, sizes.frame_row_bits()),
        /// Those that are cut and not yet loaded.
        reserved: Register = Register::new(bits_for(frames + 1)),
        /// Those that have come, and have no slot yet.
        waiting: Register = Register::new(bits_for(frames + 1)),
        /// One of them gets the next slot.
        takes: Signal<Local, Bit>,
        /// A row is fetched.
        fetches: Signal<Local, Bit>,
        fetched: Flag,
        fetched_at: Register = Register::new(slot_bits + row_bits),

        /// # The time.
        /// The clock within its turn.
        phase: Register = Register::new(bits_for(turn_clocks)),
        this_turn: Register = Register::new(turn_bits),
        ends_turn: Signal<Local, Bit>,
        ends_round: Signal<Local, Bit>,
        /// The slot that is loaded in this round.
        slot: Register = Register::new(slot_bits),
        /// For that slot and each before it, from the lowest bit, whether it holds a frame.
        filled: Register = Register::new(rounds_to_walk + 2),
        starting: Register = Register::new(walker_bits),
        matching: Register = Register::new(walker_bits),

        most_reserved: Param = param(frames),
        last_row: Param = param(sizes.frame_height - 1),
        last_phase: Param = param(turn_clocks - 1),
        last_turn: Param = param(turns - 1),
        last_walker: Param = param(walkers - 1),
        /// So many walkers on from the one that is matched is the one that starts.
        walkers_ahead: Param = param(rounds_to_walk * turns % walkers),
        slots: Param = param(1 << slot_bits),
        /// The rounds from a frame's loading to its matching.
        rounds_to_match: Param = param(rounds_to_walk + 1),
        row_bits: Param = param(row_bits),
    }
}

impl Logic for Schedule {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, reserved, waiting, fetched, fetched_at, phase, this_turn, slot, filled);
        dff_setup!(self, clock, starting, matching);
        clock!(self, clock, frames);
        self.ends_turn.next = self.moves.val() && self.phase.q.val() == self.last_phase.val();
        self.ends_round.next = self.ends_turn.val() && self.this_turn.q.val() == self.last_turn.val();
        self.takes.next = self.ends_round.val() && self.waiting.q.val() != 0;
        self.fetches.next = self.moves.val()
            && self.filled.q.val().get_bit(0)
            && self.this_turn.q.val() == 0
            && self.phase.q.val() <= self.last_row.val();

        self.frames.rst.next = self.rst.val();
        self.frames.push.next = self.in_valid.val();
        self.frames.newest.next = self.in_row.val();
        self.frames.pop.next = self.fetches.val();
        self.has_room.next = self.reserved.q.val() != self.most_reserved.val();
        self.reserved.d.next = self.reserved.q.val() + self.reserves.val().to_bits()
            - (self.fetches.val() && self.phase.q.val() == self.last_row.val()).to_bits();
        self.waiting.d.next = self.waiting.q.val() + (self.in_valid.val() && self.in_last.val()).to_bits()
            - self.takes.val().to_bits();
        self.fetched.d.next = self.fetches.val();
        self.match_row.next = self.phase.q.val();
        self.fetched_at.d.next = (self.slot.q.val() << self.row_bits.val()) | self.match_row.val();
        self.loads.next = self.fetched.q.val();
        self.load_at.next = self.fetched_at.q.val();
        self.load_row.next = self.frames.oldest.val();

        self.turn.next = self.this_turn.q.val();
        self.match_begins.next = self.phase.q.val() == 0;
        self.starts.next = self.moves.val() && self.match_begins.val() && self.filled.q.val().get_bit(1);
        self.start_slot.next = self.slot.q.val() + (self.slots.val() - 1);
        self.start_walker.next = self.starting.q.val();
        self.match_slot.next = self.slot.q.val() + (self.slots.val() - self.rounds_to_match.val());
        self.match_walker.next = self.matching.q.val();
        self.match_ends.next = self.phase.q.val() == self.last_row.val()
            && self.filled.q.val().get_bit(self.rounds_to_match.val());

        if self.moves.val() {
            self.phase.d.next = self.phase.q.val() + 1;
        }
        if self.ends_turn.val() {
            self.phase.d.next = 0;
            self.this_turn.d.next = self.this_turn.q.val() + 1;
            self.starting.d.next = self.starting.q.val() + 1;
            if self.starting.q.val() == self.last_walker.val() {
                self.starting.d.next = 0;
            }
            self.matching.d.next = self.matching.q.val() + 1;
            if self.matching.q.val() == self.last_walker.val() {
                self.matching.d.next = 0;
            }
        }
        if self.ends_round.val() {
            self.this_turn.d.next = 0;
            self.slot.d.next = self.slot.q.val() + 1;
            self.filled.d.next = (self.filled.q.val() << 1) | self.takes.val().to_bits();
        }
        if self.rst.val() {
            self.reserved.d.next = 0;
            self.waiting.d.next = 0;
            self.phase.d.next = 0;
            self.this_turn.d.next = 0;
            self.slot.d.next = 0;
            self.filled.d.next = 0;
            self.starting.d.next = self.walkers_ahead.val();
            self.matching.d.next = 0;
        }
    }
}
