//! The self-contained walker: rows of features in, and classes or values out.

mod accumulators;
mod argmax;
mod comparator;
mod identity;
mod lane;
mod launcher;
mod leaves;
mod pipeline;
mod sizes;
mod table;

use crate::circuit::{Loader, Registers};
use crate::parts::*;
use argmax::Argmax;
use lane::Lane;
pub use sizes::{LeafFields, RowChoice, RowSizes, SplitFields};

circuit! {
    /// `image` is what the ROMs hold in a simulation: the nodes, the leaves and the roots.
    fn new(sizes: &RowSizes, image: &[u64]) {}

    /// Walks decision trees over rows of features, adds up their leaves, and picks the class. Rows are dealt to
    /// the lanes in turn, and results are made in the same turn, so they stay in order.
    pub(crate) struct Walker {
        pub clk: Signal<In, Clock>,
        /// Synchronous, active high. One clock of it drops every row under way.
        pub rst: Signal<In, Bit>,
        /// A word of a row: the first feature in the lowest bits.
        pub s_axis_tdata: Bus<In, Wide> = Bus::new(sizes.word_width),
        /// A word is on offer.
        pub s_axis_tvalid: Signal<In, Bit>,
        /// The core takes it.
        pub s_axis_tready: Signal<Out, Bit>,
        /// It is the row's last.
        pub s_axis_tlast: Signal<In, Bit>,
        /// A result: a status in bits 17:16 and a class in 15:0.
        pub m_axis_tdata: Bus<Out> = Bus::new(32),
        /// A result is on offer.
        pub m_axis_tvalid: Signal<Out, Bit>,
        /// The receiver takes it.
        pub m_axis_tready: Signal<In, Bit>,
        /// Always 1.
        pub m_axis_tlast: Signal<Out, Bit>,
        /// Each total of the next result, in order and before that is offered.
        pub score: Bus<Out> = Bus::new(sizes.total_bits),
        /// `score` holds one.
        pub score_valid: Signal<Out, Bit>,
        /// The registers are selected.
        pub s_apb_psel: Signal<In, Bit>,
        /// The transfer is in its access phase.
        pub s_apb_penable: Signal<In, Bit>,
        /// It is a write.
        pub s_apb_pwrite: Signal<In, Bit>,
        /// The register's byte address.
        pub s_apb_paddr: Bus<In> = Bus::new(6),
        /// The value to write.
        pub s_apb_pwdata: Bus<In> = Bus::new(32),
        /// The value that was read.
        pub s_apb_prdata: Bus<Out> = Bus::new(32),
        /// The transfer ends.
        pub s_apb_pready: Signal<Out, Bit>,
        /// The write was refused.
        pub s_apb_pslverr: Signal<Out, Bit>,

        /// # Rows come in.
        loader: Loader = Loader::new(sizes.words(), sizes.lanes),
        /// The word on the bus, above the bits before it. Each feature lies whole in the one where it ends.
        window: Bus<Local, Wide> = Bus::new(sizes.word_width + sizes.overlap()),
        /// The last bits that came in.
        history: Register = Register::new(sizes.overlap()),

        /// # The lanes walk the trees, and add the leaves.
        lane: Vec<Lane> = many(sizes.lanes, || Lane::new(sizes, image)),
        /// Some lane needs its table.
        walking: Signal<Local, Bit>,
        /// Some lane gives a total.
        granted: Signal<Local, Bit>,
        /// The total that a lane gave a clock ago.
        taken: Bus<Local> = Bus::new(sizes.total_bits),

        /// # Results go out.
        argmax: Argmax = Argmax::new(sizes),

        /// # The host's registers.
        registers: Registers = Registers::new(&sizes.into()),
        overlap: Param = param(sizes.overlap()),
        word_width: Param = param(sizes.word_width),
    }
}

impl Logic for Walker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, history);
        clock!(self, clk, loader, argmax, registers);
        self.loader.rst.next = self.rst.val();
        self.loader.valid.next = self.s_axis_tvalid.val();
        self.loader.last.next = self.s_axis_tlast.val();
        self.loader.has_table.next = self.registers.has_table.val();
        self.loader.reported.next = self.argmax.reported.val();
        self.s_axis_tready.next = self.loader.ready.val();
        self.window.next = (self.s_axis_tdata.val() << self.overlap.val()) | self.history.q.val().into();
        if self.s_axis_tvalid.val() && self.loader.ready.val() {
            self.history.d.next = (self.window.val() >> self.word_width.val()).to_bits();
        }
        // Spare bits may be unknown in a simulator, and must not reach the next row.
        if self.rst.val() || self.s_axis_tvalid.val() && self.loader.ready.val() && self.s_axis_tlast.val() {
            self.history.d.next = 0;
        }

        self.walking.next = false;
        self.granted.next = false;
        self.taken.next = 0;
        for i in 0..self.lane.len() {
            self.lane[i].clock.next = self.clk.val();
            self.lane[i].rst.next = self.rst.val();
            self.loader.has_room[i].next = self.lane[i].has_room.val();
            self.lane[i].store.next = self.loader.store[i].val();
            self.lane[i].completes.next = self.loader.completes.val();
            self.lane[i].word_index.next = self.loader.word_index.val();
            self.lane[i].word.next = self.window.val();

            self.argmax.lane_idle[i].next = self.lane[i].is_idle.val();
            self.argmax.lane_done[i].next = self.lane[i].is_done.val();
            self.argmax.lane_failed[i].next = self.lane[i].has_failed.val();
            self.lane[i].takes.next = self.argmax.lane_takes[i].val();
            self.lane[i].taken_total.next = self.argmax.wanted_total.val();
            self.lane[i].takes_last.next = self.argmax.wants_last.val();
            self.granted.next = self.granted.val() || self.lane[i].grants.val();
            self.taken.next = self.taken.val() | self.lane[i].taken.val();

            self.lane[i].last_tree.next = self.registers.last_tree.val();
            self.lane[i].pause.next = self.registers.pause.val();
            self.lane[i].host_owns.next = self.registers.owns_table.val();
            self.lane[i].host_address.next = self.registers.node_address.val();
            self.lane[i].write.next = self.registers.store.val();
            self.lane[i].write_data.next = self.registers.new_node.val();
            self.walking.next = self.walking.val() || self.lane[i].walking.val();
        }

        self.argmax.rst.next = self.rst.val();
        self.argmax.granted.next = self.granted.val();
        self.argmax.taken.next = self.taken.val();
        self.argmax.last_used.next = self.registers.quorum.val();
        self.argmax.refusal.next = self.loader.refusal.val();
        self.argmax.ready.next = self.m_axis_tready.val();
        self.m_axis_tdata.next = self.argmax.data.val();
        self.m_axis_tvalid.next = self.argmax.valid.val();
        self.m_axis_tlast.next = true;
        self.score.next = self.argmax.score.val();
        self.score_valid.next = self.argmax.score_valid.val();

        self.registers.rst.next = self.rst.val();
        self.registers.selected.next = self.s_apb_psel.val() && self.s_apb_penable.val();
        self.registers.writes.next = self.s_apb_pwrite.val();
        self.registers.index.next = self.s_apb_paddr.val() >> 2;
        self.registers.value.next = self.s_apb_pwdata.val();
        self.registers.walking.next = self.walking.val();
        self.registers.node.next = self.lane[0].host_word.val();
        self.s_apb_prdata.next = self.registers.answer.val();
        self.s_apb_pready.next = self.registers.ready.val();
        self.s_apb_pslverr.next = self.registers.error.val();
    }
}
