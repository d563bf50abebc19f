// Reads and writes the registers of a video core for 120x40, 7x11+3+2, two pixels a beat and a model of 6x10.
`timescale 1ns / 1ps

module bench;
    reg clk = 0, rst = 1, strobe = 0, write;
    reg [3:0] index, select = 4'hf;
    reg [31:0] value;
    wire [31:0] answer;
    wire ack, err;
    always #5 clk = !clk;

    glyphwalk_wishbone core (
        .clk(clk), .rst(rst), .s_axis_tvalid(1'b0), .m_axis_tready(1'b1),
        .s_wb_cyc(strobe), .s_wb_stb(strobe), .s_wb_we(write), .s_wb_adr(index), .s_wb_sel(select),
        .s_wb_dat_w(value), .s_wb_dat_r(answer), .s_wb_ack(ack), .s_wb_err(err)
    );

    localparam READ = 0, WRITE = 1, DONE = 0, REFUSED = 1;
    task access(input is_write, input [3:0] register, input [15:0] low, high, input is_refused);
        begin
            {strobe, write, index, value} = {1'b1, is_write, register, high, low};
            @(negedge clk);
            if ({err, ack} !== {is_refused, !is_refused} || !is_write && !is_refused && answer !== value)
                $fatal(1, "FAIL: register %0d, with %h, gave %h, ack %b, err %b", index, value, answer, ack, err);
            @(negedge clk) strobe = 0;
        end
    endtask

    initial begin
        @(negedge clk) rst = 0;
        access(READ, 0, 16'h7601, 16'h6777, DONE);
        access(READ, 2, 120, 40, DONE);
        access(READ, 3, 6, 10, DONE);
        access(READ, 7, 0, 0, REFUSED);
        access(WRITE, 2, 60, 20, REFUSED);
        access(WRITE, 4, 122, 40, REFUSED);
        access(WRITE, 4, 61, 40, REFUSED);
        access(WRITE, 4, 60, 0, REFUSED);
        access(WRITE, 5, 5, 10, REFUSED);
        access(WRITE, 5, 6, 256, REFUSED);
        access(WRITE, 6, 120, 0, REFUSED);
        select = 4'h3;
        access(WRITE, 6, 1, 1, REFUSED);
        select = 4'hf;
        access(READ, 4, 120, 40, DONE);
        access(READ, 5, 7, 11, DONE);
        access(READ, 6, 3, 2, DONE);
        access(WRITE, 4, 60, 20, DONE);
        access(WRITE, 5, 6, 255, DONE);
        access(WRITE, 6, 119, 39, DONE);
        access(READ, 4, 60, 20, DONE);
        access(READ, 5, 6, 255, DONE);
        access(READ, 6, 119, 39, DONE);
        $display("PASS");
        $finish;
    end
endmodule
