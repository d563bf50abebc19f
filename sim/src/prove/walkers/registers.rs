//! A walker's register port, while the host leaves it alone. After each reset it holds the walks up for its checksum.

use glyphwalk_hdl::protocol::LOAD_MARK;

use crate::prove::induction::{Description, Scope};
use crate::prove::logic::{Bit, Word};
use crate::prove::moment::Moment;

pub fn leave_alone(at: &Moment) {
    at.core.force(at.setting.netlist.nets("s_apb_psel"), Bit::FALSE);
}

/// The registers as the end of a load leaves them.
pub fn describe_loaded(state: &mut Description, registers: &Scope, [last_tree, needed]: [usize; 2]) {
    let values = [
        ("loaded", 1),
        ("low_half", LOAD_MARK),
        ("trees_less_one", last_tree),
        ("needed", needed),
        ("accepts", 0),
    ];
    values
        .into_iter()
        .for_each(|(name, value)| state.holds("a loaded table stays", registers.holds(name, value)));
}

/// The table has so many `words`. Gives the flags that follow others a clock late, for the end of the rank.
pub fn describe(
    at: &Moment,
    state: &mut Description,
    registers: &Scope,
    words: usize,
    is_walking: Bit,
) -> [Bit; 2] {
    if !at.setting.interface.registers {
        return [Bit::FALSE; 2];
    }
    let [restarts, swept, summed, pausing, owning] =
        registers.bits(["restarts", "swept", "summed", "pausing", "owning"]);
    let ([address, arriving], about) =
        (registers.words(["address", "arriving"]), "the checksum has the table to itself");
    state.holds(about, !registers.bit("done") & !registers.bit("accepts") & !(owning & is_walking));
    state.when(about, !restarts, [address.less(words), summed.implies(swept & arriving.is(0))]);
    state.rank([
        restarts.into(),
        (!swept).into(),
        !address,
        arriving.bit(0).into(),
        arriving,
        Word::from(!summed),
    ]);
    [pausing.is(summed), owning ^ (pausing & !is_walking)]
}
