//! Runs a block's `update` on expressions in place of values, with the meaning that it has on `u64`s.

use std::collections::{BTreeMap, HashSet};

use rust_hdl_core::ast::{
    VerilogBlockOrConditional as Else, VerilogCase, VerilogExpression as Syntax, VerilogOp as Op,
    VerilogOpUnary, VerilogStatement as Statement,
};

use super::unit::{Role, Unit};
use crate::netlist::Expr;

/// The bits of a `Wide`, past which a shift to the left loses them.
const WIDEST: usize = 256;

/// What each signal has been assigned so far.
type Values = BTreeMap<usize, Expr>;

struct Operand {
    expr: Expr,
    is_flag: bool,
}

pub(super) struct Reader<'a> {
    unit: &'a Unit,
    values: Values,
    /// The signal whose new value is being read.
    target: Option<usize>,
    /// Signals that other statements have read. A wire has one value, so these may not change again.
    settled: HashSet<usize>,
    /// The variables of the loops being unrolled.
    indices: Vec<(&'a str, usize)>,
}

impl<'a> Reader<'a> {
    pub fn values_of(unit: &'a Unit) -> Result<Values, String> {
        let mut reader =
            Self { unit, values: Values::new(), target: None, settled: HashSet::new(), indices: Vec::new() };
        reader.run(&unit.statements)?;
        Ok(reader.values)
    }

    fn run(&mut self, statements: &'a [Statement]) -> Result<(), String> {
        for statement in statements {
            match statement {
                Statement::Assignment(Syntax::Signal(name), value) => self.assign(name, value)?,
                Statement::If(branch) => {
                    let test = self.read(&branch.test)?.expr;
                    self.branch(&test, &branch.then, |reader| match &branch.otherwise {
                        Else::Block(block) => reader.run(block),
                        Else::Conditional(next) => reader.run(std::slice::from_ref(next)),
                        Else::None => Ok(()),
                    })?;
                }
                Statement::Match(choice) => {
                    let value = self.read(&choice.test)?.expr;
                    self.cases(&value, &choice.cases)?;
                }
                Statement::Loop(repeat) => {
                    for index in repeat.from.as_usize()..repeat.to.as_usize() {
                        self.indices.push((&repeat.index, index));
                        self.run(&repeat.block)?;
                        self.indices.pop();
                    }
                }
                Statement::Macro(block) => self.run(block)?,
                Statement::Comment(_) => {}
                other => return Err(format!("{other:?} has no Verilog")),
            }
        }
        Ok(())
    }

    fn assign(&mut self, name: &str, value: &Syntax) -> Result<(), String> {
        let Some(id) = self.find(name)? else { return Ok(()) };
        if self.settled.contains(&id) {
            return Err(format!("{name} is assigned again after it was read"));
        }
        self.target = Some(id);
        let value = self.read(value)?.expr.resize(self.unit.signals[id].kind.bits);
        self.target = None;
        self.values.insert(id, value);
        Ok(())
    }

    fn branch(
        &mut self,
        test: &Expr,
        then: &'a [Statement],
        otherwise: impl FnOnce(&mut Self) -> Result<(), String>,
    ) -> Result<(), String> {
        let before = self.values.clone();
        self.run(then)?;
        let taken = std::mem::replace(&mut self.values, before);
        otherwise(self)?;
        let is_partial = |id: &&usize| taken.contains_key(id) != self.values.contains_key(id);
        if let Some(&id) = taken.keys().chain(self.values.keys()).find(is_partial) {
            return Err(format!("{} is not assigned on every path", self.unit.signals[id].name));
        }
        for (id, value) in &mut self.values {
            *value = test.select(&taken[id], value);
        }
        Ok(())
    }

    /// Rust has checked that the arms cover every value, so the last needs no test.
    fn cases(&mut self, value: &Expr, cases: &'a [VerilogCase]) -> Result<(), String> {
        match cases {
            [] => Ok(()),
            [last] => self.run(&last.block),
            [first, rest @ ..] => {
                let pattern = match literal(&first.condition) {
                    Some(number) => Expr::number(number, 64),
                    None => self.signal(&first.condition)?.expr,
                };
                self.branch(&value.equals(&pattern), &first.block, |reader| reader.cases(value, rest))
            }
        }
    }

    fn read(&mut self, syntax: &Syntax) -> Result<Operand, String> {
        Ok(match syntax {
            Syntax::Signal(name) => self.signal(name)?,
            Syntax::Paren(inner) => self.read(inner)?,
            Syntax::Literal(number) => {
                let text = format!("{number:x}");
                let (bits, digits) = text.split_once("'h").unwrap_or_default();
                let value = u64::from_str_radix(digits, 16).map_err(|_| format!("{text} is too large"))?;
                let is_flag = bits == "1";
                Operand { expr: Expr::number(value, if is_flag { 1 } else { 64 }), is_flag }
            }
            Syntax::Unary(VerilogOpUnary::Not, inner) => match self.read(inner)? {
                Operand { expr, is_flag: true } => Operand { expr: !expr, is_flag: true },
                Operand { expr, .. } => Operand { expr: !word(&expr), is_flag: false },
            },
            Syntax::Index(word, bit) => {
                let expr = self.read(word)?.expr.shift_right(&self.read(bit)?.expr).resize(1);
                Operand { expr, is_flag: true }
            }
            Syntax::Binary(left, op, right) => binary(self.read(left)?, op, self.read(right)?),
            other => return Err(format!("{other:?} has no Verilog")),
        })
    }

    fn signal(&mut self, name: &str) -> Result<Operand, String> {
        if let Some(index) = self.index(name) {
            return Ok(Operand { expr: Expr::number(index as u64, 64), is_flag: false });
        }
        let id = self.find(name)?.ok_or_else(|| format!("the clock {name} is read as a value"))?;
        let signal = &self.unit.signals[id];
        let expr = match self.values.get(&id) {
            // A signal that reads itself gathers a value over several statements.
            Some(so_far) if self.target == Some(id) => so_far.clone(),
            Some(_) if matches!(signal.role, Role::Wire | Role::Output) => {
                self.settled.insert(id);
                signal.expr()
            }
            _ => signal.expr(),
        };
        Ok(Operand { expr, is_flag: signal.kind.is_flag })
    }

    /// Looks up a name as `hdl_gen` spells it, such as `stage[i+1]$d$next`. A clock gives `None`.
    fn find(&self, name: &str) -> Result<Option<usize>, String> {
        let name = name.trim_end_matches("$next");
        let Some((head, (index, tail))) =
            name.split_once('[').and_then(|(head, rest)| Some((head, rest.split_once(']')?)))
        else {
            return self.unit.scope.get(name).copied().ok_or_else(|| format!("{name} is no signal"));
        };
        let terms = index.split('+').map(|term| self.index(term).or(term.parse().ok()));
        let index = terms.sum::<Option<usize>>().ok_or_else(|| format!("{index} is not a simple sum"))?;
        self.find(&format!("{head}${index}{tail}"))
    }

    fn index(&self, name: &str) -> Option<usize> {
        self.indices.iter().rfind(|(variable, _)| *variable == name).map(|&(_, index)| index)
    }
}

fn binary(left: Operand, op: &Op, right: Operand) -> Operand {
    let (are_flags, left, right) = (left.is_flag && right.is_flag, left.expr, right.expr);
    let (expr, is_flag) = match op {
        Op::LogicalAnd | Op::BitAnd => (left & right, are_flags),
        Op::LogicalOr | Op::BitOr => (left | right, are_flags),
        Op::BitXor => (left ^ right, are_flags),
        Op::Add => (left + right, false),
        Op::Sub => (word(&left) - right, false),
        Op::Mul => (left * right, false),
        Op::Shl => {
            let furthest = right.bounds().map_or(WIDEST, |(_, most)| most.min(WIDEST as u64) as usize);
            (left.shift_left(&right, (left.significant() + furthest).min(WIDEST)), false)
        }
        Op::Shr => (left.shift_right(&right), false),
        Op::Eq => (left.equals(&right), true),
        Op::Ne => (left.differs(&right), true),
        Op::Lt => (left.less(&right), true),
        Op::Le => (left.at_most(&right), true),
        Op::Gt => (left.greater(&right), true),
        Op::Ge => (left.at_least(&right), true),
    };
    Operand { expr, is_flag }
}

/// At the width of a `u64`, unless it is wider. An assignment keeps only the bits that it needs.
fn word(expr: &Expr) -> Expr {
    expr.resize(expr.significant().max(64))
}

/// A pattern that is a number or a `bool`.
fn literal(pattern: &str) -> Option<u64> {
    let digits = pattern.replace('_', "");
    match digits.split_at_checked(2) {
        Some(("0x", digits)) => u64::from_str_radix(digits, 16).ok(),
        Some(("0b", digits)) => u64::from_str_radix(digits, 2).ok(),
        _ => digits.parse().ok().or(digits.parse::<bool>().ok().map(u64::from)),
    }
}
