use super::{COLUMN_BITS, FINE_BITS, PLACE_BITS, SUM_BITS, WINDOW};
use crate::parts::*;

circuit! {
    fn new() {}

    /// Counts the ink of a sloping strip of the page, by row or by column, a window a clock. It stores running
    /// sums, so that the firmware gets the ink of any stretch from two loads.
    pub(super) struct Counter {
        pub clock: Signal<In, Clock>,
        /// Synchronous, active high.
        pub rst: Signal<In, Bit>,
        /// Count each row.
        pub count_rows: Signal<In, Bit>,
        /// Count each column.
        pub count_columns: Signal<In, Bit>,
        /// A count is under way. What follows must hold still meanwhile.
        pub busy: Signal<Out, Bit>,
        /// The strip's first column.
        pub left: Bus<In> = Bus::new(COLUMN_BITS),
        /// The column after its last.
        pub right: Bus<In> = Bus::new(COLUMN_BITS),
        /// Its first row at the left, in 4096ths.
        pub top: Bus<In> = Bus::new(FINE_BITS),
        /// How far it falls from one window to the next, in 4096ths.
        pub slope: Bus<In> = Bus::new(FINE_BITS),
        /// Its rows.
        pub rows: Bus<In> = Bus::new(8),
        /// A column counts for no more than this.
        pub most: Bus<In> = Bus::new(8),

        /// # The page.
        /// Ask for a window.
        pub asks: Signal<Out, Bit>,
        /// Its first column.
        pub ask_x: Bus<Out> = Bus::new(PLACE_BITS),
        /// Its row.
        pub ask_y: Bus<Out> = Bus::new(PLACE_BITS),
        /// It is the last of its row, or of its columns.
        pub ask_ends: Signal<Out, Bit>,
        /// A window comes.
        pub arrives: Signal<In, Bit>,
        /// Its pixels.
        pub shades: Bus<In> = Bus::new(2 * WINDOW),
        /// Its `ask_ends`.
        pub ends: Signal<In, Bit>,

        /// # The results, a clock after their address.
        /// Fetch the sums at `address`.
        pub read: Signal<In, Bit>,
        /// A number of rows or columns.
        pub address: Bus<In> = Bus::new(COLUMN_BITS),
        /// The ink of so many rows.
        pub row_sum: Bus<Out> = Bus::new(SUM_BITS),
        /// The ink of so many columns.
        pub column_sum: Bus<Out> = Bus::new(SUM_BITS),

        /// # Asking.
        is_busy: Flag,
        is_asking: Flag,
        by_column: Flag,
        x: Register = Register::new(COLUMN_BITS),
        y: Register = Register::new(FINE_BITS),
        /// Where this row, or these columns, began.
        first_y: Register = Register::new(FINE_BITS),
        row: Register = Register::new(8),
        at_right: Signal<Local, Bit>,
        at_bottom: Signal<Local, Bit>,

        /// # Adding up.
        starts: Signal<Local, Bit>,
        inked: Bus<Local> = Bus::new(5),
        /// The ink of each of a window's columns. They leave through the first, one a clock.
        counts: Vec<Register> = many(WINDOW, || Register::new(8)),
        leaving: Register = Register::new(5),
        stored: Register = Register::new(COLUMN_BITS),
        sum: Register = Register::new(SUM_BITS),
        new_sum: Bus<Local> = Bus::new(SUM_BITS),
        row_sums: Memory = Memory::new(8, SUM_BITS),
        column_sums: Memory = Memory::new(COLUMN_BITS, SUM_BITS),
        stores: Signal<Local, Bit>,
        store_at: Bus<Local> = Bus::new(COLUMN_BITS),
    }
}

impl Logic for Counter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, is_busy, is_asking, by_column, x, y, first_y, row, leaving, stored, sum);
        self.busy.next = self.is_busy.q.val();
        self.at_right.next = self.x.q.val() + 16 >= self.right.val();
        self.at_bottom.next = self.row.q.val() + 1 == self.rows.val();
        self.asks.next = self.is_asking.q.val();
        self.ask_x.next = self.x.q.val();
        self.ask_y.next = self.y.q.val() >> 12;
        self.ask_ends.next = self.at_right.val();
        if self.by_column.q.val() {
            self.ask_ends.next = self.at_bottom.val();
        }
        if self.is_asking.q.val() {
            if self.by_column.q.val() {
                self.y.d.next = self.y.q.val() + 4096;
                self.row.d.next = self.row.q.val() + 1;
                self.is_asking.d.next = !self.at_bottom.val();
            } else if self.at_right.val() {
                self.x.d.next = self.left.val();
                self.y.d.next = self.first_y.q.val() + 4096;
                self.first_y.d.next = self.first_y.q.val() + 4096;
                self.row.d.next = self.row.q.val() + 1;
                self.is_asking.d.next = !self.at_bottom.val();
            } else {
                self.x.d.next = self.x.q.val() + 16;
                self.y.d.next = self.y.q.val() + self.slope.val();
            }
        }

        // The upper bit of a shade says that it is ink.
        self.starts.next = self.count_rows.val() || self.count_columns.val();
        self.inked.next = 0;
        for i in 0..self.counts.len() {
            self.inked.next = self.inked.val() + ((self.shades.val() >> (2 * i.to_bits() + 1)) & 1);
            self.counts[i].clock.next = self.clock.val();
            self.counts[i].d.next = self.counts[i].q.val();
            if self.starts.val() || self.leaving.q.val() != 0 {
                self.counts[i].d.next = 0;
            } else if self.arrives.val() && self.is_busy.q.val() {
                self.counts[i].d.next =
                    self.counts[i].q.val() + ((self.shades.val() >> (2 * i.to_bits() + 1)) & 1);
            }
        }
        self.new_sum.next = self.sum.q.val();
        self.stores.next = false;
        self.store_at.next = self.stored.q.val() + 1;
        if self.starts.val() {
            self.new_sum.next = 0;
            self.store_at.next = 0;
        } else if self.leaving.q.val() != 0 {
            for i in 0..15 {
                self.counts[i].d.next = self.counts[i + 1].q.val();
            }
            self.new_sum.next = self.sum.q.val() + self.most.val();
            if self.counts[0].q.val() < self.most.val() {
                self.new_sum.next = self.sum.q.val() + self.counts[0].q.val();
            }
            self.stores.next = true;
            self.leaving.d.next = self.leaving.q.val() - 1;
        } else if self.arrives.val() && self.is_busy.q.val() {
            if !self.by_column.q.val() {
                self.new_sum.next = self.sum.q.val() + self.inked.val();
                self.stores.next = self.ends.val();
                self.is_busy.d.next = !self.ends.val() || self.stored.q.val() + 1 != self.rows.val();
            } else if self.ends.val() {
                self.leaving.d.next = 16;
            }
        }
        self.sum.d.next = self.new_sum.val();
        if self.stores.val() || self.starts.val() {
            self.stored.d.next = self.store_at.val();
        }
        if self.leaving.q.val() == 1 {
            self.x.d.next = self.x.q.val() + 16;
            self.y.d.next = self.first_y.q.val() + self.slope.val();
            self.first_y.d.next = self.first_y.q.val() + self.slope.val();
            self.row.d.next = 0;
            self.is_asking.d.next = !self.at_right.val();
            self.is_busy.d.next = !self.at_right.val();
        }

        self.row_sums.clock.next = self.clock.val();
        self.row_sums.write.next = self.count_rows.val() || self.stores.val() && !self.by_column.q.val();
        self.row_sums.write_address.next = self.store_at.val();
        self.row_sums.write_data.next = self.new_sum.val();
        self.row_sums.read.next = self.read.val();
        self.row_sums.read_address.next = self.address.val();
        self.row_sum.next = self.row_sums.data.val();
        self.column_sums.clock.next = self.clock.val();
        self.column_sums.write.next = self.count_columns.val() || self.stores.val() && self.by_column.q.val();
        self.column_sums.write_address.next = self.store_at.val();
        self.column_sums.write_data.next = self.new_sum.val();
        self.column_sums.read.next = self.read.val();
        self.column_sums.read_address.next = self.address.val();
        self.column_sum.next = self.column_sums.data.val();

        if self.starts.val() {
            self.is_busy.d.next = true;
            self.is_asking.d.next = true;
            self.by_column.d.next = self.count_columns.val();
            self.x.d.next = self.left.val();
            self.y.d.next = self.top.val();
            self.first_y.d.next = self.top.val();
            self.row.d.next = 0;
        }
        if self.rst.val() {
            self.is_busy.d.next = false;
            self.is_asking.d.next = false;
            self.leaving.d.next = 0;
        }
    }
}
