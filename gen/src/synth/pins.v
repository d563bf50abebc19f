// Fits {{NAME}} to three pins, for measuring. Every input comes from a flip-flop of its own and every output
// reaches the pin through one, so no logic is optimised away and every path through a port is timed.
{{DEFINE}}
module {{NAME}}_pins (input wire clk, input wire serial_in, output reg serial_out);
`ifdef GLYPHWALK_REGISTERS
    localparam INPUTS = {{BUS_WIDTH}} + 45, OUTPUTS = {{RESULT_WIDTH}} + 37;
`else
    localparam INPUTS = {{BUS_WIDTH}} + 4, OUTPUTS = {{RESULT_WIDTH}} + 3;
`endif
    reg [INPUTS-1:0] in;
    wire [OUTPUTS-1:0] out;
    localparam GROUPS = (OUTPUTS + 3) / 4;
    reg [GROUPS-1:0] parities;
    wire [4*GROUPS-1:0] padded = out;
    integer group;
    always @(posedge clk) begin
        in <= {in, serial_in};
        for (group = 0; group < GROUPS; group = group + 1) parities[group] <= ^padded[4*group +: 4];
        serial_out <= ^parities;
    end

    {{NAME}} core (
`ifdef GLYPHWALK_REGISTERS
        .s_apb_psel(in[INPUTS-1]), .s_apb_penable(in[INPUTS-2]), .s_apb_pwrite(in[INPUTS-3]),
        .s_apb_paddr(in[INPUTS-4 -: 6]), .s_apb_pwdata(in[INPUTS-10 -: 32]),
        .s_apb_pready(out[OUTPUTS-34]), .s_apb_pslverr(out[OUTPUTS-33]), .s_apb_prdata(out[OUTPUTS-1 -: 32]),
`endif
        .clk(clk), .rst(in[0]), .m_axis_tready(in[1]),
        .s_axis_tvalid(in[2]), .s_axis_tlast(in[3]), .s_axis_tdata(in[4 +: {{BUS_WIDTH}}]),
        .s_axis_tready(out[0]), .m_axis_tvalid(out[1]), .m_axis_tlast(out[2]), .m_axis_tdata(out[3 +: {{RESULT_WIDTH}}])
    );
endmodule
