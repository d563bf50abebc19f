//! A block that uses every operator must do in Icarus what it does in Rust.

#[allow(dead_code)]
#[path = "../../tests/common/mod.rs"]
mod common;

use rand::prelude::*;

use super::{Options, lower};
use crate::netlist::SourceFile;
use crate::parts::*;

circuit! {
    /// Applies one of many operators.
    struct Calculator {
        /// Which.
        operation: Bus<In>,
        a: Bus<In>,
        b: Bus<In>,
        result: Bus<Out>,
        /// What keeps a difference above zero.
        modulus: Param,
    }
}

impl Logic for Calculator {
    #[hdl_gen]
    fn update(&mut self) {
        match self.operation.val() {
            0 => self.result.next = self.a.val() + self.modulus.val() - self.b.val(),
            1 => self.result.next = (self.a.val() + self.modulus.val() - self.b.val()) >> 3,
            2 => self.result.next = (self.a.val() * self.b.val()) >> 1,
            3 => self.result.next = !self.b.val(),
            4 => self.result.next = self.a.val() & !self.b.val(),
            5 => self.result.next = (self.a.val() > self.b.val()).to_bits(),
            6 => self.result.next = (self.a.val() <= self.b.val()).to_bits(),
            7 => self.result.next = (self.a.val() << self.b.val()) >> 4,
            8 => self.result.next = self.a.val() >> self.b.val(),
            9 => self.result.next = (!self.a.val().get_bit(self.b.val())).to_bits(),
            0xa => self.result.next = self.a.val() | self.b.val() ^ self.a.val() & 21,
            0b1011 => self.result.next = (self.a.val() + self.b.val() == 32).to_bits(),
            _ => self.result.next = 0x1_2345_6789_u64 >> self.b.val(),
        }
    }
}

fn calculator() -> Calculator {
    let (operation, a, b) = (Bus::new(4), Bus::new(5), Bus::new(4));
    Calculator { operation, a, b, result: Bus::new(7), modulus: param(128) }
}

#[test]
fn every_operator_means_in_verilog_what_it_means_in_rust() {
    let module = lower(calculator(), Options::default()).unwrap();
    let verilog = SourceFile { name: "top", about: &[] }.print(&module).unwrap();
    assert!(verilog.contains("// Applies one of many operators.") && verilog.contains("// Which."));
    common::lint(&verilog, &[]);

    let (mut circuit, mut rng) = (calculator(), StdRng::seed_from_u64(1));
    let (mut steps, mut expected) = (String::new(), String::new());
    for _ in 0..2000 {
        let [operation, a, b] = [16, 32, 16].map(|limit| rng.random_range(0..limit));
        (circuit.operation.next, circuit.a.next, circuit.b.next) = (operation, a, b);
        assert!(simulate(&mut circuit, 10));
        steps += &format!("operation = {operation}; a = {a}; b = {b}; #1 $display(\"%0d\", top.result);\n");
        expected += &format!("{}\n", circuit.result.val());
    }
    let bench = format!(
        "reg [3:0] operation, b; reg [4:0] a; top top(.operation(operation), .a(a), .b(b));
        initial begin {steps} end"
    );
    assert_eq!(common::simulate(&verilog, &bench), expected);
}

circuit! {
    struct Overwriter {
        a: Bus<In>,
        copy: Bus<Out>,
        scratch: Bus<Local>,
    }
}

impl Logic for Overwriter {
    #[hdl_gen]
    fn update(&mut self) {
        self.scratch.next = self.a.val();
        self.copy.next = self.scratch.val();
        self.scratch.next = 0;
    }
}

#[test]
fn what_a_wire_cannot_do_is_an_error() {
    let circuit = Overwriter { a: Bus::new(2), copy: Bus::new(2), scratch: Bus::new(2) };
    let error = lower(circuit, Options::default()).err().unwrap().to_string();
    assert!(error.contains("overwriter: scratch$next is assigned again after it was read"), "{error}");
}
