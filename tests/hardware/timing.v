// Sends one row through a self-contained walker with a 16-bit bus, and prints the manual's timing diagram.
`timescale 1ns / 1ps

module timing;
    localparam CLOCKS = 28, LINES = 9;
    reg clk = 0, rst = 1, valid = 0, last = 0;
    reg [15:0] data = 0;
    wire ready, out_valid;
    wire [31:0] out_data;
    always #5 clk = !clk;

    glyphwalk core (
        .clk(clk), .rst(rst), .s_axis_tdata(data), .s_axis_tvalid(valid), .s_axis_tready(ready), .s_axis_tlast(last),
        .m_axis_tdata(out_data), .m_axis_tvalid(out_valid), .m_axis_tready(1'b1), .m_axis_tlast()
    );

    reg [8*3*CLOCKS-1:0] lines [0:LINES-1];
    reg [8*3-1:0] mark;
    integer clock;

    task number(input integer line, input is_shown, input [7:0] value);
        begin
            $sformat(mark, "%3d", value);
            lines[line] = {lines[line], is_shown ? mark : "  ."};
        end
    endtask

    task level(input integer line, input is_high);
        lines[line] = {lines[line], is_high ? "^^^" : "___"};
    endtask

    initial begin
        @(negedge clk) rst = 0;
        while (ready !== 1'b1) @(negedge clk);
        for (clock = 0; clock < CLOCKS; clock = clock + 1) begin
            // The first feature is 200, and the others are 0.
            {valid, last, data} = {clock < 2, clock == 1, clock == 0 ? 16'd200 : 16'd0};
            #1 number(0, 1, clock);
            level(1, valid);
            level(2, last);
            number(3, core.walker.lane0.pipeline.valid[0], core.walker.lane0.pipeline.address[0]);
            number(4, core.walker.lane0.leaves.valid[0], core.walker.lane0.leaves.wanted);
            number(5, core.walker.lane0.leaves.adds, core.walker.lane0.leaves.total);
            number(6, core.walker.argmax.arrived, core.walker.argmax.index);
            level(7, out_valid);
            number(8, out_valid, out_data[7:0]);
            @(negedge clk);
        end
        $display("clock          %s", lines[0]);
        $display("s_axis_tvalid  %s", lines[1]);
        $display("s_axis_tlast   %s", lines[2]);
        $display("node read      %s", lines[3]);
        $display("leaf read      %s", lines[4]);
        $display("total added to %s", lines[5]);
        $display("total compared %s", lines[6]);
        $display("m_axis_tvalid  %s", lines[7]);
        $display("m_axis_tdata   %s", lines[8]);
        $finish;
    end
endmodule
