// A Wishbone B4 master, for classic cycles.
module {{MODULE}}_master (
    input  wire        clk,
    input  wire        rst,
{{MASTER_PORTS}},
    input  wire        request,         // stays high, with the next three, until `done`
    input  wire        request_write,
    input  wire [29:0] request_address, // of a word
    input  wire [31:0] request_data,
    output wire        done,
    output wire        failed,          // with `done`
    output wire [31:0] reply            // with `done`
);
    // An arbiter keeps its grant while CYC is high, so the bus is let go for a clock after eight transfers.
    reg [3:0] transfers;

    always @(posedge clk) begin
        if (!m_wb_cyc || rst) transfers <= 4'd0;
        else if (done) transfers <= transfers + 1'b1;
    end

    assign m_wb_cyc = request && !transfers[3];
    assign m_wb_stb = m_wb_cyc;
    assign m_wb_we = request_write;
    assign m_wb_adr = request_address;
    assign m_wb_sel = 4'hf;
    assign m_wb_dat_w = request_data;

    assign done = m_wb_cyc && (m_wb_ack || m_wb_err);
    assign failed = m_wb_err;
    assign reply = m_wb_dat_r;
endmodule
