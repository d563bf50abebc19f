// What the core promises, for any input on any port after one clock of reset.
//
// The core under proof has frames of two 8-bit words. Its own memories assert, under GLYPHWALK_FORMAL,
// that every address of the table is in range. With WRITABLE the prover loads any table that it likes.
// ORDER adds the properties of whole results, which need the ROM.
// FIRST_STAGE is 1 if the core has one, and then a black pixel 0 decides.
// Without WRITABLE the table is one node that tests pixel 0, so a result's first word is its frame's first bit.

module properties (
    input wire clk,
    input wire any_reset,
    input wire [7:0] in_data,
    input wire in_valid, in_last, out_ready,
    input wire begin_transfer,
    input wire [38:0] any_transfer,
    // The prover picks the one frame whose result is followed.
    input wire follow
);
    reg started = 0;
    always @(posedge clk) started <= 1;
    wire rst = any_reset || !started;

    // Any APB master: it holds a transfer until the core is ready.
    wire pready;
    reg psel = 0, penable = 0, pwrite = 0;
    reg [5:0] paddr = 0;
    reg [31:0] pwdata = 0;
    always @(posedge clk) begin
        if (!psel || penable && pready) {psel, penable, pwrite, paddr, pwdata} <= {begin_transfer, 1'b0, any_transfer};
        else penable <= 1;
        if (rst) {psel, penable} <= 0;
    end

    wire in_ready, out_valid, out_last;
    wire [31:0] out_data;
    core core (
        .clk(clk), .rst(rst),
`ifdef WRITABLE
        .s_apb_psel(psel), .s_apb_penable(penable), .s_apb_pwrite(pwrite), .s_apb_paddr(paddr),
        .s_apb_pwdata(pwdata), .s_apb_pready(pready),
`endif
        .s_axis_tdata(in_data), .s_axis_tvalid(in_valid), .s_axis_tready(in_ready), .s_axis_tlast(in_last),
        .m_axis_tdata(out_data), .m_axis_tvalid(out_valid), .m_axis_tready(out_ready), .m_axis_tlast(out_last)
    );

    wire takes = in_valid && in_ready, gives = out_valid && out_ready;
    wire [1:0] status = out_data[17:16];

    reg second_word = 0, first_bit = 0, mid_result = 0, stalled = 0;
    reg [32:0] held = 0;
    reg [3:0] owed = 0;
    wire frame_ends = takes && (in_last || second_word), result_ends = gives && out_last;
    always @(posedge clk) begin
        if (takes) {second_word, first_bit} <= {!frame_ends, in_data[0]};
        if (gives) mid_result <= !out_last;
        owed <= owed + frame_ends - result_ends;
        stalled <= out_valid && !out_ready;
        held <= {out_last, out_data};
        if (rst) {second_word, mid_result, owed, stalled} <= 0;
    end

    reg following = 0, is_good = 0, pixel = 0, waited_its_turn = 0;
    reg [3:0] ahead = 0;
    wire is_followed = following && ahead == 0 && out_valid;
    always @(posedge clk) begin
        if (following && result_ends) {following, ahead} <= {ahead != 0, ahead - 4'd1};
        if (!following && follow && frame_ends)
            {following, is_good, pixel, ahead} <= {1'b1, second_word && in_last, first_bit, owed - result_ends};
        if (!following) waited_its_turn <= 0;
        else if (result_ends && mid_result) waited_its_turn <= 1;
        if (rst) following <= 0;
    end

`ifndef COVER
    always @(*) if (started) begin
        // Stalled output is stable.
        if (stalled) assert (out_valid && {out_last, out_data} == held);
`ifdef ORDER
        // No result comes without a frame, and the core stops taking frames that it does not answer.
        if (out_valid) assert (owed != 0);
        assert (owed != 15);
        // The n-th result is the n-th frame's.
        if (is_followed && !is_good) assert (!mid_result && out_last && status == 2);
        if (is_followed && is_good && !mid_result) assert (!out_last && out_data == pixel);
        if (is_followed && is_good && out_last) assert (status == !(`FIRST_STAGE && pixel));
`endif
    end
`else
    // Each cover is a state in which the assertions above have something to say. It is written as an
    // assertion that the state is never reached, which the prover must refute.
    always @(*) if (started) case (`COVER)
        0: assert (!(stalled && out_last && owed > 1));
        1: assert (!(is_followed && is_good && pixel && out_last && owed > 1));
        2: assert (!(is_followed && is_good && !pixel && out_last));
        3: assert (!(is_followed && !is_good));
        4: assert (!(stalled && status == 3));
        5: assert (!(is_followed && is_good && out_last && waited_its_turn));
    endcase
`endif
endmodule
