//! Expressions as Verilog, with every operand at the width of its result.

use super::expr::{Expr, Op, mask};
use super::flatten::Netlist;

/// Notes each bit that it names, so that the module declares what is read and no more.
pub(super) struct Writer<'a> {
    netlist: &'a Netlist,
    pub bits_read: Vec<Vec<bool>>,
    /// Nets that have been named, and may still need their logic.
    pub discovered: Vec<usize>,
}

impl<'a> Writer<'a> {
    pub fn new(netlist: &'a Netlist) -> Self {
        let bits_read = netlist.nets.iter().map(|net| vec![false; net.bits]).collect();
        Self { netlist, bits_read, discovered: Vec::new() }
    }

    pub fn slice(&mut self, id: usize, low: usize, bits: usize) -> String {
        if !self.bits_read[id].contains(&true) {
            self.discovered.push(id);
        }
        self.bits_read[id][low..low + bits].fill(true);
        let net = &self.netlist.nets[id];
        match bits {
            _ if bits == net.bits => net.name.clone(),
            1 => format!("{}[{low}]", net.name),
            _ => format!("{}[{}:{low}]", net.name, low + bits - 1),
        }
    }

    /// The low bits of `expr`, where it stands alone.
    pub fn whole(&mut self, expr: &Expr, bits: usize) -> String {
        let text = self.operand(expr, 0, bits);
        text.strip_prefix('(').and_then(|text| text.strip_suffix(')')).unwrap_or(&text).to_owned()
    }

    /// `bits` of `expr` from `low` up, as one operand.
    fn operand(&mut self, expr: &Expr, low: usize, bits: usize) -> String {
        let held = expr.bits().saturating_sub(low);
        match expr {
            Expr::Number(value) => number(value.checked_shr(low as u32).unwrap_or(0), bits),
            _ if held == 0 => number(0, bits),
            _ if held < bits => format!("{{{}, {}}}", number(0, bits - held), self.operand(expr, low, held)),
            Expr::Net { id, .. } => self.slice(*id, low, bits),
            Expr::Not(inner) => format!("!{}", self.operand(inner, 0, 1)),
            Expr::Choice(test, then, otherwise) => {
                let test = self.operand(test, 0, 1);
                let [then, otherwise] = [then, otherwise].map(|arm| self.operand(arm, low, bits));
                format!("({test} ? {then} : {otherwise})")
            }
            Expr::Binary(op, left, right) => self.binary(*op, left, right, low, bits),
        }
    }

    fn binary(&mut self, op: Op, left: &Expr, right: &Expr, low: usize, bits: usize) -> String {
        let symbol = match (op, left, right) {
            (Op::Shr, _, &Expr::Number(count)) => return self.operand(left, low + count as usize, bits),
            (Op::Shl, _, &Expr::Number(count)) => {
                return self.join(left, count as usize, &Expr::Number(0), low, bits);
            }
            (Op::Or, Expr::Binary(Op::Shl, upper, count), _)
                if let Expr::Number(count) = **count
                    && right.bits() as u64 <= count =>
            {
                return self.join(upper, count as usize, right, low, bits);
            }
            (Op::And, _, &Expr::Number(keep)) if keep >> low & mask(bits) == mask(bits) => {
                return self.operand(left, low, bits);
            }
            (Op::Shr, &Expr::Net { id, bits: all }, _) if low == 0 => {
                let (word, start) = (self.slice(id, 0, all), self.whole(right, crate::sizes::bits_for(all)));
                return if bits == 1 {
                    format!("{word}[{start}]")
                } else {
                    format!("{word}[{start} +: {bits}]")
                };
            }
            (Op::Add, ..) if low == 0 => "+",
            (Op::Shl | Op::Shr | Op::Add, ..) => {
                unreachable!("{op:?} of {left:?} and {right:?} needs a wire")
            }
            (Op::And, ..) => "&",
            (Op::Or, ..) => "|",
            (Op::Xor, ..) => "^",
            (Op::Eq, ..) => "==",
            (Op::Ne, ..) => "!=",
            (Op::Lt, ..) => "<",
            (Op::Ge, ..) => ">=",
        };
        let compares = matches!(op, Op::Eq | Op::Ne | Op::Lt | Op::Ge);
        let (low, bits) = if compares { (0, left.bits().max(right.bits())) } else { (low, bits) };
        let chained = !compares && low == 0 && matches!(left, Expr::Binary(inner, ..) if *inner == op);
        let left =
            if chained && op != Op::And { self.whole(left, bits) } else { self.operand(left, low, bits) };
        format!("({left} {symbol} {})", self.operand(right, low, bits))
    }

    /// A part of `upper` set above the `count` bits of `lower`.
    fn join(&mut self, upper: &Expr, count: usize, lower: &Expr, low: usize, bits: usize) -> String {
        match count.saturating_sub(low) {
            0 => self.operand(upper, low - count, bits),
            below if below >= bits => self.operand(lower, low, bits),
            below => {
                format!("{{{}, {}}}", self.operand(upper, 0, bits - below), self.operand(lower, low, below))
            }
        }
    }
}

fn number(value: u64, bits: usize) -> String {
    match value & mask(bits) {
        value if bits == 1 => format!("1'b{value}"),
        value if value > 0xffff => format!("{bits}'h{value:x}"),
        value => format!("{bits}'d{value}"),
    }
}
