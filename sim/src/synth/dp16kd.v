// The ECP5's block RAM, as far as Yosys uses it for these cores: one rising clock, no output register,
// no chip select, and a synchronous reset of the output.
module DP16KD (
    input  wire CLKA, CEA, OCEA, WEA, RSTA, CSA0, CSA1, CSA2, {{ADA}}, {{DIA}},
    input  wire CLKB, CEB, OCEB, WEB, RSTB, CSB0, CSB1, CSB2, {{ADB}}, {{DIB}},
    output wire {{DOA}}, {{DOB}}
);
    parameter DATA_WIDTH_A = 18, DATA_WIDTH_B = 18, WRITEMODE_A = "NORMAL", WRITEMODE_B = "NORMAL";
    parameter REGMODE_A = "NOREG", REGMODE_B = "NOREG", RESETMODE = "SYNC", ASYNC_RESET_RELEASE = "SYNC";
    parameter CSDECODE_A = "0b000", CSDECODE_B = "0b000", CLKAMUX = "CLKA", CLKBMUX = "CLKB", GSR = "AUTO";
    parameter [319:0] {{DEFAULTS}};

    // Each 20 bits of the initial values hold two bytes of nine bits.
    reg [20479:0] values = { {{INITIAL}} };
    reg [8:0] bytes [0:2047];
    integer place;
    initial for (place = 0; place < 2048; place = place + 1) bytes[place] = values[place / 2 * 20 + place % 2 * 9 +: 9];

    // An address counts bits. Words of under nine bits leave out each byte's ninth.
    function [35:0] stored(input integer width, input [13:0] address);
        case (width)
            36: stored = {bytes[{address[13:5], 2'd3}], bytes[{address[13:5], 2'd2}],
                          bytes[{address[13:5], 2'd1}], bytes[{address[13:5], 2'd0}]};
            18: stored = {bytes[{address[13:4], 1'd1}], bytes[{address[13:4], 1'd0}]};
            9: stored = bytes[address[13:3]];
            default: stored = bytes[address[13:3]] >> address[2:0] / width * width & (1 << width) - 1;
        endcase
    endfunction

    // In a word of several bytes, the low bits of the address enable them.
    task store(input integer width, input [13:0] address, input [35:0] data);
        integer part;
        for (part = 0; part < 4; part = part + 1)
            if (width < 9) begin
                if (part < width) bytes[address[13:3]][address[2:0] / width * width + part] = data[part];
            end else if (part < width / 9 && (width == 9 || address[part]))
                bytes[address[13:3] / (width / 9) * (width / 9) + part] = data[9*part +: 9];
    endtask

    wire [13:0] address_a = { {{ADA}} }, address_b = { {{ADB}} };
    wire [17:0] in_a = { {{DIA}} }, in_b = { {{DIB}} };
    reg  [35:0] out_a = 0, out_b = 0;
    // With 36 bits, port A only writes and port B only reads, and each borrows the other's data pins.
    assign { {{DOB}}, {{DOA}} } = DATA_WIDTH_B == 36 ? out_b : {out_b[17:0], out_a[17:0]};

    // A port that is not in use may have no clock.
    wire clock = CLKA | CLKB;
    always @(posedge clock) begin
        if (CEA && (!WEA || WRITEMODE_A == "READBEFOREWRITE")) out_a <= stored(DATA_WIDTH_A, address_a);
        if (CEB && (!WEB || WRITEMODE_B == "READBEFOREWRITE")) out_b <= stored(DATA_WIDTH_B, address_b);
        if (CEA && WEA) store(DATA_WIDTH_A, address_a, {in_b, in_a});
        if (CEB && WEB) store(DATA_WIDTH_B, address_b, in_b);
        if (CEA && WEA && WRITEMODE_A == "WRITETHROUGH") out_a <= stored(DATA_WIDTH_A, address_a);
        if (CEB && WEB && WRITEMODE_B == "WRITETHROUGH") out_b <= stored(DATA_WIDTH_B, address_b);
        if (RSTA) out_a <= 0;
        if (RSTB) out_b <= 0;
    end
endmodule
