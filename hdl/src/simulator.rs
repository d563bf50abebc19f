use crate::circuit::Core;
use crate::parts::*;
use crate::row_walker::Walker;
use crate::{RowSizes, VoteSizes};

/// What the ROMs hold in a simulation. The Verilog reads them from files.
#[derive(Clone, Copy, Default)]
pub struct Images<'a> {
    pub nodes: &'a [u64],
    /// See [`VoteSizes::list_word`].
    pub lists: &'a [u64],
    /// See [`VoteSizes::vote_word`].
    pub votes: &'a [u64],
}

/// A walker in rust-hdl's own simulator, a clock at a time. It is built out of reset.
pub struct Simulator {
    core: Box<dyn Clocked>,
    scores: Vec<i64>,
}

/// What a host drives in one clock.
#[derive(Clone, Copy, Default)]
struct Inputs<'a> {
    reset: bool,
    offer: Option<(&'a [u8], bool)>,
    /// A register, any value to write there, and whether the transfer is in its access phase.
    transfer: Option<(u8, Option<u32>, bool)>,
}

/// What the core shows in that clock.
struct Outputs {
    ready: bool,
    result: Option<(u32, bool)>,
    answer: Option<u32>,
    score: Option<i64>,
}

trait Clocked: Send {
    fn tick(&mut self, inputs: Inputs<'_>) -> Outputs;
}

/// Both walkers have the same ports, but for the scores.
macro_rules! clocked {
    ($core:ty, $score:expr) => {
        impl Clocked for $core {
            fn tick(&mut self, Inputs { reset, offer, transfer }: Inputs<'_>) -> Outputs {
                let ((word, last), (register, value, enable)) =
                    (offer.unwrap_or_default(), transfer.unwrap_or_default());
                self.rst.next = reset;
                self.s_axis_tvalid.next = offer.is_some();
                self.s_axis_tdata.next = Wide::from_bytes(word);
                self.s_axis_tlast.next = last;
                self.m_axis_tready.next = true;
                self.s_apb_psel.next = transfer.is_some();
                self.s_apb_penable.next = enable;
                self.s_apb_paddr.next = u64::from(register) * 4;
                self.s_apb_pwrite.next = value.is_some();
                self.s_apb_pwdata.next = value.unwrap_or(0).into();
                self.clk.next = false.into();
                assert!(simulate(self, 100), "the circuit has no loop");
                let outputs = Outputs {
                    ready: self.s_axis_tready.val(),
                    result: self
                        .m_axis_tvalid
                        .val()
                        .then(|| (self.m_axis_tdata.val() as u32, self.m_axis_tlast.val())),
                    answer: self.s_apb_pready.val().then(|| self.s_apb_prdata.val() as u32),
                    score: $score(&*self),
                };
                self.clk.next = true.into();
                assert!(simulate(self, 100), "the circuit has no loop");
                outputs
            }
        }
    };
}

clocked!(Core, |_| None);
clocked!(Walker, |walker: &Walker| {
    let spare = 64 - walker.score.bits();
    walker.score_valid.val().then(|| ((walker.score.val() << spare) as i64) >> spare)
});

impl Simulator {
    /// The pixel walker. The arguments are as for [`pixel_walker`](crate::pixel_walker).
    pub fn new(sizes: &Sizes, vote: Option<&VoteSizes>, images: Images<'_>) -> Self {
        Self::start(Core::new(sizes, vote, images))
    }

    /// The self-contained walker, whose ROMs hold `table`. It takes words of `sizes.word_width` bits.
    pub fn for_rows(sizes: &RowSizes, table: &[u64]) -> Self {
        Self::start(Walker::new(sizes, table))
    }

    fn start(mut core: impl Block + Clocked + 'static) -> Self {
        core.connect_all();
        core.tick(Inputs { reset: true, ..Inputs::default() });
        Self { core: Box::new(core), scores: Vec::new() }
    }

    /// One clock, offering a word and its `tlast`. Tells whether that was taken, and gives the word that came out.
    pub fn stream(&mut self, offer: Option<(&[u8], bool)>) -> (bool, Option<(u32, bool)>) {
        let outputs = self.core.tick(Inputs { offer, ..Inputs::default() });
        self.scores.extend(outputs.score);
        (offer.is_some() && outputs.ready, outputs.result)
    }

    /// The totals that the self-contained walker has given since the last call.
    pub fn take_scores(&mut self) -> Vec<i64> {
        std::mem::take(&mut self.scores)
    }

    /// A whole APB transfer: a write if there is a value, else a read.
    pub fn access(&mut self, register: u8, value: Option<u32>) -> u32 {
        let mut enable = false;
        loop {
            let outputs =
                self.core.tick(Inputs { transfer: Some((register, value, enable)), ..Inputs::default() });
            match outputs.answer {
                Some(answer) if enable => return answer,
                _ => enable = true,
            }
        }
    }
}
