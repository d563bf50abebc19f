//! Carries constants through the netlist, and drops wires that only rename another.

use super::expr::{Expr, mask};
use super::flatten::{Driver, Netlist};

pub(super) fn fold(netlist: &mut Netlist) {
    let mut folder = Folder { stand_ins: vec![None; netlist.nets.len()], netlist };
    for id in 0..folder.netlist.nets.len() {
        folder.stand_in(id);
    }
    for id in 0..folder.netlist.nets.len() {
        if let Driver::Register { clock, next } = folder.netlist.nets[id].driver.clone() {
            let Expr::Net { id: input, .. } = next else { unreachable!("a register's input is a net") };
            let Driver::Wire(next) = folder.netlist.nets[input].driver.clone() else {
                unreachable!("logic drives a register's input")
            };
            folder.netlist.nets[id].driver = Driver::Register { clock: folder.resolve(&clock), next };
        }
    }
    let Folder { netlist, stand_ins } = folder;
    for port in netlist.templates.iter_mut().flat_map(|template| template.ports.values_mut()) {
        *port = port.substitute(&mut |id| stand_ins[id].clone().expect("every net was folded"));
    }
}

struct Folder<'a> {
    netlist: &'a mut Netlist,
    stand_ins: Vec<Option<Expr>>,
}

impl Folder<'_> {
    fn resolve(&mut self, expr: &Expr) -> Expr {
        expr.substitute(&mut |id| self.stand_in(id))
    }

    /// What readers of a net should read.
    fn stand_in(&mut self, id: usize) -> Expr {
        if let Some(known) = &self.stand_ins[id] {
            return known.clone();
        }
        let bits = self.netlist.nets[id].bits;
        let mut stand_in = if bits == 0 { Expr::Number(0) } else { self.netlist.net(id) };
        if let Driver::Wire(value) = self.netlist.nets[id].driver.clone() {
            let value = self.resolve(&value);
            match value {
                Expr::Number(number) => stand_in = Expr::Number(number & mask(bits)),
                Expr::Net { bits: same, .. } if same == bits => stand_in = value.clone(),
                _ => {}
            }
            self.netlist.nets[id].driver = Driver::Wire(value);
        }
        self.stand_ins[id] = Some(stand_in.clone());
        stand_in
    }
}
