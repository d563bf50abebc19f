//! A module under construction: its ports, wires and registers.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::expr::{Expr, Kind, mask};
use super::instance::Instance;
use super::memory::Array;
use super::names::{element, is_identifier};

/// One Verilog module. Its logic prints in the order in which it is added, less what no output depends on.
///
/// A port, wire or register of no width leaves no trace, and reads as 0.
#[derive(Default)]
pub struct Module {
    pub(super) name: String,
    pub(super) about: String,
    pub(super) is_external: bool,
    pub(super) is_clocked: bool,
    pub(super) marks_interfaces: bool,
    pub(super) nets: Vec<Net>,
    pub(super) net_ids: HashMap<Rc<str>, usize>,
    pub(super) localparams: Vec<Localparam>,
    pub(super) arrays: Vec<Array>,
    pub(super) instances: Vec<Instance>,
    pub(super) items: Vec<Item>,
    /// The wires that were made for expressions that Verilog cannot slice.
    pub(super) hoisted: HashMap<Expr, Expr>,
    pub(super) names: HashSet<String>,
    pub(super) mistake: Option<String>,
    pending_comment: String,
}

pub(super) struct Net {
    pub name: Rc<str>,
    pub bits: usize,
    pub role: Role,
    pub driver: Driver,
    pub comment: String,
    pub attributes: Vec<String>,
    pub starts_at_zero: bool,
    /// A section lists its registers by this, and then as they were added.
    pub rank: (usize, usize),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Input,
    Output,
    Wire,
    Register,
}

pub(super) enum Driver {
    None,
    /// A wire's value, or a register's next.
    Value(Expr),
    Table(Expr, Vec<u64>),
    /// A read port of the memory with this index.
    Read(usize),
    /// An output of the instance with this index.
    Instance(usize),
}

pub(super) struct Localparam {
    pub name: String,
    pub value: u64,
    /// The width at which it is a negative number in two's complement, if it stands for one.
    pub negative_at: Option<usize>,
    pub comment: String,
}

pub(super) enum Item {
    Section(String),
    Net(usize),
    Array(usize),
    Instance(usize),
    Assertion(Expr),
}

impl Module {
    /// `name` follows the file's name in the module's, and `about` goes above it.
    pub fn new(name: &str, about: &str) -> Self {
        Self { name: name.into(), about: about.into(), ..Self::default() }
    }

    /// A module of another file, to give ports and to instantiate. It has `clk`, and exactly this name.
    /// The parameters that name the files of any memories given to it are passed down.
    pub fn external(name: &str) -> Self {
        Self { is_external: true, is_clocked: true, ..Self::new(name, "") }
    }

    /// Adds an input port.
    pub fn input(&mut self, name: &str, bits: usize, comment: &str) -> Expr {
        self.add_net(name, bits, Role::Input, comment.into())
    }

    /// Adds an output port as wide as its value.
    pub fn output(&mut self, name: &str, value: &Expr, comment: &str) -> Expr {
        let port = self.declare_output(name, value.bits(), comment);
        self.assign(&port, value);
        port
    }

    /// Adds an output port, to [`assign`](Self::assign) later.
    pub fn declare_output(&mut self, name: &str, bits: usize, comment: &str) -> Expr {
        self.add_net(name, bits, Role::Output, comment.into())
    }

    /// A port that was added earlier.
    pub fn port(&self, name: &str) -> Expr {
        let port = self.ports().find(|port| *port.name == *name);
        port.map_or_else(
            || Expr::invalid(format!("there is no port {name}")),
            |port| Expr::net(name, port.bits),
        )
    }

    /// A constant that prints by its name. It is declared at the greatest width at which it is used.
    pub fn localparam(&mut self, name: &str, value: u64, bits: usize, comment: &str) -> Expr {
        self.claim(name);
        self.localparams.push(Localparam {
            name: name.into(),
            value,
            negative_at: None,
            comment: comment.into(),
        });
        Expr::named(name, value, bits)
    }

    /// A [`localparam`](Self::localparam) in two's complement, of 1 to 64 bits. It prints with its sign.
    pub fn signed_localparam(&mut self, name: &str, value: i64, bits: usize, comment: &str) -> Expr {
        if !matches!(value >> (bits.clamp(1, 64) - 1), 0 | -1) {
            self.fail(format!("{value} does not fit in {bits} bits"));
        }
        let named = self.localparam(name, value as u64 & mask(bits), bits, comment);
        self.localparams.last_mut().expect("it was just added").negative_at =
            (value < 0).then_some(bits.min(64));
        named
    }

    /// Starts a part of the module, under a heading. Its registers share an `always` block.
    pub fn section(&mut self, heading: &str) {
        self.items.push(Item::Section(heading.into()));
    }

    /// Describes the next wire, register, table, memory or instance. Any text is safe.
    pub fn comment(&mut self, text: &str) {
        self.pending_comment = text.into();
    }

    /// Names a value. An expression prints as a tree, so name what is used twice.
    pub fn wire(&mut self, name: &str, value: &Expr) -> Expr {
        let wire = self.declare(name, value.bits());
        self.assign(&wire, value);
        wire
    }

    /// Adds a wire, to [`assign`](Self::assign) later.
    pub fn declare(&mut self, name: &str, bits: usize) -> Expr {
        let comment = self.take_comment();
        self.add_net(name, bits, Role::Wire, comment)
    }

    /// Adds a register, to [`assign`](Self::assign) its next value. It starts unknown.
    /// Those with names such as `slot[0]` and `slot[1]` print as one array.
    pub fn register(&mut self, name: &str, bits: usize) -> Expr {
        let comment = self.take_comment();
        let register = self.add_net(name, bits, Role::Register, comment);
        if bits > 0 {
            self.is_clocked = true;
            self.items.push(Item::Net(self.nets.len() - 1));
        }
        register
    }

    /// A [`register`](Self::register) with a comment.
    pub fn described_register(&mut self, name: &str, bits: usize, comment: &str) -> Expr {
        self.comment(comment);
        self.register(name, bits)
    }

    /// Gives a register its next value, which is 0 while `reset` is 1.
    pub fn assign_or_clear(&mut self, register: &Expr, reset: &Expr, value: &Expr) {
        self.assign(register, &reset.select(&Expr::zeros(register.bits()), value));
    }

    /// Makes a register 0 at power-up. Only an FPGA can honour that.
    pub fn start_at_zero(&mut self, register: &Expr) {
        if let Some(id) = self.id_of(register) {
            self.nets[id].starts_at_zero = true;
        }
    }

    /// Lists a register after those of a lower rank.
    pub fn rank(&mut self, register: &Expr, rank: (usize, usize)) {
        if let Some(id) = self.id_of(register) {
            self.nets[id].rank = rank;
        }
    }

    /// Adds a line to the comment of a net that is there already.
    pub fn describe(&mut self, net: &Expr, line: &str) {
        if let Some(id) = self.id_of(net) {
            self.nets[id].comment = format!("{}\n{line}", self.nets[id].comment).trim_start().into();
        }
    }

    /// A register that takes `value` at each clock at which `enable` is 1.
    pub fn delay(&mut self, name: &str, value: &Expr, enable: &Expr) -> Expr {
        let register = self.register(name, value.bits());
        self.assign(&register, &enable.select(value, &register));
        register
    }

    /// Gives a wire or an output its value, or a register its next. The value must fit.
    pub fn assign(&mut self, target: &Expr, value: &Expr) {
        let Some(id) = self.id_of(target) else { return };
        let Net { name, role, driver, .. } = &self.nets[id];
        let (name, role) = (name.clone(), *role);
        if role == Role::Input || !matches!(driver, Driver::None) {
            return self.fail(format!("{name} has two drivers"));
        }
        self.nets[id].driver = Driver::Value(self.fitted(&name, value, target.bits()));
        if role != Role::Register {
            self.items.push(Item::Net(id));
        }
    }

    /// `values[index]` within the clock, or 0 past the last. It prints as a `case`.
    pub fn table(&mut self, name: &str, index: &Expr, values: &[u64], bits: usize) -> Expr {
        let widest = Expr::number(values.iter().copied().max().unwrap_or(0), bits);
        self.fitted(name, &widest, bits);
        if let Some(index) = index.value() {
            return self.wire(name, &Expr::number(values.get(index as usize).copied().unwrap_or(0), bits));
        }
        let index = self.fitted(name, index, index.bits());
        let reachable = index.bounds().map_or(usize::MAX, |(_, most)| (most as usize).saturating_add(1));
        let table = self.declare(name, bits);
        if let Some(id) = self.id_of(&table) {
            self.nets[id].driver = Driver::Table(index, values[..values.len().min(reachable)].into());
            self.items.push(Item::Net(id));
        }
        table
    }

    /// A condition for a prover to check, where `GLYPHWALK_FORMAL` is defined.
    pub fn assertion(&mut self, condition: &Expr) {
        let condition = self.fitted("assertion", condition, 1);
        self.items.extend((condition.value() != Some(1)).then_some(Item::Assertion(condition)));
    }

    /// Puts `(* text *)` before a port.
    pub fn attribute(&mut self, port: &str, text: &str) {
        match self.net_ids.get(port) {
            Some(&id) => self.nets[id].attributes.push(text.into()),
            None => self.fail(format!("there is no port {port}")),
        }
    }

    /// Adds the attributes by which Vivado finds the clock, the reset and the buses among the ports.
    pub fn mark_interfaces(&mut self) {
        self.marks_interfaces = true;
    }

    pub(super) fn add_net(&mut self, name: &str, bits: usize, role: Role, comment: String) -> Expr {
        self.claim(name);
        self.net_ids.insert(name.into(), self.nets.len());
        let (driver, attributes) = (Driver::None, Vec::new());
        self.nets.push(Net {
            name: name.into(),
            bits,
            role,
            driver,
            comment,
            attributes,
            starts_at_zero: false,
            rank: (0, 0),
        });
        Expr::net(name, bits)
    }

    pub(super) fn ports(&self) -> impl Iterator<Item = &Net> {
        self.nets.iter().filter(|net| matches!(net.role, Role::Input | Role::Output))
    }

    /// The index of a net that has some width.
    pub(super) fn id_of(&mut self, net: &Expr) -> Option<usize> {
        let id = match net.kind() {
            _ if net.bits() == 0 => return None,
            Kind::Net(name) => self.net_ids.get(name).copied(),
            _ => None,
        };
        if id.is_none() {
            self.fail("only a whole net of this module can be driven".into());
        }
        id
    }

    /// `value` at the width of its target, ready to print.
    pub(super) fn fitted(&mut self, target: &str, value: &Expr, bits: usize) -> Expr {
        if let Kind::Invalid(why) = value.kind() {
            self.fail(format!("{target}: {why}"));
        } else if value.significant() > bits {
            self.fail(format!("{target} has {bits} bits, and its value {}", value.significant()));
        }
        self.hoist(target, &value.resize(bits))
    }

    pub(super) fn claim(&mut self, name: &str) {
        if !is_identifier(element(name).map_or(name, |(array, _)| array)) || name == "clk" || name == "unused"
        {
            self.fail(format!("{name:?} cannot be a name"));
        } else if !self.names.insert(name.into()) {
            self.fail(format!("two things are named {name}"));
        }
    }

    pub(super) fn take_comment(&mut self) -> String {
        std::mem::take(&mut self.pending_comment)
    }

    pub(super) fn fail(&mut self, why: String) {
        self.mistake.get_or_insert(why);
    }
}
