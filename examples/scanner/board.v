// The scanner on a ULX3S. The sensor takes its clock from `scan_clk`, and changes its outputs on the rising edge.

`timescale 1ns / 1ps

module board #(
    parameter RAM_WORDS = 4096,
    parameter CLOCKS_A_BIT = 1
) (
    output wire wifi_gpio0,
    input  wire clk,
    input  wire reset_n,
    input  wire uart_rx,
    output wire uart_tx,
    output wire scan_clk,
    output wire scan_ready,
    input  wire scan_page,
    input  wire scan_valid,
    input  wire [7:0] scan_grey,
    input  wire scan_ends_row
);
    wire rst;
    power_up power_up (.clk(clk), .reset_n(reset_n), .rst(rst));

    reg page, valid, ends_row;
    reg [7:0] grey;
    always @(posedge clk) {page, valid, grey, ends_row} <= {scan_page, scan_valid, scan_grey, scan_ends_row};

    scanner #(.RAM_WORDS(RAM_WORDS), .CLOCKS_A_BIT(CLOCKS_A_BIT)) scanner (
        .clk(clk), .rst(rst), .uart_tx(uart_tx),
        .scan_ready(scan_ready), .scan_page(page), .scan_valid(valid), .scan_grey(grey), .scan_ends_row(ends_row),
        .halted(), .progress_is_read(), .progress(), .frame_moves(), .frame_word(), .verdict_moves(), .verdict()
    );

    assign scan_clk = clk;
    assign wifi_gpio0 = 1'b1;  // or the board's ESP32 may take over the FPGA
endmodule
