//! The signals of each bus.

/// A memory-mapped bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Protocol {
    AxiLite,
    /// Revision B4, with classic cycles and addresses of words.
    Wishbone,
}

/// Which end of a bus a module is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Slave,
    Master,
}

/// One port of a module.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Port {
    pub name: String,
    pub bits: usize,
    pub is_input: bool,
}

/// An address has as many bits as its side needs.
const ADDRESS: usize = 0;

/// Each signal's name and bits, and whether the master drives it.
const AXI_LITE: [(&str, usize, bool); 19] = [
    ("awaddr", ADDRESS, true),
    ("awprot", 3, true),
    ("awvalid", 1, true),
    ("awready", 1, false),
    ("wdata", 32, true),
    ("wstrb", 4, true),
    ("wvalid", 1, true),
    ("wready", 1, false),
    ("bresp", 2, false),
    ("bvalid", 1, false),
    ("bready", 1, true),
    ("araddr", ADDRESS, true),
    ("arprot", 3, true),
    ("arvalid", 1, true),
    ("arready", 1, false),
    ("rdata", 32, false),
    ("rresp", 2, false),
    ("rvalid", 1, false),
    ("rready", 1, true),
];
const WISHBONE: [(&str, usize, bool); 9] = [
    ("cyc", 1, true),
    ("stb", 1, true),
    ("we", 1, true),
    ("adr", ADDRESS, true),
    ("sel", 4, true),
    ("dat_w", 32, true),
    ("dat_r", 32, false),
    ("ack", 1, false),
    ("err", 1, false),
];

impl Protocol {
    /// What follows `NAME_` in the wrapper's name.
    pub fn identifier(self) -> &'static str {
        match self {
            Self::AxiLite => "axi_lite",
            Self::Wishbone => "wishbone",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::AxiLite => "AXI4-Lite",
            Self::Wishbone => "Wishbone",
        }
    }

    /// The module that speaks this bus at one end, with `MODULE` and its ports left to fill in.
    pub(super) fn verilog(self, side: Side) -> &'static str {
        match (self, side) {
            (Self::AxiLite, Side::Slave) => include_str!("axi_lite_slave.v"),
            (Self::AxiLite, Side::Master) => include_str!("axi_lite_master.v"),
            (Self::Wishbone, Side::Slave) => include_str!("wishbone_slave.v"),
            (Self::Wishbone, Side::Master) => include_str!("wishbone_master.v"),
        }
    }

    pub(super) fn ports(self, side: Side) -> Vec<Port> {
        let (signals, bus, byte_bits): (&[_], _, _) = match self {
            Self::AxiLite => (&AXI_LITE, "axi", 2),
            Self::Wishbone => (&WISHBONE, "wb", 0),
        };
        let (end, word_bits) = if side == Side::Slave { ("s", 4) } else { ("m", 30) };
        let port = |&(signal, bits, from_master): &(&str, usize, bool)| Port {
            name: format!("{end}_{bus}_{signal}"),
            bits: if bits == ADDRESS { word_bits + byte_bits } else { bits },
            is_input: from_master == (side == Side::Slave),
        };
        signals.iter().map(port).collect()
    }
}

impl Port {
    pub(super) fn range(&self) -> String {
        if self.bits > 1 { format!("[{}:0]", self.bits - 1) } else { String::new() }
    }
}

/// The lines that declare these ports, without a last comma.
pub(super) fn declare(ports: &[Port]) -> String {
    let line = |port: &Port| {
        format!(
            "    {:6} wire {:6} {}",
            if port.is_input { "input" } else { "output" },
            port.range(),
            port.name
        )
    };
    Vec::from_iter(ports.iter().map(line)).join(",\n")
}

/// The lines that connect each port to a signal, two to a line, without a last comma.
pub(super) fn connect(ports: &[Port], signal: impl Fn(&Port) -> String) -> String {
    let pairs = Vec::from_iter(ports.iter().map(|port| format!(".{}({})", port.name, signal(port))));
    Vec::from_iter(pairs.chunks(2).map(|line| format!("        {}", line.join(", ")))).join(",\n")
}
