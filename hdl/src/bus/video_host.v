// For simulation: {{WRAPPER}} with a master on its bus, which writes a register when it is asked to.
module {{MODULE}} (
    input  wire        clk,
    input  wire        rst,
    input  wire [{{BUS_WIDTH}}-1:0] s_axis_tdata,
    input  wire        s_axis_tvalid, s_axis_tuser, s_axis_tlast,
    output wire        s_axis_tready,
    output wire [31:0] m_axis_tdata,
    output wire        m_axis_tvalid, m_axis_tuser, m_axis_tlast,
    input  wire        m_axis_tready,
    input  wire        write,  // stays high, with the next two, until `written`
    input  wire [3:0]  write_index,
    input  wire [31:0] write_data,
    output wire        written
);
{{WIRES}}

    {{MODULE}}_master master (
        .clk(clk), .rst(rst),
{{MASTER_WIRES}},
        .request(write), .request_write(1'b1), .request_address({26'd0, write_index}), .request_data(write_data),
        .done(written), .failed(), .reply()
    );

    {{WRAPPER}} wrapper (
        .clk(clk), .rst(rst),
{{SLAVE_WIRES}},
        .s_axis_tdata(s_axis_tdata), .s_axis_tvalid(s_axis_tvalid), .s_axis_tready(s_axis_tready),
        .s_axis_tuser(s_axis_tuser), .s_axis_tlast(s_axis_tlast),
        .m_axis_tdata(m_axis_tdata), .m_axis_tvalid(m_axis_tvalid), .m_axis_tready(m_axis_tready),
        .m_axis_tuser(m_axis_tuser), .m_axis_tlast(m_axis_tlast)
    );
endmodule
