// An AXI4-Lite slave. It turns each transaction into an access of one clock, and answers in the next.
// Every output comes from a flip-flop.
module {{MODULE}}_slave (
    input  wire        clk,
    input  wire        rst,
{{SLAVE_PORTS}},
    output wire        access,      // high for one clock
    output wire        write,
    output reg  [3:0]  index,       // the register: its address over four
    output wire [31:0] write_data,
    output wire        is_whole,    // all four bytes are written
    input  wire [31:0] read_data,   // in the clock of the access
    input  wire        refused      // in the clock of the access
);
    reg writing, reading, write_answered, read_answered, write_failed, read_failed;
    reg [31:0] answer;

    // A write waits for both of its channels. It cannot start in two clocks in a row, so reads get their turn.
    wire starts_write = s_axi_awvalid && s_axi_wvalid && !writing && (!write_answered || s_axi_bready);
    wire starts_read = s_axi_arvalid && !reading && (!read_answered || s_axi_rready) && !starts_write;

    always @(posedge clk) begin
        writing <= starts_write && !rst;
        reading <= starts_read && !rst;
        index <= starts_write ? s_axi_awaddr[5:2] : s_axi_araddr[5:2];
        write_answered <= (writing || write_answered && !s_axi_bready) && !rst;
        read_answered <= (reading || read_answered && !s_axi_rready) && !rst;
        if (writing || rst) write_failed <= refused && !rst;
        if (reading || rst) read_failed <= refused && !rst;
        if (rst) answer <= 32'd0;
        else if (reading) answer <= read_data;
    end

    assign access = writing || reading;
    assign write = writing;
    assign write_data = s_axi_wdata;
    assign is_whole = &s_axi_wstrb;

    assign s_axi_awready = writing;
    assign s_axi_wready = writing;
    assign s_axi_bvalid = write_answered;
    assign s_axi_bresp = {write_failed, 1'b0};  // OKAY or SLVERR
    assign s_axi_arready = reading;
    assign s_axi_rvalid = read_answered;
    assign s_axi_rresp = {read_failed, 1'b0};
    assign s_axi_rdata = answer;

    wire unused = &{1'b0, s_axi_awaddr[1:0], s_axi_araddr[1:0], s_axi_awprot, s_axi_arprot};
endmodule
