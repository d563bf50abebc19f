// Beside the generated testbench, which loads a table: a second core that gets one clock of reset and no
// table. Whatever its registers held, it must refuse the first frame.
`timescale 1ns / 1ps

module power_up;
    glyphwalk_tb loaded ();

    reg clk = 0, rst = 1, second_word = 0, answered = 0;
    always #5 clk = !clk;
    wire ready, valid, last;
    wire [31:0] data;

    glyphwalk empty (
        .clk(clk), .rst(rst),
        .s_apb_psel(1'b0), .s_apb_penable(1'b0), .s_apb_pwrite(1'b0), .s_apb_paddr(6'd0), .s_apb_pwdata(32'd0),
        .s_axis_tdata(32'd0), .s_axis_tlast(second_word), .s_axis_tvalid(!rst), .s_axis_tready(ready),
        .m_axis_tdata(data), .m_axis_tlast(last), .m_axis_tvalid(valid), .m_axis_tready(1'b1)
    );

    always @(posedge clk) begin
        rst <= 0;
        if (!rst && ready) second_word <= !second_word;
        if (!rst && valid && !answered) begin
            answered <= 1;
            if (last && data == 3 << 16) $display("EMPTY");
        end
    end
endmodule
