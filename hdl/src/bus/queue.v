// The words of samples, on their way from the bus to the core.
module {{MODULE}}_queue #(
    parameter ADDRESS_BITS = 2,
    parameter [ADDRESS_BITS:0] ROOM_LIMIT = 0  // with at most this many words inside, a sample fits
) (
    input  wire        clk,
    input  wire        rst,
    input  wire        push,        // only while not `is_full`
    input  wire [31:0] in_word,
    output wire        is_full,
    output wire        takes_two,   // two more words fit
    output wire        takes_sample,
    output reg  [31:0] out_word,
    output reg         out_valid,
    input  wire        out_ready
);
    // A word is never read in the clock that writes it.
    (* no_rw_check *) reg [31:0] words [0:(1 << ADDRESS_BITS) - 1];
    reg [ADDRESS_BITS-1:0] write_at, read_at;
    reg [ADDRESS_BITS:0] count;

    wire pop = |count && (!out_valid || out_ready);

    always @(posedge clk) begin
        if (push) words[write_at] <= in_word;
        if (pop) out_word <= words[read_at];
    end

    always @(posedge clk) begin
        if (push) write_at <= write_at + 1'b1;
        if (pop) read_at <= read_at + 1'b1;
        if (push != pop) count <= count + {{ADDRESS_BITS{pop}}, 1'b1};
        out_valid <= pop || out_valid && !out_ready;
        if (rst) {write_at, read_at, count, out_valid} <= {(3 * ADDRESS_BITS + 2){1'b0}};
    end

    assign is_full = count[ADDRESS_BITS];
    assign takes_two = !is_full && !(&count[ADDRESS_BITS-1:0]);
    assign takes_sample = count <= ROOM_LIMIT;

`ifdef GLYPHWALK_FORMAL
    always @* if (!rst) assert (!(push && is_full));
`endif
endmodule
