// A UART that only sends. It shifts out a start bit, eight bits of data and a stop bit.

`timescale 1ns / 1ps

module uart #(
    parameter CLOCKS_A_BIT = 1
) (
    input  wire clk,
    input  wire rst,
    input  wire valid,
    output wire ready,
    input  wire [7:0] data,
    output wire tx
);
    reg [8:0] shifter;
    reg [3:0] bits_left;
    reg [$clog2(CLOCKS_A_BIT + 1)-1:0] clocks;
    assign ready = bits_left == 0;
    assign tx = shifter[0];

    always @(posedge clk) begin
        clocks <= clocks == CLOCKS_A_BIT - 1 || ready ? 0 : clocks + 1;
        if (ready && valid) {shifter, bits_left} <= {data, 1'b0, 4'd10};
        else if (!ready && clocks == CLOCKS_A_BIT - 1) {shifter, bits_left} <= {1'b1, shifter[8:1], bits_left - 4'd1};
        if (rst) {shifter, bits_left} <= {9'h1ff, 4'd0};
    end
endmodule
