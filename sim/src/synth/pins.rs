//! A core has more ports than a small FPGA has pins, so it is routed inside a module that has three.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use glyphwalk_gen::{Bundle, Error};
use glyphwalk_hdl::fill;
use serde::Deserialize;

use super::verilog_files;
use crate::tool::Tool;

#[derive(Deserialize)]
struct Design {
    modules: BTreeMap<String, Module>,
}

#[derive(Deserialize)]
struct Module {
    ports: BTreeMap<String, Port>,
}

#[derive(Deserialize)]
struct Port {
    direction: String,
    bits: Vec<serde_json::Value>,
}

/// The module `NAME_pins`, for a bundle that is written in `work`. Yosys tells which ports there are.
pub(super) fn wrapper(work: &Path, bundle: &Bundle) -> Result<String, Error> {
    let script = format!("read_verilog -lib {}; write_json ports.out.json", verilog_files(bundle));
    Tool::YOSYS.run(work, &["-q", "-p", &script])?;
    let design = serde_json::from_slice::<Design>(&fs::read(work.join("ports.out.json"))?).ok();
    let top = design.and_then(|mut design| design.modules.remove(bundle.top()));
    let top = top.ok_or(Error::ToolFailed { name: "yosys", log: "it lists no ports of the core".into() })?;
    let (mut inputs, mut outputs, mut connections) = (0, 0, String::new());
    for (name, port) in top.ports.iter().filter(|(name, _)| *name != "clk") {
        let (bus, used) = if port.direction == "input" { ("in", &mut inputs) } else { ("out", &mut outputs) };
        connections += &format!(",\n        .{name}({bus}[{used} +: {}])", port.bits.len());
        *used += port.bits.len();
    }
    Ok(fill(
        include_str!("pins.v"),
        &[
            ("INPUTS", &inputs),
            ("OUTPUTS", &outputs),
            ("CONNECTIONS", &connections),
            ("TOP", &bundle.top()),
            ("NAME", &bundle.name()),
        ],
    ))
}
