//! Follows each `x`, each `z` and each undriven wire through the logic, as pessimistically as any simulator.
//!
//! An `x` is also a free bit to the rest of the proof. That alone would let `w ^ w` pass for 0, and synthesis may
//! give each use of `w` its own value.

use std::collections::HashMap;

use super::{Clock, Contents, Driver, Net, ONE, Operator};
use crate::prove::logic::Bit;

struct Spread<'c, 'n> {
    clock: &'c Clock<'n>,
    known: HashMap<Net, Bit>,
}

impl Clock<'_> {
    /// Each register, memory and output, and whether an unknown reaches it in this clock though none holds one.
    pub fn unknowns(&self) -> Vec<(String, Bit)> {
        let netlist = self.netlist;
        // To logic, the clock has no value that the proof could know.
        let known = netlist.nets("clk").iter().map(|&net| (net, Bit::TRUE)).collect();
        let (mut spread, mut found) = (Spread { clock: self, known }, Vec::new());
        for (net, driver) in netlist.drivers.iter().enumerate() {
            if let &Driver::Register(next) = driver
                && spread.reaches(next) != Bit::FALSE
            {
                found.push((netlist.name_of(net).into(), spread.reaches(next)));
            }
        }
        for memory in &netlist.memories {
            if let Contents::Written { enable, address, data } = &memory.contents {
                let in_word = spread.reaches_any(address) | spread.reaches_any(data);
                found.push((
                    "a memory".into(),
                    spread.reaches_any(enable) | self.nets(enable).any() & in_word,
                ));
            }
        }
        found.extend(
            netlist
                .ports
                .iter()
                .filter(|port| port.1.1)
                .map(|(name, port)| (name.clone(), spread.reaches_any(&port.0))),
        );
        found
    }
}

impl Spread<'_, '_> {
    fn reaches_any(&mut self, nets: &[Net]) -> Bit {
        Bit::any(Vec::from_iter(nets.iter().map(|&net| self.reaches(net))))
    }

    fn reaches(&mut self, net: Net) -> Bit {
        let netlist = self.clock.netlist;
        let cell = match (self.known.get(&net), netlist.drivers[net]) {
            (Some(&known), _) => return known,
            (_, Driver::Cell(cell)) => &netlist.cells[cell],
            (_, driver) => return Bit::from(driver == Driver::Nothing && net > ONE),
        };
        let [a, b, s] = &cell.inputs;
        let (in_data, in_test) = (self.reaches_any(a) | self.reaches_any(b), self.reaches_any(s));
        for (place, &output) in cell.output.iter().enumerate() {
            let mut reaches = in_data;
            if matches!(cell.operator, Operator::Select) && in_data != Bit::FALSE {
                reaches = self.reaches(a[place]);
                for (&test, arm) in s.iter().zip(b.chunks(a.len())) {
                    reaches = self.clock.net(test).choose(self.reaches(arm[place]), reaches);
                }
            }
            self.known.insert(output, reaches | in_test);
        }
        self.known[&net]
    }
}
