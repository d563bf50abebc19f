//! From rust-hdl's blocks and syntax trees to one list of nets, each with its driver.

use std::collections::{BTreeMap, HashMap};

use rust_hdl_core::ast::{
    VerilogBlockOrConditional as Else, VerilogExpression as Syntax, VerilogOp, VerilogOpUnary,
    VerilogStatement as Statement,
};
use rust_hdl_core::prelude::{Atom, AtomKind, Block, Probe, TypeKind, Verilog};

use super::expr::{Expr, Op};

#[derive(Clone)]
pub(super) enum Driver {
    Input,
    Wire(Expr),
    Register {
        clock: Expr,
        next: Expr,
    },
    /// An output of the template with this index.
    Template(usize),
}

pub(super) struct Net {
    pub name: String,
    /// The block whose logic drives it.
    pub section: String,
    pub bits: usize,
    pub driver: Driver,
    pub is_output: bool,
}

/// Verilog as text, in which `#name` stands for a port or for a name of the block's own.
pub(super) struct Template {
    pub prefix: String,
    pub text: String,
    pub ports: HashMap<String, Expr>,
}

#[derive(Default)]
pub(super) struct Netlist {
    pub nets: Vec<Net>,
    pub templates: Vec<Template>,
}

impl Netlist {
    pub fn net(&self, id: usize) -> Expr {
        Expr::Net { id, bits: self.nets[id].bits }
    }
}

#[derive(Default)]
struct Scope {
    name: String,
    /// Its own signals and its children's, as its `update` names them.
    names: HashMap<String, Expr>,
    outputs: Vec<usize>,
}

struct Flattener<'a> {
    netlist: Netlist,
    scopes: Vec<Scope>,
    omitted_ports: Option<&'a str>,
}

pub(super) fn flatten(circuit: &dyn Block, omitted_ports: Option<&str>) -> Netlist {
    let mut flattener = Flattener { netlist: Netlist::default(), scopes: Vec::new(), omitted_ports };
    circuit.accept("", &mut flattener);
    flattener.netlist
}

impl Flattener<'_> {
    fn path(&self) -> String {
        let names: Vec<_> = self.scopes[1..].iter().map(|scope| scope.name.replace('$', "")).collect();
        names.join("_")
    }
}

impl Probe for Flattener<'_> {
    fn visit_start_scope(&mut self, name: &str, _: &dyn Block) {
        self.scopes.push(Scope { name: name.into(), ..Scope::default() });
    }

    fn visit_atom(&mut self, name: &str, atom: &dyn Atom) {
        let (path, id) = (self.path(), self.netlist.nets.len());
        let scope = self.scopes.last_mut().expect("a signal is in a block");
        if atom.kind() == AtomKind::Constant {
            let digits = format!("{:x}", atom.verilog());
            let value = digits.split_once('h').and_then(|(_, hex)| u64::from_str_radix(hex, 16).ok());
            scope.names.insert(name.into(), Expr::Number(value.expect("a constant fits 64 bits")));
            return;
        }
        if let TypeKind::Enum(states) = atom.descriptor().kind {
            scope.names.extend(
                (0..).zip(states).map(|(code, state)| (state.replace("::", "$"), Expr::Number(code))),
            );
        }
        let is_port = path.is_empty() && !self.omitted_ports.is_some_and(|prefix| name.starts_with(prefix));
        let is_input = is_port && atom.kind() == AtomKind::InputParameter;
        let drives = atom.kind() == AtomKind::OutputParameter;
        self.netlist.nets.push(Net {
            name: format!("{path}_{}", name.replace('$', "")).trim_start_matches('_').into(),
            section: path,
            bits: atom.bits(),
            driver: if is_input { Driver::Input } else { Driver::Wire(Expr::Number(0)) },
            is_output: is_port && drives,
        });
        scope.names.insert(name.into(), self.netlist.net(id));
        scope.outputs.extend(drives.then_some(id));
    }

    fn visit_end_scope(&mut self, name: &str, block: &dyn Block) {
        let path = self.path();
        let scope = self.scopes.pop().expect("a block ends after it starts");
        let Netlist { nets, templates } = &mut self.netlist;
        match block.hdl() {
            _ if block.timing().iter().any(|timing| timing.name == "dff") => {
                let [clock, next] = ["clock", "d"].map(|port| scope.names[port].clone());
                let register = &mut nets[scope.outputs[0]];
                register.section =
                    path.strip_suffix(&name.replace('$', "")).unwrap_or("").trim_end_matches('_').into();
                (register.name, register.driver) = (path, Driver::Register { clock, next });
            }
            Verilog::Combinatorial(statements) => {
                let mut values = Values::new();
                Reader { names: &scope.names, indices: Vec::new() }.run(&statements, &mut values);
                for (id, value) in values {
                    (nets[id].section, nets[id].driver) = (path.clone(), Driver::Wire(value));
                }
            }
            Verilog::Custom(text) => {
                scope.outputs.iter().for_each(|&id| nets[id].driver = Driver::Template(templates.len()));
                templates.push(Template { prefix: path, text, ports: scope.names.clone() });
            }
            _ => unreachable!("{path} has neither logic nor a template"),
        }
        if let Some(parent) = self.scopes.last_mut() {
            for (own, value) in scope.names {
                let is_state = own.starts_with(char::is_uppercase);
                parent.names.insert(if is_state { own } else { format!("{name}${own}") }, value);
            }
        }
    }
}

/// What each net has been assigned so far.
type Values = BTreeMap<usize, Expr>;

struct Reader<'a> {
    names: &'a HashMap<String, Expr>,
    /// The variables of the loops being unrolled.
    indices: Vec<(String, usize)>,
}

impl Reader<'_> {
    fn run(&mut self, statements: &[Statement], values: &mut Values) {
        for statement in statements {
            match statement {
                Statement::Assignment(target, value) => {
                    let Expr::Net { id, .. } = self.read(target) else {
                        unreachable!("{target:?} is no signal")
                    };
                    // A signal that reads itself gathers a value over several statements.
                    let value = self.read_with(value, values.get(&id).map(|so_far| (id, so_far)));
                    values.insert(id, value);
                }
                Statement::If(branch) => {
                    let mut taken = values.clone();
                    self.run(&branch.then, &mut taken);
                    match &branch.otherwise {
                        Else::Block(block) => self.run(block, values),
                        Else::Conditional(next) => self.run(std::slice::from_ref(next), values),
                        Else::None => {}
                    }
                    let test = self.read(&branch.test);
                    for (id, then) in taken {
                        let otherwise = values.remove(&id).expect("a signal is assigned on every path");
                        values.insert(id, Expr::choice(test.clone(), then, otherwise));
                    }
                }
                Statement::Loop(repeat) => {
                    for index in repeat.from.as_usize()..repeat.to.as_usize() {
                        self.indices.push((repeat.index.clone(), index));
                        self.run(&repeat.block, values);
                        self.indices.pop();
                    }
                }
                Statement::Macro(block) => self.run(block, values),
                other => unreachable!("the circuit has no {other:?}"),
            }
        }
    }

    fn read(&self, syntax: &Syntax) -> Expr {
        self.read_with(syntax, None)
    }

    fn read_with(&self, syntax: &Syntax, so_far: Option<(usize, &Expr)>) -> Expr {
        let read = |syntax| self.read_with(syntax, so_far);
        match syntax {
            Syntax::Signal(name) => match (self.signal(name), so_far) {
                (Expr::Net { id, .. }, Some((target, value))) if id == target => value.clone(),
                (signal, _) => signal,
            },
            Syntax::Literal(literal) => Expr::Number(literal.as_usize() as u64),
            Syntax::Paren(inner) => read(inner),
            Syntax::Unary(VerilogOpUnary::Not, inner) => read(inner).not(),
            Syntax::Index(word, bit) => {
                Expr::binary(Op::And, Expr::binary(Op::Shr, read(word), read(bit)), Expr::Number(1))
            }
            Syntax::Binary(left, op, right) => {
                let op = match op {
                    VerilogOp::Add => Op::Add,
                    VerilogOp::LogicalAnd | VerilogOp::BitAnd => Op::And,
                    VerilogOp::LogicalOr | VerilogOp::BitOr => Op::Or,
                    VerilogOp::BitXor => Op::Xor,
                    VerilogOp::Shl => Op::Shl,
                    VerilogOp::Shr => Op::Shr,
                    VerilogOp::Eq => Op::Eq,
                    VerilogOp::Ne => Op::Ne,
                    VerilogOp::Lt => Op::Lt,
                    VerilogOp::Ge => Op::Ge,
                    other => unreachable!("the circuit has no {other:?}"),
                };
                Expr::binary(op, read(left), read(right))
            }
            other => unreachable!("the circuit has no {other:?}"),
        }
    }

    /// Looks up a name as `hdl_gen` spells it, such as `stage[i+1]$d$next`.
    fn signal(&self, name: &str) -> Expr {
        let name = name.trim_end_matches("$next");
        if let Some(index) = self.index(name) {
            return Expr::Number(index as u64);
        }
        if let Some((head, (index, tail))) =
            name.split_once('[').and_then(|(head, rest)| Some((head, rest.split_once(']')?)))
        {
            let term = |term: &str| self.index(term).or(term.parse().ok()).expect("an index is a simple sum");
            return self.signal(&format!("{head}${}{tail}", index.split('+').map(term).sum::<usize>()));
        }
        self.names.get(name).unwrap_or_else(|| unreachable!("{name} is no signal")).clone()
    }

    fn index(&self, name: &str) -> Option<usize> {
        self.indices.iter().find(|(variable, _)| variable == name).map(|&(_, index)| index)
    }
}
