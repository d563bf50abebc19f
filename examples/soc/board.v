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
    // A block RAM may not be ready in the first microseconds after power-up.
    reg [8:0] waited = 0;
    reg [1:0] button = 0;
    always @(posedge clk) begin
        button <= {button[0], reset_n};
        waited <= !button[1] ? 9'd0 : waited + {8'd0, !waited[8]};
    end

    soc #(.RAM_WORDS(RAM_WORDS), .CLOCKS_A_BIT(CLOCKS_A_BIT)) soc (
        .clk(clk), .rst(!waited[8]), .uart_tx(uart_tx), .halted()
    );

`ifdef ULX3S
    assign wifi_gpio0 = 1'b1;  // or the board's ESP32 may take over the FPGA
`endif
endmodule
