use super::RowSizes;
use crate::parts::*;

circuit! {
    fn new(sizes: &RowSizes) {
        let (tree_bits, ring_bits) = (bits_for(sizes.trees), sizes.slot_bits() + 1);
    }

    /// Offers a walk of each tree for each row that has come in, and has the tree's root ready.
    pub(super) struct Launcher {
        pub clock: Signal<In, Clock>,
        /// Synchronous, active high.
        pub rst: Signal<In, Bit>,
        /// The rows that have come in, modulo twice the slots.
        pub loaded: Bus<In> = Bus::new(ring_bits),
        /// The number of trees, less one.
        pub last_tree: Bus<In> = Bus::new(tree_bits),
        /// Offer nothing: the host wants the table, or has it.
        pub pause: Signal<In, Bit>,
        /// A walk is on offer.
        pub offers: Signal<Out, Bit>,
        /// The pipeline has room for it.
        pub has_room: Signal<In, Bit>,
        /// The rows whose walks have all started, modulo twice the slots. The walk on offer is of the next.
        pub started: Bus<Out> = Bus::new(ring_bits),
        /// Read the root of `wanted_tree`.
        pub read_root: Signal<Out, Bit>,
        /// The tree to be offered next.
        pub wanted_tree: Bus<Out> = Bus::new(tree_bits),

        /// The walk on offer is its row's last.
        is_last: Signal<Local, Bit>,
        next_tree: Bus<Local> = Bus::new(tree_bits),
        next_row: Bus<Local> = Bus::new(ring_bits),
        /// A walk is on offer.
        offering: Flag,
        /// Its tree.
        tree: Register = Register::new(tree_bits),
        /// Its row.
        row: Register = Register::new(ring_bits),
    }
}

impl Logic for Launcher {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, offering, tree, row);
        self.offers.next = self.offering.q.val();
        self.started.next = self.row.q.val();
        self.is_last.next = self.tree.q.val() == self.last_tree.val();
        self.next_row.next = self.row.q.val() + 1;
        self.next_tree.next = self.tree.q.val() + 1;
        if self.is_last.val() {
            self.next_tree.next = 0;
        }

        // While nothing is on offer the root is read again and again, since the host may change it.
        self.read_root.next = !self.offering.q.val() || self.has_room.val();
        self.wanted_tree.next = self.tree.q.val();
        if self.offering.q.val() {
            self.wanted_tree.next = self.next_tree.val();
        }

        self.offering.d.next = self.row.q.val() != self.loaded.val();
        if self.offering.q.val() && self.has_room.val() {
            self.tree.d.next = self.next_tree.val();
            if self.is_last.val() {
                self.row.d.next = self.next_row.val();
                self.offering.d.next = self.next_row.val() != self.loaded.val();
            }
        }
        if self.pause.val() || self.rst.val() {
            self.offering.d.next = false;
        }
        if self.rst.val() {
            self.tree.d.next = 0;
            self.row.d.next = 0;
        }
    }
}
