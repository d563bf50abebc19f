//! `always` blocks. Registers that test the same condition share one `if`, those that look up the same value share
//! one `case`, and the stages of an array share one `for`.

use std::collections::{BTreeMap, HashMap};

use super::expr::{Expr, Kind, Op};
use super::layout::Lines;
use super::names::element;
use super::text::Writer;

/// Fewer arms than this read better as `if`, and fewer stages one by one.
const FEWEST: usize = 3;

/// No two statements of a block assign the same register, so their order does not matter.
#[derive(Default)]
struct Block {
    statements: Vec<Statement>,
    branches: HashMap<Expr, usize>,
    /// For each value that is looked up, the registers that depend on it.
    cases: Vec<(Expr, Vec<Lookup>)>,
}

/// A register's next value for some constants, each with its label, and for all others.
struct Lookup {
    register: Expr,
    arms: BTreeMap<u64, (Expr, Expr)>,
    default: Expr,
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
    let mut body = Lines { depth: lines.depth + 1, ..Lines::default() };
    running.print(writer, &mut body);
    if !resetting.statements.is_empty() {
        body.gap();
        resetting.print(writer, &mut body);
    }
    if body.text.contains(" for (") {
        let first = writer.whole(&registers[0].0);
        lines.code(&format!(
            "always @(posedge clk) begin : {}_stages",
            first.split('[').next().unwrap_or_default()
        ));
        lines.indented(|lines| lines.code(&format!("integer {};", writer.name("stage"))));
    } else {
        lines.code("always @(posedge clk) begin");
    }
    lines.text += body.text.trim_start_matches('\n');
    lines.code("end");
}

fn is_reset(test: &Expr) -> bool {
    matches!(test.kind(), Kind::Net(name) if &**name == "rst")
}

/// The value that `next` compares with one constant after another, if it does so.
fn lookup(register: &Expr, next: &Expr) -> Option<(Expr, Lookup)> {
    let (mut subject, mut arms, mut default) = (None, BTreeMap::new(), next.clone());
    loop {
        let (test, then, otherwise) = match default.kind() {
            Kind::Select(test, then, otherwise) => (test.clone(), then.clone(), otherwise.clone()),
            // The last selection between two single bits has been folded into its test.
            Kind::Binary(Op::Differ, ..) => (!&default, Expr::bit(false), Expr::bit(true)),
            _ => (default.clone(), Expr::bit(true), Expr::bit(false)),
        };
        let Kind::Binary(Op::Equal, value, label) = test.kind() else { break };
        let Some(number) = label.value().filter(|_| *subject.get_or_insert(value.clone()) == *value) else {
            break;
        };
        arms.entry(number).or_insert((label.clone(), then));
        default = otherwise;
    }
    subject.filter(|_| arms.len() >= FEWEST).zip(Some(Lookup { register: register.clone(), arms, default }))
}

impl Block {
    fn add(&mut self, register: &Expr, next: &Expr) {
        match next.kind() {
            _ if next == register => {}
            _ if let Some((subject, lookup)) = lookup(register, next) => {
                match self.cases.iter_mut().find(|case| case.0 == subject) {
                    Some(case) => case.1.push(lookup),
                    None => self.cases.push((subject, vec![lookup])),
                }
            }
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
        self.cases.iter().for_each(|(subject, lookups)| print_case(subject, lookups, writer, lines));
        let stage = writer.name("stage");
        // An assignment to an array's register: its index, and its text in terms of the loop's variable.
        let step = |statement: &Statement| {
            let Statement::Assign(register, next) = statement else { return None };
            let index = element(&writer.whole(register))?.1;
            let text =
                assignment(register, next, writer).replace(&format!("[{index}]"), &format!("[{stage}]"));
            Some((index, text.replace(&format!("[{}]", index.wrapping_sub(1)), &format!("[{stage} - 1]"))))
        };
        let follows = |one: &Statement, next: &Statement| {
            step(one).is_some_and(|(index, text)| step(next) == Some((index + 1, text)))
        };
        let mut loops = BTreeMap::<_, Vec<_>>::new();
        for run in self.statements.chunk_by(follows) {
            if let Some((first, text)) = step(&run[0]).filter(|_| run.len() >= FEWEST) {
                loops.entry((first, first + run.len())).or_default().push(text);
                continue;
            }
            for statement in run {
                match statement {
                    Statement::Assign(register, next) => lines.code(&assignment(register, next, writer)),
                    Statement::If(test, taken, not_taken) => {
                        print_if("if", test, taken, not_taken, writer, lines)
                    }
                }
            }
        }
        for ((first, end), steps) in loops {
            lines.code(&format!("for ({stage} = {first}; {stage} < {end}; {stage} = {stage} + 1) begin"));
            lines.indented(|lines| steps.iter().for_each(|step| lines.code(step)));
            lines.code("end");
        }
    }

    /// Its statements, unless it has a `case` too.
    fn plain(&self) -> Option<&[Statement]> {
        self.cases.is_empty().then_some(&self.statements)
    }
}

fn assignment(register: &Expr, next: &Expr, writer: &Writer<'_>) -> String {
    format!("{} <= {};", writer.whole(register), writer.whole(next))
}

/// A line for each constant, on which the registers stand side by side.
fn print_case(subject: &Expr, lookups: &[Lookup], writer: &Writer<'_>, lines: &mut Lines) {
    let labels =
        BTreeMap::from_iter(lookups.iter().flat_map(|own| &own.arms).map(|(number, arm)| (number, &arm.0)));
    let labels = labels.into_iter().map(|(number, label)| (Some(number), writer.whole(label)));
    let registers = writer.side_by_side(lookups.iter().map(|own| &own.register));
    lines.code(&format!("case ({})", writer.whole(subject)));
    for (number, label) in labels.chain([(None, "default".into())]) {
        let values = lookups
            .iter()
            .map(|own| number.and_then(|number| own.arms.get(number)).map_or(&own.default, |arm| &arm.1));
        lines.indented(|lines| {
            lines.code(&format!("{label}: {registers} <= {};", writer.side_by_side(values)))
        });
    }
    lines.code("endcase");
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
    if let ("if", Some([Statement::Assign(register, next)]), Some([])) =
        (start, taken.plain(), not_taken.plain())
    {
        let line = format!("{head} {}", assignment(register, next, writer));
        if lines.fits(&line) {
            return lines.code(&line);
        }
    }
    lines.code(&format!("{head} begin"));
    lines.indented(|lines| taken.print(writer, lines));
    match not_taken.plain() {
        Some([]) => {}
        Some([Statement::If(test, taken, not_taken)]) => {
            return print_if("end else if", test, taken, not_taken, writer, lines);
        }
        _ => {
            lines.code("end else begin");
            lines.indented(|lines| not_taken.print(writer, lines));
        }
    }
    lines.code("end");
}
