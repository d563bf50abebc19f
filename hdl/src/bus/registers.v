// The registers. Each access is answered in its own clock, whatever the core and the memory are doing.
module {{MODULE}}_registers #(
    parameter [31:0] MODEL_CHECKSUM = 0,
    parameter [23:0] SAMPLE_WORDS = 1,
    parameter [0:0] HAS_DMA = 0,
    parameter [0:0] HAS_TABLE = 0,
    parameter [0:0] HAS_THRESHOLD = 0
) (
    input  wire        clk,
    input  wire        rst,
    output reg         irq,
    output reg         clear,         // resets the core and all that is on its way to it or from it

    input  wire        access,
    input  wire        write,
    input  wire [3:0]  index,
    input  wire [31:0] write_data,
    input  wire        is_whole,
    output reg  [31:0] read_data,
    output wire        refused,

    output wire        push,
    input  wire        is_full,
    input  wire        takes_sample,

    output wire        pop,
    input  wire [31:0] result_word,
    input  wire        starts_beat,
    input  wire        is_last_beat,
    input  wire        result_valid,

    output reg         resetting,     // a reset waits for the transfer that is under way
    output wire        set_source,
    output wire        set_fetch,
    output wire        set_target,
    output wire        set_store,
    input  wire [29:0] source,
    input  wire [23:0] to_fetch,
    input  wire [29:0] target,
    input  wire [23:0] to_store,
    input  wire        transferring,
    input  wire        memory_failed,

    output wire        set_table_data,
    output wire        start_table,
    input  wire [31:0] table_data,
    input  wire        table_busy,
    input  wire        table_failed,

    output wire        set_threshold,
    input  wire [31:0] threshold,
    input  wire        is_threshold   // `write_data` is a value that it can hold
);
{{REGISTERS}}

    reg [3:0] faults;
    reg [7:0] enabled;

    wire fetching = |to_fetch, storing = |to_store;
    wire takes_input = !fetching && !resetting;
    wire offers_result = result_valid && !storing && !resetting;
    wire is_idle = !fetching && !storing && !table_busy && !resetting;
    wire [7:0] status = {faults, 1'b0, is_idle, offers_result, takes_sample && takes_input};

    // Bits 31 and 30 of a beat's first word are free to say that there is none, or that it is the last.
    wire [31:0] result = !offers_result ? 32'h8000_0000
        : starts_beat ? {1'b0, is_last_beat, result_word[29:0]} : result_word;

    wire is_address = ~|write_data[1:0], is_count = ~|write_data[31:24];
    reg can_read, can_write;
    always @* begin
        {can_read, can_write, read_data} = {2'b10, 32'd0};
        case (index)
            IDENTITY: read_data = 32'h{{IDENTITY}};
            CHECKSUM: read_data = MODEL_CHECKSUM;
            SHAPE: read_data = {6'd0, HAS_TABLE, HAS_DMA, SAMPLE_WORDS};
            STATUS: {can_write, read_data[7:0]} = {1'b1, status};
            INTERRUPTS: {can_write, read_data[7:0]} = {1'b1, enabled};
            RESET: can_write = 1'b1;
            INPUT: can_write = takes_input && !is_full;
            RESULT: read_data = result;
            SOURCE: {can_write, read_data[31:2]} = {HAS_DMA && takes_input && is_address, source};
            FETCH: {can_write, read_data[23:0]} = {HAS_DMA && takes_input && is_count, to_fetch};
            TARGET: {can_write, read_data[31:2]} = {HAS_DMA && !storing && !resetting && is_address, target};
            STORE: {can_write, read_data[23:0]} = {HAS_DMA && !storing && !resetting && is_count, to_store};
            TABLE_DATA: {can_write, read_data} = {HAS_TABLE && !table_busy && !resetting, table_data};
            TABLE_ACCESS: can_write = HAS_TABLE && !table_busy && !resetting;
            THRESHOLD: {can_read, can_write, read_data} = {HAS_THRESHOLD, is_threshold, threshold};
            default: can_read = 1'b0;
        endcase
    end

    wire writes = access && write && is_whole && can_write;
    assign refused = access && (write ? !writes : !can_read);
    assign push = writes && index == INPUT;
    assign pop = access && !write && index == RESULT && offers_result;
    assign set_source = writes && index == SOURCE;
    assign set_fetch = writes && index == FETCH;
    assign set_target = writes && index == TARGET;
    assign set_store = writes && index == STORE;
    assign set_table_data = writes && index == TABLE_DATA;
    assign start_table = writes && index == TABLE_ACCESS;
    assign set_threshold = writes && index == THRESHOLD;

    // A verdict's statuses 2 and 3 say that the core could not give an answer.
    wire is_void = result_valid && is_last_beat && starts_beat && result_word[17];
    wire [3:0] forgotten = writes && index == STATUS ? write_data[7:4] : 4'd0;

    always @(posedge clk) begin
        faults <= faults & ~forgotten | {is_void, table_failed, memory_failed, refused};
        if (writes && index == INTERRUPTS) enabled <= write_data[7:0];
        irq <= |(status & enabled);
        resetting <= writes && index == RESET || resetting && !clear;
        clear <= resetting && !transferring && !clear;
        if (clear) faults <= 4'd0;
        if (rst) {faults, enabled, irq, resetting, clear} <= 15'd0;
    end

    wire unused = &{1'b0, write_data[23:8]};
endmodule
