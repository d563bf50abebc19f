//! That a core of fixed latency answers each sample once, in order, however its output is stalled.

use glyphwalk_gen::Interface;

use super::Cut;
use super::claims::{Claim, Claims, Wire};

/// The wires on a core's ports.
pub(super) struct Ports {
    reset: Wire,
    data: Wire,
    valid: Wire,
    last: Wire,
    ready: Wire,
    pub result: Wire,
    result_valid: Wire,
    result_last: Wire,
    result_ready: Wire,
}

/// A claim whose counterexample is the values of some wires.
fn claim<'a>(subject: &str, holds: String, clocks: usize, shown: &[&Wire]) -> Claim<'a> {
    let names = Vec::from_iter(shown.iter().map(|wire| wire.to_string().replace("_past", " at clock -")));
    Claim {
        subject: subject.into(),
        holds,
        clocks,
        shown: shown.iter().copied().cloned().collect(),
        explain: Box::new(move |values| {
            let shown = names.iter().zip(values).map(|(name, value)| {
                let digits =
                    (0..value.0.len()).step_by(4).rev().map(|low| format!("{:x}", value.field(low, 4)));
                format!("{name} = {}'h{}", value.0.len(), String::from_iter(digits))
            });
            Vec::from_iter(shown).join(", ")
        }),
    }
}

impl Ports {
    pub fn new(claims: &mut Claims, interface: &Interface) -> Self {
        let inputs = [
            ("rst", 1),
            ("s_axis_tdata", interface.bus_width),
            ("s_axis_tvalid", 1),
            ("s_axis_tlast", 1),
            ("m_axis_tready", 1),
        ];
        let [reset, data, valid, last, result_ready] =
            inputs.map(|(port, bits)| claims.input(port, port, bits));
        let outputs = [
            ("s_axis_tready", 1),
            ("m_axis_tdata", interface.result_bits()),
            ("m_axis_tvalid", 1),
            ("m_axis_tlast", 1),
        ];
        let [ready, result, result_valid, result_last] =
            outputs.map(|(port, bits)| claims.output(port, port, bits));
        Self { reset, data, valid, last, ready, result, result_valid, result_last, result_ready }
    }

    /// What must hold in any state, with nothing assumed.
    pub fn claim_handshake(&self, claims: &mut Claims, latency: usize) {
        let Self { reset, ready, result, result_valid: valid, result_last: last, result_ready, .. } = self;
        let [was_reset, was_valid, was_taken, was_result, was_last] =
            [reset, valid, result_ready, result, last].map(|wire| claims.past(wire, 1));
        let resets = Vec::from_iter((1..=latency).map(|clocks| claims.past(reset, clocks).to_string()));
        let resets = claims.wire("recent_resets", latency, format_args!("{{{}}}", resets.join(", ")));
        let refused = format!("(!{was_reset} && {was_valid} && !{was_taken})");
        let stays = format!("!{refused} || {valid} && {result} == {was_result} && {last} == {was_last}");
        let (empty, stalls) = (format!("!(|{resets} && {valid})"), format!("{ready} != {refused}"));
        claims.add(vec![claim("that a reset drops every sample", empty, latency, &[&resets, valid])]);
        claims.add(vec![
            claim(
                "that the core stalls just after a refusal",
                stalls,
                1,
                &[&was_reset, &was_valid, &was_taken, ready],
            ),
            claim("that a refused result stays", stays, 1, &[&was_result, &was_taken, result, valid]),
        ]);
    }

    /// What must hold while the pipeline moves.
    pub fn claim_framing(&self, claims: &mut Claims, cut: &Cut, interface: &Interface) {
        let Self { data, valid, last, result, result_valid, result_last, .. } = self;
        let (beats, latency) = (interface.beats(), cut.outline.stages + 1);
        // A wire's values on `count` clocks, of which the latest was `clocks` ago and stands highest.
        let mut history = |wire: &Wire, name: &str, clocks: usize, count: usize| {
            let past =
                Vec::from_iter((clocks..clocks + count).map(|clocks| claims.past(wire, clocks).to_string()));
            claims.wire(name, count * wire.bits, format_args!("{{{}}}", past.join(", ")))
        };
        let (sent, all_valid) =
            (history(data, "beats_sent", 1, beats), history(valid, "beats_valid", 1, beats));
        let span = if beats == 1 { 1 } else { beats + 1 };
        let (valids, lasts) =
            (history(valid, "tvalid_then", latency, span), history(last, "tlast_then", latency, span));
        let row = claims.wire("trees_input", interface.input_bits, &cut.driven[0]);
        let arrives = format!("!(&{all_valid}) || {row} == {sent}[{}:0]", interface.input_bits - 1);
        let status = claims.wire("status", 16, format_args!("{result}[31:16]"));
        let answers = match beats {
            1 => format!(
                "{result_valid} == {valids} && (!{valids} || {result_last} && {status} == ({lasts} ? 0 : 2))"
            ),
            _ => format!(
                "!(&{valids} && {lasts} == {{1'b1, {beats}'d1}}) || {result_valid} && {result_last} && {status} == 0"
            ),
        };
        claims.add(vec![claim("that the trees get the sample", arrives, beats, &[&sent, &row])]);
        let shown = [&valids, &lasts, result_valid, result_last, &status];
        claims.add(vec![claim("that each sample gets one result", answers, latency + span - 1, &shown)]);
    }
}
