//! Verilog can take bits only from a name, so any other expression that is sliced gets a wire.

use super::expr::{Expr, Kind};
use super::module::{Driver, Item, Module, Role};

impl Module {
    /// The same value, in which only nets are sliced. New wires are named after `target`.
    pub(super) fn hoist(&mut self, target: &str, expr: &Expr) -> Expr {
        self.rewritten(target, expr).unwrap_or_else(|| expr.clone())
    }

    /// `None` where nothing needs to change.
    fn rewritten(&mut self, target: &str, expr: &Expr) -> Option<Expr> {
        let is_sliced = matches!(expr.kind(), Kind::Slice(..) | Kind::Window(..));
        let old = expr.kind().operands();
        let new: Vec<_> = (old.iter().enumerate())
            .map(|(place, operand)| match operand.kind() {
                Kind::Net(_) => None,
                _ if is_sliced && place == 0 => Some(self.wire_for(target, operand)),
                _ => self.rewritten(target, operand),
            })
            .collect();
        new.iter().flatten().next()?;
        let operand = |place: usize| new[place].as_ref().unwrap_or(old[place]).clone();
        let kind = match expr.kind() {
            Kind::Slice(_, low) => Kind::Slice(operand(0), *low),
            Kind::Window(..) => Kind::Window(operand(0), operand(1)),
            Kind::Concat(_) => Kind::Concat((0..old.len()).map(operand).collect()),
            Kind::Not(_) => Kind::Not(operand(0)),
            Kind::Reduce(op, _) => Kind::Reduce(*op, operand(0)),
            Kind::Binary(op, ..) => Kind::Binary(*op, operand(0), operand(1)),
            Kind::Select(..) => Kind::Select(operand(0), operand(1), operand(2)),
            Kind::Number(_) | Kind::Named(..) | Kind::Net(_) | Kind::Invalid(_) => return None,
        };
        Some(Expr::new(expr.bits(), kind))
    }

    fn wire_for(&mut self, target: &str, expr: &Expr) -> Expr {
        if let Some(wire) = self.hoisted.get(expr) {
            return wire.clone();
        }
        let value = self.hoist(target, expr);
        let mut names = (0..).map(|number| format!("{}_term{number}", target.replace(['[', ']'], "")));
        let name = names.find(|name| !self.names.contains(name)).expect("the numbers never end");
        let wire = self.add_net(&name, expr.bits(), Role::Wire, String::new());
        let id = self.nets.len() - 1;
        self.nets[id].driver = Driver::Value(value);
        self.items.push(Item::Net(id));
        self.hoisted.insert(expr.clone(), wire.clone());
        wire
    }
}
