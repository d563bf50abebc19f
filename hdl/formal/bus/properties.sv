// What a bus wrapper promises, whatever its master, its core and the memory do within their protocols.
// The core is replaced by the one below, which may do anything that a stream allows.
// Define AXI_LITE or WISHBONE. With COVER, six situations are asserted never to occur, and each must be refuted.

// `valid` stays, with its payload, until `ready`. It is low after a reset.
module channel #(parameter BITS = 1, IS_OURS = 0) (input clk, rst, valid, ready, input [BITS-1:0] payload);
    reg was_stalled = 0, was_reset = 0;
    reg [BITS-1:0] held;
    always @(posedge clk) {was_stalled, was_reset, held} <= {valid && !ready && !rst, rst, payload};
    wire is_kept = (!was_stalled || valid && payload == held) && !(was_reset && valid);
    always @* if (IS_OURS) assert (is_kept); else assume (is_kept);
endmodule

module core (
    input clk, rst,
    input s_apb_psel, s_apb_penable, s_apb_pwrite, input [5:0] s_apb_paddr, input [31:0] s_apb_pwdata,
    output [31:0] s_apb_prdata, output s_apb_pready, s_apb_pslverr,
    input [31:0] s_axis_tdata, input s_axis_tlast, s_axis_tvalid, output s_axis_tready,
    output [63:0] m_axis_tdata, output m_axis_tlast, m_axis_tvalid, input m_axis_tready
);
    assign {s_apb_prdata, s_apb_pready, s_apb_pslverr, s_axis_tready, m_axis_tdata, m_axis_tlast, m_axis_tvalid} = $anyseq;
    reg started = 0, is_second = 0, was_setup = 0, was_waiting = 0;
    always @(posedge clk) begin
        started <= 1;
        is_second <= (is_second ^ (s_axis_tvalid && s_axis_tready)) && !rst;
        was_setup <= s_apb_psel && !s_apb_penable && !rst;
        was_waiting <= s_apb_penable && !s_apb_pready && !rst;
    end
    channel #(2, 1) stream (clk, rst, s_axis_tvalid, s_axis_tready, {s_axis_tlast, s_axis_tdata[0]});
    channel #(8, 1) apb (clk, rst, s_apb_psel, s_apb_penable && s_apb_pready, {s_apb_pwrite, s_apb_paddr, s_apb_pwdata[0]});
    always @* if (started) begin
        assert (s_apb_penable == (was_setup || was_waiting));
        // A sample of this core is two beats.
        if (s_axis_tvalid) assert (s_axis_tlast == is_second);
    end
`ifdef COVER
    always @* if (started) assert (!(s_axis_tvalid && s_axis_tready && s_axis_tlast));
    always @* if (started) assert (!(was_waiting && s_apb_pready && s_apb_pwrite));
`endif
endmodule

module properties (input clk, rst);
    reg started = 0;
    always @(posedge clk) started <= 1;
    always @* if (!started) assume (rst);

    wire irq, refuses, stores, fetches;
`ifdef AXI_LITE
    `include "axi_lite.sv"
`else
    `include "wishbone.sv"
`endif

`ifdef COVER
    reg has_fetched = 0;
    always @(posedge clk) has_fetched <= (has_fetched || fetches) && !rst;
    always @* if (started) begin
        assert (!irq);
        assert (!refuses);
        assert (!(has_fetched && stores));
        assert (!is_back_to_back);
    end
`endif
endmodule
