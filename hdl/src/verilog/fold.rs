//! Carries constants through the circuit, and finds what its outputs need. Each pass is repeated until it
//! changes nothing.

use std::collections::HashMap;
use std::mem::replace;

use super::reader::Reader;
use super::unit::{Role, Unit};
use crate::netlist::Error;

impl Unit {
    /// Reads the statements with what is known to be constant. Tells whether it learned more.
    pub fn carry_constants(&mut self) -> Result<bool, Error> {
        self.values = Reader::values_of(self).map_err(|why| Error(format!("{}: {why}", self.name)))?;
        let mut learned = false;
        for (id, signal) in
            self.signals.iter_mut().enumerate().filter(|(_, signal)| signal.constant.is_none())
        {
            signal.constant = match signal.role {
                Role::ChildOutput(child, port) => self.children[child].unit.signals[port].constant,
                _ => self.values.get(&id).and_then(|value| value.value()),
            };
            learned |= signal.constant.is_some();
            if let Role::ChildInput(child, port) = signal.role {
                let port = &mut self.children[child].unit.signals[port];
                port.constant = signal.constant.filter(|_| !port.is_fixed);
            }
        }
        for child in &mut self.children {
            learned |= child.unit.carry_constants()?;
        }
        Ok(learned)
    }

    /// Marks what the needed signals are made from. Tells whether it marked more.
    pub fn find_needs(&mut self) -> bool {
        let ids: HashMap<_, _> =
            self.signals.iter().enumerate().map(|(id, signal)| (signal.name.to_lowercase(), id)).collect();
        let is_used = self.signals.iter().any(|signal| signal.role == Role::Output && signal.is_needed);
        let mut pending = Vec::new();
        for (id, signal) in self.signals.iter().enumerate() {
            let is_needed = match signal.role {
                Role::ChildInput(child, port) => self.children[child].unit.signals[port].is_port(),
                Role::Input => self.primitive.is_some() && is_used,
                _ => false,
            };
            pending.extend((is_needed || signal.is_needed).then_some(id));
        }
        let (mut marked, mut is_followed) = (false, vec![false; self.signals.len()]);
        while let Some(id) = pending.pop() {
            marked |= !replace(&mut self.signals[id].is_needed, true);
            if replace(&mut is_followed[id], true) || self.signals[id].constant.is_some() {
                continue;
            }
            match self.signals[id].role {
                Role::ChildOutput(child, port) => self.children[child].unit.signals[port].is_needed = true,
                Role::Register => pending.push(id + 1),
                _ => {}
            }
            if let Some(value) = self.values.get(&id) {
                value.for_each_name(&mut |name| {
                    let read = ids[&name.to_lowercase()];
                    self.signals[read].is_read = true;
                    pending.push(read);
                });
            }
        }
        self.children.iter_mut().fold(marked, |marked, child| child.unit.find_needs() | marked)
    }
}
