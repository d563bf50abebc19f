//! Compiles a core with the harness, once. The table is read at run time, so models of one size share a build.

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::{env, fs, io};

use glyphwalk_files::{Scratch, create_folder};
use glyphwalk_gen::{Bundle, Error};
use sha2::{Digest, Sha256};

use crate::tool::Tool;

const HARNESS: &str = include_str!("harness.cpp");
/// The oldest entries beyond this many are dropped from the cache.
const CACHE_ENTRIES: usize = 200;

pub(crate) struct Build {
    sources: Vec<(String, String)>,
    harness: String,
    options: Vec<String>,
}

pub(crate) fn check_tools() -> Result<(), Error> {
    [Tool::VERILATOR, Tool::MAKE, Tool::CXX].iter().try_for_each(|tool| tool.find().map(drop))
}

impl Build {
    /// A netlist stands in for the bundle's Verilog.
    pub fn new(bundle: &Bundle, netlist: Option<&str>) -> Self {
        let interface = bundle.interface();
        let settings = format!(
            "#define BUS_BYTES {}\n#define RESULT_WORDS {}\n#define REGISTERS {}\n#define USER_BITS {}\n",
            interface.bus_width / 8,
            interface.result_bits() / 32,
            u8::from(bundle.video().map_or(interface.registers, |video| video.adjustable)),
            interface.user_bits
        );
        let mut sources = netlist.map_or(bundle.sources(".v"), |text| vec![("netlist.v".into(), text)]);
        sources.extend(bundle.simulation_top().map(|(_, text)| ("0_host.v".into(), text)));
        let sources = sources.into_iter().map(|(name, text)| (name, text.to_owned()));
        let top = bundle.simulation_top().map_or(bundle.name(), |(top, _)| top);
        let options = "--cc --exe --prefix Vcore --Mdir . -o simulator -O3 --x-assign unique --x-initial unique \
                       --timescale 1ns/1ps -Wno-fatal -Wno-lint -Wno-style --top-module";
        Self {
            sources: sources.collect(),
            harness: settings + bundle.video().map_or(HARNESS, |_| crate::video::HARNESS),
            options: options.split(' ').chain([top]).map(str::to_owned).collect(),
        }
    }

    pub fn with_trace(mut self) -> Self {
        self.options.push("--trace".into());
        self
    }

    pub fn executable(&self) -> Result<PathBuf, Error> {
        check_tools()?;
        // Threads that open the same engine would otherwise all compile it.
        static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
        let _turn = ONE_AT_A_TIME.lock();
        let (cache, tools) = (cache_folder()?, tool_stamp()?);
        let sources = self.sources.iter().map(|(_, text)| without_header(text));
        let texts = sources.chain(self.options.iter().chain([&self.harness, &tools]).map(String::as_str));
        let executable = cache.join(format!("core-{}{}", digest(texts), env::consts::EXE_SUFFIX));
        if !executable.is_file() {
            let trace = self.options.iter().filter(|option| *option == "--trace");
            self.compile(
                &executable,
                &cache.join(format!("runtime-{}", digest(trace.chain([&tools]).map(String::as_str)))),
            )?;
            prune(&cache);
        }
        Ok(executable)
    }

    /// Verilator's own run-time library is half of the work and the same for every core, so it is kept too.
    fn compile(&self, executable: &Path, runtime: &Path) -> Result<(), Error> {
        // Verilator's makefile refuses a folder with a blank in its path, which a home folder may have.
        let scratch = Scratch::new()?;
        let work = scratch.path();
        self.sources.iter().try_for_each(|(name, text)| scratch.write(name, text))?;
        let names = self.sources.iter().map(|(name, _)| name.as_str());
        Tool::VERILATOR
            .run(work, &self.options.iter().map(String::as_str).chain(names).collect::<Vec<_>>())?;
        // As a file of its own, the harness would have the compiler read Verilator's headers again, which is a third
        // of the work for a small core.
        let model = work.join("Vcore.cpp");
        scratch.write(&model, fs::read_to_string(&model)? + &self.harness)?;
        for object in fs::read_dir(runtime).into_iter().flatten().flatten() {
            scratch.write(object.file_name(), fs::read(object.path())?)?;
        }
        let jobs = format!("-j{}", std::thread::available_parallelism().map_or(1, usize::from));
        Tool::MAKE.run(work, &["-f", "Vcore.mk", &jobs, "OPT_FAST=-O2", "OPT_GLOBAL=-O1"])?;

        let draft = Scratch::within(executable.parent().expect("it is in the cache"))?;
        let (program, objects) = (draft.path().join("program"), draft.path().join("objects"));
        let built = work.join(format!("simulator{}", env::consts::EXE_SUFFIX));
        draft.write(&program, fs::read(&built)?)?;
        fs::set_permissions(&program, built.metadata()?.permissions())?;
        create_folder(&objects)?;
        for file in fs::read_dir(work)?.flatten() {
            if file
                .file_name()
                .to_str()
                .is_some_and(|name| name.starts_with("verilated") && name.ends_with(".o"))
            {
                draft.write(objects.join(file.file_name()), fs::read(file.path())?)?;
            }
        }
        // This fails, harmlessly, if the library is there already.
        let _ = fs::rename(objects, runtime);
        Ok(fs::rename(program, executable)?)
    }
}

/// The comment at the head of a file names the model, and so would keep models from sharing a build.
fn without_header(text: &str) -> &str {
    let header = text.split_inclusive('\n').take_while(|line| line.starts_with("//"));
    &text[header.map(str::len).sum()..]
}

/// Changes when Verilator or the compiler does, and costs less than asking for their versions.
fn tool_stamp() -> Result<String, Error> {
    let mut stamp = format!("{:?}", env::var_os("VERILATOR_ROOT"));
    for tool in [Tool::VERILATOR, Tool::CXX] {
        let path = tool.find()?;
        let file = fs::metadata(&path)?;
        stamp += &format!("{path:?} {} {:?}", file.len(), file.modified().ok());
    }
    Ok(stamp)
}

fn digest<'a>(texts: impl Iterator<Item = &'a str>) -> String {
    let hash = texts.fold(Sha256::new(), |hash, text| hash.chain_update(text).chain_update([0]));
    hash.finalize()[..16].iter().map(|byte| format!("{byte:02x}")).collect()
}

fn cache_folder() -> io::Result<PathBuf> {
    let set = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let user_cache = set("XDG_CACHE_HOME").or_else(|| Some(env::home_dir()?.join(".cache")));
    let root = set("GLYPHWALK_CACHE").or(user_cache.map(|cache| cache.join("glyphwalk")));
    let advice = "set GLYPHWALK_CACHE to a folder for Verilator's builds";
    let folder =
        root.ok_or_else(|| io::Error::other(format!("there is no home folder; {advice}")))?.join("verilator");
    let unusable = |error| io::Error::other(format!("cannot make {}: {error}; {advice}", folder.display()));
    fs::create_dir_all(&folder).map_err(unusable)?;
    std::path::absolute(folder)
}

fn prune(cache: &Path) {
    let files = fs::read_dir(cache).into_iter().flatten().flatten();
    let builds = files.filter(|file| file.file_name().to_string_lossy().starts_with("core-"));
    let mut builds: Vec<_> =
        builds.filter_map(|file| Some((file.metadata().ok()?.modified().ok()?, file.path()))).collect();
    builds.sort();
    for (_, path) in builds.iter().rev().skip(CACHE_ENTRIES) {
        // Another process may have pruned it first.
        let _ = fs::remove_file(path);
    }
}
