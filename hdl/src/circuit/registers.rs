use crate::parts::*;
use crate::protocol::{CHECKSUM_TAPS, IDENTITY, LOAD_MARK, register};

/// What the registers must know of a core.
pub(crate) struct RegisterMap {
    pub identity: u32,
    /// A frame's width and height, or a row's bits and totals.
    pub sample: [usize; 2],
    pub shape: usize,
    pub trees: usize,
    /// The words of the table, and their width.
    pub words: usize,
    pub word_bits: usize,
    /// Where the leaves start among those words, or 0 if the nodes hold them.
    pub first_leaf: usize,
    /// The upper half of RULE for a table in ROM, and its width.
    pub quorum: usize,
    pub quorum_bits: usize,
    pub has_first_stage: bool,
    pub is_present: bool,
    pub is_writable: bool,
}

impl From<&Sizes> for RegisterMap {
    fn from(sizes: &Sizes) -> Self {
        let format = sizes.format;
        let shape = [format.vote_bits, sizes.lanes, sizes.bus_width / 8, sizes.writable.into()];
        let shape = u32::from_le_bytes(shape.map(|byte| byte as u8)) as usize;
        Self {
            identity: IDENTITY,
            sample: [format.frame_width, format.frame_height],
            shape,
            trees: format.trees,
            words: format.nodes,
            word_bits: format.node_bits(),
            first_leaf: 0,
            quorum: sizes.quorum,
            quorum_bits: sizes.quorum_bits(),
            has_first_stage: format.has_first_stage(),
            is_present: sizes.control,
            is_writable: sizes.writable,
        }
    }
}

circuit! {
    fn new(map: &RegisterMap) {
        let (tree_bits, address_bits) = (bits_for(map.trees), bits_for(map.words).max(1));
        let walks = map.trees * if map.has_first_stage { 9 } else { 1 };
    }

    /// The host's registers. To reach the table they stop new walks and wait for the old ones, which always
    /// end.
    ///
    /// A reset spares a loaded table, and takes its checksum anew. No register needs a value at power-up: a
    /// reset believes `loaded` only if the end of a load has also left its 32-bit mark.
    pub(crate) struct Registers {
        pub clock: Signal<In, Clock>,
        /// Synchronous, active high.
        pub rst: Signal<In, Bit>,
        /// An APB transfer is in its access phase.
        pub selected: Signal<In, Bit>,
        /// It is a write.
        pub writes: Signal<In, Bit>,
        /// Its register.
        pub index: Bus<In> = Bus::new(4),
        /// The value to write.
        pub value: Bus<In> = Bus::new(32),
        /// The value that was read.
        pub answer: Bus<Out> = Bus::new(32),
        /// The transfer ends.
        pub ready: Signal<Out, Bit>,
        /// The write was refused.
        pub error: Signal<Out, Bit>,
        /// There are trees to walk.
        pub has_table: Signal<Out, Bit>,
        /// The number of trees, less one.
        pub last_tree: Bus<Out> = Bus::new(tree_bits),
        /// The walks of an undecided frame, less one.
        pub last_walk: Bus<Out> = Bus::new(bits_for(walks)),
        /// The upper half of RULE: the sure trees that decide a frame, or the totals of a row less one.
        pub quorum: Bus<Out> = Bus::new(map.quorum_bits),
        /// Start no walk.
        pub pause: Signal<Out, Bit>,
        /// A walk is under way.
        pub walking: Signal<In, Bit>,
        /// The table's port is the host's.
        pub owns_table: Signal<Out, Bit>,
        /// The node to read or write.
        pub node_address: Bus<Out> = Bus::new(address_bits),
        /// That node, two clocks later.
        pub node: Bus<In> = Bus::new(map.word_bits),
        /// Write `new_node` there.
        pub store: Signal<Out, Bit>,
        /// The node that the host gave.
        pub new_node: Bus<Out> = Bus::new(map.word_bits),

        /// # A transfer takes four clocks, in which a node can come from the table.
        /// It is of DATA_LOW or DATA_HIGH.
        is_data: Signal<Local, Bit>,
        new_last_tree: Bus<Local> = Bus::new(tree_bits),
        new_address: Bus<Local> = Bus::new(address_bits),
        /// Nothing holds it up.
        proceeds: Signal<Local, Bit>,
        /// It ends at the next clock.
        finishes: Signal<Local, Bit>,
        /// A write takes effect.
        accepts: Flag,
        /// A reset or a write of RULE starts the checksum anew.
        restarts: Flag,
        /// Its clocks so far.
        waited: Register = Register::new(2),
        /// It ends.
        done: Flag,
        /// It ends with an error.
        refused: Flag,
        /// The value may be written to that register.
        allowed: Flag,
        /// The value that it reads.
        result: Register = Register::new(32),

        /// # The table and its rule.
        /// The table is wanted.
        pausing: Flag,
        /// No walk is left, so the table is ours.
        owning: Flag,
        /// The ADDRESS register.
        address: Register = Register::new(address_bits),
        /// DATA_LOW, or the mark of a finished load.
        low_half: Register = Register::new(32),
        /// RULE was written after the last node.
        loaded: Flag,
        trees_less_one: Register = Register::new(tree_bits),
        walks_less_one: Register = Register::new(bits_for(walks)),
        /// The quorum.
        needed: Register = Register::new(map.quorum_bits),

        /// # The checksum takes a word a clock.
        /// The checksum is being taken.
        summing: Signal<Local, Bit>,
        /// An address goes to the table.
        sweeps: Signal<Local, Bit>,
        feedback: Bus<Local> = Bus::new(32),
        /// The CHECKSUM register.
        sum: Register = Register::new(32),
        /// Every address has gone to the table.
        swept: Flag,
        /// The words on their way, which trail by two clocks.
        arriving: Register = Register::new(2),
        /// The checksum is complete.
        summed: Flag,
        /// The kind of core, and the version of its registers, its table and the results.
        identity: Param = param(map.identity as usize),
        /// A frame's width, or the bits of a row.
        frame_width: Param = param(map.sample[0]),
        /// A frame's height, or the totals of a row.
        frame_height: Param = param(map.sample[1]),
        /// The lanes, the bus's bytes, whether the table is writable, and more. The datasheet lists the fields.
        shape: Param = param(map.shape),
        /// The address of the first leaf, where the table has words of leaves.
        first_leaf: Param = param(map.first_leaf),
        /// The most trees that a table may have.
        trees: Param = param(map.trees),
        /// The words of the table.
        nodes: Param = param(map.words),
        /// The CRC-32 polynomial.
        taps: Param = param(CHECKSUM_TAPS as usize),
        /// What the end of a load leaves in `low_half`.
        load_mark: Param = param(LOAD_MARK),
        /// The index of READY.
        ready_at: Param = param(register::READY.into()),
        /// The index of CHECKSUM.
        checksum_at: Param = param(register::CHECKSUM.into()),
        /// The index of RULE.
        rule_at: Param = param(register::RULE.into()),
        /// The index of ADDRESS.
        address_at: Param = param(register::ADDRESS.into()),
        /// The index of DATA_LOW.
        low_at: Param = param(register::DATA_LOW.into()),
        /// The index of DATA_HIGH.
        high_at: Param = param(register::DATA_HIGH.into()),
        present: Constant<Bit> = Constant::new(map.is_present),
        writable: Constant<Bit> = Constant::new(map.is_writable),
        two_stage: Constant<Bit> = Constant::new(map.has_first_stage),
        built_last_tree: Param = param(map.trees - 1),
        built_last_walk: Param = param(walks - 1),
        built_quorum: Param = param(map.quorum),
        /// The table's last address.
        last_node: Param = param(map.words - 1),
        tree_bits: Param = param(tree_bits),
        address_bits: Param = param(address_bits),
    }
}

impl Logic for Registers {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, waited, done, allowed, result, pausing, owning, address, low_half, loaded);
        dff_setup!(self, clock, trees_less_one, walks_less_one, needed, sum, swept, arriving, summed);
        clock!(self, clock, refused, accepts, restarts);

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
        self.proceeds.next = self.selected.val()
            && !self.done.q.val()
            && !self.rst.val()
            && (self.owning.q.val() || !self.is_data.val())
            && (!self.summing.val() || self.index.val() == self.ready_at.val());
        self.waited.d.next = 0;
        if self.proceeds.val() {
            self.waited.d.next = self.waited.q.val() + 1;
        }
        self.finishes.next = self.proceeds.val() && self.waited.q.val() == 3;
        self.done.d.next = self.finishes.val();
        self.refused.d.next = self.finishes.val() && self.writes.val() && !self.allowed.q.val();
        self.accepts.d.next = self.finishes.val() && self.writes.val() && self.allowed.q.val();
        self.restarts.d.next = self.rst.val()
            || self.finishes.val()
                && self.writes.val()
                && self.allowed.q.val()
                && self.index.val() == self.rule_at.val();
        self.ready.next = self.done.q.val();
        self.answer.next = self.result.q.val();
        self.error.next = self.refused.q.val();

        // Only a value's low bits are compared: a carry chain of all 32 would set the clock.
        self.new_last_tree.next = self.value.val();
        self.new_address.next = self.value.val();
        if self.index.val() == self.rule_at.val() {
            self.allowed.d.next = self.writable.val()
                && (self.value.val() & 0xffff) >> self.tree_bits.val() == 0
                && self.new_last_tree.val() < self.trees.val();
        } else if self.index.val() == self.address_at.val() {
            self.allowed.d.next =
                self.value.val() >> self.address_bits.val() == 0 && self.new_address.val() < self.nodes.val();
        } else {
            self.allowed.d.next = self.writable.val() && self.is_data.val();
        }

        // A table's first load would otherwise answer with unknown bits, at which bus models stop.
        if self.writes.val() {
            self.result.d.next = 0;
        } else if self.index.val() == self.ready_at.val() {
            self.result.d.next = (self.has_table.val() && self.summed.q.val()).to_bits();
        } else if self.index.val() == self.checksum_at.val() {
            self.result.d.next = self.sum.q.val();
        } else if self.index.val() == self.rule_at.val() {
            self.result.d.next = 0;
            if self.has_table.val() {
                self.result.d.next = (self.quorum.val() << 16) | self.last_tree.val();
            }
        } else if self.index.val() == self.address_at.val() {
            self.result.d.next = self.address.q.val();
        } else if self.index.val() == self.low_at.val() {
            self.result.d.next = self.node.val();
        } else if self.index.val() == self.high_at.val() {
            self.result.d.next = self.node.val() >> 32;
        } else {
            match self.index.val() {
                0 => self.result.d.next = self.identity.val(),
                1 => self.result.d.next = self.frame_width.val(),
                2 => self.result.d.next = self.frame_height.val(),
                3 => self.result.d.next = self.trees.val(),
                4 => self.result.d.next = self.nodes.val(),
                5 => self.result.d.next = self.shape.val(),
                12 => self.result.d.next = self.first_leaf.val(),
                _ => self.result.d.next = 0,
            }
        }

        self.sweeps.next = self.summing.val() && self.owning.q.val() && !self.swept.q.val();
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

        self.store.next = self.accepts.q.val() && self.index.val() == self.high_at.val();
        self.new_node.next = (self.value.val() << 32) | self.low_half.q.val();
        if self.accepts.q.val() && self.is_data.val() {
            self.low_half.d.next = self.value.val();
        }
        if self.accepts.q.val() && self.index.val() == self.address_at.val() {
            self.address.d.next = self.new_address.val();
        }
        if self.accepts.q.val() && self.restarts.q.val() {
            self.trees_less_one.d.next = self.new_last_tree.val();
            self.needed.d.next = self.value.val() >> 16;
            self.low_half.d.next = self.load_mark.val();
            self.loaded.d.next = true;
        }
        if self.restarts.q.val() {
            self.address.d.next = 0;
            self.sum.d.next = 0;
            self.swept.d.next = false;
            self.summed.d.next = false;
            self.pausing.d.next = false;
            self.owning.d.next = false;
            self.arriving.d.next = 0;
        }
        if self.rst.val() {
            self.loaded.d.next = false;
        }
        // A test of its own, so that unknown bits in a simulator leave `loaded` at 0.
        if self.rst.val() && self.loaded.q.val() && self.low_half.q.val() == self.load_mark.val() {
            self.loaded.d.next = true;
        }
        if self.accepts.q.val() && self.is_data.val() {
            self.loaded.d.next = false;
        }
    }
}
