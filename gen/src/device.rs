//! The FPGAs and boards that glyphwalk knows.

use glyphwalk_hdl::BoardFacts;

use crate::choices::names;

/// An FPGA.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Device {
    /// Lattice iCE40 UltraPlus 5K.
    Up5k,
    /// Lattice iCE40 HX8K.
    Hx8k,
    /// Lattice LFE5U-25F.
    Ecp5_25f,
    /// Lattice LFE5U-85F.
    Ecp5_85f,
    /// Lattice LFE5U-12F.
    Ecp5_12f,
    /// Lattice LFE5U-45F.
    Ecp5_45f,
    /// The Xilinx 7-series, with the room of an XC7A200T. It is synthesized and not routed.
    Xc7,
    /// Gowin's GW2A family, with the room of a GW2A-55. It is synthesized and not routed.
    Gw2a,
}

/// Devices that share their cells, and so their tools.
#[derive(Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Family {
    Ice40,
    Ecp5,
    Xc7,
    Gowin,
}

/// What a device has room for, and how it is routed.
pub struct Part {
    family: Family,
    /// Of four inputs, or of six in the 7-series.
    pub luts: usize,
    /// Of 4 kbit on an iCE40, and else of 18 kbit.
    pub block_rams: usize,
    /// nextpnr's options, the last of which takes the file for the routed design.
    pub nextpnr: &'static str,
    /// A little above what a walker reaches, so that the router keeps trying.
    pub aim_mhz: f64,
}

/// A development board.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Board {
    /// The iCEBreaker, with a UP5K.
    Icebreaker,
    /// The ULX3S up to v3.1.4, with any of the four ECP5s.
    Ulx3s,
    /// The ULX3S from v3.1.6 on, where the ESP32 is wired to other pins.
    Ulx3sV316,
}

names! {
    Device, "known device",
    Up5k = "up5k", Hx8k = "hx8k", Ecp5_25f = "ecp5-25f", Ecp5_85f = "ecp5-85f", Ecp5_12f = "ecp5-12f",
    Ecp5_45f = "ecp5-45f", Xc7 = "xc7", Gw2a = "gw2a"
}
names!(Board, "known board", Icebreaker = "icebreaker", Ulx3s = "ulx3s", Ulx3sV316 = "ulx3s-v3.1.6");

impl Device {
    #[doc(hidden)]
    pub fn part(self) -> Part {
        use Family::{Ecp5, Gowin, Ice40, Xc7};
        let (family, luts, block_rams, aim_mhz, nextpnr) = match self {
            Self::Up5k => (Ice40, 5_280, 30, 60.0, "--up5k --package sg48 --asc"),
            Self::Hx8k => (Ice40, 7_680, 32, 140.0, "--hx8k --package ct256 --asc"),
            Self::Ecp5_12f => (Ecp5, 12_096, 32, 130.0, "--12k --package CABGA381 --speed 6 --textcfg"),
            Self::Ecp5_25f => (Ecp5, 24_288, 56, 130.0, "--25k --package CABGA381 --speed 6 --textcfg"),
            Self::Ecp5_45f => (Ecp5, 43_848, 108, 130.0, "--45k --package CABGA381 --speed 6 --textcfg"),
            Self::Ecp5_85f => (Ecp5, 83_640, 208, 130.0, "--85k --package CABGA381 --speed 6 --textcfg"),
            Self::Xc7 => (Xc7, 134_600, 730, 0.0, ""),
            Self::Gw2a => (Gowin, 54_720, 140, 0.0, ""),
        };
        Part { family, luts, block_rams, nextpnr, aim_mhz }
    }

    #[doc(hidden)]
    pub fn family(self) -> Family {
        self.part().family
    }

    pub(crate) fn is_ice40(self) -> bool {
        self.family() == Family::Ice40
    }
}

impl Board {
    /// The largest device that the board is sold with.
    pub fn device(self) -> Device {
        match self {
            Self::Icebreaker => Device::Up5k,
            Self::Ulx3s | Self::Ulx3sV316 => Device::Ecp5_85f,
        }
    }

    /// The clock that the board supplies.
    pub fn clock_mhz(self) -> f64 {
        f64::from(self.facts().clock_hz) / 1e6
    }

    #[doc(hidden)]
    pub fn facts(self) -> &'static BoardFacts {
        match self {
            Self::Icebreaker => &glyphwalk_hdl::ICEBREAKER,
            Self::Ulx3s => &glyphwalk_hdl::ULX3S,
            Self::Ulx3sV316 => &glyphwalk_hdl::ULX3S_V316,
        }
    }
}
