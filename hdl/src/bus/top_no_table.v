    // The core has no table to load.
    assign {table_data, table_busy, table_failed} = 34'd0;
    wire unused_table = &{1'b0, set_table_data, start_table};
