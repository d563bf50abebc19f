//! The core. Frames are dealt to the lanes in turn, and results are collected in the same turn.

mod collector;
mod control;
mod emitter;
mod judge;
mod lane;
mod loader;
mod table;
mod walker;

use crate::parts::*;
use collector::Collector;
use control::Control;
use lane::Lane;
use loader::Loader;
use table::Table;

#[derive(LogicBlock)]
pub(crate) struct Core {
    pub clk: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    pub s_axis_tdata: Bus<In, Wide>,
    pub s_axis_tvalid: Signal<In, Bit>,
    pub s_axis_tready: Signal<Out, Bit>,
    pub s_axis_tlast: Signal<In, Bit>,
    pub m_axis_tdata: Bus<Out>,
    pub m_axis_tvalid: Signal<Out, Bit>,
    pub m_axis_tready: Signal<In, Bit>,
    pub m_axis_tlast: Signal<Out, Bit>,
    pub s_apb_psel: Signal<In, Bit>,
    pub s_apb_penable: Signal<In, Bit>,
    pub s_apb_pwrite: Signal<In, Bit>,
    pub s_apb_paddr: Bus<In>,
    pub s_apb_pwdata: Bus<In>,
    pub s_apb_prdata: Bus<Out>,
    pub s_apb_pready: Signal<Out, Bit>,
    pub s_apb_pslverr: Signal<Out, Bit>,
    loader: Loader,
    lane: Vec<Lane>,
    collector: Collector,
    nodes: Table,
    control: Control,
    walking: Signal<Local, Bit>,
}

impl Core {
    /// `table` is what a ROM holds in simulation.
    pub fn new(sizes: &Sizes, table: &[u64]) -> Self {
        Self {
            clk: Signal::default(),
            rst: Signal::default(),
            s_axis_tdata: Bus::new(sizes.bus_width),
            s_axis_tvalid: Signal::default(),
            s_axis_tready: Signal::default(),
            s_axis_tlast: Signal::default(),
            m_axis_tdata: Bus::new(32),
            m_axis_tvalid: Signal::default(),
            m_axis_tready: Signal::default(),
            m_axis_tlast: Signal::default(),
            s_apb_psel: Signal::default(),
            s_apb_penable: Signal::default(),
            s_apb_pwrite: Signal::default(),
            s_apb_paddr: Bus::new(6),
            s_apb_pwdata: Bus::new(32),
            s_apb_prdata: Bus::new(32),
            s_apb_pready: Signal::default(),
            s_apb_pslverr: Signal::default(),
            loader: Loader::new(sizes),
            lane: many(sizes.lanes, || Lane::new(sizes)),
            collector: Collector::new(sizes),
            nodes: Table::new(sizes, table),
            control: Control::new(sizes),
            walking: Signal::default(),
        }
    }
}

impl Logic for Core {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clk, loader, collector, nodes, control);
        self.loader.reset.next = self.rst.val();
        self.loader.valid.next = self.s_axis_tvalid.val();
        self.loader.last.next = self.s_axis_tlast.val();
        self.loader.has_table.next = self.control.has_table.val();
        self.loader.reported.next = self.collector.reported.val();
        self.s_axis_tready.next = self.loader.ready.val();

        self.walking.next = false;
        for i in 0..self.lane.len() {
            self.lane[i].clock.next = self.clk.val();
            self.lane[i].reset.next = self.rst.val();
            self.lane[i].last_tree.next = self.control.last_tree.val();
            self.lane[i].last_walk.next = self.control.last_walk.val();
            self.lane[i].quorum.next = self.control.quorum.val();
            self.lane[i].pause.next = self.control.pause.val();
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

        self.collector.reset.next = self.rst.val();
        self.collector.refusal.next = self.loader.refusal.val();
        self.collector.ready.next = self.m_axis_tready.val();
        self.m_axis_tdata.next = self.collector.data.val();
        self.m_axis_tvalid.next = self.collector.valid.val();
        self.m_axis_tlast.next = self.collector.last.val();

        self.control.reset.next = self.rst.val();
        self.control.selected.next = self.s_apb_psel.val() && self.s_apb_penable.val();
        self.control.writes.next = self.s_apb_pwrite.val();
        self.control.index.next = self.s_apb_paddr.val() >> 2;
        self.control.value.next = self.s_apb_pwdata.val();
        self.s_apb_prdata.next = self.control.answer.val();
        self.s_apb_pready.next = self.control.ready.val();
        self.s_apb_pslverr.next = self.control.error.val();

        self.control.walking.next = self.walking.val();
        self.control.node.next = self.nodes.node[0].val();
        self.nodes.host_owns.next = self.control.owns_table.val();
        self.nodes.host_address.next = self.control.node_address.val();
        self.nodes.write.next = self.control.store.val();
        self.nodes.write_data.next = self.control.new_node.val();
    }
}
