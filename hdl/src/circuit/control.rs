use crate::parts::*;
use crate::protocol::{CHECKSUM_TAPS, IDENTITY, register};

/// The registers. To reach the table it stops new walks and waits for the old ones, which always end.
/// A reset spares the table, its rule and its checksum.
#[derive(LogicBlock)]
pub(super) struct Control {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub selected: Signal<In, Bit>,
    pub writes: Signal<In, Bit>,
    pub index: Bus<In>,
    pub value: Bus<In>,
    pub answer: Bus<Out>,
    pub ready: Signal<Out, Bit>,
    pub error: Signal<Out, Bit>,
    pub has_table: Signal<Out, Bit>,
    pub last_tree: Bus<Out>,
    pub last_walk: Bus<Out>,
    pub quorum: Bus<Out>,
    pub pause: Signal<Out, Bit>,
    pub walking: Signal<In, Bit>,
    pub owns_table: Signal<Out, Bit>,
    pub node_address: Bus<Out>,
    pub node: Bus<In>,
    pub store: Signal<Out, Bit>,
    pub new_node: Bus<Out>,

    waited: Register,
    done: Flag,
    allowed: Flag,
    result: Register,
    pausing: Flag,
    owning: Flag,
    address: Register,
    low_half: Register,
    loaded: Flag,
    trees_less_one: Register,
    walks_less_one: Register,
    needed: Register,
    sum: Register,
    /// Every address has been sent to the table. The words trail by two clocks, which `arriving` counts.
    swept: Flag,
    arriving: Register,
    summed: Flag,
    summing: Signal<Local, Bit>,
    sweeps: Signal<Local, Bit>,
    is_data: Signal<Local, Bit>,
    accepts: Signal<Local, Bit>,
    feedback: Bus<Local>,
    new_last_tree: Bus<Local>,
    new_address: Bus<Local>,

    present: Constant<Bit>,
    writable: Constant<Bit>,
    two_stage: Constant<Bit>,
    /// The registers that never change, from the first.
    fixed: Vec<Param>,
    built_last_tree: Param,
    built_last_walk: Param,
    built_quorum: Param,
    trees: Param,
    nodes: Param,
    last_node: Param,
    tree_bits: Param,
    address_bits: Param,
    taps: Param,
    ready_at: Param,
    checksum_at: Param,
    rule_at: Param,
    address_at: Param,
    low_at: Param,
    high_at: Param,
}

impl Control {
    pub fn new(sizes: &Sizes) -> Self {
        let format = sizes.format;
        let shape = [format.vote_bits, sizes.lanes, sizes.bus_width / 8, sizes.writable.into()];
        let shape = u32::from_le_bytes(shape.map(|byte| byte as u8)) as usize;
        let fixed =
            [IDENTITY as usize, format.frame_width, format.frame_height, format.trees, format.nodes, shape];
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            selected: Signal::default(),
            writes: Signal::default(),
            index: Bus::new(4),
            value: Bus::new(32),
            answer: Bus::new(32),
            ready: Signal::default(),
            error: Signal::default(),
            has_table: Signal::default(),
            last_tree: Bus::new(sizes.tree_bits()),
            last_walk: Bus::new(sizes.walk_bits()),
            quorum: Bus::new(sizes.quorum_bits()),
            pause: Signal::default(),
            walking: Signal::default(),
            owns_table: Signal::default(),
            node_address: Bus::new(format.address_bits()),
            node: Bus::new(format.node_bits()),
            store: Signal::default(),
            new_node: Bus::new(format.node_bits()),
            waited: Register::new(2),
            done: Flag::default(),
            allowed: Flag::default(),
            result: Register::new(32),
            pausing: Flag::default(),
            owning: Flag::default(),
            address: Register::new(format.address_bits()),
            low_half: Register::new(format.node_bits().min(32)),
            loaded: Flag::default(),
            trees_less_one: Register::new(sizes.tree_bits()),
            walks_less_one: Register::new(sizes.walk_bits()),
            needed: Register::new(sizes.quorum_bits()),
            sum: Register::new(32),
            swept: Flag::default(),
            arriving: Register::new(2),
            summed: Flag::default(),
            summing: Signal::default(),
            sweeps: Signal::default(),
            is_data: Signal::default(),
            accepts: Signal::default(),
            feedback: Bus::new(32),
            new_last_tree: Bus::new(sizes.tree_bits()),
            new_address: Bus::new(format.address_bits()),
            present: Constant::new(sizes.control),
            writable: Constant::new(sizes.writable),
            two_stage: Constant::new(format.has_first_stage()),
            fixed: fixed.map(param).into(),
            built_last_tree: param(format.trees - 1),
            built_last_walk: param(format.walks() - 1),
            built_quorum: param(sizes.quorum),
            trees: param(format.trees),
            nodes: param(format.nodes),
            last_node: param(format.nodes - 1),
            tree_bits: param(sizes.tree_bits()),
            address_bits: param(format.address_bits()),
            taps: param(CHECKSUM_TAPS as usize),
            ready_at: param(register::READY.into()),
            checksum_at: param(register::CHECKSUM.into()),
            rule_at: param(register::RULE.into()),
            address_at: param(register::ADDRESS.into()),
            low_at: param(register::DATA_LOW.into()),
            high_at: param(register::DATA_HIGH.into()),
        }
    }
}

impl Logic for Control {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, waited, done, allowed, result, pausing, owning, address, low_half, loaded);
        dff_setup!(self, clock, trees_less_one, walks_less_one, needed, sum, swept, arriving, summed);

        self.has_table.next = true;
        self.last_tree.next = self.built_last_tree.val();
        self.last_walk.next = self.built_last_walk.val();
        self.quorum.next = self.built_quorum.val();
        if self.writable.val() {
            self.has_table.next = self.loaded.q.val();
            self.last_tree.next = self.trees_less_one.q.val();
            self.last_walk.next = self.walks_less_one.q.val();
            self.quorum.next = self.needed.q.val();
        }
        self.walks_less_one.d.next = self.trees_less_one.q.val();
        if self.two_stage.val() {
            self.walks_less_one.d.next = (self.trees_less_one.q.val() << 3) + self.trees_less_one.q.val() + 8;
        }

        self.summing.next = self.has_table.val() && !self.summed.q.val();
        self.is_data.next = self.index.val() >> 1 == self.low_at.val() >> 1;
        self.pausing.d.next = self.summing.val() || self.selected.val() && self.is_data.val();
        self.owning.d.next = self.pausing.q.val() && !self.walking.val();
        self.pause.next = self.present.val() && self.pausing.q.val();
        self.owns_table.next = self.present.val() && self.owning.q.val();
        self.node_address.next = self.address.q.val();

        // Four clocks in a row let a word come from the table. Only READY answers while the sum is taken.
        self.waited.d.next = 0;
        self.done.d.next = false;
        if self.selected.val()
            && !self.done.q.val()
            && !self.reset.val()
            && (self.owning.q.val() || !self.is_data.val())
            && (!self.summing.val() || self.index.val() == self.ready_at.val())
        {
            self.waited.d.next = self.waited.q.val() + 1;
            self.done.d.next = self.waited.q.val() == 3;
        }
        self.ready.next = self.done.q.val();
        self.answer.next = self.result.q.val();
        self.error.next = self.done.q.val() && self.writes.val() && !self.allowed.q.val();

        self.result.d.next = 0;
        for i in 0..self.fixed.len() {
            if self.index.val() == i.to_bits() {
                self.result.d.next = self.fixed[i].val();
            }
        }
        // Only a value's low bits are compared: a carry chain of all 32 would set the clock.
        self.new_last_tree.next = self.value.val();
        self.new_address.next = self.value.val();
        self.allowed.d.next = self.writable.val() && self.is_data.val();
        if self.index.val() == self.ready_at.val() {
            self.result.d.next = (self.has_table.val() && self.summed.q.val()).to_bits();
        } else if self.index.val() == self.checksum_at.val() {
            self.result.d.next = self.sum.q.val();
        } else if self.index.val() == self.rule_at.val() {
            self.result.d.next = (self.quorum.val() << 16) | self.last_tree.val();
            self.allowed.d.next = self.writable.val()
                && (self.value.val() & 0xffff) >> self.tree_bits.val() == 0
                && self.new_last_tree.val() < self.trees.val();
        } else if self.index.val() == self.address_at.val() {
            self.result.d.next = self.address.q.val();
            self.allowed.d.next =
                self.value.val() >> self.address_bits.val() == 0 && self.new_address.val() < self.nodes.val();
        } else if self.index.val() == self.low_at.val() {
            self.result.d.next = self.node.val();
        } else if self.index.val() == self.high_at.val() {
            self.result.d.next = self.node.val() >> 32;
        }
        // A table's first load would otherwise answer with unknown bits, at which bus models stop.
        if self.writes.val() {
            self.result.d.next = 0;
        }

        // The sum waits for the end of reset: a block RAM may not be ready in the first clocks after power-up.
        self.sweeps.next =
            self.summing.val() && self.owning.q.val() && !self.swept.q.val() && !self.reset.val();
        self.arriving.d.next = (self.arriving.q.val() << 1) | self.sweeps.val().to_bits();
        self.feedback.next = 0;
        if self.sum.q.val().get_bit(31) {
            self.feedback.next = self.taps.val();
        }
        if self.arriving.q.val().get_bit(1) {
            self.sum.d.next =
                (self.sum.q.val() << 1) ^ self.feedback.val() ^ self.node.val() ^ (self.node.val() >> 32);
        }
        self.summed.d.next = self.swept.q.val() && self.arriving.q.val() == 0;
        if self.sweeps.val() || self.done.q.val() && self.index.val() == self.high_at.val() {
            self.address.d.next = self.address.q.val() + 1;
            if self.address.q.val() == self.last_node.val() {
                self.address.d.next = 0;
                self.swept.d.next = self.swept.q.val() || self.sweeps.val();
            }
        }

        self.accepts.next = self.done.q.val() && self.writes.val() && self.allowed.q.val();
        self.store.next = self.accepts.val() && self.index.val() == self.high_at.val();
        self.new_node.next = (self.value.val() << 32) | self.low_half.q.val();
        if self.accepts.val() && self.is_data.val() {
            self.low_half.d.next = self.value.val();
            self.loaded.d.next = false;
        }
        if self.accepts.val() && self.index.val() == self.address_at.val() {
            self.address.d.next = self.new_address.val();
        }
        if self.accepts.val() && self.index.val() == self.rule_at.val() {
            self.trees_less_one.d.next = self.new_last_tree.val();
            self.needed.d.next = self.value.val() >> 16;
            self.loaded.d.next = true;
            self.address.d.next = 0;
            self.sum.d.next = 0;
            self.swept.d.next = false;
            self.summed.d.next = false;
        }
    }
}
