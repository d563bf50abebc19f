//! A folded block as a module of the netlist.

use super::Options;
use super::unit::{Entry, Role, Signal, Unit};
use crate::netlist::{Expr, Module};
use crate::parts::Primitive;

impl Signal {
    pub fn is_port(&self) -> bool {
        matches!(self.role, Role::Input | Role::Output)
            && (self.is_fixed || self.is_needed && self.constant.is_none())
    }

    fn net(&self) -> Expr {
        Expr::net(&self.name, self.kind.bits)
    }
}

impl Unit {
    pub fn module(&self, options: Options<'_>) -> Module {
        let mut module = match &self.primitive {
            Some(Primitive::External(name)) => Module::external(name),
            _ => Module::new(&self.name, &self.about),
        };
        for signal in &self.signals {
            let Signal { name, comment, kind, .. } = signal;
            if let Some(value) = signal.constant.filter(|_| !kind.is_flag) {
                let (name, spare) = (name.to_uppercase(), 64_usize.saturating_sub(kind.bits.max(1)));
                match kind.is_signed {
                    true => {
                        module.signed_localparam(&name, (value << spare) as i64 >> spare, kind.bits, comment)
                    }
                    false => module.localparam(&name, value, kind.bits, comment),
                };
            }
            match signal.role {
                Role::Input if signal.is_port() => module.input(name, kind.bits, comment),
                Role::Output if signal.is_port() => module.declare_output(name, kind.bits, comment),
                _ => continue,
            };
        }
        match &self.primitive {
            Some(Primitive::Netlist(build)) => build(&mut module, &|name| self.port(name)),
            Some(Primitive::External(_)) => {}
            None => self.add_logic(&mut module, options),
        }
        module
    }

    /// A primitive's port. An output that nothing needs has no width.
    fn port(&self, name: &str) -> Expr {
        match self.signals.iter().find(|signal| signal.name == name) {
            Some(signal) if signal.role == Role::Output && !signal.is_port() => Expr::zeros(0),
            Some(signal) => signal.expr(),
            None => Expr::invalid(format!("there is no port {name}")),
        }
    }

    fn add_logic(&self, module: &mut Module, options: Options<'_>) {
        for entry in &self.entries {
            match *entry {
                Entry::Section(ref heading) => module.section(heading),
                Entry::Signal(id) if self.signals[id].is_needed => self.add_net(id, module, options),
                Entry::Signal(_) => {}
                Entry::Child(index) => self.add_instance(index, module, options),
            }
        }
        if self.entries.iter().any(|entry| matches!(entry, Entry::Section(_))) {
            module.section("Outputs.");
        }
        for (id, port) in self.signals.iter().enumerate() {
            if port.role == Role::Output && port.is_port() {
                module.assign(&port.net(), &self.value(id));
            }
        }
    }

    fn add_net(&self, id: usize, module: &mut Module, options: Options<'_>) {
        let signal = &self.signals[id];
        match signal.role {
            _ if signal.constant.is_some() => {}
            Role::Register => {
                module.comment(&signal.comment);
                let register = module.register(&signal.name, signal.kind.bits);
                module.assign(&register, &self.value(id + 1));
                if options.starts_at_zero {
                    module.start_at_zero(&register);
                }
            }
            Role::Wire | Role::Next | Role::ChildInput(..) if signal.is_read => {
                module.comment(&signal.comment);
                module.wire(&signal.name, &self.value(id));
            }
            _ => {}
        }
    }

    fn add_instance(&self, index: usize, module: &mut Module, options: Options<'_>) {
        let child = &self.children[index];
        if !child.unit.signals.iter().any(Signal::is_port) {
            return;
        }
        let inputs = self.signals.iter().enumerate().filter_map(|(id, signal)| match signal.role {
            Role::ChildInput(owner, port) if owner == index && child.unit.signals[port].is_port() => {
                let value = if signal.is_read { signal.expr() } else { self.value(id) };
                Some((child.unit.signals[port].name.as_str(), value))
            }
            _ => None,
        });
        module.comment(&child.comment);
        module.instance(&child.name, child.unit.module(options), &Vec::from_iter(inputs));
    }

    fn value(&self, id: usize) -> Expr {
        self.values.get(&id).cloned().unwrap_or_else(|| Expr::invalid("nothing assigns it".into()))
    }
}
