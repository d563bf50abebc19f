    // The way to the core's own registers, which hold its table.
    wire penable, pwrite, pready, pslverr;
    wire [5:0] paddr;
    wire [31:0] prdata;

    {{MODULE}}_table table_port (
        .clk(clk), .rst(core_rst), .value(write_data), .set_data(set_table_data), .start(start_table),
        .failed(table_failed), .psel(table_busy), .penable(penable), .pwrite(pwrite), .paddr(paddr),
        .data(table_data), .prdata(prdata), .pready(pready), .pslverr(pslverr)
    );
