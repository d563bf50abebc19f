//! The theorem of a bus wrapper, whatever its core does.
//!
//! Each access on the `bus` gets one answer. The words that are written to INPUT reach the core as a lawful stream of
//! `samples`, which is all that the core's own theorem asks. RESULT gives each word of the core's `results` once.

mod bus;
mod results;
mod samples;

use glyphwalk_gen::Interface;
use glyphwalk_hdl::bus::map::REGISTERS;

use super::induction::{Description, Scope, Theorem};
use super::logic::{Bit, Word, apart, assume};
use super::moment::{Moment, Setting};
use super::netlist::{Netlist, Roms};
use super::{Prover, Stop};
use bus::{Access, Bus};
use samples::Layout;

pub const PART: &str = "the wrapper: one answer an access, and every word through INPUT and RESULT";
const CORE_OUTPUTS: [&str; 7] = [
    "s_axis_tready",
    "m_axis_tdata",
    "m_axis_tvalid",
    "m_axis_tlast",
    "s_apb_prdata",
    "s_apb_pready",
    "s_apb_pslverr",
];

struct Wrapper<'a> {
    bus: Bus,
    layout: Layout,
    /// As a host sees it.
    interface: &'a Interface,
    /// If so, the wrapper picks the class of two by itself.
    has_threshold: bool,
}

/// `netlist` is the wrapper with its core inside. Gives the parts that are left to simulation.
pub fn prove(core: &Prover, netlist: &Netlist, interface: &Interface) -> Result<Vec<String>, Stop> {
    if !netlist.has_roms_of(core.netlist, "core") {
        return Err(Stop::fault(
            "the wrapper gives the core its own tables",
            "a ROM holds other words",
            None,
        ));
    }
    let (prover, bus) = (Prover { netlist, ..*core }, Bus::of(netlist)?);
    let has_threshold = !netlist.nets("limit").is_empty();
    apart(|| {
        let wrapper = Wrapper { bus, layout: Layout::of(core.model), interface, has_threshold };
        prover.prove_theorem(&Setting::new(netlist, interface, false), &Roms::default(), &wrapper)
    })?;
    apart(|| prover.rule_out_unknowns())?;
    let has_dma = netlist.port_names().any(|port| port.starts_with("m_"));
    let left =
        [(true, "STATUS, interrupt and other registers"), (has_dma, "DMA"), (has_threshold, "threshold")];
    Ok(left.iter().filter(|part| part.0).map(|part| format!("the wrapper's {}", part.1)).collect())
}

impl Access {
    fn is_of(&self, register: &str) -> Bit {
        REGISTERS
            .iter()
            .position(|name| *name == register)
            .map_or(Bit::FALSE, |index| self.occurs & self.index.is(index))
    }
}

impl Wrapper<'_> {
    /// Whether a write to RESET is being carried out, and whether it resets the core in this clock.
    fn resetting(&self, at: &Moment) -> (Bit, Bit) {
        let both = at.ghost("resetting", 2, |was| {
            let (access, (is_resetting, clears)) = (self.bus.access(was), self.resetting(was));
            let goes_on = is_resetting & !clears;
            Word::from_iter([access.is_of("RESET") & access.is_write & access.is_whole | goes_on, goes_on])
        });
        (both.bit(0), both.bit(1))
    }

    /// A register of the proof that a write to RESET clears too.
    fn ghost(&self, at: &Moment, name: &str, bits: usize, next: impl FnOnce(&Moment) -> Word) -> Word {
        at.ghost(name, bits, |was| self.resetting(was).1.select(0, next(was)))
    }
}

impl Theorem for Wrapper<'_> {
    fn prepare(&self, at: &Moment) {
        for nets in CORE_OUTPUTS.map(|port| at.setting.netlist.nets(&format!("core.{port}"))) {
            at.core.force(nets, Word::free(nets.len()));
        }
        self.bus.hold_requests(at);
        let access = self.bus.access(at);
        assume(&[!access.is_write, !access.is_of("FETCH") & !access.is_of("STORE")]);
    }

    fn claims(&self, now: &Moment, next: &Moment) -> Vec<(&'static str, Bit)> {
        let resets = now.core.word("core.rst").is(now.reset() | self.resetting(now).1);
        let claims =
            [self.bus.claims(now, next), self.claim_samples(now, next), self.claim_results(now, next)]
                .concat();
        let claims = claims.into_iter().map(|(claim, holds)| (claim, now.reset() | holds));
        claims.chain([("the core is reset by rst and by RESET alone", resets)]).collect()
    }

    fn is_stuck(&self, now: &Moment, next: &Moment) -> Bit {
        self.withholds_sample(now) & !now.reset() & !self.resetting(now).1 & !next.stream("core.s_axis").valid
    }

    fn covers(&self, at: &Moment) -> Vec<(&'static str, Bit)> {
        let input = at.stream("core.s_axis");
        vec![
            ("a word is written", self.pushes(at)),
            ("a sample reaches the core", input.moves() & input.last),
            ("a word of a result is read", self.pops(at)),
            ("RESET is written", self.resetting(at).1),
        ]
    }

    fn describe(&self, at: &Moment, state: &mut Description) {
        let (top, (is_resetting, clears)) = (Scope::top(at), self.resetting(at));
        let is_mirrored =
            top.holds("registers.resetting", is_resetting) & top.holds("registers.clear", clears);
        state.holds("RESET takes two clocks", is_mirrored & clears.implies(is_resetting));
        state.holds(
            "the DMA waits to be started",
            !Word::join(top.words(["dma.to_fetch", "dma.to_store", "dma.request"])).any(),
        );
        self.bus.describe(at, state);
        self.describe_samples(at, state);
        self.describe_results(at, state);
    }
}
