// A PicoRV32, its RAM, a UART that only sends, and a glyphwalk core.
//
//   0x00000000  RAM, which starts with firmware.hex
//   0x40000000  the UART: a write waits until it can send the byte
//   0x80000000  the core's registers
//
// Define AXI_LITE or WISHBONE, and DMA if the core has it.

`timescale 1ns / 1ps

module soc #(
    parameter RAM_WORDS = 4096,
    parameter CLOCKS_A_BIT = 1
) (
    input  wire clk,
    input  wire rst,
    output wire uart_tx,
    output wire halted  // the firmware has ended, or has crashed
);
    wire cpu_valid, cpu_ready, early_read, early_write;
    wire [31:0] cpu_address, cpu_wdata, cpu_rdata, early_address, early_wdata;
    wire [3:0] cpu_wstrb, early_wstrb;

    // The fastest PicoRV32 for trees: it shifts in one step, and its RAM never makes it wait.
    picorv32 #(.BARREL_SHIFTER(1)) cpu (
        .clk(clk), .resetn(!rst), .trap(halted),
        .mem_valid(cpu_valid), .mem_ready(cpu_ready), .mem_addr(cpu_address),
        .mem_wdata(cpu_wdata), .mem_wstrb(cpu_wstrb), .mem_rdata(cpu_rdata),
        .mem_la_read(early_read), .mem_la_write(early_write), .mem_la_addr(early_address),
        .mem_la_wdata(early_wdata), .mem_la_wstrb(early_wstrb),
        .pcpi_wr(1'b0), .pcpi_rd(32'd0), .pcpi_wait(1'b0), .pcpi_ready(1'b0), .irq(32'd0)
    );

    wire at_core = cpu_address[31], at_uart = cpu_address[31:30] == 2'b01, cpu_writes = |cpu_wstrb;
    wire core_ready, uart_ready;
    wire [31:0] core_rdata;
    reg [31:0] ram_rdata;
    assign cpu_ready = at_core ? core_ready : !at_uart || uart_ready;
    assign cpu_rdata = at_core ? core_rdata : ram_rdata;

    // The RAM has one port. The CPU announces each access a clock early, and the DMA gets the other clocks.
    localparam RAM_BITS = $clog2(RAM_WORDS);
    (* no_rw_check *) reg [31:0] ram [0:RAM_WORDS-1];
    initial $readmemh("firmware.hex", ram);

    wire dma_asks, dma_writes;
    wire [29:0] dma_address;
    wire [31:0] dma_wdata;
    wire cpu_has_ram = early_read || early_write;
    wire dma_has_ram = dma_asks && !cpu_has_ram;
    wire [RAM_BITS-1:0] ram_address = cpu_has_ram ? early_address[2 +: RAM_BITS] : dma_address[RAM_BITS-1:0];
    wire [31:0] ram_wdata = cpu_has_ram ? early_wdata : dma_wdata;
    wire [3:0] ram_wstrb = early_write && !early_address[31:30] ? early_wstrb : {4{dma_has_ram && dma_writes}};
    reg dma_done;

    integer lane;
    always @(posedge clk) begin
        for (lane = 0; lane < 4; lane = lane + 1)
            if (ram_wstrb[lane]) ram[ram_address][8*lane +: 8] <= ram_wdata[8*lane +: 8];
        ram_rdata <= ram[ram_address];
        dma_done <= dma_has_ram && !rst;
    end

`ifdef WISHBONE
    wire ack, err, dma_cyc, dma_stb;
    assign core_ready = ack || err;
    assign dma_asks = dma_cyc && dma_stb && !dma_done;

    glyphwalk_wishbone core (
`ifdef DMA
        .m_wb_cyc(dma_cyc), .m_wb_stb(dma_stb), .m_wb_we(dma_writes), .m_wb_adr(dma_address), .m_wb_sel(),
        .m_wb_dat_w(dma_wdata), .m_wb_dat_r(ram_rdata), .m_wb_ack(dma_done), .m_wb_err(1'b0),
`endif
        .clk(clk), .rst(rst), .irq(),
        .s_wb_cyc(cpu_valid && at_core), .s_wb_stb(cpu_valid && at_core), .s_wb_we(cpu_writes),
        .s_wb_adr(cpu_address[5:2]), .s_wb_sel(cpu_writes ? cpu_wstrb : 4'hf), .s_wb_dat_w(cpu_wdata),
        .s_wb_dat_r(core_rdata), .s_wb_ack(ack), .s_wb_err(err)
    );
`ifndef DMA
    assign {dma_cyc, dma_stb, dma_writes, dma_address, dma_wdata} = 0;
`endif
`endif

`ifdef AXI_LITE
    // The core's slave takes a write's address and data together, and its master is always ready for an answer.
    wire awready, arready, bvalid, rvalid, dma_awvalid, dma_wvalid, dma_arvalid;
    wire [31:0] dma_araddr;
    reg was_taken, dma_wrote;
    wire asks = cpu_valid && at_core && !was_taken;
    assign core_ready = bvalid || rvalid;
    assign dma_writes = dma_awvalid && dma_wvalid;
    assign dma_asks = dma_writes || dma_arvalid;

    always @(posedge clk) begin
        was_taken <= (was_taken || awready || arready) && !core_ready && !rst;
        dma_wrote <= dma_writes;
    end

    wire [31:0] dma_awaddr;
    assign dma_address = dma_writes ? dma_awaddr[31:2] : dma_araddr[31:2];

    glyphwalk_axi_lite core (
`ifdef DMA
        .m_axi_awaddr(dma_awaddr), .m_axi_awvalid(dma_awvalid), .m_axi_awready(dma_has_ram && dma_writes),
        .m_axi_wdata(dma_wdata), .m_axi_wvalid(dma_wvalid), .m_axi_wready(dma_has_ram && dma_writes),
        .m_axi_bresp(2'b00), .m_axi_bvalid(dma_done && dma_wrote),
        .m_axi_araddr(dma_araddr), .m_axi_arvalid(dma_arvalid), .m_axi_arready(dma_has_ram && !dma_writes),
        .m_axi_rdata(ram_rdata), .m_axi_rresp(2'b00), .m_axi_rvalid(dma_done && !dma_wrote),
`endif
        .clk(clk), .rst(rst), .irq(),
        .s_axi_awaddr(cpu_address[5:0]), .s_axi_awprot(3'd0), .s_axi_awvalid(asks && cpu_writes),
        .s_axi_awready(awready), .s_axi_wdata(cpu_wdata), .s_axi_wstrb(cpu_wstrb),
        .s_axi_wvalid(asks && cpu_writes), .s_axi_bvalid(bvalid), .s_axi_bready(1'b1),
        .s_axi_araddr(cpu_address[5:0]), .s_axi_arprot(3'd0), .s_axi_arvalid(asks && !cpu_writes),
        .s_axi_arready(arready), .s_axi_rdata(core_rdata), .s_axi_rvalid(rvalid), .s_axi_rready(1'b1)
    );
`ifndef DMA
    assign {dma_awvalid, dma_wvalid, dma_arvalid, dma_awaddr, dma_araddr, dma_wdata} = 0;
`endif
`endif

    uart #(.CLOCKS_A_BIT(CLOCKS_A_BIT)) uart (
        .clk(clk), .rst(rst), .valid(cpu_valid && at_uart), .ready(uart_ready), .data(cpu_wdata[7:0]), .tx(uart_tx)
    );
endmodule
