// Fits {{TOP}} to three pins, for measuring. Every input comes from a flip-flop of its own and every output
// reaches the pin through one, so no logic is optimised away and every path through a port is timed.
module {{NAME}}_pins (input wire clk, input wire serial_in, output wire serial_out);
    localparam INPUTS = {{INPUTS}}, OUTPUTS = {{OUTPUTS}}, GROUPS = (OUTPUTS + 2) / 3;
    reg  [INPUTS-1:0]   in;
    wire [OUTPUTS-1:0]  out;
    wire [3*GROUPS-1:0] padded = out;
    // A shift register, into each stage of which one LUT folds three outputs.
    reg  [GROUPS-1:0]   folded;
    integer group;
    always @(posedge clk) begin
        in <= {in, serial_in};
        folded[0] <= ^padded[2:0];
        for (group = 1; group < GROUPS; group = group + 1)
            folded[group] <= folded[group-1] ^ (^padded[3*group +: 3]);
    end
    assign serial_out = folded[GROUPS-1];

    {{TOP}} core (
        .clk(clk){{CONNECTIONS}}
    );
endmodule
