//! A solver's solution as a VCD.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::rc::Rc;

use super::logic::{Bit, Solver};
use super::moment::Moment;

/// The ports, the registers that mattered, and the proof's own registers, clock by clock.
pub struct Waveform(Vec<BTreeMap<String, String>>);

impl Waveform {
    pub fn of(solver: &Solver, moments: &[Rc<Moment>]) -> Self {
        let clock = |at: &Rc<Moment>| {
            let core = at
                .core
                .signals()
                .filter(|signal| signal.0 != "clk")
                .map(|(name, word)| (format!("core.{name}"), word));
            let ghosts = at.ghosts().into_iter().map(|(name, word)| (format!("proof.{name}"), word));
            let digits = |word| {
                solver
                    .value(word)
                    .bits()
                    .iter()
                    .rev()
                    .map(|&bit| if bit == Bit::TRUE { '1' } else { '0' })
                    .collect()
            };
            core.chain(ghosts)
                .filter(|signal| signal.1.width() > 0)
                .map(|(name, word)| (name, digits(word)))
                .collect()
        };
        Self(moments.iter().map(clock).collect())
    }

    /// A clock lasts 10 ns. A value that the proof did not look at is `x`.
    pub fn to_vcd(&self) -> String {
        let widths = BTreeMap::from_iter(self.0.iter().flatten().map(|(name, digits)| (name, digits.len())));
        let mut text = String::from("$timescale 1ns $end\n$var wire 1 c clk $end\n");
        let mut line = |line: std::fmt::Arguments| writeln!(text, "{line}").expect("a string takes any text");
        let mut open = Vec::new();
        for (number, (name, width)) in widths.iter().enumerate() {
            let mut scopes = Vec::from_iter(name.split('.'));
            let own = scopes.pop().unwrap_or_default();
            let shared = open.iter().zip(&scopes).take_while(|(one, other)| one == other).count();
            open[shared..].iter().for_each(|_| line(format_args!("$upscope $end")));
            scopes[shared..].iter().for_each(|scope| line(format_args!("$scope module {scope} $end")));
            line(format_args!("$var wire {width} s{number} {own} $end"));
            open = scopes;
        }
        open.iter().for_each(|_| line(format_args!("$upscope $end")));
        line(format_args!("$enddefinitions $end"));
        for (clock, values) in self.0.iter().enumerate() {
            line(format_args!("#{}\n1c", 10 * clock));
            for (number, &name) in widths.keys().enumerate() {
                line(format_args!("b{} s{number}", values.get(name).map_or("x", String::as_str)));
            }
            line(format_args!("#{}\n0c", 10 * clock + 5));
        }
        line(format_args!("#{}", 10 * self.0.len()));
        text
    }
}
