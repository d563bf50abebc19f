//! Seeded random expressions: the netlist's Verilog, run in Icarus, must give what plain Rust does.

mod common;

use glyphwalk_hdl::netlist::{Expr, Module, SourceFile};
use rand::prelude::*;

const INPUT_BITS: [usize; 8] = [1, 1, 2, 3, 8, 13, 32, 70];
const VECTORS: usize = 16;
/// The reference holds a value in a `u128`.
const WIDEST: usize = 120;

/// An expression, the width that it should have, and the value that it should have for each vector.
#[derive(Clone)]
struct Case {
    expr: Expr,
    bits: usize,
    values: [u128; VECTORS],
}

fn mask(bits: usize) -> u128 {
    (1 << bits) - 1
}

fn signed(value: u128, bits: usize) -> i128 {
    if bits == 0 { 0 } else { (value << (128 - bits)) as i128 >> (128 - bits) }
}

/// Folding goes wrong at the ends of a range, so those come often.
fn random_value(rng: &mut StdRng, bits: usize) -> u128 {
    let power = 1 << rng.random_range(0..=bits);
    *[0, 1, u128::MAX, power, power - 1, rng.random(), rng.random()].choose(rng).unwrap() & mask(bits)
}

struct Maker {
    rng: StdRng,
    module: Module,
    inputs: Vec<Case>,
    localparams: usize,
}

impl Maker {
    fn leaf(&mut self) -> Case {
        if self.rng.random_ratio(2, 3) {
            return self.inputs.choose(&mut self.rng).unwrap().clone();
        }
        let bits = *[0, 1, 1, 2, 3, 8, 13, 64, 70].choose(&mut self.rng).unwrap();
        let value = random_value(&mut self.rng, bits.min(64)) as u64;
        self.localparams += 1;
        let expr = match self.rng.random() {
            true => Expr::number(value, bits),
            false => self.module.localparam(&format!("K{}", self.localparams), value, bits, ""),
        };
        Case { expr, bits, values: [value.into(); VECTORS] }
    }

    fn case(&mut self, depth: usize) -> Case {
        if depth == 0 || self.rng.random_ratio(1, 8) {
            return self.leaf();
        }
        let (left, right, third) = (self.case(depth - 1), self.case(depth - 1), self.case(depth / 2));
        let (a, b, own, other) = (&left.expr, &right.expr, left.bits, right.bits);
        let wider = own.max(other);
        let low = self.rng.random_range(0..=own) * self.rng.random_range(0..2);
        let (length, any) = (self.rng.random_range(0..=own - low), self.rng.random_range(0..80));
        let count = b.resize(other.min(1 + any % 7));
        let shift = |b: u128| (b & mask(count.bits())) as u32;
        let make = |expr, bits: usize, rule: &dyn Fn(u128, u128) -> u128| Case {
            expr,
            bits,
            values: std::array::from_fn(|at| rule(left.values[at], right.values[at]) & mask(bits)),
        };
        match self.rng.random_range(0..28) {
            0 => make(a & b, wider, &|a, b| a & b),
            1 => make(a | b, wider, &|a, b| a | b),
            2 => make(a ^ b, wider, &|a, b| a ^ b),
            3 => make(!a, own, &|a, _| !a),
            4 if wider < WIDEST => make(a + b, wider + 1, &|a, b| a + b),
            5 => make(a - b, wider, &u128::wrapping_sub),
            6 if own + other <= WIDEST => make(a * b, own + other, &|a, b| a * b),
            7 => make(a.equals(b), 1, &|a, b| (a == b).into()),
            8 => make(a.differs(b), 1, &|a, b| (a != b).into()),
            9 => make(a.less(b), 1, &|a, b| (a < b).into()),
            10 => make(a.at_most(b), 1, &|a, b| (a <= b).into()),
            11 => make(a.greater(b), 1, &|a, b| (a > b).into()),
            12 => make(a.at_least(b), 1, &|a, b| (a >= b).into()),
            13 => make(a.signed_less(b), 1, &|a, b| (signed(a, own) < signed(b, other)).into()),
            14 => make(a.any(), 1, &|a, _| (a != 0).into()),
            15 => make(a.all(), 1, &|a, _| (a == mask(own)).into()),
            16 => make(a.parity(), 1, &|a, _| a.count_ones().into()),
            17 => make(a.resize(any), any, &|a, _| a),
            18 if any >= own => make(a.sign_extend(any), any, &|a, _| signed(a, own) as u128),
            19 if own + other <= WIDEST => {
                make(Expr::concat([a.clone(), b.clone()]), own + other, &|a, b| b << own | a)
            }
            20 if 3 * own <= WIDEST => make(a.repeat(3), 3 * own, &|a, _| (a << own | a) << own | a),
            21 => make(a.shift_left(&count, any), any, &|a, b| a << shift(b)),
            22 => make(a.shift_right(&count), own, &|a, b| a >> shift(b)),
            23 => make(a.shift_right(&count).resize(own.min(2)), own.min(2), &|a, b| a >> shift(b)),
            24 | 25 => Case {
                expr: third.expr.resize(1).select(a, b),
                bits: wider,
                values: std::array::from_fn(|at| [&right, &left][third.values[at] as usize & 1].values[at]),
            },
            _ => make(a.slice(low, length), length, &|a, _| a >> low),
        }
    }
}

#[test]
fn random_expressions_give_in_icarus_what_they_give_in_rust() {
    let mut maker = Maker {
        rng: StdRng::seed_from_u64(12),
        module: Module::new("top", ""),
        inputs: Vec::new(),
        localparams: 0,
    };
    for (index, bits) in INPUT_BITS.into_iter().enumerate() {
        let values = std::array::from_fn(|_| random_value(&mut maker.rng, bits));
        maker.inputs.push(Case { expr: maker.module.input(&format!("in{index}"), bits, ""), bits, values });
    }
    let mut cases: Vec<_> = (0..3000).map(|index| maker.case(1 + index % 5)).collect();
    assert!(cases.iter().all(|case| case.expr.bits() == case.bits));
    cases.retain(|case| case.bits > 0);
    assert!(cases.iter().filter(|case| case.expr.value().is_none()).count() > 1500);
    for (index, case) in cases.iter().enumerate() {
        maker.module.output(&format!("out{index}"), &case.expr, "");
    }
    let verilog = SourceFile { name: "top", about: &[] }.print(&maker.module).unwrap();

    let mut bench = String::new();
    for vector in 0..VECTORS {
        for (index, input) in maker.inputs.iter().enumerate() {
            bench += &format!("force top.in{index} = {}'d{};\n", input.bits, input.values[vector]);
        }
        bench += "#1 show;\n";
    }
    let show: String =
        (0..cases.len()).map(|index| format!("$display(\"%0d\", top.out{index});\n")).collect();
    let printed = common::simulate(
        &verilog,
        &format!("top top();\ntask show; begin\n{show}end endtask\ninitial begin\n{bench}end"),
    );
    assert_eq!(printed.lines().count(), VECTORS * cases.len());
    for (place, line) in printed.lines().enumerate() {
        let (vector, index) = (place / cases.len(), place % cases.len());
        assert_eq!(
            line,
            cases[index].values[vector].to_string(),
            "vector {vector} of {:?}",
            cases[index].expr
        );
    }
    // Verilator finds constant comparisons and shifts by more algebra than the netlist does.
    common::lint(&verilog, &["-Wno-CMPCONST", "-Wno-UNSIGNED", "-Wno-UNUSEDSIGNAL"]);
    assert_eq!(verilog.lines().find(|line| line.len() > 100), None);
}
