//! The theorem, as a monitor that watches a core's ports and nothing else.
//!
//! The monitor counts beats and results, and follows one sample through the core. Which one it follows, and what
//! that sample holds, are left free, so what is proved of it is proved of every sample.

use glyphwalk_gen::Interface;
use glyphwalk_hdl::protocol::status;

use super::induction::{Description, Scope, Theorem};
use super::logic::{Bit, Word, bits_for};
use super::moment::{Moment, Setting, Stream};
use super::netlist::Roms;
use super::{Prover, Stop};

/// The ports that the theorem is about, with their widths and whether they are outputs.
pub fn ports(interface: &Interface) -> Vec<(&'static str, usize, bool)> {
    let ports = [
        ("clk", 1, false),
        ("rst", 1, false),
        ("s_axis_tdata", interface.bus_width, false),
        ("s_axis_tvalid", 1, false),
        ("s_axis_tready", 1, true),
        ("s_axis_tlast", 1, false),
        ("m_axis_tdata", interface.result_bits(), true),
        ("m_axis_tvalid", 1, true),
        ("m_axis_tready", 1, false),
        ("m_axis_tlast", 1, true),
        ("s_axis_tuser", interface.user_bits, false),
        ("m_axis_tuser", interface.user_bits, true),
    ];
    ports.into_iter().filter(|port| port.1 > 0).collect()
}

/// What a kind of core brings to the theorem.
pub trait Argument {
    /// Whether the output holds the right beat of the followed sample's result. This is part of the theorem.
    fn is_due(&self, at: &Moment) -> Bit;

    /// What `is_due` relies on in every clock. This too is part of the theorem.
    fn premises(&self, _at: &Moment) -> Vec<(&'static str, Bit)> {
        Vec::new()
    }

    /// What the theorem assumes of the state before a reset, such as a table in RAM. It must stay true.
    fn preconditions(&self, _at: &Moment, _state: &mut Description) {}

    /// Replaces a part of the core by what has been proved of it.
    fn stand_in(&self, _at: &Moment) {}

    fn describe(&self, at: &Moment, state: &mut Description);
}

/// The results that have yet to pass some point of a stream.
#[derive(Clone, Copy)]
pub struct Backlog {
    pub count: Word,
    /// Whether the followed sample's is among them; and if so, how many come before it.
    pub has_followed: Bit,
    pub ahead: Word,
    /// How many of its beats have passed.
    pub place: Word,
}

impl Backlog {
    /// Whether the next beat to pass is of the followed sample.
    pub fn is_followed(&self) -> Bit {
        self.has_followed & self.ahead.is(0)
    }

    /// What is left once a beat has passed, if one does. It is also the backlog behind a register that holds that beat.
    pub fn after(&self, passes: Bit, is_last: Bit) -> Self {
        let (ends, is_followed) = (passes & is_last, self.is_followed());
        Self {
            count: self.count - ends,
            has_followed: self.has_followed & !(is_followed & ends),
            ahead: self.ahead - ends,
            place: ends.select(0, self.place.plus(passes & is_followed)),
        }
    }
}

impl Moment<'_> {
    pub fn input(&self) -> Stream {
        self.stream("s_axis")
    }

    pub fn output(&self) -> Stream {
        self.stream("m_axis")
    }

    pub fn hold_beats(&self) {
        if self.setting.holds_beats {
            self.hold("s_axis_t", &["data", "last", "user"]);
        }
    }

    /// The `tuser` that came with the followed sample's last beat.
    fn user_bits(&self) -> Word {
        let next =
            |was: &Self| was.backlog().has_followed.select(was.user_bits(), was.core.word("s_axis_tuser"));
        self.ghost("user_bits", self.setting.interface.user_bits, next)
    }

    fn has_user_bits(&self) -> Bit {
        let shown = self.core.word("m_axis_tuser").resize(self.setting.interface.user_bits);
        (self.output().valid & self.backlog().is_followed()).implies(shown.is(self.user_bits()))
    }

    /// How many beats of a sample have been taken.
    pub fn beat(&self) -> Word {
        let next = |was: &Self| was.ends_sample().select(0, was.beat().plus(was.input().moves()));
        self.ghost("beat", bits_for(self.setting.interface.beats()), next)
    }

    fn is_last_beat(&self) -> Bit {
        self.beat().is(self.setting.interface.beats() - 1)
    }

    /// A sample ends at `tlast` or at its last beat, whichever comes first.
    fn ends_sample(&self) -> Bit {
        self.input().moves() & (self.input().last | self.is_last_beat())
    }

    /// Whether the beats so far are those of the sample that is to be followed.
    pub fn matches(&self) -> Bit {
        let next =
            |was: &Self| !was.ends_sample() & (!was.matches() | was.input().moves() & !was.beat_matches());
        !self.ghost_bit("differs", next)
    }

    /// Whether the beat on the bus is the next of that sample.
    pub fn beat_matches(&self) -> Bit {
        let width = self.setting.interface.bus_width;
        self.input().data.is(self.setting.sample.window(self.beat(), width, width))
    }

    /// Whether the followed sample had `tlast` in place.
    pub fn is_whole(&self) -> Bit {
        self.ghost_bit("is_whole", |was| was.backlog().has_followed.choose(was.is_whole(), was.ends_whole()))
    }

    fn ends_whole(&self) -> Bit {
        self.input().last & self.is_last_beat()
    }

    fn starts_following(&self) -> Bit {
        let suits = self.ends_whole().implies(self.matches() & self.beat_matches());
        self.picks & self.ends_sample() & !self.backlog().has_followed & suits
    }

    /// The results that the core owes.
    pub fn backlog(&self) -> Backlog {
        let interface = self.setting.interface;
        let (count_bits, place_bits) =
            (bits_for(interface.in_flight + 8), bits_for(interface.longest_result() + 1));
        let left = |was: &Self| was.backlog().after(was.output().moves(), was.output().last);
        Backlog {
            count: self.ghost("owed", count_bits, |was| left(was).count.plus(was.ends_sample())),
            has_followed: self
                .ghost_bit("is_following", |was| left(was).has_followed | was.starts_following()),
            ahead: self.ghost("ahead", count_bits, |was| {
                was.backlog().has_followed.select(left(was).ahead, left(was).count)
            }),
            place: self.ghost("place", place_bits, |was| left(was).place),
        }
    }

    /// The clocks since the followed sample ended, less one, and less those in which the core was stalled.
    pub fn age(&self, latency: usize) -> Word {
        let next =
            |was: &Self| was.backlog().has_followed.select(was.age(latency).plus(was.input().ready), 0);
        self.ghost("age", bits_for(latency + 2), next)
    }

    /// Whether the output holds what it must, where `is_due` says so of a whole sample's beat.
    pub fn is_right(&self, is_due: Bit) -> Bit {
        let output = self.output();
        let refuses =
            output.last & output.data.slice(status::AT, 32 - status::AT).is(status::BAD_FRAME as usize);
        (output.valid & self.backlog().is_followed()).implies(self.is_whole().choose(is_due, refuses))
    }

    /// What must hold in every clock after a reset, but that the core makes progress. `next` follows this clock.
    pub fn claims(&self, next: &Self, is_due: Bit) -> Vec<(&'static str, Bit)> {
        let (backlog, output, later) = (self.backlog(), self.output(), next.output());
        let (is_refused, is_right) = (output.is_refused() & !self.reset(), self.is_right(is_due));
        let stays = later.valid & later.data.is(output.data) & later.last.is(output.last);
        let mut claims = vec![
            ("there is no result without a sample", output.valid.implies(backlog.count.any())),
            ("the core holds no more samples than it has room for", (!backlog.count).any()),
            ("a whole sample gets the model's result", self.is_whole().implies(is_right)),
            ("a misplaced tlast gets status 2", self.is_whole() | is_right),
            ("a result has its sample's tuser", self.has_user_bits()),
            ("a refused result stays", is_refused.implies(stays)),
        ];
        if let Some(latency) = self.setting.interface.latency {
            let is_offered = output.valid & backlog.is_followed();
            let is_timely = (backlog.has_followed & self.input().ready)
                .implies(is_offered.is((self.age(latency) + 1).is(latency)));
            claims.push(("a result has the stated latency", is_timely));
            claims.push(("the input stalls only after a refused result", next.input().ready.is(!is_refused)));
        }
        claims
    }
}

struct OfStreams<'a>(&'a dyn Argument);

impl Prover<'_> {
    pub fn induce(&self, setting: &Setting, roms: &Roms, argument: &dyn Argument) -> Result<(), Stop> {
        self.prove_theorem(setting, roms, &OfStreams(argument))
    }
}

impl Theorem for OfStreams<'_> {
    fn prepare(&self, at: &Moment) {
        at.hold_beats();
        self.0.stand_in(at);
    }

    fn preconditions(&self, at: &Moment, state: &mut Description) {
        self.0.preconditions(at, state);
    }

    fn claims(&self, now: &Moment, next: &Moment) -> Vec<(&'static str, Bit)> {
        [now.claims(next, self.0.is_due(now)), self.0.premises(now)].concat()
    }

    fn is_stuck(&self, now: &Moment, next: &Moment) -> Bit {
        let has_work = now.backlog().count.any() | now.input().valid;
        has_work & !now.reset() & !now.input().moves() & !now.output().valid & !next.output().valid
    }

    fn describe(&self, at: &Moment, state: &mut Description) {
        let (backlog, about) = (at.backlog(), "the monitor's counts agree");
        state.holds(about, at.beat().less(at.setting.interface.beats()));
        state.holds(about, backlog.has_followed.implies(backlog.ahead.less(backlog.count)));
        state.holds(about, backlog.place.any().implies(backlog.is_followed() & at.is_whole()));
        self.0.describe(at, state);
        if at.setting.interface.user_bits > 0 {
            let (ring, about) = (Scope::top(at).within("user_bits"), "a ring keeps each sample's tuser");
            let [free, first] = ring.words(["free", "first"]);
            state.holds(
                about,
                ring.holds("count", at.beat()) & (free - first).is(backlog.count) & at.has_user_bits(),
            );
            state.holds(
                about,
                backlog
                    .has_followed
                    .implies(ring.stored("ring", first.plus(backlog.ahead)).is(at.user_bits())),
            );
        }
    }

    fn covers(&self, at: &Moment) -> Vec<(&'static str, Bit)> {
        let is_offered = at.output().valid & at.backlog().is_followed();
        let leaves = is_offered & at.output().ready & at.output().last;
        vec![
            ("a whole sample is followed", at.starts_following() & at.ends_whole()),
            ("its result leaves", leaves & at.is_whole()),
            ("its result is refused", is_offered & !at.output().ready),
            ("a misplaced tlast is answered", leaves & !at.is_whole()),
            ("a reset meets a sample", at.reset() & at.backlog().has_followed),
        ]
    }
}
