//! The registers of a bus wrapper.

/// "gwm", and the version of these registers.
pub const IDENTITY: u32 = 0x6777_6d01;

/// The 32-bit registers, in order. A register's byte address is four times its place.
pub const REGISTERS: [&str; 15] = [
    "IDENTITY",
    "CHECKSUM",
    "SHAPE",
    "STATUS",
    "INTERRUPTS",
    "RESET",
    "INPUT",
    "RESULT",
    "SOURCE",
    "FETCH",
    "TARGET",
    "STORE",
    "TABLE_DATA",
    "TABLE_ACCESS",
    "THRESHOLD",
];
