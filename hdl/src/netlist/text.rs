//! Expressions as Verilog.

use std::borrow::Cow;
use std::collections::HashMap;

use super::expr::{Expr, Kind, Op};
use super::names::spelling;

pub(super) struct Writer<'a> {
    /// The name of the file's top module.
    pub top: &'a str,
    /// The width of each localparam that is declared.
    pub localparams: &'a HashMap<&'a str, usize>,
}

impl Writer<'_> {
    pub fn name<'a>(&self, name: &'a str) -> Cow<'a, str> {
        spelling(name, self.top)
    }

    /// An expression where it stands alone.
    pub fn whole(&self, expr: &Expr) -> String {
        let mut text = String::new();
        self.write(expr, &mut text);
        text
    }

    /// One expression, or the concatenation of several, the first highest.
    pub fn side_by_side<'e>(&self, parts: impl Iterator<Item = &'e Expr>) -> String {
        braced(Vec::from_iter(parts.map(|part| self.whole(part))))
    }

    fn write(&self, expr: &Expr, out: &mut String) {
        let bits = expr.bits();
        match expr.kind() {
            Kind::Named(name, _) if let Some(&declared) = self.localparams.get(&**name) => {
                *out += &self.name(name);
                if bits < declared {
                    *out += &range(0, bits);
                }
            }
            Kind::Number(value) | Kind::Named(_, value) => *out += &number(*value, bits),
            Kind::Net(name) => *out += &self.name(name),
            Kind::Slice(net, low) => *out += &(self.whole(net) + &range(*low, bits)),
            Kind::Window(net, start) => {
                let length = if bits == 1 { String::new() } else { format!(" +: {bits}") };
                *out += &format!("{}[{}{length}]", self.whole(net), self.whole(start));
            }
            Kind::Concat(parts) => {
                // Here a single bit is a digit of a number, so it takes the radix of numbers.
                let runs = parts.chunk_by(|one, next| one == next).rev().map(|run| match run.len() {
                    1 => self.whole(&run[0]).replace("1'b", "1'd"),
                    count => format!("{{{count}{{{}}}}}", self.whole(&run[0])),
                });
                *out += &braced(runs.collect());
            }
            Kind::Not(inner) => {
                out.push(if bits == 1 { '!' } else { '~' });
                self.operand(inner, is_primary(inner), out);
            }
            Kind::Reduce(op, inner) => {
                *out += symbol(*op, inner.bits());
                self.operand(inner, is_primary(inner), out);
            }
            Kind::Binary(Op::SignedLess, left, right) => {
                *out += &format!("$signed({}) < $signed({})", self.whole(left), self.whole(right));
            }
            Kind::Binary(op, left, right) => self.binary(*op, left, right, out),
            Kind::Select(test, then, otherwise) => self.select(test, then, otherwise, out),
            Kind::Invalid(_) => unreachable!("a module that holds a mistake is not printed"),
        }
    }

    fn operand(&self, expr: &Expr, is_bare: bool, out: &mut String) {
        out.extend((!is_bare).then_some('('));
        self.write(expr, out);
        out.extend((!is_bare).then_some(')'));
    }

    /// Brackets are left out only where no reader needs a table of precedence.
    fn binary(&self, op: Op, left: &Expr, right: &Expr, out: &mut String) {
        let is_logical = matches!(op, Op::And | Op::Or) && left.bits() == 1;
        let is_bare = |operand: &Expr| match operand.kind() {
            Kind::Binary(inner, ..) => is_logical && inner.opposite().is_some(),
            Kind::Not(_) => true,
            _ => is_primary(operand),
        };
        let is_chain = matches!(op, Op::And | Op::Or | Op::Xor | Op::Add)
            && matches!(left.kind(), Kind::Binary(inner, ..) if *inner == op);
        self.operand(left, is_chain || is_bare(left), out);
        *out += &format!(" {} ", symbol(op, left.bits()));
        // `^ ~` would be one operator to some tools.
        self.operand(right, is_bare(right) && !(op == Op::Xor && matches!(right.kind(), Kind::Not(_))), out);
    }

    fn select(&self, test: &Expr, then: &Expr, otherwise: &Expr, out: &mut String) {
        let is_bare = |operand: &Expr| is_primary(operand) || matches!(operand.kind(), Kind::Not(_));
        match (then.bits(), then.kind(), otherwise.kind()) {
            (1, Kind::Number(0), _) => self.binary(Op::And, &!test, otherwise, out),
            (1, Kind::Number(_), _) => self.binary(Op::Or, test, otherwise, out),
            (1, _, Kind::Number(0)) => self.binary(Op::And, test, then, out),
            (1, _, Kind::Number(_)) => self.binary(Op::Or, &!test, then, out),
            _ => {
                self.operand(test, is_bare(test), out);
                *out += " ? ";
                self.operand(then, is_bare(then), out);
                *out += " : ";
                self.operand(
                    otherwise,
                    is_bare(otherwise) || matches!(otherwise.kind(), Kind::Select(..)),
                    out,
                );
            }
        }
    }
}

fn braced(mut parts: Vec<String>) -> String {
    if parts.len() == 1 { parts.remove(0) } else { format!("{{{}}}", parts.join(", ")) }
}

fn is_primary(expr: &Expr) -> bool {
    !matches!(expr.kind(), Kind::Not(_) | Kind::Reduce(..) | Kind::Binary(..) | Kind::Select(..))
}

fn symbol(op: Op, bits: usize) -> &'static str {
    match op {
        Op::And if bits == 1 => "&&",
        Op::Or if bits == 1 => "||",
        Op::And => "&",
        Op::Or => "|",
        Op::Xor => "^",
        Op::Add => "+",
        Op::Subtract => "-",
        Op::Multiply => "*",
        Op::ShiftLeft => "<<",
        Op::ShiftRight => ">>",
        Op::Equal => "==",
        Op::Differ => "!=",
        Op::Less | Op::SignedLess => "<",
        Op::AtMost => "<=",
        Op::Greater => ">",
        Op::AtLeast => ">=",
    }
}

fn range(low: usize, bits: usize) -> String {
    if bits == 1 { format!("[{low}]") } else { format!("[{}:{low}]", low + bits - 1) }
}

/// What stands before the name in a declaration: nothing for one bit.
pub(super) fn width(bits: usize) -> String {
    if bits == 1 { String::new() } else { range(0, bits) + " " }
}

/// Every number is decimal, so that no expression mixes radices. One that fills 64 bits is a pattern, and no number.
pub(super) fn number(value: u64, bits: usize) -> String {
    if bits == 64 && value > u64::from(u32::MAX) {
        return format!("64'h{value:016x}");
    }
    format!("{bits}'{}{value}", if bits == 1 { 'b' } else { 'd' })
}
