//! A module's logic, section by section. A net is declared in the first section that names it.

use std::collections::BTreeMap;

use super::clocked;
use super::expr::{Expr, Kind};
use super::file::Printed;
use super::layout::Lines;
use super::memory::{Access, Contents};
use super::module::{Driver, Item, Module, Role};
use super::names::element;
use super::text::{Writer, number, width};
use super::usage::Usage;
use crate::sizes::bits_for;

pub(super) struct Body<'a> {
    pub module: &'a Module,
    pub usage: &'a Usage<'a>,
    pub writer: &'a Writer<'a>,
    /// For each instance that is needed, its module.
    pub children: &'a BTreeMap<usize, Printed>,
    pub is_declared: Vec<bool>,
    /// The nets that the current section has named before any declaration.
    pub undeclared: Vec<usize>,
}

impl Body<'_> {
    pub fn print(&mut self, lines: &mut Lines) {
        for section in self.module.items.chunk_by(|_, next| !matches!(next, Item::Section(_))) {
            let mut logic = Lines { depth: lines.depth, ..Lines::default() };
            self.section(section, &mut logic);
            if logic.text.is_empty() {
                continue;
            }
            lines.gap();
            if let Item::Section(heading) = &section[0] {
                lines.comment(&format!("---- {heading}"));
                lines.gap();
            }
            self.declarations(lines);
            lines.gap();
            lines.text += logic.text.trim_matches('\n');
            lines.text.push('\n');
        }
    }

    fn section(&mut self, items: &[Item], lines: &mut Lines) {
        let (module, mut registers) = (self.module, Vec::new());
        for item in items {
            match *item {
                Item::Net(id) if self.usage.is_declared(id) => {
                    match (&module.nets[id].driver, module.nets[id].role) {
                        (Driver::Value(next), Role::Register) => registers.push((id, next)),
                        (Driver::Value(value), _) => self.wire(id, value, lines),
                        (Driver::Table(index, values), _) => self.table(id, index, values, lines),
                        _ => {}
                    }
                }
                Item::Array(index) if self.usage.arrays[index] => self.array(index, lines),
                Item::Instance(index) if self.usage.instances[index] => self.instance(index, lines),
                Item::Assertion(ref condition) => {
                    lines.gap();
                    lines.verbatim("`ifdef GLYPHWALK_FORMAL");
                    lines.code(&format!("always @(*) assert ({});", self.text(condition)));
                    lines.verbatim("`endif");
                }
                _ => {}
            }
        }
        registers.sort_by_key(|&(id, _)| module.nets[id].rank);
        let registers = Vec::from_iter(registers.into_iter().map(|(id, next)| (self.net(id), next)));
        for (register, next) in &registers {
            self.notice(register);
            self.notice(next);
        }
        if !registers.is_empty() {
            lines.gap();
            clocked::print(&registers, self.writer, lines);
        }
    }

    fn declarations(&mut self, lines: &mut Lines) {
        let mut ids = std::mem::take(&mut self.undeclared);
        ids.sort_unstable_by_key(|&id| (self.module.nets[id].rank, id));
        let declare = |&id: &usize| {
            let net = &self.module.nets[id];
            let is_variable = net.role == Role::Register || matches!(net.driver, Driver::Table(..));
            let (kind, name) = match element(&net.name) {
                // Yosys makes registers of such an array anyway, and warns unless it is told to.
                Some((array, _)) => {
                    let indices = self.elements(array).map(|(_, index)| index);
                    let range =
                        format!("{}:{}", indices.clone().min().unwrap_or(0), indices.max().unwrap_or(0));
                    ("(* mem2reg *) reg", format!("{} [{range}]", self.writer.name(array)))
                }
                None => (if is_variable { "reg " } else { "wire" }, self.writer.name(&net.name).into()),
            };
            (net, format!("{kind} {:7}{name};", width(net.bits)))
        };
        let mut declarations: Vec<_> = ids.iter().map(declare).collect();
        let at_zero =
            Vec::from_iter(declarations.iter().map(|(net, _)| *net).filter(|net| net.starts_at_zero));
        declarations.dedup_by(|(_, one), (_, other)| one == other);
        let commented = declarations.iter().filter(|(net, _)| !net.comment.is_empty());
        let column = commented.map(|(_, code)| code.len()).max().unwrap_or(0);
        for (net, code) in &declarations {
            lines.commented(code, column, &net.comment);
        }
        for net in at_zero {
            lines.code(&format!("initial {} = {};", self.writer.name(&net.name), number(0, net.bits)));
        }
    }

    /// The net and the index of each of an array's registers that is needed.
    fn elements(&self, array: &str) -> impl Iterator<Item = (usize, usize)> + Clone {
        let needed = self.module.nets.iter().enumerate().filter(|(id, _)| self.usage.is_declared(*id));
        needed.filter_map(move |(id, net)| {
            element(&net.name).filter(|own| own.0 == array).map(|own| (id, own.1))
        })
    }

    fn wire(&mut self, id: usize, value: &Expr, lines: &mut Lines) {
        let (net, value) = (&self.module.nets[id], self.text(value));
        let name = self.writer.name(&net.name);
        if std::mem::replace(&mut self.is_declared[id], true) {
            return lines.code(&format!("assign {name} = {value};"));
        }
        lines.comment(&net.comment);
        lines.code(&format!("wire {}{name} = {value};", width(net.bits)));
    }

    fn table(&mut self, id: usize, index: &Expr, values: &[u64], lines: &mut Lines) {
        let (name, bits) = (self.text(&self.net(id)), self.module.nets[id].bits);
        let mut cases: BTreeMap<u64, Vec<String>> = BTreeMap::new();
        for (place, &value) in (0..).zip(values).filter(|(_, value)| **value != 0) {
            cases.entry(value).or_default().push(number(place, index.bits()));
        }
        lines.gap();
        lines.code(&format!("always @(*) case ({})", self.text(index)));
        lines.indented(|lines| {
            for (&value, places) in &cases {
                lines.code(&format!("{}: {name} = {};", places.join(", "), number(value, bits)));
            }
            lines.code(&format!("default: {name} = {};", number(0, bits)));
        });
        lines.code("endcase");
        lines.gap();
    }

    fn array(&mut self, index: usize, lines: &mut Lines) {
        let (array, usage) = (&self.module.arrays[index], self.usage);
        let (memory, name) = (&array.memory, self.writer.name(&array.memory.name));
        lines.gap();
        lines.comment(&array.comment);
        if array.suits_spram {
            lines.verbatim("`ifdef GLYPHWALK_SPRAM");
            lines.verbatim("(* ram_style = \"huge\" *)");
            lines.verbatim("`endif");
        }
        if array.ports.iter().any(|port| matches!(port.access, Access::Write(_))) {
            // Yosys's and Quartus's ways to say that no logic need settle a read of a word being written.
            lines.verbatim("(* no_rw_check, ramstyle = \"no_rw_check\" *)");
        }
        lines.code(&format!("reg {}{name} [0:{}];", width(memory.bits), memory.words - 1));
        match &memory.contents {
            Contents::None => {}
            Contents::File { parameter, .. } => {
                lines.code(&format!("initial $readmemh({parameter}, {name});"))
            }
            Contents::Words(words) => {
                let word = |place: usize| {
                    let address = number(place as u64, bits_for(memory.words).max(1));
                    format!(
                        "{name}[{address}] = {};",
                        number(words.get(place).copied().unwrap_or(0), memory.bits)
                    )
                };
                lines.code("initial begin");
                lines.indented(|lines| (0..memory.words).for_each(|place| lines.code(&word(place))));
                lines.code("end");
            }
        }
        lines.code("always @(posedge clk) begin");
        lines.indented(|lines| {
            for port in usage.ports(index) {
                let word = format!("{name}[{}]", self.text(&port.address));
                let access = match &port.access {
                    Access::Read(id) => format!("{} <= {word};", self.text(&self.net(*id))),
                    Access::Write(data) => format!("{word} <= {};", self.text(data)),
                };
                match port.enable.kind() {
                    Kind::Number(1) => lines.code(&access),
                    _ => lines.code(&format!("if ({}) {access}", self.text(&port.enable))),
                }
            }
        });
        lines.code("end");
        lines.gap();
    }

    fn instance(&mut self, index: usize, lines: &mut Lines) {
        let (instance, child) = (&self.module.instances[index], &self.children[&index]);
        let mut connections = Vec::from_iter(instance.module.is_clocked.then(|| ".clk(clk)".to_owned()));
        for (port, value) in
            instance.module.ports().zip(&instance.connections).filter(|(port, _)| port.bits > 0)
        {
            let port =
                if instance.module.is_external { (*port.name).into() } else { self.writer.name(&port.name) };
            connections.push(format!(".{port}({})", self.text(value)));
        }
        let parameters: Vec<_> = child.files.keys().map(|name| format!(".{name}({name})")).collect();
        let parameters =
            if parameters.is_empty() { String::new() } else { format!("#({}) ", parameters.join(", ")) };
        lines.gap();
        lines.comment(&instance.comment);
        lines.code(&format!("{} {parameters}{} (", child.name, self.writer.name(&instance.name)));
        lines.indented(|lines| {
            for (place, connection) in connections.iter().enumerate() {
                lines.code(&format!("{connection}{}", if place + 1 < connections.len() { "," } else { "" }));
            }
        });
        lines.code(");");
        lines.gap();
    }

    fn net(&self, id: usize) -> Expr {
        Expr::net(&self.module.nets[id].name, self.module.nets[id].bits)
    }

    fn text(&mut self, expr: &Expr) -> String {
        self.notice(expr);
        self.writer.whole(expr)
    }

    fn notice(&mut self, expr: &Expr) {
        expr.for_each_name(&mut |name| {
            let mut ids = Vec::from_iter(self.module.net_ids.get(name).copied());
            if let Some((array, _)) = element(name) {
                ids.extend(self.elements(array).map(|(id, _)| id));
            }
            self.undeclared
                .extend(ids.into_iter().filter(|&id| !std::mem::replace(&mut self.is_declared[id], true)));
        });
    }
}
