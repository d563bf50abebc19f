// For simulation only. It has the ports of {{NAME}}, and does all that they ask through the bus of
// {{WRAPPER}}, as a driver would. Where the wrapper can, it fetches every other sample from memory.
module {{MODULE}} (
    input  wire clk,
    input  wire rst,{{APB_PORTS}}
    input  wire [{{BUS_WIDTH}}-1:0] s_axis_tdata,
    input  wire s_axis_tlast,
    input  wire s_axis_tvalid,
    output wire s_axis_tready,
    output reg  [{{RESULT_BITS}}-1:0] m_axis_tdata,
    output reg  m_axis_tlast,
    output reg  m_axis_tvalid,
    input  wire m_axis_tready
);
{{REGISTERS}}
    localparam BEATS = {{BEATS}}, SAMPLE_WORDS = {{SAMPLE_WORDS}}, RESULT_WORDS = {{RESULT_BITS}} / 32;
    localparam HAS_DMA = {{HAS_DMA}};
    localparam ROOM = 0, HAS_RESULT = 1, IDLE = 2, REFUSED = 4, MEMORY_FAILED = 5, TABLE_FAILED = 6;
{{NO_APB}}
    // Each state is one access, after which the next is chosen.
    localparam POLL = 0, SEND = 1, POINT = 2, START_FETCH = 3, RECEIVE = 4;
    localparam GIVE_DATA = 5, START_TABLE = 6, AWAIT_TABLE = 7, TAKE_DATA = 8, FORGET = 9;
    integer state, beat, word, result_word, memory_word;
    reg has_sample, by_dma, is_fetching, request;

    reg [BEATS*{{BUS_WIDTH}}-1:0] beats;
    wire [32*SAMPLE_WORDS-1:0] sample = {{UNPACKED}};
    assign s_axis_tready = !has_sample;

    reg write;
    reg [3:0] index;
    reg [31:0] value;
    always @* case (state)
        SEND: {write, index, value} = {1'b1, INPUT, sample[32*word +: 32]};
        POINT: {write, index, value} = {1'b1, SOURCE, 32'd0};
        START_FETCH: {write, index, value} = {1'b1, FETCH, 32'd{{SAMPLE_WORDS}}};
        RECEIVE: {write, index, value} = {1'b0, RESULT, 32'd0};
        GIVE_DATA: {write, index, value} = {1'b1, TABLE_DATA, s_apb_pwdata};
        START_TABLE: {write, index, value} = {1'b1, TABLE_ACCESS, 23'd0, s_apb_pwrite, 2'd0, s_apb_paddr};
        TAKE_DATA: {write, index, value} = {1'b0, TABLE_DATA, 32'd0};
        FORGET: {write, index, value} = {1'b1, STATUS, 32'd1 << TABLE_FAILED};
        default: {write, index, value} = {1'b0, STATUS, 32'd0};
    endcase

    wire done, failed, memory_access;
    wire [31:0] reply;
    wire takes_result = !m_axis_tvalid || m_axis_tready;

    always @(posedge clk) begin
        request <= 1'b1;
        s_apb_pready <= 1'b0;
        if (m_axis_tready) m_axis_tvalid <= 1'b0;
        if (s_axis_tvalid && s_axis_tready) begin
            beats[{{BUS_WIDTH}}*beat +: {{BUS_WIDTH}}] <= s_axis_tdata;
            beat <= beat == BEATS - 1 ? 0 : beat + 1;
            has_sample <= beat == BEATS - 1;
        end
        if (memory_access) begin
            memory_word <= memory_word == SAMPLE_WORDS - 1 ? 0 : memory_word + 1;
            if (memory_word == SAMPLE_WORDS - 1) {has_sample, is_fetching} <= 2'b00;
        end
        if (done && !rst) begin
            if (failed) $fatal(1, "FAIL: the wrapper refused an access to register %0d", index);
            state <= POLL;
            case (state)
                POLL:
                    if (reply[REFUSED] || reply[MEMORY_FAILED]) $fatal(1, "FAIL: the wrapper's status is %h", reply);
                    else if (s_apb_penable && !s_apb_pready) state <= GIVE_DATA;
                    else if (reply[ROOM] && has_sample && !is_fetching) state <= by_dma ? POINT : SEND;
                    else if (reply[HAS_RESULT] && takes_result) state <= RECEIVE;
                SEND: begin
                    word <= word == SAMPLE_WORDS - 1 ? 0 : word + 1;
                    if (word == SAMPLE_WORDS - 1) {has_sample, by_dma} <= {1'b0, HAS_DMA == 1};
                    else state <= SEND;
                end
                POINT: begin
                    {is_fetching, by_dma} <= 2'b10;
                    state <= START_FETCH;
                end
                RECEIVE: begin
                    m_axis_tdata[32*result_word +: 32] <= result_word == 0 ? {reply[31], 1'b0, reply[29:0]} : reply;
                    if (result_word == 0) m_axis_tlast <= reply[30];
                    result_word <= result_word == RESULT_WORDS - 1 ? 0 : result_word + 1;
                    if (result_word == RESULT_WORDS - 1) m_axis_tvalid <= 1'b1;
                    else state <= RECEIVE;
                end
                GIVE_DATA: state <= START_TABLE;
                START_TABLE: state <= AWAIT_TABLE;
                AWAIT_TABLE: begin
                    s_apb_pslverr <= reply[TABLE_FAILED];
                    state <= !reply[IDLE] ? AWAIT_TABLE : reply[TABLE_FAILED] ? FORGET : TAKE_DATA;
                end
                FORGET: state <= TAKE_DATA;
                TAKE_DATA: {s_apb_pready, s_apb_prdata} <= {1'b1, reply};
                default: ;
            endcase
        end
        if (rst) begin
            {state, beat, word, result_word, memory_word} <= 160'd0;
            {has_sample, by_dma, is_fetching, request, m_axis_tvalid, s_apb_pslverr} <= 6'd0;
        end
    end

{{WIRES}}

    {{MODULE}}_master master (
        .clk(clk), .rst(rst),
{{MASTER_WIRES}},
        .request(request), .request_write(write), .request_address({26'd0, index}), .request_data(value),
        .done(done), .failed(failed), .reply(reply)
    );

    {{WRAPPER}} wrapper (
        .clk(clk), .rst(rst), .irq(),
{{WRAPPER_WIRES}}
    );

{{MEMORY}}
endmodule
