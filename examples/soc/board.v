// The system on a board, with the pins of hdl/boards. The reset button runs the firmware again.

`timescale 1ns / 1ps

module board #(
    parameter RAM_WORDS = 4096,
    parameter CLOCKS_A_BIT = 1
) (
`ifdef ULX3S
    output wire wifi_gpio0,
`endif
    input  wire clk,
    input  wire reset_n,
    input  wire uart_rx,
    output wire uart_tx
);
    wire rst;
    power_up power_up (.clk(clk), .reset_n(reset_n), .rst(rst));

    soc #(.RAM_WORDS(RAM_WORDS), .CLOCKS_A_BIT(CLOCKS_A_BIT)) soc (
        .clk(clk), .rst(rst), .uart_tx(uart_tx), .halted()
    );

`ifdef ULX3S
    assign wifi_gpio0 = 1'b1;  // or the board's ESP32 may take over the FPGA
`endif
endmodule
