use crate::VoteSizes;
use crate::circuit::Core;
use crate::parts::*;

/// What the ROMs hold in a simulation. The Verilog reads them from files.
#[derive(Clone, Copy, Default)]
pub struct Images<'a> {
    pub nodes: &'a [u64],
    /// See [`VoteSizes::list_word`].
    pub lists: &'a [u64],
    /// See [`VoteSizes::vote_word`].
    pub votes: &'a [u64],
}

/// The core in rust-hdl's own simulator, a clock at a time. It is built out of reset.
pub struct Simulator(Box<Core>);

impl Simulator {
    /// The arguments are as for [`core_verilog`](crate::core_verilog).
    pub fn new(sizes: &Sizes, vote: Option<&VoteSizes>, images: Images<'_>) -> Self {
        let mut simulator = Self(Box::new(Core::new(sizes, vote, images)));
        simulator.0.connect_all();
        simulator.0.rst.next = true;
        simulator.stream(None);
        simulator.0.rst.next = false;
        simulator
    }

    /// One clock, offering a word and its `tlast`. Tells whether that was taken, and gives the word that came out.
    pub fn stream(&mut self, offer: Option<(&[u8], bool)>) -> (bool, Option<(u32, bool)>) {
        let (word, last) = offer.unwrap_or_default();
        self.0.s_axis_tvalid.next = offer.is_some();
        self.0.s_axis_tdata.next = Wide::from_bytes(word);
        self.0.s_axis_tlast.next = last;
        self.0.m_axis_tready.next = true;
        self.settle(false);
        let core = &self.0;
        let taken = offer.is_some() && core.s_axis_tready.val();
        let result =
            core.m_axis_tvalid.val().then(|| (core.m_axis_tdata.val() as u32, core.m_axis_tlast.val()));
        self.settle(true);
        (taken, result)
    }

    /// A whole APB transfer: a write if there is a value, else a read.
    pub fn access(&mut self, register: u8, value: Option<u32>) -> u32 {
        self.0.s_apb_paddr.next = u64::from(register) * 4;
        self.0.s_apb_pwrite.next = value.is_some();
        self.0.s_apb_pwdata.next = value.unwrap_or(0).into();
        self.0.s_apb_psel.next = true;
        self.stream(None);
        self.0.s_apb_penable.next = true;
        while !self.0.s_apb_pready.val() {
            self.stream(None);
        }
        let answer = self.0.s_apb_prdata.val() as u32;
        self.stream(None);
        (self.0.s_apb_psel.next, self.0.s_apb_penable.next) = (false, false);
        answer
    }

    fn settle(&mut self, clock: bool) {
        self.0.clk.next = clock.into();
        assert!(simulate(&mut *self.0, 100), "the circuit has no loop");
    }
}
