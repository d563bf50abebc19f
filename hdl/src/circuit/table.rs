use crate::parts::*;

/// The nodes, with a port for each lane. A read takes two clocks.
/// Lanes share copies in pairs, so that synthesis can use both ports of a block RAM.
#[derive(LogicBlock)]
pub(super) struct Table {
    pub clock: Signal<In, Clock>,
    pub address: Vec<Bus<In>>,
    pub node: Vec<Bus<Out>>,
    /// The host takes the first port of every copy.
    pub host_owns: Signal<In, Bit>,
    pub host_address: Bus<In>,
    pub write: Signal<In, Bit>,
    pub write_data: Bus<In>,
    memory: Copies,
    word: Vec<Register>,
}

impl Table {
    pub fn new(sizes: &Sizes, words: &[u64]) -> Self {
        let (address_bits, node_bits) = (sizes.format.address_bits(), sizes.format.node_bits());
        let mut cells = words.to_vec();
        cells.resize(sizes.format.nodes, 0);
        Self {
            clock: Signal::default(),
            address: many(sizes.lanes, || Bus::new(address_bits)),
            node: many(sizes.lanes, || Bus::new(node_bits)),
            host_owns: Signal::default(),
            host_address: Bus::new(address_bits),
            write: Signal::default(),
            write_data: Bus::new(node_bits),
            memory: Copies {
                clock: Signal::default(),
                address: many(sizes.lanes, || Bus::new(address_bits)),
                data: many(sizes.lanes, || Bus::new(node_bits)),
                write: Signal::default(),
                write_data: Bus::new(node_bits),
                writable: Plain(sizes.writable),
                cells: Plain(cells),
            },
            word: many(sizes.lanes, || Register::new(node_bits)),
        }
    }
}

impl Logic for Table {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, memory);
        self.memory.write.next = self.write.val();
        self.memory.write_data.next = self.write_data.val();
        for i in 0..self.address.len() {
            self.memory.address[i].next = self.address[i].val();
            if self.host_owns.val() && !i.to_bits().get_bit(0) {
                self.memory.address[i].next = self.host_address.val();
            }
            self.word[i].clock.next = self.clock.val();
            self.word[i].d.next = self.memory.data[i].val();
            self.node[i].next = self.word[i].q.val();
        }
    }
}

#[derive(LogicBlock)]
struct Copies {
    clock: Signal<In, Clock>,
    address: Vec<Bus<In>>,
    data: Vec<Bus<Out>>,
    write: Signal<In, Bit>,
    write_data: Bus<In>,
    writable: Plain<bool>,
    cells: Plain<Vec<u64>>,
}

impl Logic for Copies {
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

    fn hdl(&self) -> Verilog {
        let (top, last) = (self.write_data.bits() - 1, self.cells.0.len() - 1);
        let mut lines = Vec::new();
        for port in 0..self.address.len() {
            let (cells, address) = (format!("#copy{}", port / 2), format!("#address${port}"));
            let mut access = format!("#q{port} <= {cells}[{address}];");
            if port % 2 == 0 && self.writable.0 {
                lines.push("`ifdef GLYPHWALK_SPRAM\n(* ram_style = \"huge\" *)\n`endif".to_owned());
                lines.push(format!("(* no_rw_check *) reg [{top}:0] {cells} [0:{last}];"));
                access = format!("if (#write) {cells}[{address}] <= #write_data;\n    else {access}");
            } else if port % 2 == 0 {
                lines.push(format!(
                    "reg [{top}:0] {cells} [0:{last}];\ninitial $readmemh(NODES_FILE, {cells});"
                ));
            }
            lines.push(format!(
                "reg [{top}:0] #q{port};\nalways @(posedge #clock)\n    {access}\nassign #data${port} = #q{port};"
            ));
            lines.push(format!("`ifdef GLYPHWALK_FORMAL\nalways @(*) assert ({address} <= {last});\n`endif"));
        }
        Verilog::Custom(lines.join("\n"))
    }
}
