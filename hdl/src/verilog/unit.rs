//! One block of a circuit, with every name that its `update` can use.

use std::collections::{BTreeMap, HashMap};

use rust_hdl_core::ast::VerilogStatement;
use rust_hdl_core::prelude::AtomKind;

use crate::netlist::Expr;
use crate::parts::{BlockDescription, Description, Primitive, Type};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Input,
    Output,
    Wire,
    Register,
    /// The next value of the register just before it.
    Next,
    Constant,
    /// A port of a child: the child's index, and the port's among its signals.
    ChildInput(usize, usize),
    ChildOutput(usize, usize),
}

pub(super) struct Signal {
    /// As the Verilog has it.
    pub name: String,
    pub comment: String,
    pub role: Role,
    pub kind: Type,
    pub constant: Option<u64>,
    /// An output depends on it.
    pub is_needed: bool,
    /// Needed logic of this block reads it.
    pub is_read: bool,
    /// It stays a port, even if it is constant or unread.
    pub is_fixed: bool,
}

pub(super) struct Child {
    pub name: String,
    pub comment: String,
    pub unit: Unit,
}

/// The fields, in order.
pub(super) enum Entry {
    Section(String),
    Signal(usize),
    Child(usize),
}

#[derive(Default)]
pub(super) struct Unit {
    pub name: String,
    pub about: String,
    pub signals: Vec<Signal>,
    pub children: Vec<Child>,
    pub entries: Vec<Entry>,
    /// By the names that `hdl_gen` writes, such as `stage$2$q`. A clock has no signal.
    pub scope: HashMap<String, Option<usize>>,
    pub statements: Vec<VerilogStatement>,
    pub primitive: Option<Primitive>,
    /// What the statements assign to each signal.
    pub values: BTreeMap<usize, Expr>,
}

impl Signal {
    /// What reading it gives. A constant number goes by its name, in capitals.
    pub fn expr(&self) -> Expr {
        match self.constant {
            Some(value) if self.kind.is_flag || self.kind.bits == 0 => Expr::number(value, self.kind.bits),
            Some(value) => Expr::named(&self.name.to_uppercase(), value, self.kind.bits),
            None => Expr::net(&self.name, self.kind.bits),
        }
    }
}

impl Unit {
    /// `field` is the name under which its parent holds it.
    pub fn new(block: BlockDescription, field: &str) -> Self {
        let (name, about) = (snake_case(block.name), prose(block.docs));
        let mut unit = Self { name, about, statements: block.statements, ..Self::default() };
        for (name, mut docs, description) in block.fields {
            if let Some(heading) = docs.first().and_then(|line| line.strip_prefix(" # ")) {
                unit.entries.push(Entry::Section(heading.into()));
                docs = &docs[1..];
            }
            unit.add(name, prose(docs), description);
        }
        match &unit.primitive {
            Some(Primitive::Netlist(_)) => unit.name = field.into(),
            Some(Primitive::External(_)) => unit.fix_ports(None),
            None => {}
        }
        unit
    }

    /// Keeps the ports as they are declared, but for those that start with `omitted`.
    pub fn fix_ports(&mut self, omitted: Option<&str>) {
        for port in self.signals.iter_mut().filter(|port| matches!(port.role, Role::Input | Role::Output)) {
            if !omitted.is_some_and(|start| port.name.starts_with(start)) {
                (port.is_fixed, port.is_needed) = (true, true);
            } else if port.role == Role::Input {
                port.constant = Some(0);
            }
        }
    }

    fn add(&mut self, path: &str, comment: String, description: Description) {
        let name = path.replace('$', "");
        match description {
            Description::Nothing => {}
            Description::Primitive(primitive) => self.primitive = Some(primitive),
            Description::Clock => self.add_clock(path),
            Description::Signal(direction, kind) => {
                let role = match direction {
                    AtomKind::InputParameter => Role::Input,
                    AtomKind::OutputParameter => Role::Output,
                    _ => Role::Wire,
                };
                self.add_signal(path, name, role, kind).comment = comment;
            }
            Description::Constant(value, kind) => {
                self.add_constant(path, name, value, kind).comment = comment
            }
            Description::Register(kind) => {
                for (code, state) in (0..).zip(&kind.states) {
                    let (path, name) = (state.replace("::", "$"), snake_case(&state.replace("::", "")));
                    if !self.scope.contains_key(&path) {
                        self.add_constant(&path, name, code, Type::number(kind.bits));
                    }
                }
                self.add_clock(&format!("{path}$clock"));
                let register =
                    path.split_once('$').map_or(name.clone(), |(array, at)| format!("{array}[{at}]"));
                self.add_signal(&format!("{path}$q"), register, Role::Register, kind.clone()).comment =
                    comment;
                self.add_signal(&format!("{path}$d"), name + "_d", Role::Next, kind);
            }
            Description::Many(elements) => {
                for (index, element) in elements.into_iter().enumerate() {
                    let is_described =
                        index == 0 || matches!(element, Description::Signal(..) | Description::Register(_));
                    let comment = if is_described { comment.clone() } else { String::new() };
                    self.add(&format!("{path}${index}"), comment, element);
                }
            }
            Description::Block(block) => {
                let unit = Self::new(block, path.split('$').next().unwrap_or(path));
                self.add_child(path, Child { name, comment, unit });
            }
        }
    }

    fn add_child(&mut self, path: &str, child: Child) {
        let index = self.children.len();
        let mut names: Vec<_> = child.unit.scope.iter().collect();
        names.sort_by_key(|(_, id)| **id);
        for (inner, id) in names {
            let path = format!("{path}${inner}");
            let Some(id) = *id else {
                self.add_clock(&path);
                continue;
            };
            let port = &child.unit.signals[id];
            let role = match port.role {
                Role::Input => Role::ChildInput(index, id),
                Role::Output => Role::ChildOutput(index, id),
                _ => continue,
            };
            let name = format!("{}_{}", child.name, port.name);
            self.add_signal(&path, name, role, port.kind.clone()).comment = port.comment.clone();
        }
        self.entries.push(Entry::Child(index));
        self.children.push(child);
    }

    fn add_clock(&mut self, path: &str) {
        self.scope.insert(path.into(), None);
    }

    fn add_constant(&mut self, path: &str, name: String, value: u64, kind: Type) -> &mut Signal {
        let signal = self.add_signal(path, name, Role::Constant, kind);
        signal.constant = Some(value);
        signal
    }

    fn add_signal(&mut self, path: &str, name: String, role: Role, kind: Type) -> &mut Signal {
        let id = self.signals.len();
        self.scope.insert(path.into(), Some(id));
        self.entries.push(Entry::Signal(id));
        let (comment, constant) = (String::new(), (kind.bits == 0).then_some(0));
        self.signals.push(Signal {
            name,
            comment,
            role,
            kind,
            constant,
            is_needed: false,
            is_read: false,
            is_fixed: false,
        });
        &mut self.signals[id]
    }
}

fn snake_case(name: &str) -> String {
    let spaced = name.chars().flat_map(|letter| [letter.is_uppercase().then_some('_'), Some(letter)]);
    spaced.flatten().collect::<String>().trim_start_matches('_').to_lowercase()
}

/// A doc comment with the lines of each paragraph, and of each numbered item, joined.
fn prose(docs: &[&str]) -> String {
    let mut text = String::new();
    for line in docs.iter().map(|line| line.trim()) {
        let is_item = line.split_once(". ").is_some_and(|(start, _)| start.parse::<u8>().is_ok());
        text += match line {
            "" => "\n\n",
            _ if text.is_empty() || text.ends_with('\n') => "",
            _ if is_item => "\n",
            _ => " ",
        };
        text += line;
    }
    text.trim().replace('`', "")
}
