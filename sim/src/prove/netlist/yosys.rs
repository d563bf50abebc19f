//! Has Yosys elaborate the Verilog, and reads its JSON. Whatever the proof cannot model exactly is refused.

use std::collections::{BTreeMap, HashMap};
use std::fs;

use glyphwalk_files::Scratch;
use glyphwalk_gen::{Bundle, Error};
use serde::Deserialize;
use serde_json::Value;

use super::{Cell, Contents, Driver, Memory, Net, Netlist, ONE, Operator, Rom, UNKNOWN, ZERO};
use crate::tool::Tool;

/// Yosys's optimisations may choose a value for an `x`, so none is run. Buffers make an `assign` count as a driver.
const ELABORATE: &str = "proc -noopt -norom; insbuf; check -assert; opt_clean; flatten";

#[derive(Deserialize)]
struct Design {
    modules: HashMap<String, Module>,
}

#[derive(Deserialize)]
struct Module {
    ports: BTreeMap<String, Port>,
    cells: BTreeMap<String, Instance>,
    #[serde(default)]
    memories: BTreeMap<String, Array>,
    netnames: BTreeMap<String, Wire>,
}

#[derive(Deserialize)]
struct Port {
    direction: String,
    bits: Vec<Value>,
}

#[derive(Deserialize)]
struct Wire {
    bits: Vec<Value>,
}

#[derive(Deserialize)]
struct Array {
    attributes: HashMap<String, Value>,
    width: usize,
    start_offset: i64,
    size: usize,
}

#[derive(Deserialize)]
struct Instance {
    #[serde(rename = "type")]
    kind: String,
    parameters: HashMap<String, String>,
    connections: HashMap<String, Vec<Value>>,
}

impl Instance {
    fn port(&self, name: &str) -> Vec<Net> {
        self.connections.get(name).map_or(Vec::new(), |bits| nets(bits))
    }

    fn number(&self, name: &str) -> usize {
        self.parameters.get(name).and_then(|bits| usize::from_str_radix(bits, 2).ok()).unwrap_or(0)
    }

    fn memory(&self) -> Option<&str> {
        self.parameters.get("MEMID").map(|name| name.trim_start_matches('\\'))
    }
}

/// Yosys numbers its nets from 2, and writes constants as strings.
fn nets(bits: &[Value]) -> Vec<Net> {
    let net = |bit: &Value| match (bit.as_u64(), bit.as_str()) {
        (Some(number), _) => number as Net + UNKNOWN,
        (_, Some("0")) => ZERO,
        (_, Some("1")) => ONE,
        _ => UNKNOWN,
    };
    bits.iter().map(net).collect()
}

fn constant(nets: &[Net]) -> Option<u64> {
    nets.iter()
        .rev()
        .try_fold(0u64, |value, &net| Some(value.checked_mul(2)? | (net <= ONE).then_some(net)? as u64))
}

/// Releases differ in whether stages are an array, and the printer gives an underscore to a name that is taken.
fn plain(name: &str) -> String {
    Vec::from_iter(
        name.split('.').map(|part| part.trim_end_matches('_').replace("_[", "").replace(['[', ']'], "")),
    )
    .join(".")
}

impl Netlist {
    /// The module `NAME` of a bundle, or the wrapper round it. The inner error says why no proof can be about it.
    pub fn of(bundle: &Bundle, name: &str) -> Result<Result<Self, String>, Error> {
        let (work, mut read) = (Scratch::new()?, String::new());
        if name != bundle.name() {
            work.write(
                "wrapper.v",
                bundle.text(&format!("{}.v", name.strip_prefix(bundle.name()).unwrap_or(name))),
            )?;
            read = format!(
                "read_verilog wrapper.v; select -assert-count 1 {name}/c:core {name}/t:{} %i;",
                bundle.name()
            );
        }
        work.write("core.v", bundle.verilog())?;
        bundle.sources(".hex").iter().try_for_each(|(file, text)| work.write(file, text))?;
        let script = format!(
            "read_verilog -defer core.v; {read} hierarchy -check -top {name}; {ELABORATE}; hierarchy -top {name}; \
             write_json core.json"
        );
        match Tool::YOSYS.run(work.path(), &["-q", "-p", &script]) {
            Err(Error::ToolFailed { log, .. }) if log.contains("check -assert") => {
                return Ok(Err("a wire has no driver, has two, or drives itself".into()));
            }
            Err(Error::ToolFailed { log, .. }) if log.contains("Assertion failed") => {
                return Ok(Err("its wrapper does not hold it as the instance core".into()));
            }
            other => other?,
        };
        let unreadable = |log| Error::ToolFailed { name: "yosys", log };
        let design = serde_json::from_slice::<Design>(&fs::read(work.path().join("core.json"))?);
        let module = design.map_err(|error| unreadable(error.to_string()))?.modules.remove(name);
        Ok(Self::of_module(&module.ok_or_else(|| unreadable(format!("it wrote no module {name}")))?))
    }

    fn of_module(module: &Module) -> Result<Self, String> {
        let wires = module.netnames.iter().map(|(name, wire)| (name, nets(&wire.bits)));
        let wires = Vec::from_iter(wires);
        let count = wires.iter().flat_map(|wire| wire.1.iter().copied()).fold(UNKNOWN, Net::max) + 1;
        let named = wires.into_iter().filter(|(name, _)| !name.contains('$'));
        let mut netlist = Self {
            drivers: vec![Driver::Nothing; count],
            cells: Vec::new(),
            memories: Vec::new(),
            memory_names: module.memories.keys().map(|name| plain(name)).zip(0..).collect(),
            names: named.map(|(name, nets)| (plain(name), nets)).collect(),
            ports: BTreeMap::new(),
        };
        for (name, port) in &module.ports {
            let (nets, is_output) = (nets(&port.bits), port.direction == "output");
            if !is_output {
                nets.iter().try_for_each(|&net| netlist.drive(net, Driver::Input))?;
            }
            netlist.ports.insert(name.clone(), (nets, is_output));
        }
        for (name, array) in &module.memories {
            let ports = Vec::from_iter(module.cells.values().filter(|cell| cell.memory() == Some(name)));
            netlist
                .memories
                .push(memory(array, &ports).map_err(|fault| format!("the memory {name} {fault}"))?);
        }
        module.cells.values().try_for_each(|cell| netlist.add(cell, module))?;
        if netlist.has_loop() { Err("a wire drives itself".into()) } else { Ok(netlist) }
    }

    fn drive(&mut self, net: Net, driver: Driver) -> Result<(), String> {
        match std::mem::replace(&mut self.drivers[net], driver) {
            Driver::Nothing if net > UNKNOWN => Ok(()),
            _ => Err("a wire has two drivers".into()),
        }
    }

    fn add(&mut self, cell: &Instance, module: &Module) -> Result<(), String> {
        let is_clocked = cell.port("CLK") == self.nets("clk") && cell.number("CLK_POLARITY") == 1;
        let (operator, first, output) = match &*cell.kind {
            "$dff" if is_clocked => {
                let mut bits = cell.port("Q").into_iter().zip(cell.port("D"));
                return bits.try_for_each(|(net, next)| self.drive(net, Driver::Register(next)));
            }
            "$memwr_v2" if is_clocked && cell.number("CLK_ENABLE") == 1 => return Ok(()),
            "$meminit_v2" | "$scopeinfo" | "$print" => return Ok(()),
            "$dff" | "$memwr_v2" => return Err("a register does not take the rising edge of clk".into()),
            "$memrd" if cell.number("CLK_ENABLE") == 0 => {
                let memory = module.memories.keys().position(|name| cell.memory() == Some(name));
                (memory.map(Operator::Read), "ADDR", "DATA")
            }
            kind => (Operator::named(kind), "A", "Y"),
        };
        let operator = operator.ok_or_else(|| format!("it has a cell of the kind {}", cell.kind))?;
        let (output, number) = (cell.port(output), self.cells.len());
        output.iter().try_for_each(|&net| self.drive(net, Driver::Cell(number)))?;
        let is_signed = ["A_SIGNED", "B_SIGNED"].map(|name| cell.number(name) == 1);
        self.cells.push(Cell {
            operator,
            inputs: [first, "B", "S"].map(|port| cell.port(port)),
            is_signed,
            output,
        });
        Ok(())
    }
}

fn memory(array: &Array, ports: &[&Instance]) -> Result<Memory, &'static str> {
    let of_kind = |kind: &str| Vec::from_iter(ports.iter().copied().filter(|cell| cell.kind == kind));
    let contents = match of_kind("$memwr_v2")[..] {
        _ if array.start_offset != 0 => return Err("does not start at address 0"),
        [] => Contents::Fixed(rom(array, of_kind("$meminit_v2")).ok_or("has a word that is unknown")?),
        [write] => {
            let [enable, address, data] = ["EN", "ADDR", "DATA"].map(|port| write.port(port));
            Contents::Written { enable, address, data }
        }
        _ => return Err("is written in two places"),
    };
    let may_collide = array.attributes.contains_key("no_rw_check");
    Ok(Memory { words: array.size, bits: array.width, may_collide, contents })
}

fn rom(array: &Array, mut fills: Vec<&Instance>) -> Option<Rom> {
    let mut words = vec![None; array.size];
    fills.sort_by_key(|fill| fill.number("PRIORITY"));
    for fill in fills {
        let is_whole = fill.port("EN").iter().all(|&net| net == ONE);
        let filled = words.iter_mut().skip(constant(&fill.port("ADDR"))? as usize);
        for (word, nets) in filled.zip(fill.port("DATA").chunks(array.width)) {
            *word = constant(nets).filter(|_| is_whole);
        }
    }
    Some(Rom { bits: array.width, words: words.into_iter().collect::<Option<_>>()? })
}
