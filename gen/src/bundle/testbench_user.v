
    // Each sample's tuser is made from its number, and must come back with every beat of its result.
    localparam USER_BITS = {{USER_BITS}};
    integer answered = 0;
    wire [USER_BITS-1:0] out_user;

    function [USER_BITS-1:0] user_of(input [31:0] sample);
        user_of = {(USER_BITS + 31) / 32{sample * 32'h9e3779b1}};
    endfunction

    always @(posedge clk) if (running && out_valid && out_ready) begin
        if (out_user !== user_of(answered)) $fatal(1, "FAIL: the tuser of result %0d is %h", answered, out_user);
        answered <= answered + out_last;
    end
