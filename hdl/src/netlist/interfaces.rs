//! The attributes by which Vivado's IP integrator groups ports into interfaces (AMD's UG994).

use super::module::Module;

/// The start of a port's name, which is the interface's name, and the interface's definition.
const BUSES: [(&str, &str); 4] = [
    ("s_axis", "xilinx.com:interface:axis:1.0"),
    ("m_axis", "xilinx.com:interface:axis:1.0"),
    ("s_axi", "xilinx.com:interface:aximm:1.0"),
    ("s_apb", "xilinx.com:interface:apb:1.0"),
];

pub(super) fn attributes(module: &Module, port: &str) -> Vec<String> {
    let info = |text: &str| format!("X_INTERFACE_INFO = \"{text}\"");
    let parameter = |text: &str| format!("X_INTERFACE_PARAMETER = \"{text}\"");
    match port {
        "clk" => {
            let has = |name: &str| {
                module.ports().any(|port| bus_of(&port.name).is_some_and(|(bus, ..)| bus == name))
            };
            let buses: Vec<_> = BUSES.iter().map(|(name, _)| *name).filter(|name| has(name)).collect();
            let associated = format!("ASSOCIATED_BUSIF {}, ASSOCIATED_RESET rst", buses.join(":"));
            let clock = info("xilinx.com:signal:clock:1.0 clk CLK");
            if buses.is_empty() { vec![clock] } else { vec![clock, parameter(&associated)] }
        }
        "rst" => vec![info("xilinx.com:signal:reset:1.0 rst RST"), parameter("POLARITY ACTIVE_HIGH")],
        _ => Vec::from_iter(
            bus_of(port).map(|(bus, kind, signal)| info(&format!("{kind} {bus} {}", signal.to_uppercase()))),
        ),
    }
}

/// A port's interface, that interface's definition, and the port's signal in it.
fn bus_of(port: &str) -> Option<(&str, &str, &str)> {
    BUSES.iter().find_map(|&(bus, kind)| Some((bus, kind, port.strip_prefix(bus)?.strip_prefix('_')?)))
}
