//! One module inside another.

use std::collections::HashMap;
use std::rc::Rc;

use super::expr::Expr;
use super::module::{Driver, Item, Module, Role};

pub(super) struct Instance {
    pub name: String,
    pub comment: String,
    pub module: Rc<Module>,
    /// For each of the module's ports, in order, its value or the wire that it drives.
    pub connections: Vec<Expr>,
}

/// The wires that an instance drives. Each is named after the instance and the port.
pub struct Outputs(HashMap<Rc<str>, Expr>);

impl Outputs {
    /// The wire of this output port.
    pub fn get(&self, port: &str) -> Expr {
        self.0.get(port).cloned().unwrap_or_else(|| Expr::invalid(format!("there is no output {port}")))
    }
}

impl Module {
    /// Instantiates a module. Each of its inputs but `clk` needs a value that fits.
    pub fn instance(&mut self, name: &str, module: impl Into<Rc<Self>>, inputs: &[(&str, Expr)]) -> Outputs {
        let (module, comment): (Rc<Self>, _) = (module.into(), self.take_comment());
        self.claim(name);
        let mut values: HashMap<_, _> = inputs.iter().map(|(port, value)| (*port, value)).collect();
        let (mut connections, mut outputs) = (Vec::new(), HashMap::new());
        for port in module.ports() {
            let own_name = format!("{name}_{}", port.name);
            if port.role == Role::Output {
                let wire = self.add_net(&own_name, port.bits, Role::Wire, String::new());
                self.nets.last_mut().expect("it was just added").driver =
                    Driver::Instance(self.instances.len());
                outputs.insert(port.name.clone(), wire.clone());
                connections.push(wire);
                continue;
            }
            let value = values.remove(&*port.name).cloned().unwrap_or_else(|| match port.bits {
                0 => Expr::zeros(0),
                _ => Expr::invalid("the input has no value".into()),
            });
            connections.push(self.fitted(&own_name, &value, port.bits));
        }
        if let Some(port) = values.into_keys().min() {
            self.fail(format!("{name} has no input {port}"));
        }
        self.is_clocked |= module.is_clocked;
        self.items.push(Item::Instance(self.instances.len()));
        self.instances.push(Instance { name: name.into(), comment, module, connections });
        Outputs(outputs)
    }
}
