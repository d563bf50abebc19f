//! What the core and its host agree on, beyond the table's [`Format`](crate::Format).

/// A result's last word holds one of these above its class.
pub mod status {
    pub const AT: usize = 16;
    /// Where the core votes, this bit tells that it did. A status of 1 is then a reject.
    pub const VOTED_AT: usize = 18;
    pub const DECIDED: u32 = 0;
    pub const UNDECIDED: u32 = 1;
    /// `tlast` came early, or not at all.
    pub const BAD_FRAME: u32 = 2;
    /// No table is loaded, or a walk met a link that leads backward or out of the table.
    pub const BAD_TABLE: u32 = 3;
}

/// The 32-bit registers, by index. A register's APB address is four times its index.
pub mod register {
    pub const IDENTITY: u8 = 0;
    pub const FRAME_WIDTH: u8 = 1;
    pub const FRAME_HEIGHT: u8 = 2;
    pub const TREES: u8 = 3;
    pub const NODES: u8 = 4;
    /// From the lowest byte up: vote bits, lanes, the bus's bytes, and 1 if the table is writable.
    pub const SHAPE: u8 = 5;
    /// 1 once a table is loaded and summed.
    pub const READY: u8 = 6;
    pub const CHECKSUM: u8 = 7;
    /// The number of trees less one, and the quorum in the upper half. A write ends a load.
    pub const RULE: u8 = 8;
    pub const ADDRESS: u8 = 9;
    pub const DATA_LOW: u8 = 10;
    /// A write stores the word. A read or a write moves on to the next address.
    pub const DATA_HIGH: u8 = 11;
    /// In the self-contained walker, the address at which the leaves follow the nodes.
    pub const FIRST_LEAF: u8 = 12;
}

/// "gwk", and the version of the registers, the table and the results.
pub const IDENTITY: u32 = 0x6777_6b01;

/// "gwr", and the version, for the self-contained walker. `row_walker/identity.rs` says what its registers hold.
pub const ROW_IDENTITY: u32 = 0x6777_7201;

/// What the end of a load leaves in DATA_LOW, so that a reset can tell a table from power-up noise. Any irregular
/// word would do: these are the first 32 bits of the golden ratio's fraction.
pub const LOAD_MARK: usize = 0x9e37_79b9;

pub(crate) const CHECKSUM_TAPS: u32 = 0x04c1_1db7;

/// The signature that the core takes of its whole table, a word a clock.
pub fn checksum(table: &[u64]) -> u32 {
    table.iter().fold(0, |sum, &word| {
        let feedback = if sum >> 31 == 1 { CHECKSUM_TAPS } else { 0 };
        sum << 1 ^ feedback ^ word as u32 ^ (word >> 32) as u32
    })
}

/// The serial link of a board. Packets are framed as in PPP, and end in a CRC-32.
pub mod link {
    pub const BAUD: u32 = 1_000_000;
    pub const FLAG: u8 = 0x7e;
    pub const ESCAPE: u8 = 0x7d;
    /// An escaped byte has this bit flipped.
    pub const FLIP: u8 = 0x20;
    /// A command and a three-byte tag. The reply repeats them.
    pub const HEADER_BYTES: usize = 4;
    /// The command that carries a frame. Any other names a register in its low four bits.
    pub const FRAME: u8 = 0x80;
    pub const WRITE: u8 = 0x40;

    /// The bytes of requests, less their CRCs, that a board can queue.
    pub fn queue_bytes(frame_bytes: usize) -> usize {
        (2 * (HEADER_BYTES + frame_bytes)).next_power_of_two().max(2048)
    }
}
