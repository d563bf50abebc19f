//! The two streams of an unrolled core.

use glyphwalk_hdl::netlist::{Expr, Module};

use super::pipeline::bits_of;
use crate::design::Memory;
use crate::interface::Interface;
use crate::outline::Outline;

/// The instance that holds the pipeline.
pub(super) const TREES: &str = "forest";

/// A finished core.
pub(super) struct Core {
    pub top: Module,
    /// The registers from the trees' input to their result.
    pub stages: usize,
    pub outline: Outline,
    pub memories: Vec<Memory>,
}

/// The top module, with its ports and the circuit at each end. The caller builds what lies between.
pub(super) struct Streams {
    pub module: Module,
    pub reset: Expr,
    /// To drive: whether the input register may take a beat. It is `s_axis_tready`.
    pub accept: Expr,
    /// The input register's sample, whether that is whole, and whether its `tlast` was in place.
    pub sample: Expr,
    pub valid: Expr,
    pub framed: Expr,
    /// Whether the pipeline moves. It comes from registers alone.
    pub advance: Expr,
    result_ready: Expr,
    result_valid: Expr,
    result_data: Expr,
    result_last: Expr,
}

impl Streams {
    pub fn new(about: &str, interface: &Interface) -> Self {
        let (bits, beats) = (interface.input_bits, interface.beats());
        let beats = if beats == 1 { "one beat".into() } else { format!("{beats} beats") };
        let start = format!(
            "The trees as logic. It takes a beat every clock, and a sample of {bits} bits is {beats}."
        );
        let mut module = Module::new("top", &format!("{start} {about}"));
        let reset = module.input("rst", 1, "Synchronous, active high. It drops all samples under way.");
        let data = module.input("s_axis_tdata", interface.bus_width, "A sample, from its lowest bits up.");
        let offered = module.input("s_axis_tvalid", 1, "A beat is offered.");
        let accept = module.declare_output("s_axis_tready", 1, "The core takes it.");
        let last = module.input("s_axis_tlast", 1, "It is a sample's last.");
        let result_data = module.declare_output(
            "m_axis_tdata",
            interface.result_bits(),
            "The class in 15:0, the status in 17:16.",
        );
        let result_valid = module.declare_output("m_axis_tvalid", 1, "A beat is offered.");
        let result_ready = module.input("m_axis_tready", 1, "The receiver takes it.");
        let result_last = module.declare_output("m_axis_tlast", 1, "It is a result's last.");
        module.mark_interfaces();
        let advance = module.declare("advance", 1);
        let inputs =
            [("rst", &reset), ("accept", &accept), ("data", &data), ("offered", &offered), ("last", &last)];
        let input =
            module.instance("input_end", receiver(interface), &inputs.map(|(port, net)| (port, net.clone())));
        let [sample, valid, framed] = ["sample", "valid", "framed_well"].map(|port| input.get(port));
        Self {
            module,
            reset,
            accept,
            sample,
            valid,
            framed,
            advance,
            result_ready,
            result_valid,
            result_data,
            result_last,
        }
    }

    /// Whether each of `stages` stages holds a sample. `clear` empties them as the pipeline advances.
    pub fn track(&mut self, entering: &Expr, stages: usize, clear: &Expr) -> Expr {
        let occupied = self.module.described_register(
            "occupied",
            stages,
            "Which stages hold a sample, the first in bit 0.",
        );
        let moved = Expr::concat([entering.clone(), occupied.slice(0, stages - 1)]) & (!clear).repeat(stages);
        let next = self.reset.select(&Expr::zeros(stages), &self.advance.select(&moved, &occupied));
        self.module.assign(&occupied, &next);
        occupied.get(stages - 1)
    }

    /// Ends the core. `spread` makes `m_axis_tdata` and `m_axis_tlast` of `word`, by wiring alone.
    pub fn finish(self, valid: &Expr, word: &Expr, spread: impl FnOnce(&Expr) -> (Expr, Expr)) -> Module {
        let advance = self.advance.clone();
        self.finish_behind(&advance, valid, word, spread)
    }

    /// As `finish`, where a buffer stands before the output. The output drives `ready`, and the caller `advance`.
    pub fn finish_behind(
        mut self,
        ready: &Expr,
        valid: &Expr,
        word: &Expr,
        spread: impl FnOnce(&Expr) -> (Expr, Expr),
    ) -> Module {
        let inputs = [("rst", &self.reset), ("valid", valid), ("word", word), ("taken", &self.result_ready)];
        let inputs = inputs.map(|(port, net)| (port, net.clone()));
        let output = self.module.instance("output_end", sender(word.bits()), &inputs);
        let (data, last) = spread(&output.get("shown"));
        self.module.assign(ready, &output.get("advance"));
        self.module.assign(&self.result_data, &data);
        self.module.assign(&self.result_valid, &output.get("offered"));
        self.module.assign(&self.result_last, &last);
        self.module
    }
}

fn receiver(interface: &Interface) -> Module {
    let (beats, width) = (interface.beats(), interface.bus_width);
    let mut module =
        Module::new("receiver", "The input register. A sample ends at tlast or at its last beat.");
    let reset = module.input("rst", 1, "Drops the sample.");
    let accept = module.input("accept", 1, "Every register holds while this is low.");
    let data = module.input("data", width, "s_axis_tdata.");
    let offered = module.input("offered", 1, "s_axis_tvalid.");
    let last = module.input("last", 1, "s_axis_tlast.");
    let held = module.described_register("held", beats * width, "The beats so far, the latest highest.");
    let count =
        module.described_register("count", bits_of(beats as u64 - 1), "How many of this sample's have come.");
    let is_full = module.wire("is_full", &count.equals(&Expr::number(beats as u64 - 1, count.bits())));
    let is_full = if beats == 1 { Expr::bit(true) } else { is_full };
    let (ends, takes) = (&last | &is_full, &accept & &offered);
    let shifted = Expr::concat([held.slice(width, (beats - 1) * width), data]);
    module.assign(&held, &if beats == 1 { &accept } else { &takes }.select(&shifted, &held));
    let counted = count.plus_one() & (!&ends).repeat(count.bits());
    module.assign_or_clear(&count, &reset, &takes.select(&counted, &count));
    let whole = module.register("whole", 1);
    module.assign_or_clear(&whole, &reset, &accept.select(&(offered & ends), &whole));
    // Inverting it here would cost a LUT, and at the output it costs none.
    let framed = module.delay("framed", &(&last ^ !&is_full), &accept);
    module.output("sample", &held.slice(0, interface.input_bits), "Its first bit lowest.");
    module.output("valid", &whole, "The sample has ended.");
    module.output("framed_well", &framed, "tlast came with its last beat.");
    module
}

/// A skid buffer. Its spare register is just one more stage, so it costs one LUT a bit and two more.
fn sender(bits: usize) -> Module {
    let about = "The output. The pipeline stops a clock after a beat is refused, and that beat waits here meanwhile. \
        So no output depends on an input within the same clock.";
    let mut module = Module::new("sender", about);
    let reset = module.input("rst", 1, "Drops a waiting beat.");
    let valid = module.input("valid", 1, "The last stage holds a beat.");
    let word = module.input("word", bits, "That beat.");
    let taken = module.input("taken", 1, "m_axis_tready.");
    let running = module.described_register("running", 1, "No beat is waiting.");
    let waiting = module.delay("waiting", &word, &running);
    module.assign(&running, &reset.select(&Expr::bit(true), &(taken | (&running & !&valid))));
    module.output("advance", &running, "The pipeline may move.");
    module.output("offered", &(valid | !&running), "m_axis_tvalid.");
    module.output("shown", &running.select(&word, &waiting), "The beat that is offered.");
    module
}
