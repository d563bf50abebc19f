use super::*;

pub(crate) type Flag = rust_hdl_widgets::dff::DFF<Bit>;

/// rust-hdl's `DFF`, at any width. It starts at 0 in Rust, and unknown in Verilog.
#[derive(LogicBlock)]
pub(crate) struct Register<V: Value = u64> {
    pub d: Bus<In, V>,
    pub q: Bus<Out, V>,
    pub clock: Signal<In, Clock>,
}

impl<V: Value> Register<V> {
    pub fn new(bits: usize) -> Self {
        Self { d: Bus::new(bits), q: Bus::new(bits), clock: Signal::default() }
    }
}

impl<V: Value> Logic for Register<V> {
    #[inline]
    fn update(&mut self) {
        if self.clock.pos_edge() {
            self.q.next = self.d.val();
        }
    }

    fn connect(&mut self) {
        self.q.connect();
    }

    /// rust-hdl's check for loops knows a register by this.
    fn timing(&self) -> Vec<TimingInfo> {
        Flag::default().timing()
    }
}
