//! Puts claims to Yosys, and reads its answers.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use glyphwalk_gen::Error;

use super::claims::Claims;
use crate::tool::Tool;

/// A claim that fails, and a counterexample.
pub(super) type Failure = (String, String);

/// Makes memories into logic and forgets power-up values, so that a proof starts from any state.
const NORMALISE: &str = "opt_clean; memory -nordff; dffunmap; setattr -unset init; opt_clean";

/// The module under proof.
pub(super) struct Subject<'a> {
    /// A folder that holds its text as `core.v`.
    pub work: &'a Path,
    pub module: String,
    /// The port that is 1 while the pipeline moves.
    pub moving: &'static str,
    /// Whether it is a whole core. Then it has `rst`, and a register of its own drives `moving`.
    pub is_whole: bool,
}

impl Subject<'_> {
    /// Proves claims about the module as it stands.
    pub fn prove(&self, claims: &Claims) -> Result<Vec<Failure>, Error> {
        self.prove_after(NORMALISE, claims, "")
    }

    /// Proves claims about a moving pipeline, in which each of `wires` is cut in two: an output of its own
    /// name shows what drives it, and an input that ends in `.i` feeds what reads it.
    pub fn prove_cut(&self, claims: &Claims, wires: &[String]) -> Result<Vec<Failure>, Error> {
        let cut = format!("insbuf; expose -cut w:{}\n{NORMALISE}\n{}", wires.join(" w:"), self.free_moving());
        self.prove_after(&cut, claims, &self.assume(true))
    }

    /// Proves that no register changes while the pipeline is stalled, but the one that stalls it.
    pub fn prove_stall(&self) -> Result<Option<Failure>, Error> {
        fs::write(self.work.join("stall.v"), include_str!("stall.v"))?;
        self.run(&format!(
            "{NORMALISE}\n\
             select -assert-none t:$*ff* t:$*latch* t:$sr %u %u t:$dff r:CLK_POLARITY>0 %i w:clk %a %co1:+$dff[CLK] %i %d\n\
             {}\ntechmap -max_iter 1 -map stall.v t:$dff\n\
             tee -q -o answer0 sat -seq 2 -prove-skip 1 -prove-asserts -show-regs {}\n",
            self.free_moving(),
            self.assume(false)
        ))?;
        let Some(rows) = self.counterexample(0)? else { return Ok(None) };
        let mut first = HashMap::new();
        let mut changes = rows.iter().filter(|(name, _)| !name.contains('$')).filter_map(|(name, bits)| {
            let before = *first.entry(name).or_insert(bits);
            (before != bits).then(|| format!("{name} goes from {before} to {bits}"))
        });
        let change = changes.next().unwrap_or("a register changes".into());
        Ok(Some(("that a stalled pipeline keeps its samples".into(), change)))
    }

    fn assume(&self, moving: bool) -> String {
        format!("-set {} {}{}", self.moving, u8::from(moving), if self.is_whole { " -set rst 0" } else { "" })
    }

    /// Takes out the register that says whether the pipeline moves, so that a proof can set it.
    fn free_moving(&self) -> String {
        let register = format!("w:{} %a %ci1:+$dff[Q] t:$dff %i r:WIDTH=1 %i", self.moving);
        if self.is_whole {
            format!("select -assert-count 1 {register}; delete {register}")
        } else {
            String::new()
        }
    }

    fn prove_after(
        &self,
        preparation: &str,
        claims: &Claims,
        assumptions: &str,
    ) -> Result<Vec<Failure>, Error> {
        fs::write(self.work.join("claims.v"), claims.verilog())?;
        let mut script = format!(
            "{preparation}\nread_verilog claims.v; hierarchy -check -top claims; proc; flatten; opt_clean\n"
        );
        for (number, batch) in claims.batches.iter().enumerate() {
            let (clocks, cone) = (batch.clocks(), format!("w:holds{number} w:report{number} %u %ci*"));
            let skip = if clocks > 0 { format!("-prove-skip {clocks}") } else { String::new() };
            script += &format!(
                "tee -q -o answer{number} sat -seq {} {skip} -prove holds{number} 1 -show report{number} {assumptions} {cone}\n",
                clocks + 1
            );
        }
        self.run(&script)?;
        let mut failures = Vec::new();
        for (number, batch) in claims.batches.iter().enumerate() {
            if let Some(rows) = self.counterexample(number)? {
                let found =
                    batch.failures(rows.last().map_or("", |row| &row.1).chars().rev().map(|bit| bit == '1'));
                if found.is_empty() {
                    return Err(Error::ToolFailed {
                        name: "yosys",
                        log: "its counterexample breaks no claim".into(),
                    });
                }
                failures.extend(found);
            }
        }
        Ok(failures)
    }

    fn run(&self, commands: &str) -> Result<(), Error> {
        // Buffers keep a wire apart from those that it renames, so that it can be cut alone.
        // A wire with two drivers, or a port of another width, could make a false claim hold.
        let script = format!(
            "logger -werror \"Resizing cell port\"\nread_verilog core.v; hierarchy -check -top {}; insbuf; proc -noopt; flatten\n\
             hierarchy -top {0}; rename -top core; check -assert\n{commands}",
            self.module
        );
        fs::write(self.work.join("proof.ys"), script)?;
        match Tool::YOSYS.run(self.work, &["-q", "-s", "proof.ys"]) {
            Err(Error::ToolFailed { log, .. }) if let Some(cause) = misfit(&log) => {
                Err(Error::Invalid(format!("the core cannot be proved: {cause}. Yosys says:\n{log}")))
            }
            other => other.map(drop),
        }
    }

    /// The name and the bits of each signal that `sat` showed, clock after clock, or `None` if the proof holds.
    fn counterexample(&self, number: usize) -> Result<Option<Vec<(String, String)>>, Error> {
        let path = self.work.join(format!("answer{number}"));
        let log = fs::read_to_string(&path)?;
        fs::remove_file(path)?;
        if log.contains("no model found: SUCCESS!") {
            return Ok(None);
        } else if !log.contains("model found: FAIL!") {
            return Err(Error::ToolFailed { name: "yosys", log });
        }
        let row = |line: &str| match Vec::from_iter(line.split_whitespace())[..] {
            [clock, name, _, _, bits] if clock.parse::<usize>().is_ok() => {
                Some((name.replace('\\', ""), bits.to_owned()))
            }
            _ => None,
        };
        Ok(Some(log.lines().filter_map(row).collect()))
    }
}

/// Why a core that has been edited no longer suits the method, if that is what stopped Yosys.
fn misfit(log: &str) -> Option<&'static str> {
    let causes = [
        ("does not have a port named", "a wire that its outline names is gone"),
        ("Resizing cell port", "a port or a wire does not have the width that its outline gives"),
        (
            "Assertion failed: selection",
            "all its registers must take the rising edge of clk, and one must drive s_axis_tready",
        ),
        ("check -assert", "a wire has no driver, has two, or drives itself"),
    ];
    causes.into_iter().find(|(sign, _)| log.contains(sign)).map(|(_, cause)| cause)
}
