//! A video core's streams keep AXI4-Stream's rules. Each claim is proved from any state at all, so it needs no invariant.

use std::time::{Duration, Instant};

use glyphwalk_gen::{Bundle, Error};

use super::logic::{Bit, Solver};
use super::netlist::{Clock, Netlist, Roms};
use super::{Proof, ProofOutcome, Stop, on_a_deep_stack};

const PAYLOAD: [&str; 3] = ["m_axis_tdata", "m_axis_tuser", "m_axis_tlast"];
const CLAIMS: [&str; 3] = [
    "a character stays on offer, unchanged, until it is taken",
    "no character is on offer after a reset",
    "no output of either stream depends on an input within a clock",
];
const LEFT: [&str; 3] = [
    "that the characters are the model's",
    "that a ready sink never stalls the source",
    "that a malformed picture spoils no other",
];

/// Proves a bundle's Verilog as it stands. An error means that no proof could be tried.
pub(crate) fn prove_handshakes(bundle: &Bundle, time_limit: Duration) -> Result<Proof, Error> {
    on_a_deep_stack(|| {
        let netlist = Netlist::of(bundle, bundle.top())?.map_err(Stop::Unsuited);
        let solver = Solver::new(Instant::now() + time_limit.min(Duration::from_secs(u32::MAX.into())));
        let registers = bundle.simulation_top().map(|_| "the registers, and their bus");
        Ok(match netlist.and_then(|netlist| prove(&netlist, solver)) {
            Ok(()) => Proof {
                proved: CLAIMS.into(),
                left_to_simulation: LEFT.into_iter().chain(registers).map(str::to_owned).collect(),
                ..Proof::new(ProofOutcome::Proved, None)
            },
            Err(stop) => Proof::stopped(stop),
        })
    })
}

fn prove(netlist: &Netlist, mut solver: Solver) -> Result<(), Stop> {
    let outputs = [&PAYLOAD[..], &["m_axis_tvalid", "s_axis_tready"]].concat();
    let ports = outputs.iter().map(|&port| (port, true)).chain([("m_axis_tready", false), ("rst", false)]);
    if let Some((port, _)) =
        ports.into_iter().find(|&(port, is_output)| netlist.port_width(port, is_output).is_none())
    {
        return Err(Stop::unsuited(format!("it has no port {port}")));
    }
    // The two that follow share their registers, and have inputs of their own.
    let now = Clock::first(netlist, &Roms::default());
    let (next, other) = (now.next(), now.next());
    let agree = |one: &Clock, other: &Clock, ports: &[&str]| {
        Bit::all(ports.iter().map(|port| one.word(port).is(other.word(port))))
    };
    let [reset, valid, ready] = ["rst", "m_axis_tvalid", "m_axis_tready"].map(|port| now.word(port).bit(0));
    let (is_refused, is_offered_next) = (valid & !ready & !reset, next.word("m_axis_tvalid").bit(0));
    if !solver.can_be(&[is_refused])? {
        return Err(Stop::unsuited("the proof would be empty, since no character can be refused"));
    }
    let claims = [
        is_refused.implies(is_offered_next & agree(&now, &next, &PAYLOAD)),
        reset.implies(!is_offered_next),
        agree(&next, &other, &outputs),
    ];
    for (claim, holds) in CLAIMS.into_iter().zip(claims) {
        if solver.can_be(&[!holds])? {
            return Err(Stop::fault(claim, "it fails from a state that the proof cannot rule out", None));
        }
    }
    Ok(())
}
