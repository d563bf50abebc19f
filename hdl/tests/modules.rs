//! Registers, memories, instances and comments of the netlist, and the mistakes that it refuses.

mod common;

use std::rc::Rc;

use glyphwalk_hdl::netlist::{Contents, Expr, Memory, Module, SourceFile};

fn print(top: &Module) -> Result<String, String> {
    SourceFile { name: "top", about: &[] }.print(top).map_err(|error| error.to_string())
}

/// Its names are a keyword and the top module's own.
fn counter(step: u64) -> Module {
    let mut module = Module::new("counter", "Counts in steps.");
    let (reset, enable) = (module.input("rst", 1, "Clears it."), module.input("top", 1, "Steps it."));
    let step = module.localparam("STEP", step, 3, "What each clock adds.");
    let count = module.register("class", 3);
    let next = enable.select(&(&count + step).resize(3), &count);
    module.assign(&count, &reset.select(&Expr::zeros(3), &next));
    module.output("count", &count, "The total.");
    module.output("spare", &!count, "Nothing reads this.");
    module
}

#[test]
fn a_design_of_several_modules_runs_and_passes_lint() {
    let mut top = Module::new("", "");
    let (reset, on) = (top.input("rst", 1, ""), Expr::bit(true));
    let early = top.declare("early", 3);
    let odd = top.wire("odd", &early.get(0));
    top.section("Counters.");
    let shared = Rc::new(counter(1));
    let mut count = |name, module: Rc<Module>, enable: &Expr| {
        top.instance(name, module, &[("rst", reset.clone()), ("top", enable.clone())]).get("count")
    };
    let (ones, halves) = (count("ones", shared.clone(), &on), count("halves", counter(1).into(), &odd));
    let threes = count("threes", counter(3).into(), &on);
    count("dead", shared, &on);
    top.assign(&early, &ones);
    top.section("Memories.");
    let contents = Contents::Words(vec![10, 11, 12, 13, 14]);
    let rom = top.memory(Memory { name: "rom".into(), words: 8, bits: 4, contents });
    let word = top.read(rom, "word", &threes, &on);
    let ram = top.memory(Memory { name: "ram".into(), words: 2, bits: 3, contents: Contents::Words(vec![]) });
    top.write(ram, &odd, &threes, &!&reset);
    let stored = top.read(ram, "stored", &!&odd, &on);
    let square = top.table("square", &halves, &[0, 1, 4], 3);
    let held = top.delay("held", &threes, &odd);
    for (name, value) in [("a", word), ("b", stored), ("c", square), ("d", held)] {
        top.output(name, &value, "");
    }
    let verilog = print(&top).unwrap();
    common::lint(&verilog, &[]);
    assert_eq!(verilog.matches("\nmodule ").count(), 3, "{verilog}");
    assert!(!verilog.contains("dead") && verilog.contains("localparam [2:0] STEP = 3'd3;"), "{verilog}");

    let bench = "reg clk = 0, rst = 1; top top(.clk(clk), .rst(rst));
        initial begin #1 clk = 1; #1 {clk, rst} = 0;
        repeat (6) begin #1 clk = 1; #1 clk = 0; $write(\"%0d %0d %0d %0d,\", top.a, top.b, top.c, top.d); end end";
    assert_eq!(common::simulate(&verilog, bench), "10 0 0 x,13 0 1 3,0 3 1 3,11 6 4 1,14 1 4 1,0 4 0 7,");
}

#[test]
fn any_text_stays_a_comment() {
    let text = "verilator lint_off\nendmodule */ `define \\\r\u{2028}é\0 \n  synthesis translate_off\\";
    let mut top = Module::new("", text);
    let input = top.input("a", 1, text);
    top.section(text);
    top.comment(&format!("{} {text}", "word ".repeat(40)));
    let inverse = top.wire("inverse", &!input);
    top.output("b", &inverse, text);
    let verilog = SourceFile { name: "top", about: &[text.into()] }.print(&top).unwrap();
    common::lint(&verilog, &[]);
    assert!(
        verilog.lines().all(|line| line.len() <= 100 && line.bytes().all(|byte| (32..127).contains(&byte)))
    );
    assert!(!verilog.contains("// synthesis") && !verilog.contains("\\\n"));
    assert_eq!(common::simulate(&verilog, "top top(.a(1'b0)); initial #1 $write(top.b);"), "1");
}

#[test]
fn mistakes_are_errors() {
    type Build = fn(&mut Module, Expr) -> Expr;
    let mistakes: [(&str, Build); 10] = [
        ("pass the end", |_, byte| byte.slice(4, 5) & Expr::zeros(1)),
        ("does not fit", |_, byte| byte.less(&Expr::number(256, 8))),
        ("a condition has 8 bits", |_, byte| byte.select(&byte, &byte)),
        ("nothing drives open", |module, _| module.declare("open", 1)),
        ("two things are named octet", |module, byte| module.wire("octet", &byte)),
        ("cannot be a name", |module, byte| module.wire("a b", &byte)),
        ("stranger is of another module", |_, _| Module::new("other", "").input("stranger", 1, "")),
        ("the input has no value", |module, _| module.instance("part", counter(1), &[]).get("count")),
        ("octet has two drivers", |module, byte| {
            module.assign(&byte, &byte);
            byte
        }),
        ("sum has 8 bits, and its value 9", |module, byte| {
            let sum = module.register("sum", 8);
            module.assign(&sum, &(&sum + byte));
            sum
        }),
    ];
    for (message, build) in mistakes {
        let mut top = Module::new("", "");
        let byte = top.input("octet", 8, "");
        let value = build(&mut top, byte);
        top.output("result", &value, "");
        let error = print(&top).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
}
