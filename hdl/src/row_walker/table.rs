use super::RowSizes;
use crate::parts::*;

circuit! {
    /// `image` is what the ROMs hold in a simulation.
    fn new(sizes: &RowSizes, image: &[u64]) {
        let (first_leaf, first_root) = (sizes.nodes, sizes.nodes + sizes.leaves);
        let memory = |stem, first: usize, words, bits| match sizes.writable {
            true => Memory::with_one_port(words, bits, stem == "nodes"),
            false => Memory::rom(stem, words, bits, image.get(first..first + words).unwrap_or_default()),
        };
        let host_bits = bits_for(sizes.table_words());
    }

    /// One lane's copy of the model: its nodes, its leaves, and each tree's root. The host sees the three
    /// memories as one, in that order.
    pub(super) struct Tables {
        pub clock: Signal<In, Clock>,
        /// The node to read.
        pub node_address: Bus<In> = Bus::new(bits_for(sizes.nodes)),
        /// That node, a clock later.
        pub node: Bus<Out> = Bus::new(sizes.node_bits()),
        /// The word of the leaves to read.
        pub leaf_address: Bus<In> = Bus::new(bits_for(sizes.leaves)),
        /// That word, a clock later.
        pub leaf: Bus<Out> = Bus::new(sizes.leaf_bits()),
        /// Read the root of `tree`. Otherwise `root` holds.
        pub read_root: Signal<In, Bit>,
        /// The tree whose root is wanted.
        pub tree: Bus<In> = Bus::new(bits_for(sizes.trees)),
        /// The address of its first node, a clock later.
        pub root: Bus<Out> = Bus::new(sizes.root_bits()),
        /// The memories' ports are the host's.
        pub host_owns: Signal<In, Bit>,
        /// The word that the host wants.
        pub host_address: Bus<In> = Bus::new(host_bits),
        /// That word, two clocks later.
        pub host_word: Bus<Out> = Bus::new(sizes.widest_word()),
        /// Store `write_data` there.
        pub write: Signal<In, Bit>,
        /// A new word.
        pub write_data: Bus<In> = Bus::new(sizes.widest_word()),

        /// # Each memory's one port.
        node_at: Bus<Local> = Bus::new(bits_for(sizes.nodes)),
        leaf_at: Bus<Local> = Bus::new(bits_for(sizes.leaves)),
        root_at: Bus<Local> = Bus::new(bits_for(sizes.trees)),
        nodes: Memory = memory("nodes", 0, sizes.nodes, sizes.node_bits()),
        leaves: Memory = memory("leaves", first_leaf, sizes.leaves, sizes.leaf_bits()),
        roots: Memory = memory("roots", first_root, sizes.trees, sizes.root_bits()),

        /// # The host's side.
        /// A clock ago, its address was past the nodes.
        past_nodes: Flag,
        /// It was past the leaves too.
        past_leaves: Flag,
        /// The word that it read.
        fetched: Register = Register::new(sizes.widest_word()),
        /// The host's address of the first leaf.
        first_leaf: Param = param(first_leaf),
        /// The host's address of the first root.
        first_root: Param = param(first_root),
        /// Adding this takes `first_leaf` away.
        to_leaves: Param = param((1 << host_bits) - first_leaf),
        /// Adding this takes `first_root` away.
        to_roots: Param = param((1 << host_bits) - first_root),
    }
}

impl Logic for Tables {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, past_nodes, past_leaves, fetched);
        clock!(self, clock, nodes, leaves, roots);
        self.node_at.next = self.node_address.val();
        self.leaf_at.next = self.leaf_address.val();
        self.root_at.next = self.tree.val();
        if self.host_owns.val() {
            self.node_at.next = self.host_address.val();
            self.leaf_at.next = self.host_address.val() + self.to_leaves.val();
            self.root_at.next = self.host_address.val() + self.to_roots.val();
        }

        // The host holds an address for several clocks before it writes there.
        self.past_nodes.d.next = self.host_address.val() >= self.first_leaf.val();
        self.past_leaves.d.next = self.host_address.val() >= self.first_root.val();
        self.nodes.write.next = self.write.val() && !self.past_nodes.q.val();
        self.leaves.write.next = self.write.val() && self.past_nodes.q.val() && !self.past_leaves.q.val();
        self.roots.write.next = self.write.val() && self.past_leaves.q.val();

        self.nodes.read.next = true;
        self.nodes.read_address.next = self.node_at.val();
        self.nodes.write_address.next = self.node_at.val();
        self.nodes.write_data.next = self.write_data.val();
        self.node.next = self.nodes.data.val();
        self.leaves.read.next = true;
        self.leaves.read_address.next = self.leaf_at.val();
        self.leaves.write_address.next = self.leaf_at.val();
        self.leaves.write_data.next = self.write_data.val();
        self.leaf.next = self.leaves.data.val();
        self.roots.read.next = self.read_root.val();
        self.roots.read_address.next = self.root_at.val();
        self.roots.write_address.next = self.root_at.val();
        self.roots.write_data.next = self.write_data.val();
        self.root.next = self.roots.data.val();

        self.fetched.d.next = self.nodes.data.val();
        if self.past_leaves.q.val() {
            self.fetched.d.next = self.roots.data.val();
        } else if self.past_nodes.q.val() {
            self.fetched.d.next = self.leaves.data.val();
        }
        self.host_word.next = self.fetched.q.val();
    }
}
