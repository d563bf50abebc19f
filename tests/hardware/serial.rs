//! The real driver, over a pseudo-terminal, against the Verilated top level of a board.

use std::io::{BufRead, BufReader};
use std::process::{Child, ChildStdout, Command, Stdio};

use glyphwalk_gen::Stimulus;
use glyphwalk_infer::{Engine, SoftEngine};
use glyphwalk_model::Model;
use glyphwalk_sim::CoreEngine;

use crate::bench::Bench;
use crate::models::Plan;
use crate::row_models::RowPlan;

struct Board {
    process: Child,
    output: BufReader<ChildStdout>,
    port: String,
}

fn build(bench: &Bench, options: &str) {
    bench.run(&format!("gen -m m.gwm -o . {options}"));
    bench.write("board.cpp", include_str!("board.cpp"));
    bench.shell("verilator --cc --exe --build --prefix Vboard -O3 glyphwalk_board.v glyphwalk.v board.cpp");
}

impl Board {
    fn plug_in(bench: &Bench, arguments: [u32; 3]) -> Self {
        let mut command = Command::new(bench.file("obj_dir/Vboard"));
        command.args(arguments.map(|number| number.to_string())).current_dir(bench.path());
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, mut port) = (BufReader::new(process.stdout.take().unwrap()), String::new());
        output.read_line(&mut port).unwrap();
        Self { process, output, port: port.trim().into() }
    }

    /// An error, or proof that the board's walks are the model's.
    fn walk(&self, model: &Model, count: usize) -> Result<(), String> {
        let frames = Stimulus::new(model, 1).contested(count);
        let mut engine = CoreEngine::serial(model, &self.port).map_err(|error| error.to_string())?;
        let walks = engine.walk(&frames).map_err(|error| error.to_string())?;
        assert_eq!(walks, SoftEngine::new(model).walk(&frames).unwrap());
        Ok(())
    }

    fn faults(mut self) -> usize {
        drop(self.process.stdin.take());
        (&mut self.output).lines().next().unwrap().unwrap().parse().unwrap()
    }
}

impl Drop for Board {
    fn drop(&mut self) {
        drop(self.process.stdin.take());
        self.process.wait().unwrap();
    }
}

#[test]
fn an_icebreaker_gives_a_right_answer_or_a_clear_error() {
    let plan = Plan::three(40);
    let model = plan.model();
    let bench = Bench::new(&model);
    build(&bench, "--board icebreaker --table ram");

    let clean = Board::plug_in(&bench, [12, 0, 0]);
    clean.walk(&model, 100).unwrap();
    clean.walk(&Plan { nodes: vec![60, 9], classes: 5, seed: 2, ..plan }.model(), 30).unwrap();
    assert!(clean.walk(&Plan::three(50).model(), 1).unwrap_err().contains("does not match the core"));
    assert_eq!(clean.faults(), 0);

    let noisy = Board::plug_in(&bench, [12, 1500, 0]);
    noisy.walk(&model, 300).unwrap();
    assert!(noisy.faults() > 20);

    for (arguments, words) in
        [([12, 0, 9000], "unplugged"), ([24, 0, 0], "no sound answer"), ([12, 20, 0], "serial port")]
    {
        let message = Board::plug_in(&bench, arguments).walk(&model, 300).unwrap_err();
        assert!(message.contains(words), "{arguments:?}: {message}");
    }
}

#[test]
fn a_ulx3s_with_a_rom_serves_the_command_line_and_refuses_another_model() {
    let bench = Bench::new(&Plan::small().model());
    bench.import("sklearn_tree", "m.gwm");
    bench.shell("head -n 200 sklearn_tree.csv > rows.csv");
    build(&bench, "--board ulx3s --lanes 2 --bus-width 8");
    let board = Board::plug_in(&bench, [25, 0, 0]);
    let labels = bench.run(&format!("classify rows.csv -m m.gwm --engine serial:{}", board.port));
    assert_eq!(labels, bench.run("classify rows.csv -m m.gwm"));
    let message = bench.expect(2, "classify rows.csv -m m.gwm --engine serial:absent").1;
    assert!(message.contains("cannot open the serial port absent"), "{message}");

    let model = Model::load(bench.file("m.gwm")).unwrap();
    let mut trees = model.trees().to_vec();
    let root = &mut trees[0].nodes[0];
    std::mem::swap(&mut root.white, &mut root.black);
    let other = Model::new(
        model.frame(),
        model.classes().to_vec(),
        trees,
        model.input().clone(),
        model.decision().clone(),
    );
    assert!(board.walk(&other.unwrap(), 1).unwrap_err().contains("its ROM holds another table"));
}

#[test]
fn a_board_loads_a_quantized_model_and_answers_for_its_rows() {
    let plan = RowPlan { types: "u8,i4,f32", lists: true, ..RowPlan::small() };
    let bench = Bench::new(&plan.model());
    build(&bench, "--board icebreaker --table ram --bus-width 16");
    let board = Board::plug_in(&bench, [12, 0, 0]);
    let row = |number: i32| {
        format!("{},{},{}\n", number * 37 % 256, number % 16 - 8, f64::from(number - 20).powi(9))
    };
    bench.write("rows.csv", &String::from_iter((0..40).map(row)));
    let on_board = format!("classify rows.csv -m m.gwm --engine serial:{}", board.port);
    RowPlan { nodes: vec![6; 7], seed: 3, ..plan.clone() }.model().save(bench.file("m.gwm")).unwrap();
    let labels = bench.run("classify rows.csv -m m.gwm");
    assert!(labels.lines().any(|label| !labels.starts_with(label)), "every row has one label");
    assert_eq!(bench.run(&on_board), labels);
    RowPlan { types: "u8,u4,f32", ..plan }.model().save(bench.file("m.gwm")).unwrap();
    assert!(bench.expect(2, &on_board).1.contains("its features have other types"));
}
