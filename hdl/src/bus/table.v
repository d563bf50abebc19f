// Carries out one transfer on the core's APB port. The core may take long, and the bus does not wait for it.
module {{MODULE}}_table (
    input  wire        clk,
    input  wire        rst,
    input  wire [31:0] value,      // for the register that one of the next two sets
    input  wire        set_data,
    input  wire        start,      // `value` holds the core's address, and bit 8 if this is a write
    output wire        failed,
    output reg         psel,
    output reg         penable,
    output reg         pwrite,
    output reg  [5:0]  paddr,
    output reg  [31:0] data,       // what is written, or what was read
    input  wire [31:0] prdata,
    input  wire        pready,
    input  wire        pslverr
);
    wire ends = penable && pready;

    always @(posedge clk) begin
        psel <= start || psel && !ends;
        penable <= psel && !ends;
        if (start) {pwrite, paddr} <= {value[8], value[5:0]};
        if (set_data) data <= value;
        if (ends && !pwrite) data <= prdata;
        if (rst) {psel, penable, pwrite, paddr, data} <= 41'd0;
    end

    assign failed = ends && pslverr;
endmodule
