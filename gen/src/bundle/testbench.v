// Sends {{SAMPLES}} samples through {{NAME}} under random stalls, and checks every beat that comes out.
// The expected beats come from glyphwalk's software. In this folder:
//
//     iverilog -g2005 -o {{NAME}}_tb {{NAME}}_tb.v {{SOURCES}} && vvp {{NAME}}_tb

`timescale 1ns / 1ps

module {{NAME}}_tb;
    localparam BUS_WIDTH = {{BUS_WIDTH}}, RESULT_WIDTH = {{RESULT_WIDTH}};
    localparam SAMPLE_BEATS = {{SAMPLE_BEATS}};
    localparam INPUT_BEATS = {{SAMPLES}} * SAMPLE_BEATS;
    localparam RESULT_BEATS = {{RESULT_BEATS}};
    localparam SPARE_BITS = {{SPARE_BITS}};  // so many low bits mean nothing in a beat without tlast
    localparam PATIENCE = {{PATIENCE}};

    reg [BUS_WIDTH-1:0] inputs [0:INPUT_BEATS-1];
    reg [RESULT_WIDTH:0] results [0:RESULT_BEATS-1];  // tlast, then tdata
    initial $readmemh("{{NAME}}_tb_frames.hex", inputs);
    initial $readmemh("{{NAME}}_tb_results.hex", results);

    reg clk = 0, rst = 1, running = 0;
    always #5 clk = !clk;

    integer sent = 0, received = 0, quiet = 0, seed = 1;
    reg in_valid = 0, out_ready = 0;
    wire in_ready, out_valid, out_last;
    wire [RESULT_WIDTH-1:0] out_data;
    wire [RESULT_WIDTH:0] beat = {out_last, out_last ? out_data : out_data >> SPARE_BITS << SPARE_BITS};
{{LOAD}}{{USER}}
    {{TOP}} core (
        .clk(clk), .rst(rst),{{REGISTER_PORTS}}{{USER_PORTS}}
        .s_axis_tdata(inputs[sent % INPUT_BEATS]), .s_axis_tlast(sent % SAMPLE_BEATS == SAMPLE_BEATS - 1),
        .s_axis_tvalid(in_valid), .s_axis_tready(in_ready),
        .m_axis_tdata(out_data), .m_axis_tlast(out_last),
        .m_axis_tvalid(out_valid), .m_axis_tready(out_ready)
    );

    initial begin
        repeat (2) @(negedge clk);
        rst = 0;{{PREPARE}}
        running = 1;
    end

    wire taken = in_valid && in_ready;
    always @(posedge clk) if (running) begin
        if (^{taken, out_valid} === 1'bx) $fatal(1, "FAIL: a handshake signal of the core is unknown");
        if (taken) sent <= sent + 1;
        if (!in_valid || taken) in_valid <= sent + taken < INPUT_BEATS && ($random(seed) & 3) != 0;
        out_ready <= ($random(seed) & 3) != 0;

        quiet <= taken ? 0 : quiet + 1;
        if (quiet > PATIENCE) $fatal(1, "FAIL: the core hung at result beat %0d", received);
        if (out_valid && out_ready) begin
            if (beat !== results[received])
                $fatal(1, "FAIL: result beat %0d is %h, not %h", received, beat, results[received]);
            quiet <= 0;
            received <= received + 1;
            if (received + 1 == RESULT_BEATS) begin
                $display("PASS: {{SAMPLES}} samples, %0d result beats", RESULT_BEATS);
                $finish;
            end
        end
    end
endmodule
