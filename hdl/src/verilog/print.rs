//! The module's text: only what its outputs depend on, block by block.

use std::collections::BTreeMap;

use super::Module;
use super::expr::Expr;
use super::flatten::{Driver, Net, Netlist, Template};
use super::text::Writer;

pub(super) fn print(module: &Module<'_>, netlist: &Netlist) -> String {
    let mut writer = Writer::new(netlist);
    let logic = live_logic(netlist, &mut writer);
    let is_port = |net: &Net| net.is_output || matches!(net.driver, Driver::Input);
    let live = || logic.iter().map(|(&id, text)| (&netlist.nets[id], text));

    let port =
        |net: &Net| format!("    {} wire {}", if net.is_output { "output" } else { "input " }, sized(net));
    let ports: Vec<String> = netlist.nets.iter().filter(|net| is_port(net)).map(port).collect();
    let parameter =
        module.parameter.as_ref().map_or(String::new(), |text| format!("#(\n    parameter {text}\n) "));
    let mut body = vec!["// Registers start at 0, as an FPGA's do.".to_owned()];
    body.extend(live().filter(|(net, _)| !is_port(net)).map(|(net, _)| match net.driver {
        Driver::Register { .. } => format!("reg  {} = {}'d0;", sized(net), net.bits),
        _ => format!("wire {};", sized(net)),
    }));

    let mut sections: Vec<(&str, Vec<String>)> = Vec::new();
    for (net, text) in live().filter(|(_, text)| !text.is_empty()) {
        match sections.iter_mut().find(|(name, _)| *name == net.section) {
            Some((_, texts)) => texts.push(text.clone()),
            None => sections.push((&net.section, vec![text.clone()])),
        }
    }
    for (name, texts) in sections {
        body.push(format!("\n// ---- {}", if name.is_empty() { "ports" } else { name }));
        body.extend(texts);
    }

    let unread =
        unread_bits(netlist, &mut writer, |id| logic.contains_key(&id) || is_port(&netlist.nets[id]));
    if !unread.is_empty() {
        body.push(
            "\n// These bits serve cores of other sizes. Linters pass over a wire of this name.".into(),
        );
        body.push(format!("wire unused = &{{1'b0, {}}};", unread.join(", ")));
    }
    let indent = |line: &str| if line.is_empty() { "\n".to_owned() } else { format!("    {line}\n") };
    let body: String = body.join("\n").lines().map(indent).collect();
    format!(
        "`default_nettype none\n\nmodule {} {parameter}(\n{}\n);\n{body}endmodule\n\n`default_nettype wire\n",
        module.name,
        ports.join(",\n")
    )
}

/// The statement that drives each net on which an output depends.
fn live_logic(netlist: &Netlist, writer: &mut Writer<'_>) -> BTreeMap<usize, String> {
    for (id, net) in netlist.nets.iter().enumerate().filter(|(_, net)| net.is_output) {
        writer.slice(id, 0, net.bits);
    }
    let mut logic = BTreeMap::new();
    let mut filled = vec![false; netlist.templates.len()];
    while let Some(id) = writer.discovered.pop() {
        if logic.contains_key(&id) {
            continue;
        }
        let net = &netlist.nets[id];
        let text = match &net.driver {
            Driver::Wire(value) => format!("assign {} = {};", net.name, writer.whole(value, net.bits)),
            Driver::Register { clock, next } => {
                let steps = clocked(writer, netlist, id, next);
                let gap = if steps.len() > 1 { "\n    " } else { " " };
                format!("always @(posedge {}){gap}{}", writer.whole(clock, 1), steps.join("\n    else "))
            }
            &Driver::Template(index) if !std::mem::replace(&mut filled[index], true) => {
                fill(writer, netlist, index)
            }
            _ => String::new(),
        };
        logic.insert(id, text);
    }
    logic
}

/// A register's chain of `if`s, without the last `else` if that only holds the value.
fn clocked(writer: &mut Writer<'_>, netlist: &Netlist, id: usize, mut next: &Expr) -> Vec<String> {
    let Net { name, bits, .. } = &netlist.nets[id];
    let mut steps = Vec::new();
    while let Expr::Choice(test, then, otherwise) = next {
        steps.push(format!("if ({}) {name} <= {};", writer.whole(test, 1), writer.whole(then, *bits)));
        next = otherwise;
    }
    if steps.is_empty() || *next != netlist.net(id) {
        steps.push(format!("{name} <= {};", writer.whole(next, *bits)));
    }
    steps
}

fn fill(writer: &mut Writer<'_>, netlist: &Netlist, index: usize) -> String {
    let Template { prefix, text, ports } = &netlist.templates[index];
    let mut pieces = text.split('#');
    let mut filled = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let end = piece.find(|c: char| !c.is_alphanumeric() && !"_$".contains(c)).unwrap_or(piece.len());
        let (name, rest) = piece.split_at(end);
        let own_name = format!("{prefix}_{}", name.replace('$', ""));
        let port = netlist.nets.iter().enumerate().find(|(_, net)| net.name == own_name);
        filled += &match (ports.get(name), port) {
            // The template drives this net, which must be declared even if nothing reads it.
            (_, Some((id, Net { driver: Driver::Template(_), .. }))) => {
                writer.discovered.push(id);
                own_name
            }
            (Some(value), Some((_, port))) => writer.whole(value, port.bits),
            _ => own_name,
        };
        filled += rest;
    }
    filled
}

fn unread_bits(
    netlist: &Netlist,
    writer: &mut Writer<'_>,
    is_declared: impl Fn(usize) -> bool,
) -> Vec<String> {
    let mut unread = Vec::new();
    for id in (0..netlist.nets.len()).filter(|&id| is_declared(id)) {
        let mut low = 0;
        for run in writer.bits_read[id].clone().chunk_by(|a, b| a == b) {
            if !run[0] {
                unread.push(writer.slice(id, low, run.len()));
            }
            low += run.len();
        }
    }
    unread
}

fn sized(net: &Net) -> String {
    if net.bits == 1 { net.name.clone() } else { format!("[{}:0] {}", net.bits - 1, net.name) }
}
