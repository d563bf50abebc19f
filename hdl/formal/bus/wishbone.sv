// The rules of Wishbone's classic cycles, on the wrapper's slave and on its master. properties.sv includes this.

wire s_wb_cyc = $anyseq, s_wb_stb = $anyseq, s_wb_we = $anyseq, m_wb_ack = $anyseq, m_wb_err = $anyseq;
wire [3:0] s_wb_adr = $anyseq, s_wb_sel = $anyseq, m_wb_sel;
wire [31:0] s_wb_dat_w = $anyseq, m_wb_dat_r = $anyseq, s_wb_dat_r, m_wb_dat_w;
wire [29:0] m_wb_adr;
wire s_wb_ack, s_wb_err, m_wb_cyc, m_wb_stb, m_wb_we;

core_wishbone wrapper (.*);

// The bits of a word are treated alike, so its lowest and highest stand for all.
wire [4:0] request = {m_wb_we, m_wb_adr[29], m_wb_adr[0], m_wb_dat_w[31], m_wb_dat_w[0]};
channel #(5, 1) dma (clk, rst, m_wb_stb, m_wb_ack || m_wb_err, request);

// Nothing is assumed of the master: it may give up a cycle at any time.
wire asks = s_wb_cyc && s_wb_stb, answers = s_wb_ack || s_wb_err;
reg was_waiting = 0, was_answered = 0;
reg [3:0] dma_transfers = 0;
assign stores = m_wb_stb && m_wb_ack && m_wb_we;
assign fetches = m_wb_stb && m_wb_ack && !m_wb_we;

always @(posedge clk) begin
    was_waiting <= asks && !answers && !rst;
    was_answered <= answers;
    dma_transfers <= m_wb_cyc && !rst ? dma_transfers + (m_wb_ack || m_wb_err) : 0;
end

always @* if (started) begin
    // Each transfer gets one answer, in its second clock, and there is no other answer.
    assert (answers == (asks && was_waiting));
    assert (!(s_wb_ack && s_wb_err));

    assert (m_wb_cyc || !m_wb_stb);
    assert (dma_transfers <= 8);
end

assign refuses = s_wb_err;
wire is_back_to_back = was_answered && asks;
