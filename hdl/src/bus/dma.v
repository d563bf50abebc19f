// Fetches the words of samples from memory, and stores the words of results there.
module {{MODULE}}_dma (
    input  wire        clk,
    input  wire        rst,
    input  wire        stop,            // start no more transfers
    input  wire [31:0] value,           // for the register that one of the next four sets
    input  wire        set_source,
    input  wire        set_fetch,
    input  wire        set_target,
    input  wire        set_store,
    output reg  [29:0] source,          // the address of the next word to fetch, over four
    output reg  [23:0] to_fetch,        // words
    output reg  [29:0] target,          // the address of the next word to store, over four
    output reg  [23:0] to_store,        // results
    input  wire        takes_two,       // the queue has room for a word under way, and for the next
    output wire        fetched,
    input  wire        result_valid,
    input  wire        ends_result,
    output wire        stored,
    output reg         request,
    output reg         request_write,
    output wire [29:0] request_address,
    input  wire        done,
    input  wire        failed
);
    assign fetched = done && !failed && !request_write;
    assign stored = done && !failed && request_write;
    assign request_address = request_write ? target : source;

    // A fetch follows the last transfer at once. After a store, the next result takes a clock to show.
    wire can_fetch = takes_two && (|to_fetch[23:1] || to_fetch[0] && !fetched);
    wire can_store = result_valid && |to_store && !stored;
    wire gives_up = done && failed;

    always @(posedge clk) begin
        if (!request || done) begin
            request <= (can_fetch || can_store) && !stop && !gives_up;
            request_write <= can_store;
        end
        if (fetched) {source, to_fetch} <= {source + 1'b1, to_fetch - 1'b1};
        if (stored) target <= target + 1'b1;
        if (stored && ends_result) to_store <= to_store - 1'b1;
        if (set_source) source <= value[31:2];
        if (set_fetch) to_fetch <= value[23:0];
        if (set_target) target <= value[31:2];
        if (set_store) to_store <= value[23:0];
        if (gives_up || rst) {to_fetch, to_store} <= 48'd0;
        if (rst) {request, request_write, source, target} <= 62'd0;
    end
endmodule
