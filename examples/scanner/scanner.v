// Casey and Jih's scanner: a PicoRV32, its RAM, a UART that only sends, the front end, and a glyph core.
//
//   0x00000000  RAM, which starts with firmware.hex
//   0x40000000  the UART: a write waits until it can send the byte
//   0x80000000  the front end

`timescale 1ns / 1ps

module scanner #(
    parameter RAM_WORDS = 4096,
    parameter CLOCKS_A_BIT = 1
) (
    input  wire clk,
    input  wire rst,
    // hdl/src/scanner/mod.rs describes these.
    output wire scan_ready,
    input  wire scan_page,
    input  wire scan_valid,
    input  wire [7:0] scan_grey,
    input  wire scan_ends_row,
    output wire uart_tx,
    // The rest are for the simulator to watch: a crash, the firmware's looks at the scan, and the core's streams.
    output wire halted,
    output wire progress_is_read,
    output wire [15:0] progress,
    output wire frame_moves,
    output wire [31:0] frame_word,
    output wire verdict_moves,
    output wire [31:0] verdict
);
    // The CPU announces each access a clock early, so that neither the RAM nor the front end makes it wait.
    wire cpu_valid, early_read, early_write, uart_ready;
    wire [31:0] cpu_address, cpu_wdata, early_address, early_wdata, front_end_rdata;
    wire [3:0] cpu_wstrb, early_wstrb;
    reg [31:0] ram_rdata;
    wire at_uart = cpu_address[30];

    picorv32 #(.BARREL_SHIFTER(1), .ENABLE_FAST_MUL(1), .ENABLE_DIV(1), .ENABLE_COUNTERS(0)) cpu (
        .clk(clk), .resetn(!rst), .trap(halted),
        .mem_valid(cpu_valid), .mem_ready(!at_uart || uart_ready), .mem_addr(cpu_address), .mem_wdata(cpu_wdata),
        .mem_wstrb(cpu_wstrb), .mem_rdata(cpu_address[31] ? front_end_rdata : ram_rdata),
        .mem_la_read(early_read), .mem_la_write(early_write), .mem_la_addr(early_address),
        .mem_la_wdata(early_wdata), .mem_la_wstrb(early_wstrb),
        .pcpi_wr(1'b0), .pcpi_rd(32'd0), .pcpi_wait(1'b0), .pcpi_ready(1'b0), .irq(32'd0)
    );

    (* no_rw_check *) reg [31:0] ram [0:RAM_WORDS-1];
    initial $readmemh("firmware.hex", ram);
    wire [$clog2(RAM_WORDS)-1:0] ram_address = early_address[2 +: $clog2(RAM_WORDS)];

    integer lane;
    always @(posedge clk) begin
        for (lane = 0; lane < 4; lane = lane + 1)
            if (early_write && !early_address[31:30] && early_wstrb[lane])
                ram[ram_address][8*lane +: 8] <= early_wdata[8*lane +: 8];
        ram_rdata <= ram[ram_address];
    end

    uart #(.CLOCKS_A_BIT(CLOCKS_A_BIT)) uart (
        .clk(clk), .rst(rst), .valid(cpu_valid && at_uart), .ready(uart_ready), .data(cpu_wdata[7:0]), .tx(uart_tx)
    );

    wire frame_valid, frame_ready, frame_last, verdict_valid, verdict_ready;
    assign progress_is_read = cpu_valid && !cpu_wstrb && cpu_address == 32'h80000024;
    assign progress = front_end_rdata[15:0];
    assign frame_moves = frame_valid && frame_ready;
    assign verdict_moves = verdict_valid && verdict_ready;

    front_end front_end (
        .clk(clk), .rst(rst),
        .scan_ready(scan_ready), .scan_page(scan_page), .scan_valid(scan_valid), .scan_grey(scan_grey),
        .scan_ends_row(scan_ends_row),
        .address(early_address[15:2]), .write(early_write && early_address[31]), .write_data(early_wdata),
        .read(early_read && early_address[31]), .read_data(front_end_rdata),
        .frame_word(frame_word), .frame_valid(frame_valid), .frame_last(frame_last), .frame_ready(frame_ready),
        .verdict(verdict[18:0]), .verdict_valid(verdict_valid), .verdict_ready(verdict_ready)
    );

    glyphwalk core (
        .clk(clk), .rst(rst),
        .s_axis_tdata(frame_word), .s_axis_tvalid(frame_valid), .s_axis_tlast(frame_last), .s_axis_tready(frame_ready),
        .m_axis_tdata(verdict), .m_axis_tvalid(verdict_valid), .m_axis_tlast(), .m_axis_tready(verdict_ready)
    );
endmodule
