// Clocks the design of litex_design.py until its firmware has finished.
`timescale 1ns / 1ps

module watcher;
    reg clk = 0;
    wire [7:0] leds;
    system system (.clk(clk), .leds(leds));

    initial begin
        repeat (100_000) if (leds[7] !== 1'b1) #5 clk = !clk;
        if (leds[7]) $display("failures %0d after %0d clocks", leds[6:0], $time / 10);
        $finish;
    end
endmodule
