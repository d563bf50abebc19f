// Holds one beat of the core's results, and gives it out a word at a time, lowest first.
module {{MODULE}}_unpacker #(
    parameter WORDS = 1,                     // of a beat
    parameter WORD_BITS = 1,                 // to count them
    parameter [WORD_BITS-1:0] LAST_WORD = 0
) (
    input  wire                clk,
    input  wire                rst,
    input  wire [32*WORDS-1:0] in_data,
    input  wire                in_last,
    input  wire                in_valid,
    output wire                in_ready,
    output wire [31:0]         out_word,
    output wire                starts_beat,
    output reg                 is_last_beat,
    output wire                ends_result,
    output reg                 out_valid,
    input  wire                pop           // only while `out_valid`
);
    reg [32*WORDS-1:0] beat;
    reg [WORD_BITS-1:0] word;

    wire ends_beat = word == LAST_WORD;

    always @(posedge clk) begin
        if (in_valid && in_ready) {out_valid, is_last_beat, beat} <= {1'b1, in_last, in_data};
        if (pop) begin
            word <= ends_beat ? {WORD_BITS{1'b0}} : word + 1'b1;
            out_valid <= !ends_beat;
        end
        if (rst) {word, out_valid} <= {(WORD_BITS + 1){1'b0}};
    end

    assign in_ready = !out_valid;
    assign out_word = beat[32*word +: 32];
    assign starts_beat = ~|word;
    assign ends_result = is_last_beat && ends_beat;

`ifdef GLYPHWALK_FORMAL
    always @* if (!rst) assert (out_valid || !pop);
`endif
endmodule
