// An AXI4-Lite master, with one transaction under way at a time.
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
    reg address_sent, data_sent;

    always @(posedge clk) begin
        if (m_axi_awvalid && m_axi_awready || m_axi_arvalid && m_axi_arready) address_sent <= 1'b1;
        if (m_axi_wvalid && m_axi_wready) data_sent <= 1'b1;
        if (done || rst) {address_sent, data_sent} <= 2'b00;
    end

    assign m_axi_awvalid = request && request_write && !address_sent;
    assign m_axi_awaddr = {request_address, 2'b00};
    assign m_axi_awprot = 3'b000;  // data, secure, unprivileged
    assign m_axi_wvalid = request && request_write && !data_sent;
    assign m_axi_wdata = request_data;
    assign m_axi_wstrb = 4'hf;
    assign m_axi_bready = 1'b1;
    assign m_axi_arvalid = request && !request_write && !address_sent;
    assign m_axi_araddr = {request_address, 2'b00};
    assign m_axi_arprot = 3'b000;
    assign m_axi_rready = 1'b1;

    assign done = request && (request_write ? m_axi_bvalid : m_axi_rvalid);
    assign failed = request_write ? m_axi_bresp[1] : m_axi_rresp[1];
    assign reply = m_axi_rdata;

    wire unused = &{1'b0, m_axi_bresp[0], m_axi_rresp[0]};
endmodule
