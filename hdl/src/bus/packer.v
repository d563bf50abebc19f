// Gathers a group of words, and counts out the beats that the core's stream makes of it.
// A sample is one group or several, of which the last may be short.
module {{MODULE}}_packer #(
    parameter GROUP_WORDS = 1,
    parameter WORD_BITS = 1,                    // to count a sample's words
    parameter PLACE_BITS = 1,                   // to count a group's words
    parameter BEAT_BITS = 1,                    // to count a group's beats
    parameter [WORD_BITS-1:0] LAST_WORD = 0,    // of a sample
    parameter [PLACE_BITS-1:0] LAST_PLACE = 0,  // of a group
    parameter [BEAT_BITS-1:0] LAST_BEAT = 0,    // of a group
    parameter [BEAT_BITS-1:0] FINAL_BEAT = 0    // of a sample's last group
) (
    input  wire                      clk,
    input  wire                      rst,
    input  wire [31:0]               in_word,
    input  wire                      in_valid,
    output wire                      in_ready,
    output reg  [32*GROUP_WORDS-1:0] group,
    output reg  [BEAT_BITS-1:0]      beat,
    output wire                      out_last,
    output reg                       out_valid,
    input  wire                      out_ready
);
    reg [WORD_BITS-1:0] word;
    reg [PLACE_BITS-1:0] place;
    reg ends_sample;

    wire gathers = in_valid && in_ready;
    wire ends_group = word == LAST_WORD || place == LAST_PLACE;
    wire empties = out_last || beat == LAST_BEAT;

    integer i;
    always @(posedge clk) begin
        for (i = 0; i < GROUP_WORDS; i = i + 1)
            if (gathers && place == i[PLACE_BITS-1:0]) group[32*i +: 32] <= in_word;
    end

    always @(posedge clk) begin
        if (gathers) begin
            word <= word == LAST_WORD ? {WORD_BITS{1'b0}} : word + 1'b1;
            place <= ends_group ? {PLACE_BITS{1'b0}} : place + 1'b1;
            ends_sample <= word == LAST_WORD;
            out_valid <= ends_group;
        end
        if (out_valid && out_ready) begin
            beat <= empties ? {BEAT_BITS{1'b0}} : beat + 1'b1;
            out_valid <= !empties;
        end
        if (rst) {word, place, beat, ends_sample, out_valid} <= {(WORD_BITS + PLACE_BITS + BEAT_BITS + 2){1'b0}};
    end

    assign in_ready = !out_valid;
    assign out_last = ends_sample && beat == FINAL_BEAT;
endmodule
