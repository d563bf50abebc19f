// Sends a testbench's first samples to a core, refuses results for two clocks, and prints the streams at each clock.
`timescale 1ns / 1ps

module streams;
    reg clk = 0, rst = 1;
    reg [`WIDTH-1:0] beats [0:9999];
    integer sent = 0, clock = 0;
    wire valid = !rst && sent < `SAMPLES * `BEATS, last = sent % `BEATS == `BEATS - 1;
    wire out_ready = clock != `REFUSAL && clock != `REFUSAL + 1;
    wire ready, out_valid, out_last;
    wire [31:0] out_data;
    always #5 clk = !clk;

    glyphwalk core (
        .clk(clk), .rst(rst), .s_axis_tdata(beats[sent]), .s_axis_tvalid(valid), .s_axis_tready(ready),
        .s_axis_tlast(last), .m_axis_tdata(out_data), .m_axis_tvalid(out_valid), .m_axis_tready(out_ready),
        .m_axis_tlast(out_last)
    );

    initial begin
        $readmemh("glyphwalk_tb_frames.hex", beats);
        @(negedge clk) rst = 0;
    end

    always @(posedge clk) if (valid && ready || sent > 0) begin
        $display("%0d %0d %0d %0d %0d %0d %0d %0d %0d", clock, valid, ready, valid && last, valid ? sent / `BEATS : -1,
                 out_valid, out_ready, out_valid && out_last, out_valid ? $signed({1'b0, out_data[15:0]}) : -1);
        sent <= sent + (valid && ready);
        clock <= clock + 1;
        if (clock == `CLOCKS - 1) $finish;
    end
endmodule
