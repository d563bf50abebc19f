// A rule for Yosys's techmap: each register asserts that it has not changed since the clock before.
(* techmap_celltype = "$dff" *)
module unchanged (CLK, D, Q);
    parameter WIDTH = 1, CLK_POLARITY = 1;
    input CLK;
    input [WIDTH-1:0] D;
    output [WIDTH-1:0] Q;
    wire [WIDTH-1:0] earlier;
    \$dff #(.WIDTH(WIDTH), .CLK_POLARITY(1'b1)) now (.CLK(CLK), .D(D), .Q(Q));
    \$dff #(.WIDTH(WIDTH), .CLK_POLARITY(1'b1)) then (.CLK(CLK), .D(Q), .Q(earlier));
    \$assert same (.A(Q == earlier), .EN(1'b1));
endmodule
