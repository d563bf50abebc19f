//! Claims about a core, as a Verilog module round it that Yosys's `sat` can be asked about.

use std::collections::HashMap;
use std::fmt::{Display, Write};

/// A batch has at least this many claims, and there are at most this many batches of one kind. Yosys looks
/// through the whole design for each batch, and a solver is slow on many claims at once.
const BATCH: usize = 16;

/// A wire of the module, and its width.
#[derive(Clone)]
pub(super) struct Wire {
    name: String,
    pub bits: usize,
}

impl Display for Wire {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.name)
    }
}

/// A wire's value in a counterexample, lowest bit first.
pub(super) struct Value(pub Vec<bool>);

impl Value {
    pub fn field(&self, low: usize, bits: usize) -> i128 {
        self.0
            .iter()
            .skip(low)
            .take(bits.min(127))
            .rev()
            .fold(0, |number, &bit| number << 1 | i128::from(bit))
    }

    pub fn unsigned(&self) -> i128 {
        self.field(0, self.0.len())
    }

    pub fn signed(&self) -> i128 {
        self.unsigned() - (self.field(self.0.len() - 1, 1) << self.0.len())
    }
}

type Explain<'a> = Box<dyn Fn(&[Value]) -> String + 'a>;

pub(super) struct Claim<'a> {
    /// What is claimed, for people.
    pub subject: String,
    /// A Verilog condition.
    pub holds: String,
    /// How many clocks back the condition looks.
    pub clocks: usize,
    pub shown: Vec<Wire>,
    /// Describes a counterexample, given the values of `shown`.
    pub explain: Explain<'a>,
}

/// Claims that are proved at once.
pub(super) struct Batch<'a>(pub Vec<Claim<'a>>);

impl Batch<'_> {
    pub fn clocks(&self) -> usize {
        self.0.iter().map(|claim| claim.clocks).max().unwrap_or(0)
    }

    /// The subject and the counterexample of each claim that fails, from the bits of the batch's report.
    pub fn failures(&self, mut report: impl Iterator<Item = bool>) -> Vec<(String, String)> {
        let failure = |claim: &Claim| {
            let holds = report.next() == Some(true);
            let mut value =
                |wire: &Wire| Value((0..wire.bits).map(|_| report.next() == Some(true)).collect());
            let values = Vec::from_iter(claim.shown.iter().map(&mut value));
            (!holds).then(|| (claim.subject.clone(), (claim.explain)(&values)))
        };
        self.0.iter().filter_map(failure).collect()
    }
}

#[derive(Default)]
pub(super) struct Claims<'a> {
    ports: Vec<String>,
    connections: Vec<String>,
    body: String,
    /// How many clocks of each wire's past are kept.
    pasts: HashMap<String, usize>,
    pub batches: Vec<Batch<'a>>,
}

impl<'a> Claims<'a> {
    /// A wire that the solver sets, on an input port of the core.
    pub fn input(&mut self, name: &str, port: &str, bits: usize) -> Wire {
        self.port("input", name, port, bits)
    }

    /// A wire on an output port of the core.
    pub fn output(&mut self, name: &str, port: &str, bits: usize) -> Wire {
        self.port("output", name, port, bits)
    }

    fn port(&mut self, direction: &str, name: &str, port: &str, bits: usize) -> Wire {
        self.ports.push(format!("{direction} wire [{}:0] {name}", bits - 1));
        self.connections.push(format!(".\\{port} ({name})"));
        Wire { name: name.into(), bits }
    }

    pub fn wire(&mut self, name: impl Into<String>, bits: usize, value: impl Display) -> Wire {
        let name = name.into();
        self.line(format_args!("wire [{}:0] {name} = {value};", bits - 1));
        Wire { name, bits }
    }

    /// What a wire was so many clocks ago.
    pub fn past(&mut self, wire: &Wire, clocks: usize) -> Wire {
        let name = |clocks| if clocks == 0 { wire.name.clone() } else { format!("{wire}_past{clocks}") };
        let known = self.pasts.entry(wire.name.clone()).or_default();
        for step in std::mem::replace(known, clocks.max(*known)) + 1..=clocks {
            let (now, before) = (name(step), name(step - 1));
            self.line(format_args!(
                "reg [{}:0] {now}; always @(posedge clk) {now} <= {before};",
                wire.bits - 1
            ));
        }
        Wire { name: name(clocks), bits: wire.bits }
    }

    /// Adds claims of one kind. Batch `n` gets the outputs `holdsN` and `reportN`.
    pub fn add(&mut self, mut claims: Vec<Claim<'a>>) {
        let size = BATCH.max(claims.len().div_ceil(BATCH));
        while !claims.is_empty() {
            let (number, batch) =
                (self.batches.len(), Vec::from_iter(claims.drain(..size.min(claims.len()))));
            let (mut all, mut report) = (Vec::new(), Vec::new());
            for (place, claim) in batch.iter().enumerate() {
                let holds = self.wire(format!("claim{number}_{place}"), 1, &claim.holds);
                all.push(holds.name.clone());
                report.extend([holds].into_iter().chain(claim.shown.iter().cloned()));
            }
            let bits: usize = report.iter().map(|wire| wire.bits).sum();
            let report = Vec::from_iter(report.iter().rev().map(Wire::to_string)).join(", ");
            self.ports.extend([
                format!("output wire holds{number}"),
                format!("output wire [{}:0] report{number}", bits - 1),
            ]);
            self.line(format_args!(
                "assign holds{number} = &{{{}}}, report{number} = {{{report}}};",
                all.join(", ")
            ));
            self.batches.push(Batch(batch));
        }
    }

    /// The module `claims`, which holds the module `core`.
    pub fn verilog(&self) -> String {
        let (ports, connections) = (self.ports.join(",\n"), self.connections.join(",\n"));
        format!(
            "module claims (input wire clk,\n{ports});\ncore core (.clk(clk),\n{connections});\n{}endmodule\n",
            self.body
        )
    }

    fn line(&mut self, text: std::fmt::Arguments) {
        writeln!(self.body, "{text}").expect("a string takes any text");
    }
}

/// A constant in two's complement, of up to 127 bits.
pub(super) fn constant(value: impl Into<i128>, bits: usize) -> String {
    format!("{bits}'d{}", value.into() & (i128::MAX >> (127 - bits)))
}
