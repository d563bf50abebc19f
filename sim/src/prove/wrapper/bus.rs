//! The rules of AXI4-Lite and of Wishbone's classic cycles, on the wrapper's slave.

use crate::prove::Stop;
use crate::prove::induction::{Description, Scope};
use crate::prove::logic::{Bit, Word};
use crate::prove::moment::Moment;
use crate::prove::netlist::Netlist;

#[derive(Clone, Copy)]
pub enum Bus {
    AxiLite,
    Wishbone,
}

/// What the slave takes from the bus in one clock.
pub struct Access {
    pub occurs: Bit,
    pub is_write: Bit,
    pub index: Word,
    pub data: Word,
    /// Whether all four bytes are written.
    pub is_whole: Bit,
}

/// What it shows a clock later.
pub struct Reply {
    /// A Wishbone master may have given up.
    pub is_awaited: Bit,
    pub is_refusal: Bit,
    pub data: Word,
}

fn wishbone_asks(top: &Scope) -> Bit {
    top.bit("s_wb_cyc") & top.bit("s_wb_stb")
}

/// The `valid` and the `ready` of an AXI channel.
fn channel(at: &Moment, name: &str) -> (Bit, Bit) {
    let top = Scope::top(at);
    (top.bit(&format!("s_axi_{name}valid")), top.bit(&format!("s_axi_{name}ready")))
}

fn moves(at: &Moment, name: &str) -> Bit {
    channel(at, name).0 & channel(at, name).1
}

impl Bus {
    pub fn of(netlist: &Netlist) -> Result<Self, Stop> {
        let found = [("s_axi_rdata", Self::AxiLite), ("s_wb_dat_r", Self::Wishbone)];
        let found = found.into_iter().find(|(port, _)| netlist.port_width(port, true) == Some(32));
        found.map(|(_, bus)| bus).ok_or_else(|| Stop::unsuited("its wrapper has no slave"))
    }

    /// AXI demands that a request stays until it is taken. Of a Wishbone master nothing is assumed.
    pub fn hold_requests(self, at: &Moment) {
        if let Self::AxiLite = self {
            at.hold("s_axi_aw", &["addr"]);
            at.hold("s_axi_w", &["data", "strb"]);
            at.hold("s_axi_ar", &["addr"]);
        }
    }

    fn is_answering(self, at: &Moment) -> Bit {
        at.ghost_bit("is_answering", |was| self.access(was).occurs)
    }

    pub fn access(self, at: &Moment) -> Access {
        let top = Scope::top(at);
        match self {
            Self::AxiLite => {
                let ([written, read, data, bytes], is_write) = (
                    top.words(["s_axi_awaddr", "s_axi_araddr", "s_axi_wdata", "s_axi_wstrb"]),
                    moves(at, "aw"),
                );
                Access {
                    occurs: is_write | moves(at, "ar"),
                    is_write,
                    index: is_write.select(written, read).above(2),
                    data,
                    is_whole: bytes.is(15),
                }
            }
            Self::Wishbone => {
                let [index, data, bytes] = top.words(["s_wb_adr", "s_wb_dat_w", "s_wb_sel"]);
                Access {
                    occurs: wishbone_asks(&top) & !self.is_answering(at),
                    is_write: top.bit("s_wb_we"),
                    index,
                    data,
                    is_whole: bytes.is(15),
                }
            }
        }
    }

    pub fn reply(self, access: &Access, next: &Moment) -> Reply {
        let top = Scope::top(next);
        match self {
            Self::AxiLite => {
                let is_refusal =
                    access.is_write.select(top.word("s_axi_bresp"), top.word("s_axi_rresp")).any();
                Reply { is_awaited: Bit::TRUE, is_refusal, data: top.word("s_axi_rdata") }
            }
            Self::Wishbone => Reply {
                is_awaited: wishbone_asks(&top),
                is_refusal: top.bit("s_wb_err"),
                data: top.word("s_wb_dat_r"),
            },
        }
    }

    pub fn claims(self, now: &Moment, next: &Moment) -> Vec<(&'static str, Bit)> {
        let (once, later) = ("each access gets one answer, in the next clock", Scope::top(next));
        if let Self::Wishbone = self {
            let [acknowledges, refuses] = later.bits(["s_wb_ack", "s_wb_err"]);
            let is_due = self.access(now).occurs & wishbone_asks(&later);
            return vec![(once, (acknowledges | refuses).is(is_due) & !(acknowledges & refuses))];
        }
        let mut claims =
            vec![(once, moves(now, "aw").is(moves(now, "w")) & !(moves(now, "aw") & moves(now, "ar")))];
        for (request, answer, ports) in
            [("aw", "b", ["s_axi_bresp"; 2]), ("ar", "r", ["s_axi_rresp", "s_axi_rdata"])]
        {
            let (is_taken, waits) = (moves(now, request), channel(now, answer).0 & !channel(now, answer).1);
            claims.push((once, channel(next, answer).0.is(is_taken | waits) & !(is_taken & waits)));
            let [shown, shown_later] = [now, next].map(|at| Word::join(Scope::top(at).words(ports)));
            claims.push(("a refused answer stays", waits.implies(shown.is(shown_later))));
        }
        let waits =
            |request, answer| channel(now, request).0 & !channel(now, request).1 & !channel(now, answer).0;
        let gives_way = moves(next, "aw") & !moves(now, "aw");
        let write_is_taken = (waits("aw", "b") & channel(now, "w").0).implies(moves(next, "aw"));
        claims.push((
            "no access hangs",
            write_is_taken & waits("ar", "r").implies(moves(next, "ar") | gives_way),
        ));
        claims
    }

    pub fn describe(self, at: &Moment, state: &mut Description) {
        let (top, about) = (Scope::top(at), "the slave takes one access at a time");
        if let Self::Wishbone = self {
            return state.holds(about, top.holds("slave.answering", self.is_answering(at)));
        }
        let ([writes, reads], index) =
            (top.bits(["slave.writing", "slave.reading"]), top.word("slave.index"));
        let is_asked = |request: &str| {
            at.is_held(&format!("s_axi_{request}"))
                & index.is(top.word(&format!("s_axi_{request}addr")).above(2))
        };
        state.when(about, writes, [!reads, is_asked("aw"), at.is_held("s_axi_w"), !channel(at, "b").0]);
        state.when(about, reads, [is_asked("ar"), !channel(at, "r").0]);
    }
}
