use super::RowSizes;
use super::accumulators::Accumulators;
use super::comparator::Comparator;
use super::launcher::Launcher;
use super::leaves::LeafReader;
use super::pipeline::Pipeline;
use super::table::Tables;
use crate::parts::*;

circuit! {
    fn new(sizes: &RowSizes, image: &[u64]) {}

    /// Takes rows, walks every tree for each, and adds the leaves into the row's totals. A row keeps one slot
    /// of a ring from its first word in until its last total is taken.
    pub(super) struct Lane {
        pub clock: Signal<In, Clock>,
        /// Synchronous, active high.
        pub rst: Signal<In, Bit>,
        /// A slot is free.
        pub has_room: Signal<Out, Bit>,
        /// Store `word` in it.
        pub store: Signal<In, Bit>,
        /// That word is the last of a good row.
        pub completes: Signal<In, Bit>,
        /// The word's place in its row.
        pub word_index: Bus<In> = Bus::new(sizes.word_bits()),
        /// A word of a row, above the last bits that came before it.
        pub word: Bus<In, Wide> = Bus::new(sizes.word_width + sizes.overlap()),
        /// The lane holds no row.
        pub is_idle: Signal<Out, Bit>,
        /// The oldest row's totals are complete.
        pub is_done: Signal<Out, Bit>,
        /// A walk of that row met a bad link.
        pub has_failed: Signal<Out, Bit>,
        /// One of its totals is wanted.
        pub takes: Signal<In, Bit>,
        /// Which one.
        pub taken_total: Bus<In> = Bus::new(bits_for(sizes.totals)),
        /// It is the row's last, so the slot falls free.
        pub takes_last: Signal<In, Bit>,
        /// The total is given.
        pub grants: Signal<Out, Bit>,
        /// That total a clock later, and otherwise 0.
        pub taken: Bus<Out> = Bus::new(sizes.total_bits),
        /// The number of trees, less one.
        pub last_tree: Bus<In> = Bus::new(bits_for(sizes.trees)),
        /// Start no walk.
        pub pause: Signal<In, Bit>,
        /// A walk needs the table.
        pub walking: Signal<Out, Bit>,
        /// The table's ports are the host's.
        pub host_owns: Signal<In, Bit>,
        /// The word of the table that the host wants.
        pub host_address: Bus<In> = Bus::new(bits_for(sizes.table_words())),
        /// That word, two clocks later.
        pub host_word: Bus<Out> = Bus::new(sizes.widest_word()),
        /// Store `write_data` there.
        pub write: Signal<In, Bit>,
        /// A new word of the table.
        pub write_data: Bus<In> = Bus::new(sizes.widest_word()),

        /// # The ring of slots. Rows are counted modulo twice the slots, which tells a full ring from an empty one.
        /// The oldest row's slot falls free.
        frees: Signal<Local, Bit>,
        oldest_slot: Bus<Local> = Bus::new(sizes.slot_bits()),
        kept_failures: Bus<Local> = Bus::new(sizes.slots()),
        /// The rows that have come in.
        loaded: Register = Register::new(sizes.slot_bits() + 1),
        /// The rows whose totals have been taken.
        finished: Register = Register::new(sizes.slot_bits() + 1),
        /// The oldest row's totals are complete.
        done: Flag,
        /// A bit for each slot whose row met a bad link.
        failures: Register = Register::new(sizes.slots()),

        /// # The walks.
        tables: Tables = Tables::new(sizes, image),
        launcher: Launcher = Launcher::new(sizes),
        pipeline: Pipeline = Pipeline::new(sizes),
        comparator: Comparator = Comparator::new(sizes),

        /// # The sums.
        leaves: LeafReader = LeafReader::new(sizes),
        accumulators: Accumulators = Accumulators::new(sizes),
        /// The rows that the lane holds.
        slots: Param = param(sizes.slots()),
        word_bits: Param = param(sizes.word_bits()),
        checks: Constant<Bit> = Constant::new(sizes.writable),
    }
}

impl Logic for Lane {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, loaded, finished, done, failures);
        clock!(self, clock, tables, launcher, pipeline, comparator, leaves, accumulators);
        self.oldest_slot.next = self.finished.q.val();
        self.is_idle.next = self.loaded.q.val() == self.finished.q.val();
        self.has_room.next = self.accumulators.is_ready.val()
            && (self.loaded.q.val() ^ self.finished.q.val()) != self.slots.val();
        self.grants.next = self.takes.val() && !self.leaves.adds.val();
        self.frees.next = self.grants.val() && self.takes_last.val();
        self.is_done.next = self.done.q.val();
        self.done.d.next = self.launcher.started.val() != self.finished.q.val()
            && !self.pipeline.has_oldest.val()
            && !self.leaves.has_oldest.val()
            && !self.frees.val();
        self.has_failed.next = self.checks.val() && self.failures.q.val().get_bit(self.oldest_slot.val());
        self.kept_failures.next = self.failures.q.val();
        if self.frees.val() {
            self.kept_failures.next = self.failures.q.val() & !(1 << self.oldest_slot.val());
        }
        self.failures.d.next = self.kept_failures.val();
        if self.leaves.fails.val() {
            self.failures.d.next = self.kept_failures.val() | (1 << self.leaves.slot.val());
        }
        if self.store.val() && self.completes.val() {
            self.loaded.d.next = self.loaded.q.val() + 1;
        }
        if self.frees.val() {
            self.finished.d.next = self.finished.q.val() + 1;
        }
        if self.rst.val() {
            self.loaded.d.next = 0;
            self.finished.d.next = 0;
            self.done.d.next = false;
            self.failures.d.next = 0;
        }

        self.tables.node_address.next = self.pipeline.node_address.val();
        self.tables.leaf_address.next = self.leaves.address.val();
        self.tables.read_root.next = self.launcher.read_root.val();
        self.tables.tree.next = self.launcher.wanted_tree.val();
        self.tables.host_owns.next = self.host_owns.val();
        self.tables.host_address.next = self.host_address.val();
        self.tables.write.next = self.write.val();
        self.tables.write_data.next = self.write_data.val();
        self.host_word.next = self.tables.host_word.val();
        self.walking.next =
            self.launcher.offers.val() || self.pipeline.is_busy.val() || self.leaves.is_busy.val();

        self.launcher.rst.next = self.rst.val();
        self.launcher.loaded.next = self.loaded.q.val();
        self.launcher.last_tree.next = self.last_tree.val();
        self.launcher.pause.next = self.pause.val() || self.host_owns.val();
        self.launcher.has_room.next = self.pipeline.has_room.val();

        self.pipeline.rst.next = self.rst.val();
        self.pipeline.offered.next = self.launcher.offers.val();
        self.pipeline.offered_slot.next = self.launcher.started.val();
        self.pipeline.root.next = self.tables.root.val();
        self.pipeline.fetched.next = self.tables.node.val();
        self.pipeline.holds.next = self.comparator.holds.val();
        self.pipeline.list_goes_on.next = self.leaves.goes_on.val();
        self.pipeline.oldest_slot.next = self.oldest_slot.val();

        self.comparator.store.next = self.store.val();
        self.comparator.word_address.next =
            (self.loaded.q.val() << self.word_bits.val()) | self.word_index.val();
        self.comparator.word.next = self.word.val();
        self.comparator.slot.next = self.pipeline.tested_slot.val();
        self.comparator.node.next = self.pipeline.tested_node.val();

        self.leaves.rst.next = self.rst.val();
        self.leaves.reaches.next = self.pipeline.reaches.val();
        self.leaves.reached.next = self.pipeline.leaf_address.val();
        self.leaves.reached_slot.next = self.pipeline.leaf_slot.val();
        self.leaves.is_void.next = self.pipeline.leaf_is_bad.val();
        self.leaves.fetched.next = self.tables.leaf.val();
        self.leaves.oldest_slot.next = self.oldest_slot.val();

        self.accumulators.rst.next = self.rst.val();
        self.accumulators.adds.next = self.leaves.adds.val();
        self.accumulators.slot.next = self.leaves.slot.val();
        self.accumulators.total.next = self.leaves.total.val();
        self.accumulators.value.next = self.leaves.value.val();
        self.accumulators.takes.next = self.takes.val();
        self.accumulators.taken_slot.next = self.oldest_slot.val();
        self.accumulators.taken_total.next = self.taken_total.val();
        self.taken.next = self.accumulators.taken.val();
    }
}
