//! The video core: pixels in, characters out.
//!
//! ```text
//! raster → framer → threshold → schedule → proposers → vote
//!    └─ cutter ┘
//! ```
//!
//! The parts that count are in rust-hdl. The threshold and the vote are unrolled to the model's cell, on the netlist.

mod cutter;
mod matcher;
mod pipeline;
mod proposer;
mod raster;
mod ring;
mod schedule;
mod sizes;
mod threshold;
mod vote;

use std::rc::Rc;

use crate::circuit::NodeTable;
use crate::netlist::{Error, Expr, Module, Outputs};
use crate::verilog::{Options, lower};
use pipeline::number;
pub use sizes::{InkRule, Layout, Timetable, VideoSizes};

/// The stems of the files `NAME_stem.hex`, which its ROMs are read from.
pub const ROMS: [&str; 3] = ["nodes", "templates", "shapes"];

type Inputs = Vec<(&'static str, Expr)>;

/// The name, the width and the meaning of each input of the core's streams, and then of each output.
pub(crate) fn stream_ports(sizes: &VideoSizes) -> [Vec<(&'static str, usize, &'static str)>; 2] {
    let inputs = vec![
        ("s_axis_tdata", 8 * sizes.beat_pixels, "Grey pixels of 8 bits, the leftmost lowest."),
        ("s_axis_tvalid", 1, "A beat is on offer."),
        ("s_axis_tuser", 1, "It is a picture's first."),
        ("s_axis_tlast", 1, "It is a row's last."),
        ("m_axis_tready", 1, "The receiver takes the character."),
    ];
    let outputs = vec![
        ("s_axis_tready", 1, "The core takes the beat. It always does, while m_axis_tready stays high."),
        (
            "m_axis_tdata",
            32,
            "The class in bits 15:0. Bit 16: a reject. 18: the trees differed. 19: an empty cell.",
        ),
        ("m_axis_tvalid", 1, "A character is on offer."),
        ("m_axis_tuser", 1, "It is a picture's first."),
        ("m_axis_tlast", 1, "It is a row's last."),
    ];
    [inputs, outputs]
}

/// The core's top module.
pub fn core(sizes: &VideoSizes, timetable: &Timetable) -> Result<Module, Error> {
    let mut top = Module::new(
        "video",
        "Reads text on a grid in a video stream. No output depends on an input within a clock.",
    );
    top.input("rst", 1, "Synchronous, active high. One clock of it drops all that is under way.");
    let [inputs, outputs] = stream_ports(sizes);
    for (name, bits, comment) in inputs {
        top.input(name, bits, comment);
    }
    for (name, bits, comment) in outputs {
        top.declare_output(name, bits, comment);
    }
    let layout = sizes.layout_ports().map(|(name, bits, value, comment)| match sizes.is_adjustable {
        true => (name, top.input(name, bits, comment)),
        false => (name, top.localparam(&name.to_uppercase(), value as u64, bits, comment)),
    });
    let may_cut = top.declare("may_cut", 1);
    let (frames, is_cut) = front_end(&mut top, sizes, layout.into(), &may_cut)?;

    top.section("The trees propose shapes.");
    let moves = top.declare("moves", 1);
    let mut inputs = vec![("rst", top.port("rst")), ("moves", moves.clone()), ("reserves", is_cut)];
    inputs.extend(
        [("in_valid", "out_valid"), ("in_row", "out_row"), ("in_last", "out_last")]
            .map(|(to, from)| (to, frames.get(from))),
    );
    let schedule = top.instance("schedule", lowered(schedule::Schedule::new(sizes, timetable))?, &inputs);
    top.assign(&may_cut, &schedule.get("has_room"));
    let proposals = trees(&mut top, sizes, timetable, &schedule, &moves)?;

    top.section("The best match wins.");
    let mut inputs = same(&schedule, ["loads", "load_at", "load_row", "turn"]);
    inputs.extend([("rst", top.port("rst")), ("ready", top.port("m_axis_tready"))]);
    inputs.extend([("begins", schedule.get("match_begins")), ("ends", schedule.get("match_ends"))]);
    inputs.push(("match_at", Expr::concat([schedule.get("match_row"), schedule.get("match_slot")])));
    let names = Vec::from_iter((0..timetable.lanes).map(|lane| format!("proposal{lane}")));
    let inputs = Vec::from_iter(names.iter().map(String::as_str).zip(proposals).chain(inputs));
    let vote = top.instance("vote", vote::module(sizes, timetable), &inputs);
    top.assign(&moves, &vote.get("moves"));
    for signal in ["data", "valid", "user", "last"] {
        top.assign(&top.port(&format!("m_axis_t{signal}")), &vote.get(signal));
    }
    top.mark_interfaces();
    Ok(top)
}

fn lowered(circuit: impl crate::parts::Block + crate::parts::Describe) -> Result<Module, Error> {
    lower(circuit, Options::default())
}

/// Inputs that have the names of these outputs.
fn same<const N: usize>(outputs: &Outputs, names: [&'static str; N]) -> Inputs {
    names.map(|name| (name, outputs.get(name))).into()
}

/// Gives the threshold's outputs, and whether a cell is cut.
fn front_end(
    top: &mut Module,
    sizes: &VideoSizes,
    mut inputs: Inputs,
    may_cut: &Expr,
) -> Result<(Outputs, Expr), Error> {
    top.section("Pixels go into the band.");
    let (band, reset, data) = (sizes.band(), ("rst", top.port("rst")), top.port("s_axis_tdata"));
    let level = |pixel: usize| data.slice(8 * pixel + 8 - band.pixel_bits, band.pixel_bits);
    let feedback = [("guarded", 1), ("guard_at", band.address_bits()), ("has_room", 1)];
    let feedback = feedback.map(|(name, bits)| (name, top.declare(name, bits)));
    inputs.extend([reset.clone(), ("pixels", Expr::concat((0..sizes.beat_pixels).map(level)))]);
    inputs.extend(["valid", "user", "last"].map(|signal| (signal, top.port(&format!("s_axis_t{signal}")))));
    inputs.extend(feedback.clone());
    let raster = top.instance("raster", lowered(raster::Raster::new(sizes))?, &inputs);
    top.assign(&top.port("s_axis_tready"), &raster.get("ready"));

    top.section("Cells come out of it.");
    let cut_ready = top.declare("cut_ready", 1);
    let cell_row = Expr::concat(
        ["row_at", "row_span", "row_stride", "row_pitch", "row_is_first"].map(|name| raster.get(name)),
    );
    let mut inputs = same(&raster, ["announces"]);
    inputs.extend([
        reset.clone(),
        ("cell_row", cell_row),
        ("may_cut", may_cut.clone()),
        ("cut_ready", cut_ready.clone()),
    ]);
    let cutter = top.instance("cutter", lowered(cutter::Cutter::new(sizes))?, &inputs);
    feedback.iter().for_each(|(name, wire)| top.assign(wire, &cutter.get(name)));

    let mut inputs = same(&raster, ["write", "write_at", "beat", "flush"]);
    inputs.extend(same(&cutter, ["cut_valid", "cut_at", "cut_stride"]));
    inputs.extend([
        reset.clone(),
        ("cut_last_row", number(sizes.frame_height - 1)),
        ("row_ready", Expr::bit(true)),
    ]);
    let framer = top.instance("framer", crate::framer_module(&band, sizes.frame_height)?, &inputs);
    top.assign(&cut_ready, &framer.get("cut_ready"));

    let rows = [("valid", "row_valid"), ("row", "row"), ("last", "row_last")]
        .map(|(to, from)| (to, framer.get(from)));
    let inputs = [&rows[..], &[reset, ("marks", cutter.get("marks"))]].concat();
    Ok((top.instance("threshold", threshold::module(sizes), &inputs), cutter.get("cut_valid") & cut_ready))
}

/// Gives each lane's proposal.
fn trees(
    top: &mut Module,
    sizes: &VideoSizes,
    timetable: &Timetable,
    schedule: &Outputs,
    moves: &Expr,
) -> Result<Vec<Expr>, Error> {
    let (walker, proposer) =
        (sizes.walker(timetable), Rc::new(lowered(proposer::Proposer::new(sizes, timetable))?));
    let match_walker = top.delay("match_walker", &schedule.get("match_walker"), moves);
    let (mut proposals, mut addresses, mut nodes) = (Vec::new(), Vec::new(), Vec::new());
    for lane in 0..timetable.lanes {
        // A turn that has no tree of its own walks the last again.
        let trees =
            (0..timetable.turns).map(|turn| (turn * timetable.lanes + lane).min(sizes.trees - 1) as u64);
        let tree = top.table(
            &format!("tree{lane}"),
            &schedule.get("turn"),
            &Vec::from_iter(trees),
            walker.tree_bits(),
        );
        let mut proposal = None;
        for own in 0..timetable.walkers {
            let index = nodes.len();
            nodes.push(top.declare(&format!("node{index}"), walker.format.node_bits()));
            let starts = schedule.get("starts") & schedule.get("start_walker").equals(&number(own));
            let mut inputs = same(schedule, ["loads", "load_at", "start_slot", "turn", "match_slot"]);
            inputs.extend([
                ("rst", top.port("rst")),
                ("load_ink", schedule.get("load_row").resize(sizes.frame_width)),
            ]);
            inputs.extend([
                ("starts", starts),
                ("start_tree", tree.clone()),
                ("node", nodes[index].clone()),
                ("reads", moves.clone()),
            ]);
            let outputs = top.instance(&format!("proposer{index}"), proposer.clone(), &inputs);
            addresses.push((format!("address{index}"), outputs.get("node_address")));
            let (its, is_due) = (outputs.get("proposal"), match_walker.equals(&number(own)));
            proposal = Some(proposal.map_or(its.clone(), |others| is_due.select(&its, &others)));
        }
        proposals.extend(proposal);
    }
    let table =
        lower(NodeTable::new(&walker, &[]), Options { omitted_ports: Some("host_"), ..Options::default() })?;
    let inputs = addresses.iter().map(|(name, address)| (name.as_str(), address.clone()));
    let table = top.instance("nodes", table, &Vec::from_iter(inputs.chain([("write", Expr::bit(false))])));
    nodes.iter().enumerate().for_each(|(index, node)| top.assign(node, &table.get(&format!("node{index}"))));
    Ok(proposals)
}
