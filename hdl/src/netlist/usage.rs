//! What a module's outputs depend on, to the bit.

use std::collections::HashMap;

use super::expr::{Expr, Kind};
use super::memory::{Access, Port};
use super::module::{Driver, Item, Module, Role};

pub(super) struct Usage<'a> {
    module: &'a Module,
    /// For each net, the bits that are read. It is empty for a net that need not be declared.
    pub bits_read: Vec<Vec<bool>>,
    pub arrays: Vec<bool>,
    pub instances: Vec<bool>,
    /// The greatest width at which each localparam is used.
    pub localparams: HashMap<&'a str, usize>,
    /// Nets whose drivers have yet to be followed.
    pending: Vec<usize>,
}

impl<'a> Usage<'a> {
    pub fn of(module: &'a Module) -> Result<Self, String> {
        let mut usage = Self {
            module,
            bits_read: vec![Vec::new(); module.nets.len()],
            arrays: vec![false; module.arrays.len()],
            instances: vec![false; module.instances.len()],
            localparams: HashMap::new(),
            pending: Vec::new(),
        };
        for (id, net) in module.nets.iter().enumerate() {
            match net.role {
                Role::Input => usage.mark(id, 0, 0),
                Role::Output => usage.mark(id, 0, net.bits),
                Role::Wire | Role::Register => {}
            }
        }
        while let Some(id) = usage.pending.pop() {
            usage.follow(id)?;
        }
        // An assertion keeps nothing alive, or a linter that does not see it would find unread logic.
        for item in &module.items {
            if let Item::Assertion(condition) = item {
                usage.check_declared(condition)?;
            }
        }
        Ok(usage)
    }

    pub fn is_declared(&self, id: usize) -> bool {
        !self.bits_read[id].is_empty()
    }

    /// A memory's ports, less the reads that nothing needs.
    pub fn ports(&self, array: usize) -> impl Iterator<Item = &'a Port> {
        let is_needed = |port: &&Port| !matches!(port.access, Access::Read(id) if !self.is_declared(id));
        self.module.arrays[array].ports.iter().filter(is_needed)
    }

    /// Each run of bits that is declared and never read.
    pub fn unread(&self) -> Vec<Expr> {
        let mut unread = Vec::new();
        for (net, bits_read) in self.module.nets.iter().zip(&self.bits_read) {
            let mut low = 0;
            for run in bits_read.chunk_by(|one, next| one == next) {
                unread.extend((!run[0]).then(|| Expr::net(&net.name, net.bits).slice(low, run.len())));
                low += run.len();
            }
        }
        unread
    }

    fn mark(&mut self, id: usize, low: usize, bits: usize) {
        let width = self.module.nets[id].bits;
        if !self.is_declared(id) && width > 0 {
            self.bits_read[id] = vec![false; width];
            self.pending.push(id);
        }
        self.bits_read[id][low..low + bits].fill(true);
    }

    fn follow(&mut self, id: usize) -> Result<(), String> {
        let module = self.module;
        let net = &module.nets[id];
        match &net.driver {
            Driver::None if net.role == Role::Input => {}
            Driver::None => return Err(format!("nothing drives {}", net.name)),
            Driver::Value(value) if net.role == Role::Register => self.read_next(&net.name, value)?,
            Driver::Value(value) | Driver::Table(value, _) => self.read(value)?,
            &Driver::Read(array) => {
                self.arrays[array] = true;
                for port in &module.arrays[array].ports {
                    match &port.access {
                        Access::Read(other) if *other != id => continue,
                        Access::Read(_) => {}
                        Access::Write(data) => self.read(data)?,
                    }
                    self.read(&port.address)?;
                    self.read(&port.enable)?;
                }
            }
            &Driver::Instance(index) if !std::mem::replace(&mut self.instances[index], true) => {
                let instance = &module.instances[index];
                for (port, connection) in instance.module.ports().zip(&instance.connections) {
                    match connection.kind() {
                        Kind::Net(name) if port.role == Role::Output => self.mark(module.net_ids[name], 0, 0),
                        _ => self.read(connection)?,
                    }
                }
            }
            Driver::Instance(_) => {}
        }
        Ok(())
    }

    /// Where a register only holds its value, the printed code does not read it.
    fn read_next(&mut self, register: &str, next: &'a Expr) -> Result<(), String> {
        match next.kind() {
            Kind::Net(name) if **name == *register => Ok(()),
            Kind::Select(test, then, otherwise) => {
                self.read(test)?;
                self.read_next(register, then)?;
                self.read_next(register, otherwise)
            }
            _ => self.read(next),
        }
    }

    fn read(&mut self, expr: &'a Expr) -> Result<(), String> {
        match expr.kind() {
            Kind::Net(_) => self.mark(self.id_of(expr)?, 0, expr.bits()),
            Kind::Slice(net, low) => self.mark(self.id_of(net)?, *low, expr.bits()),
            Kind::Window(net, start) if let Some((least, most)) = start.bounds() => {
                self.mark(self.id_of(net)?, least as usize, (most - least) as usize + expr.bits());
                self.read(start)?;
            }
            Kind::Named(name, _) if !self.module.names.contains(&**name) => {
                return Err(format!("{name} is of another module"));
            }
            Kind::Named(name, _) => {
                let bits = self.localparams.entry(name).or_default();
                *bits = expr.bits().max(*bits);
            }
            other => other.operands().into_iter().try_for_each(|operand| self.read(operand))?,
        }
        Ok(())
    }

    fn check_declared(&self, expr: &Expr) -> Result<(), String> {
        match expr.kind() {
            Kind::Net(name) if !self.is_declared(self.id_of(expr)?) => {
                Err(format!("only an assertion reads {name}"))
            }
            other => other.operands().into_iter().try_for_each(|operand| self.check_declared(operand)),
        }
    }

    fn id_of(&self, net: &Expr) -> Result<usize, String> {
        let Kind::Net(name) = net.kind() else { return Err("a slice is not of a net".into()) };
        let id = self.module.net_ids.get(name).filter(|&&id| self.module.nets[id].bits == net.bits());
        id.copied().ok_or_else(|| format!("{name} is of another module"))
    }
}
