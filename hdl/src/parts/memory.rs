use super::*;

/// A RAM with a write port and a read port. A read takes a clock, and is void if its word is being written.
#[derive(LogicBlock)]
pub(crate) struct Memory<V: Value = u64> {
    pub clock: Signal<In, Clock>,
    pub write: Signal<In, Bit>,
    pub write_address: Bus<In>,
    pub write_data: Bus<In, V>,
    pub read: Signal<In, Bit>,
    pub read_address: Bus<In>,
    pub data: Bus<Out, V>,
    cells: Plain<Vec<V>>,
}

impl<V: Value> Memory<V> {
    /// Every address has a word, so none is out of range.
    pub fn new(address_bits: usize, bits: usize) -> Self {
        Self {
            clock: Signal::default(),
            write: Signal::default(),
            write_address: Bus::new(address_bits),
            write_data: Bus::new(bits),
            read: Signal::default(),
            read_address: Bus::new(address_bits),
            data: Bus::new(bits),
            cells: Plain(vec![V::default(); 1 << address_bits]),
        }
    }
}

impl<V: Value> Logic for Memory<V> {
    fn update(&mut self) {
        if self.clock.pos_edge() {
            if self.read.val() {
                self.data.next = self.cells.0[self.read_address.val() as usize];
            }
            if self.write.val() {
                self.cells.0[self.write_address.val() as usize] = self.write_data.val();
            }
        }
    }

    fn connect(&mut self) {
        self.data.connect();
    }

    fn hdl(&self) -> Verilog {
        let (top, last) = (self.data.bits().saturating_sub(1), self.cells.0.len() - 1);
        Verilog::Custom(format!(
            "\
(* no_rw_check *) reg [{top}:0] #cells [0:{last}];
reg [{top}:0] #q;
always @(posedge #clock) begin
    if (#write) #cells[#write_address] <= #write_data;
    if (#read) #q <= #cells[#read_address];
end
assign #data = #q;"
        ))
    }
}
