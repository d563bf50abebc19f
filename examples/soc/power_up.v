// Holds the reset after power-up and after the button. A block RAM may not be ready in the first microseconds.

`timescale 1ns / 1ps

module power_up (
    input  wire clk,
    input  wire reset_n,
    output wire rst
);
    reg [8:0] waited = 0;
    reg [1:0] button = 0;
    assign rst = !waited[8];

    always @(posedge clk) begin
        button <= {button[0], reset_n};
        waited <= !button[1] ? 9'd0 : waited + {8'd0, !waited[8]};
    end
endmodule
