//! The core. Frames are dealt to the lanes in turn, and results are collected in the same turn.

mod collector;
mod emitter;
mod first_stage;
mod lane;
mod loader;
mod registers;
mod table;
mod walker;

use crate::parts::*;
use crate::vote::Voter;
use crate::{Images, VoteSizes};
use collector::Collector;
use lane::Lane;
pub(crate) use loader::Loader;
pub(crate) use registers::{RegisterMap, Registers};
pub(crate) use table::NodeTable;
pub(crate) use walker::Walker;

circuit! {
    /// With `vote` it takes the second stage's vote itself.
    fn new(sizes: &Sizes, vote: Option<&VoteSizes>, images: Images<'_>) {}

    /// Walks decision trees over frames of pixels. Frames are dealt to the lanes in turn, and results are
    /// collected in the same turn, so they stay in order. No output depends on an input within a clock.
    pub(crate) struct Core {
        pub clk: Signal<In, Clock>,
        /// Synchronous, active high. One clock of it drops every frame under way.
        pub rst: Signal<In, Bit>,
        /// A word of a frame: rows from the top, lowest bit first, 1 for black.
        pub s_axis_tdata: Bus<In, Wide> = Bus::new(sizes.bus_width),
        /// A word is on offer.
        pub s_axis_tvalid: Signal<In, Bit>,
        /// The core takes it.
        pub s_axis_tready: Signal<Out, Bit>,
        /// It is the frame's last.
        pub s_axis_tlast: Signal<In, Bit>,
        /// A word of a result. The last has a status in bits 17:16 and a class in 15:0. Any before it are
        /// numbers of leaves.
        pub m_axis_tdata: Bus<Out> = Bus::new(32),
        /// A word is on offer.
        pub m_axis_tvalid: Signal<Out, Bit>,
        /// The receiver takes it.
        pub m_axis_tready: Signal<In, Bit>,
        /// It is the result's last.
        pub m_axis_tlast: Signal<Out, Bit>,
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

        /// # Frames come in.
        loader: Loader = Loader::new(sizes.frame_words(), sizes.lanes),

        /// # The lanes walk the trees.
        lane: Vec<Lane> = many(sizes.lanes, || Lane::new(sizes, vote.is_some())),
        nodes: NodeTable = NodeTable::new(sizes, images.nodes),
        /// Some lane has a walk under way.
        walking: Signal<Local, Bit>,

        /// # Results go out.
        collector: Collector = Collector::new(sizes),
        voter: Vec<Voter> = Vec::from_iter(vote.map(|vote| Voter::new(vote, images))),

        /// # The host's registers.
        registers: Registers = Registers::new(&sizes.into()),
    }
}

impl Logic for Core {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clk, loader, collector, nodes, registers);
        self.loader.rst.next = self.rst.val();
        self.loader.valid.next = self.s_axis_tvalid.val();
        self.loader.last.next = self.s_axis_tlast.val();
        self.loader.has_table.next = self.registers.has_table.val();
        self.loader.reported.next = self.collector.reported.val();
        self.s_axis_tready.next = self.loader.ready.val();

        self.walking.next = false;
        for i in 0..self.lane.len() {
            self.lane[i].clock.next = self.clk.val();
            self.lane[i].rst.next = self.rst.val();
            self.lane[i].last_tree.next = self.registers.last_tree.val();
            self.lane[i].last_walk.next = self.registers.last_walk.val();
            self.lane[i].quorum.next = self.registers.quorum.val();
            self.lane[i].pause.next = self.registers.pause.val();
            self.walking.next = self.walking.val() || self.lane[i].walking.val();

            self.loader.has_room[i].next = self.lane[i].has_room.val();
            self.lane[i].store.next = self.loader.store[i].val();
            self.lane[i].completes.next = self.loader.completes.val();
            self.lane[i].word_index.next = self.loader.word_index.val();
            self.lane[i].word.next = self.s_axis_tdata.val();

            self.nodes.address[i].next = self.lane[i].node_address.val();
            self.lane[i].node.next = self.nodes.node[i].val();

            self.collector.lane_idle[i].next = self.lane[i].idle.val();
            self.collector.lane_valid[i].next = self.lane[i].valid.val();
            self.collector.lane_last[i].next = self.lane[i].last.val();
            self.collector.lane_data[i].next = self.lane[i].data.val();
            self.lane[i].ready.next = self.collector.lane_ready[i].val();
        }

        self.collector.rst.next = self.rst.val();
        self.collector.refusal.next = self.loader.refusal.val();
        self.collector.ready.next = self.m_axis_tready.val();
        self.m_axis_tdata.next = self.collector.data.val();
        self.m_axis_tvalid.next = self.collector.valid.val();
        self.m_axis_tlast.next = self.collector.last.val();
        for i in 0..self.voter.len() {
            self.voter[i].clock.next = self.clk.val();
            self.voter[i].rst.next = self.rst.val();
            self.voter[i].in_data.next = self.collector.data.val();
            self.voter[i].in_valid.next = self.collector.valid.val();
            self.voter[i].in_last.next = self.collector.last.val();
            self.collector.ready.next = self.voter[i].in_ready.val();
            self.voter[i].ready.next = self.m_axis_tready.val();
            self.m_axis_tdata.next = self.voter[i].data.val();
            self.m_axis_tvalid.next = self.voter[i].valid.val();
            self.m_axis_tlast.next = true;
        }

        self.registers.rst.next = self.rst.val();
        self.registers.selected.next = self.s_apb_psel.val() && self.s_apb_penable.val();
        self.registers.writes.next = self.s_apb_pwrite.val();
        self.registers.index.next = self.s_apb_paddr.val() >> 2;
        self.registers.value.next = self.s_apb_pwdata.val();
        self.s_apb_prdata.next = self.registers.answer.val();
        self.s_apb_pready.next = self.registers.ready.val();
        self.s_apb_pslverr.next = self.registers.error.val();

        self.registers.walking.next = self.walking.val();
        self.registers.node.next = self.nodes.node[0].val();
        self.nodes.host_owns.next = self.registers.owns_table.val();
        self.nodes.host_address.next = self.registers.node_address.val();
        self.nodes.write.next = self.registers.store.val();
        self.nodes.write_data.next = self.registers.new_node.val();
    }
}
