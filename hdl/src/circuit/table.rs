use std::sync::Arc;

use crate::netlist::{self, Contents, Expr, Module};
use crate::parts::*;

circuit! {
    fn new(sizes: &Sizes, words: &[u64]) {
        let (address_bits, node_bits) = (sizes.format.address_bits(), sizes.format.node_bits());
        let written_bits = if sizes.writable { node_bits } else { 0 };
        let (copied, mut cells) = (*sizes, words.to_vec());
        cells.resize(sizes.format.nodes, 0);
    }

    /// The nodes of all the trees, with a port for each lane. A read takes two clocks.
    pub(crate) struct NodeTable {
        pub clock: Signal<In, Clock>,
        /// The node that this lane wants.
        pub address: Vec<Bus<In>> = many(sizes.lanes, || Bus::new(address_bits)),
        /// This lane's node, two clocks later.
        pub node: Vec<Bus<Out>> = many(sizes.lanes, || Bus::new(node_bits)),
        /// The host takes the first port of every copy.
        pub host_owns: Signal<In, Bit>,
        /// The node that the host wants.
        pub host_address: Bus<In> = Bus::new(address_bits),
        /// Store `write_data` there.
        pub write: Signal<In, Bit>,
        /// A new node.
        pub write_data: Bus<In> = Bus::new(written_bits),

        node_memory: NodeMemory = NodeMemory {
            clock: Signal::default(),
            address: many(sizes.lanes, || Bus::new(address_bits)),
            data: many(sizes.lanes, || Bus::new(node_bits)),
            write: Signal::default(),
            write_data: Bus::new(written_bits),
            netlist: Plain(Primitive::Netlist(Arc::new(move |module, port| {
                build(&copied, module, port)
            }))),
            cells: Plain(cells),
        },
        /// Keeps the block RAM's slow output apart from the walker's logic.
        word: Vec<Register> = many(sizes.lanes, || Register::new(node_bits)),
    }
}

impl Logic for NodeTable {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, node_memory);
        self.node_memory.write.next = self.write.val();
        self.node_memory.write_data.next = self.write_data.val();
        for i in 0..self.address.len() {
            self.node_memory.address[i].next = self.address[i].val();
            if self.host_owns.val() && !i.to_bits().get_bit(0) {
                self.node_memory.address[i].next = self.host_address.val();
            }
            self.word[i].clock.next = self.clock.val();
            self.word[i].d.next = self.node_memory.data[i].val();
            self.node[i].next = self.word[i].q.val();
        }
    }
}

circuit! {
    /// The table itself. Lanes share copies in pairs, so that both ports of a block RAM can serve.
    struct NodeMemory {
        /// The word for this port to read.
        address: Vec<Bus<In>>,
        /// This port's word, a clock later.
        data: Vec<Bus<Out>>,
        /// Store `write_data` at each copy's first address.
        write: Signal<In, Bit>,
        /// A new node.
        write_data: Bus<In>,
        clock: Signal<In, Clock>,
        netlist: Plain<Primitive>,
        cells: Plain<Vec<u64>>,
    }
}

impl Logic for NodeMemory {
    fn update(&mut self) {
        if !self.clock.pos_edge() {
            return;
        }
        if self.write.val() {
            self.cells.0[self.address[0].val() as usize] = self.write_data.val();
            return;
        }
        for (address, data) in self.address.iter().zip(&mut self.data) {
            data.next = self.cells.0[address.val() as usize];
        }
    }

    fn connect(&mut self) {
        self.data.iter_mut().for_each(Logic::connect);
    }
}

/// Two ports share each copy of the table. The first of them also writes it.
fn build(sizes: &Sizes, module: &mut Module, port: &dyn Fn(&str) -> Expr) {
    let (words, bits) = (sizes.format.nodes, sizes.format.node_bits());
    let contents = if sizes.writable { Contents::None } else { file("nodes") };
    for first in (0..sizes.lanes).step_by(2) {
        let name = format!("copy{}", first / 2);
        let copy = module.memory(netlist::Memory { name, words, bits, contents: contents.clone() });
        if sizes.writable {
            module.offer_spram(copy);
            module.write(copy, &port(&format!("address{first}")), &port("write_data"), &port("write"));
        }
        for lane in first..sizes.lanes.min(first + 2) {
            let address = port(&format!("address{lane}"));
            let reads = if lane == first { !port("write") } else { Expr::bit(true) };
            let word = module.read(copy, &format!("word{lane}"), &address, &reads);
            module.assign(&port(&format!("data{lane}")), &word);
            module.assertion(&address.less(&Expr::number(words as u64, 64)));
        }
    }
}
