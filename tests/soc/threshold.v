// Sends one sample through a Wishbone wrapper for each line of cases.hex: THRESHOLD, the sample's word, its class.
`timescale 1ns / 1ps

module threshold;
    localparam RESET = 5, INPUT = 6, RESULT = 7, THRESHOLD = 14;
    reg clk = 0, rst = 1, strobe = 0, writes, refused;
    reg [3:0] index;
    reg [31:0] value, answer;
    wire [31:0] reply;
    wire ack, err;
    always #5 clk = !clk;

    glyphwalk_wishbone wrapper (
        .clk(clk), .rst(rst), .irq(), .s_wb_cyc(strobe), .s_wb_stb(strobe), .s_wb_we(writes), .s_wb_adr(index),
        .s_wb_sel(4'hf), .s_wb_dat_w(value), .s_wb_dat_r(reply), .s_wb_ack(ack), .s_wb_err(err)
    );

    task access(input is_write, input [3:0] register, input [31:0] word);
        begin
            @(negedge clk) {strobe, writes, index, value} = {1'b1, is_write, register, word};
            @(negedge clk) {answer, refused} = {reply, err};
            @(negedge clk) strobe = 0;
        end
    endtask

    reg [31:0] cases [0:3*`CASES-1];
    integer at;
    initial begin
        $readmemh("cases.hex", cases);
        @(negedge clk) rst = 0;
        access(0, THRESHOLD, 0);
        if (answer !== 0) $fatal(1, "THRESHOLD starts at %h", answer);
        for (at = 0; at < 3 * `CASES; at = at + 3) begin
            access(1, THRESHOLD, cases[at]);
            access(1, RESET, 0);
            access(1, THRESHOLD, `TOO_LARGE);
            if (refused !== (`TOO_LARGE != 0)) $fatal(1, "a threshold of %0d is not handled", `TOO_LARGE);
            if (!refused) access(1, THRESHOLD, cases[at]);
            access(0, THRESHOLD, 0);
            if (answer !== cases[at]) $fatal(1, "THRESHOLD reads %h, not %h", answer, cases[at]);
            access(1, INPUT, cases[at + 1]);
            answer = 32'h80000000;
            while (answer[31]) access(0, RESULT, 0);
            if (answer[29:0] !== cases[at + 2]) $fatal(1, "case %0d gives %h", at / 3, answer);
        end
        $display("PASS");
        $finish;
    end
endmodule
