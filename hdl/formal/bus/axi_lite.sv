// The rules of AXI4-Lite, on the wrapper's slave and on its master. properties.sv includes this.

wire [5:0] s_axi_awaddr = $anyseq, s_axi_araddr = $anyseq;
wire [31:0] s_axi_wdata = $anyseq, m_axi_rdata = $anyseq, s_axi_rdata, m_axi_awaddr, m_axi_wdata, m_axi_araddr;
wire [3:0] s_axi_wstrb = $anyseq, m_axi_wstrb;
wire [2:0] s_axi_awprot = $anyseq, s_axi_arprot = $anyseq, m_axi_awprot, m_axi_arprot;
wire [1:0] m_axi_bresp = $anyseq, m_axi_rresp = $anyseq, s_axi_bresp, s_axi_rresp;
wire s_axi_awvalid = $anyseq, s_axi_wvalid = $anyseq, s_axi_bready = $anyseq, s_axi_arvalid = $anyseq;
wire s_axi_rready = $anyseq, m_axi_awready = $anyseq, m_axi_wready = $anyseq, m_axi_bvalid = $anyseq;
wire m_axi_arready = $anyseq, m_axi_rvalid = $anyseq;
wire s_axi_awready, s_axi_wready, s_axi_bvalid, s_axi_arready, s_axi_rvalid;
wire m_axi_awvalid, m_axi_wvalid, m_axi_bready, m_axi_arvalid, m_axi_rready;

core_axi_lite wrapper (.*);

// The bits of a word are treated alike, so its lowest and highest stand for all.
channel #(6, 0) aw (clk, rst, s_axi_awvalid, s_axi_awready, s_axi_awaddr);
channel #(36, 0) w (clk, rst, s_axi_wvalid, s_axi_wready, {s_axi_wstrb, s_axi_wdata});
channel #(6, 0) ar (clk, rst, s_axi_arvalid, s_axi_arready, s_axi_araddr);
channel #(2, 1) b (clk, rst, s_axi_bvalid, s_axi_bready, s_axi_bresp);
channel #(4, 1) r (clk, rst, s_axi_rvalid, s_axi_rready, {s_axi_rresp, s_axi_rdata[31], s_axi_rdata[0]});
channel #(2, 1) dma_aw (clk, rst, m_axi_awvalid, m_axi_awready, {m_axi_awaddr[31], m_axi_awaddr[2]});
channel #(2, 1) dma_w (clk, rst, m_axi_wvalid, m_axi_wready, {m_axi_wdata[31], m_axi_wdata[0]});
channel #(2, 1) dma_ar (clk, rst, m_axi_arvalid, m_axi_arready, {m_axi_araddr[31], m_axi_araddr[2]});

// For each channel that asks: the requests that are taken and not yet answered.
reg [1:0] addresses = 0, words = 0, reads = 0, dma_addresses = 0, dma_words = 0, dma_reads = 0;
// The clocks for which the master has waited while it held up nothing itself.
reg [2:0] write_waited = 0, read_waited = 0;
wire written = s_axi_bvalid && s_axi_bready, read = s_axi_rvalid && s_axi_rready;
assign stores = m_axi_bvalid && m_axi_bready;
assign fetches = m_axi_rvalid && m_axi_rready;

always @(posedge clk) begin
    addresses <= addresses + (s_axi_awvalid && s_axi_awready) - written;
    words <= words + (s_axi_wvalid && s_axi_wready) - written;
    reads <= reads + (s_axi_arvalid && s_axi_arready) - read;
    dma_addresses <= dma_addresses + (m_axi_awvalid && m_axi_awready) - stores;
    dma_words <= dma_words + (m_axi_wvalid && m_axi_wready) - stores;
    dma_reads <= dma_reads + (m_axi_arvalid && m_axi_arready) - fetches;
    write_waited <= s_axi_awvalid && s_axi_wvalid && !s_axi_bvalid ? write_waited + 1 : 0;
    read_waited <= s_axi_arvalid && !s_axi_rvalid ? read_waited + 1 : 0;
    if (rst) {addresses, words, reads, dma_addresses, dma_words, dma_reads, write_waited, read_waited} <= 0;
end

always @* if (started) begin
    // There is one answer for each request, in the clock after it is taken, and none is EXOKAY.
    assert (addresses == s_axi_bvalid && words == s_axi_bvalid && reads == s_axi_rvalid);
    assert (!s_axi_bresp[0] && !s_axi_rresp[0]);
    // No access hangs.
    assert (write_waited <= 2 && read_waited <= 3);

    if (m_axi_bvalid) assume (dma_addresses && dma_words);
    if (m_axi_rvalid) assume (dma_reads);
    assert (dma_addresses <= 1 && dma_words <= 1 && dma_reads <= 1);
end

assign refuses = written && s_axi_bresp[1];
wire is_back_to_back = read && s_axi_awready && s_axi_arvalid;
