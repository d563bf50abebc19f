//! `always` blocks. Registers that test the same condition share one `if`.

use std::collections::HashMap;

use super::expr::{Expr, Kind};
use super::layout::Lines;
use super::text::Writer;

/// No two statements of a block assign the same register, so their order does not matter.
#[derive(Default)]
struct Block {
    statements: Vec<Statement>,
    branches: HashMap<Expr, usize>,
}

enum Statement {
    Assign(Expr, Expr),
    If(Expr, Block, Block),
}

/// The block that gives each register its next value. The reset comes last, and so wins.
pub(super) fn print(registers: &[(Expr, &Expr)], writer: &Writer<'_>, lines: &mut Lines) {
    let (mut running, mut resetting) = (Block::default(), Block::default());
    for (register, next) in registers {
        match next.kind() {
            Kind::Select(test, start, next) if is_reset(test) && start.value().is_some() => {
                resetting.branch(test).0.add(register, start);
                running.add(register, next);
            }
            _ => running.add(register, next),
        }
    }
    lines.code("always @(posedge clk) begin");
    lines.indented(|lines| {
        running.print(writer, lines);
        if !resetting.statements.is_empty() {
            lines.gap();
            resetting.print(writer, lines);
        }
    });
    lines.code("end");
}

fn is_reset(test: &Expr) -> bool {
    matches!(test.kind(), Kind::Net(name) if matches!(&**name, "rst" | "reset"))
}

impl Block {
    fn add(&mut self, register: &Expr, next: &Expr) {
        match next.kind() {
            _ if next == register => {}
            Kind::Select(test, then, otherwise) if then == register => {
                self.branch(&!test).0.add(register, otherwise);
            }
            Kind::Select(test, then, otherwise) => {
                let (taken, not_taken) = self.branch(test);
                taken.add(register, then);
                not_taken.add(register, otherwise);
            }
            _ => self.statements.push(Statement::Assign(register.clone(), next.clone())),
        }
    }

    fn branch(&mut self, test: &Expr) -> (&mut Self, &mut Self) {
        let place = *self.branches.entry(test.clone()).or_insert_with(|| {
            self.statements.push(Statement::If(test.clone(), Self::default(), Self::default()));
            self.statements.len() - 1
        });
        match &mut self.statements[place] {
            Statement::If(_, taken, not_taken) => (taken, not_taken),
            Statement::Assign(..) => unreachable!("only an `if` is listed among the branches"),
        }
    }

    fn print(&self, writer: &Writer<'_>, lines: &mut Lines) {
        for statement in &self.statements {
            match statement {
                Statement::Assign(register, next) => {
                    lines.code(&format!("{} <= {};", writer.whole(register), writer.whole(next)));
                }
                Statement::If(test, taken, not_taken) => {
                    print_if("if", test, taken, not_taken, writer, lines)
                }
            }
        }
    }
}

fn print_if(
    start: &str,
    test: &Expr,
    taken: &Block,
    not_taken: &Block,
    writer: &Writer<'_>,
    lines: &mut Lines,
) {
    let head = format!("{start} ({})", writer.whole(test));
    if let ("if", [Statement::Assign(register, next)], []) =
        (start, &taken.statements[..], &not_taken.statements[..])
    {
        let line = format!("{head} {} <= {};", writer.whole(register), writer.whole(next));
        if lines.fits(&line) {
            return lines.code(&line);
        }
    }
    lines.code(&format!("{head} begin"));
    lines.indented(|lines| taken.print(writer, lines));
    match &not_taken.statements[..] {
        [] => {}
        [Statement::If(test, taken, not_taken)] => {
            return print_if("end else if", test, taken, not_taken, writer, lines);
        }
        _ => {
            lines.code("end else begin");
            lines.indented(|lines| not_taken.print(writer, lines));
        }
    }
    lines.code("end");
}
