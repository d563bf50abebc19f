//! Yosys and nextpnr, from the system or from the yowasp packages.

mod cells;
mod headway;
mod netlist;
mod pins;
mod report;
mod route;
mod watch;

use std::path::{Path, PathBuf};
use std::{io, thread};

use glyphwalk_files::{Progress, Scratch, Silent, write_atomically};
use glyphwalk_gen::{Backend, Bundle, Device, Error, Family, Hardware, advice_on_logic};
use glyphwalk_model::Model;

use crate::tool::Tool;
use cells::Cells;
pub(crate) use netlist::netlist;
pub use report::Routed;

/// One run of synthesis and, where there are open tools for it, of placing and routing.
#[non_exhaustive]
pub struct Synthesis<'a> {
    /// The trees.
    pub model: &'a Model,
    /// The shape of their core.
    pub hardware: &'a Hardware,
    /// The FPGA.
    pub device: Device,
    /// The placer's seed.
    pub seed: u32,
    /// Where to keep the bundle, the script, the logs and a board's bitstream.
    pub folder: Option<PathBuf>,
    /// Whether to place and route, if the device allows. Without, the figures are Yosys's and there is no clock.
    pub route: bool,
    /// Hears every second which tool is running, for how long, and how far it has come.
    pub progress: &'a dyn Progress,
}

impl<'a> Synthesis<'a> {
    /// A run with the seed 1 that routes, and keeps no files.
    pub fn new(model: &'a Model, hardware: &'a Hardware, device: Device) -> Self {
        Self { model, hardware, device, seed: 1, folder: None, route: true, progress: &Silent }
    }

    /// Whether this run places and routes.
    pub fn routes(&self) -> bool {
        self.router().is_some()
    }

    /// Whether the core can fit and the tools are there. It runs no tool, and [`Synthesis::run`] starts with it.
    pub fn check(&self) -> Result<(), Error> {
        self.device.check_fit(self.model, self.hardware)?;
        let router = self.router();
        if router.is_none() && self.hardware.board.is_some() {
            return Err(Error::Invalid("a board's bitstream needs placing and routing".into()));
        }
        let packer = router.filter(|_| self.hardware.board.is_some()).map(|router| router.packer);
        let tools = [Some(Tool::YOSYS), router.map(|router| router.nextpnr), packer];
        tools.into_iter().flatten().try_for_each(|tool| tool.find().map(drop))
    }

    /// Runs the tools, which takes from seconds to many minutes.
    pub fn run(&self) -> Result<Routed, Error> {
        self.check()?;
        let bundle = &Bundle::new(self.model, self.hardware)?;
        // The tools see only plain names in a folder of our own, whatever the user's folder is called.
        let work = Scratch::new()?;
        let work = work.path();
        bundle.write(work)?;
        if let Some(folder) = &self.folder {
            bundle.write(folder)?;
        }
        let compares = self.device.family() == Family::Ecp5
            && self.hardware.board.is_none()
            && self.model.is_quantized();
        thread::scope(|scope| {
            let count = |options| move || self.comparable_luts(work, bundle, options);
            let counts = ["", "-noccu2"].map(|options| compares.then(|| scope.spawn(count(options))));
            let routed = self.implement(work, bundle)?;
            if counts.iter().flatten().any(|count| !count.is_finished()) {
                self.progress.status("yosys: counting the core's LUTs");
            }
            let counts =
                counts.into_iter().flatten().map(|count| count.join().expect("counting does not panic"));
            Ok(Routed { core_luts: counts.collect::<Result<Vec<_>, _>>()?.into_iter().min(), ..routed })
        })
    }

    fn implement(&self, work: &Path, bundle: &Bundle) -> Result<Routed, Error> {
        let (name, router) = (bundle.name(), self.router());
        let wrapper = match self.hardware.board {
            Some(_) => Some(format!("{name}_board")),
            None if router.is_some() => {
                self.keep(work, &format!("{name}_pins.v"), &pins::wrapper(work, bundle)?)?;
                Some(format!("{name}_pins"))
            }
            None => None,
        };
        let script = format!("{name}_yosys.ys");
        // Yosys 0.39 and later leave a $scopeinfo for each flattened module, which an older nextpnr tries to place.
        let netlist = if router.is_some() { "delete t:$scopeinfo\nwrite_json design.out.json\n" } else { "" };
        let commands = synthesize(bundle, self.device, wrapper.as_deref());
        self.keep(work, &script, &format!("{commands}\n{netlist}{}\n", Cells::command("cells.out")))?;
        self.run_tool(Tool::YOSYS, work, &["-s", &script], "yosys", |_| Ok("synthesizing".into()))?
            .result()?;
        let counted = Routed::counted(&Cells::read(&work.join("cells.out"))?, self.device);
        match router {
            Some(router) => self.place_and_route(router, work, counted),
            None => self.check_room(&counted).map(|()| counted),
        }
    }

    /// One of the two counts of [`Routed::core_luts`].
    fn comparable_luts(&self, work: &Path, bundle: &Bundle, options: &str) -> Result<usize, Error> {
        let (sources, top, file) = (verilog_files(bundle), bundle.top(), format!("core{options}.out"));
        // The last step only names cells, and can take longer than all the others.
        let flow = format!("synth_ecp5 -nowidelut {options} -top {top} -run :check");
        let script = format!("read_verilog -defer {sources}; {flow}; {}", Cells::command(&file));
        Tool::YOSYS.watch(work, &["-q", "-p", &script], |_| self.check_wanted())?.result()?;
        let cells = Cells::read(&work.join(file))?;
        Ok(cells.count(&["LUT4"]) + 2 * cells.count(&["CCU2C"]))
    }

    fn check_room(&self, counted: &Routed) -> Result<(), Error> {
        let part = self.device.part();
        let needs = [("LUTs", counted.luts, part.luts), ("block RAMs", counted.block_rams, part.block_rams)];
        match needs.into_iter().find(|(_, used, room)| used > room) {
            Some((what, used, room)) => Err(self.used_up(&format!("{used} {what}"), room)),
            None => Ok(()),
        }
    }

    fn used_up(&self, needed: &str, room: usize) -> Error {
        let advice = match self.hardware.backend {
            Backend::Unrolled => advice_on_logic(self.model),
            _ if self.hardware.video.is_some() => {
                "a narrower --video, fewer --pixels-per-beat or a smaller model"
            }
            _ => "fewer --lanes, a narrower --bus-width or a smaller model",
        };
        Error::DoesNotFit(format!(
            "the core does not fit the {}: it needs {needed}, of {room}. Try {advice}; or a larger --device",
            self.device
        ))
    }

    fn keep(&self, work: &Path, name: &str, text: &str) -> io::Result<()> {
        let mut folders = self.folder.as_deref().into_iter().chain([work]);
        folders.try_for_each(|folder| write_atomically(&folder.join(name), text.as_bytes()))
    }
}

/// The names of the design's Verilog files, with blanks between them.
fn verilog_files(bundle: &Bundle) -> String {
    Vec::from_iter(bundle.sources(".v").into_iter().map(|(name, _)| name)).join(" ")
}

/// Yosys's commands that read a core and map it to a device. `wrapper` names a module round it, and its file.
fn synthesize(bundle: &Bundle, device: Device, wrapper: Option<&str>) -> String {
    let define = if device.uses_spram(bundle.table_format()) { " -DGLYPHWALK_SPRAM" } else { "" };
    // An unrolled core is shaped for four-input LUTs. Yosys would join those into wider ones, which take more.
    let narrow = if bundle.table_format().is_none() { " -nowidelut" } else { "" };
    let flow = match device.family() {
        Family::Ice40 => "synth_ice40".into(),
        Family::Ecp5 => format!("synth_ecp5{narrow}"),
        Family::Xc7 => "synth_xilinx -family xc7 -flatten -noiopad -noclkbuf".into(),
        Family::Gowin => "synth_gowin -nowidelut -noiopads".to_owned(),
    };
    let (file, top) =
        (wrapper.map_or(String::new(), |top| format!(" {top}.v")), wrapper.unwrap_or(bundle.top()));
    format!("read_verilog -defer{define} {}{file}\n{flow} -top {top}", verilog_files(bundle))
}
