// A Wishbone B4 slave, for classic cycles. It turns each transfer into an access of one clock, and
// answers in the next.
module {{MODULE}}_slave (
    input  wire        clk,
    input  wire        rst,
{{SLAVE_PORTS}},
    output wire        access,      // high for one clock
    output wire        write,
    output wire [3:0]  index,       // the register
    output wire [31:0] write_data,
    output wire        is_whole,    // all four bytes are written
    input  wire [31:0] read_data,   // in the clock of the access
    input  wire        refused      // in the clock of the access
);
    reg answering, failed;
    reg [31:0] answer;

    wire requested = s_wb_cyc && s_wb_stb;

    always @(posedge clk) begin
        answering <= access && !rst;
        failed <= refused;
        answer <= access && !write ? read_data : 32'd0;
    end

    assign access = requested && !answering;
    assign write = s_wb_we;
    assign index = s_wb_adr;
    assign write_data = s_wb_dat_w;
    assign is_whole = &s_wb_sel;

    // A master that gives up its cycle gets no answer.
    assign s_wb_ack = requested && answering && !failed;
    assign s_wb_err = requested && answering && failed;
    assign s_wb_dat_r = answer;
endmodule
