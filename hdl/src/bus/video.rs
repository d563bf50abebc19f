//! Registers for a video core's picture and grid. The streams stay ports.

use super::ports::{Side, connect, declare};
use super::{Protocol, with_heading};
use crate::fill;
use crate::netlist::{Error, Expr, Memory, Module, SourceFile};
use crate::parts::file;
use crate::video::{ROMS, VideoSizes, stream_ports};

/// "gwv", and the version of the registers.
pub const VIDEO_IDENTITY: u32 = 0x6777_7601;
/// By index. A register's address is four times that. From the third on, each has a width below a height, 16 bits each.
pub const VIDEO_REGISTERS: [&str; 7] =
    ["IDENTITY", "CHECKSUM", "LARGEST", "SMALLEST", "PICTURE", "CELL", "ORIGIN"];
const FIRST_WRITABLE: usize = 4;

/// A video core behind a bus.
pub struct VideoWrapper<'a> {
    /// The core's module.
    pub name: &'a str,
    pub protocol: Protocol,
    pub sizes: &'a VideoSizes,
    pub checksum: u32,
}

impl VideoWrapper<'_> {
    pub fn module(&self) -> String {
        format!("{}_{}", self.name, self.protocol.identifier())
    }

    /// The wrapper and its slave. The core is not among them.
    pub fn verilog(&self) -> Result<String, Error> {
        let (name, ports) = (self.module(), declare(&self.protocol.ports(Side::Slave)));
        let slave = fill(self.protocol.verilog(Side::Slave), &[("MODULE", &name), ("SLAVE_PORTS", &ports)]);
        Ok(SourceFile { name: &name, about: &[] }.print(&self.top())? + "\n" + &with_heading(&slave))
    }

    fn top(&self) -> Module {
        let about = format!(
            "The core {0} behind {1}. {0}.md describes the registers.",
            self.name,
            self.protocol.title()
        );
        let mut top = Module::new("wrapper", &about);
        let (mut slave, mut core) =
            (Module::external(&format!("{}_slave", self.module())), Module::external(self.name));
        let reset = ("rst", top.input("rst", 1, "Synchronous, active high."));
        let (mut to_slave, mut to_core) = (vec![reset.clone()], vec![reset]);
        slave.input("rst", 1, "");
        core.input("rst", 1, "");
        let (bus, [inputs, outputs]) = (self.protocol.ports(Side::Slave), stream_ports(self.sizes));
        for &(name, bits, comment) in &inputs {
            core.input(name, bits, "");
            to_core.push((name, top.input(name, bits, comment)));
        }
        for port in bus.iter().filter(|port| port.is_input) {
            slave.input(&port.name, port.bits, "");
            to_slave.push((&port.name, top.input(&port.name, port.bits, "")));
        }
        for &(name, bits, _) in &outputs {
            core.declare_output(name, bits, "");
        }
        let own = [("access", 1), ("write", 1), ("index", 4), ("write_data", 32), ("is_whole", 1)];
        let answers = Vec::from_iter(
            bus.iter().filter(|port| !port.is_input).map(|port| (port.name.as_str(), port.bits)),
        );
        for (name, bits) in answers.iter().chain(&own) {
            slave.declare_output(name, *bits, "");
        }
        let [read_data, refused] = [("read_data", 32), ("refused", 1)].map(|(name, bits)| {
            slave.input(name, bits, "");
            to_slave.push((name, top.declare(name, bits)));
            to_slave[to_slave.len() - 1].1.clone()
        });
        let slave = top.instance("slave", slave, &to_slave);

        top.section("The registers. The core reads them with each picture's first beat.");
        let (index, value) = (slave.get("index"), slave.get("write_data"));
        let is_at = |register: usize| index.equals(&Expr::number(register as u64, 4));
        let allowed = self
            .allowed(&value)
            .into_iter()
            .zip(FIRST_WRITABLE..)
            .map(|(allowed, register)| allowed & is_at(register));
        let is_allowed = top.wire("is_allowed", &(Expr::any_of(allowed) & slave.get("is_whole")));
        let stores = top.wire("stores", &(slave.get("access") & slave.get("write") & &is_allowed));
        let (layout, frame) = (self.sizes.layout, (self.sizes.frame_width, self.sizes.frame_height));
        let fixed = [
            VIDEO_IDENTITY as usize,
            self.checksum as usize,
            layout.height << 16 | layout.width,
            frame.1 << 16 | frame.0,
        ];
        let mut halves = Vec::from_iter(
            fixed
                .into_iter()
                .flat_map(|word| [word & 0xffff, word >> 16])
                .map(|half| Expr::number(half as u64, 16)),
        );
        for (place, (name, bits, start, comment)) in self.sizes.layout_ports().into_iter().enumerate() {
            let register = top.described_register(name, bits, comment);
            let written = (&stores & is_at(FIRST_WRITABLE + place / 2))
                .select(&value.slice(16 * (place % 2), bits), &register);
            top.assign(&register, &top.port("rst").select(&Expr::number(start as u64, bits), &written));
            halves.push(register.resize(16));
            core.input(name, bits, "");
            to_core.push((name, register));
        }
        let words = halves.chunks(2).map(|word| Expr::concat(word.to_vec())).enumerate();
        top.assign(
            &read_data,
            &words
                .rev()
                .fold(Expr::zeros(32), |others, (register, word)| is_at(register).select(&word, &others)),
        );
        let is_beyond = index.at_least(&Expr::number(VIDEO_REGISTERS.len() as u64, 4));
        top.assign(&refused, &slave.get("write").select(&!is_allowed, &is_beyond));

        top.section("The core.");
        for stem in ROMS {
            core.memory(Memory { name: stem.into(), words: 1, bits: 1, contents: file(stem) });
        }
        let core = top.instance("core", core, &to_core);
        for (name, _, comment) in outputs {
            top.output(name, &core.get(name), comment);
        }
        for (name, _) in answers {
            top.output(name, &slave.get(name), "");
        }
        top.mark_interfaces();
        top
    }

    /// For PICTURE, CELL and ORIGIN: whether the core can keep its promises with this value.
    fn allowed(&self, value: &Expr) -> [Expr; 3] {
        let VideoSizes { layout, beat_pixels, frame_width, frame_height, .. } = *self.sizes;
        let within = |half: usize, least: usize, most: usize| {
            let half = value.slice(16 * half, 16);
            half.at_least(&Expr::number(least as u64, 16)) & half.at_most(&Expr::number(most as u64, 16))
        };
        let (is_whole_beats, side) =
            (!value.resize(beat_pixels.ilog2() as usize).any(), (1 << VideoSizes::SIDE_BITS) - 1);
        [
            within(0, 1, layout.width) & within(1, 1, layout.height) & is_whole_beats,
            within(0, frame_width, side) & within(1, frame_height, side),
            within(0, 0, layout.width - 1) & within(1, 0, layout.height - 1),
        ]
    }

    /// The name and the Verilog of a module for simulation. It has the streams, and writes a register when asked.
    pub fn host(&self) -> (String, String) {
        let (module, master) = (format!("{}_tb_host", self.name), self.protocol.ports(Side::Master));
        let wires = master.iter().map(|port| format!("    wire {:6} {};", port.range(), port.name));
        let slave = connect(&self.protocol.ports(Side::Slave), |port| {
            format!("m{}{}", &port.name[1..], port.range())
        });
        let text = fill(
            &[include_str!("video_host.v"), self.protocol.verilog(Side::Master)].join("\n"),
            &[
                ("WIRES", &Vec::from_iter(wires).join("\n")),
                ("MASTER_WIRES", &connect(&master, |port| port.name.clone())),
                ("SLAVE_WIRES", &slave),
                ("MASTER_PORTS", &declare(&master)),
                ("BUS_WIDTH", &(8 * self.sizes.beat_pixels)),
                ("MODULE", &module),
                ("WRAPPER", &self.module()),
            ],
        );
        (module, with_heading(&text))
    }
}
