use std::marker::PhantomData;

use rust_hdl_core::prelude::*;
use rust_hdl_core::signal::get_signal_id;

pub(crate) trait Value: Copy + Default + PartialEq + From<u64> {
    fn low_bits(self, count: usize) -> Self;
}

impl Value for u64 {
    #[inline]
    fn low_bits(self, count: usize) -> Self {
        if count < 64 { self & ((1 << count) - 1) } else { self }
    }
}

/// A signal of any width. One of no width is always 0, and leaves no trace in the Verilog.
pub(crate) struct Bus<D, V = u64> {
    pub next: V,
    settled: V,
    bits: usize,
    changed: bool,
    connected: bool,
    id: usize,
    direction: PhantomData<D>,
}

impl<D: Direction, V: Value> Bus<D, V> {
    pub fn new(bits: usize) -> Self {
        let (next, settled, id) = (V::default(), V::default(), get_signal_id());
        Self { next, settled, bits, changed: false, connected: false, id, direction: PhantomData }
    }

    #[inline]
    pub fn val(&self) -> V {
        if D::KIND == AtomKind::InputParameter { self.settled } else { self.next.low_bits(self.bits) }
    }
}

impl<D: Direction, V: Value> Logic for Bus<D, V> {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.connected = true;
    }
}

impl<D: Direction, V: Value> Block for Bus<D, V> {
    fn connect_all(&mut self) {}

    #[inline]
    fn update_all(&mut self) {
        let next = self.next.low_bits(self.bits);
        self.changed = next != self.settled;
        self.settled = next;
    }

    #[inline]
    fn has_changed(&self) -> bool {
        self.changed
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        probe.visit_atom(name, self);
    }
}

impl<D: Direction, V: Value> Atom for Bus<D, V> {
    fn bits(&self) -> usize {
        self.bits
    }

    fn connected(&self) -> bool {
        self.connected
    }

    fn changed(&self) -> bool {
        self.changed
    }

    fn kind(&self) -> AtomKind {
        D::KIND
    }

    fn descriptor(&self) -> TypeDescriptor {
        TypeDescriptor { name: "Bus".into(), kind: TypeKind::Bits(self.bits) }
    }

    /// Waveforms come from the Verilog, so rust-hdl's own tracer gets no value.
    fn vcd(&self) -> VCDValue {
        VCDValue::Composite(Vec::new())
    }

    fn id(&self) -> usize {
        self.id
    }

    fn verilog(&self) -> VerilogLiteral {
        0_u64.into()
    }

    fn constraints(&self) -> Vec<PinConstraint> {
        Vec::new()
    }
}

/// A number that is fixed when the circuit is built.
pub(crate) struct Param {
    constant: Constant<Bits<64>>,
    value: u64,
    /// The width at which it is in two's complement, if it is.
    pub signed_bits: Option<usize>,
}

pub(crate) fn param(value: usize) -> Param {
    Param { constant: Constant::new(bits(value as u64)), value: value as u64, signed_bits: None }
}

/// Its `val` is the low `bits` bits of the two's complement.
pub(crate) fn signed_param(value: i64, bits: usize) -> Param {
    Param { signed_bits: Some(bits), ..param((value as u64).low_bits(bits) as usize) }
}

impl Param {
    #[inline]
    pub fn val(&self) -> u64 {
        self.value
    }
}

impl Logic for Param {
    fn update(&mut self) {}
}

impl Block for Param {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {}

    fn has_changed(&self) -> bool {
        false
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        self.constant.accept(name, probe);
    }
}

/// `hdl_gen` translates a method of this name as a bit select.
pub(crate) trait GetBit {
    fn get_bit(self, index: u64) -> bool;
}

impl GetBit for u64 {
    #[inline]
    fn get_bit(self, index: u64) -> bool {
        self >> index & 1 == 1
    }
}

/// `hdl_gen` translates a method of this name as its receiver.
pub(crate) trait ToBits {
    fn to_bits(self) -> u64;
}

impl ToBits for bool {
    #[inline]
    fn to_bits(self) -> u64 {
        self.into()
    }
}

impl ToBits for usize {
    #[inline]
    fn to_bits(self) -> u64 {
        self as u64
    }
}
