// Sends {{FRAMES}} frames through {{NAME}} under random stalls, and checks every word that comes out.
// The expected words come from glyphwalk's software engine. In this folder:
//
//     iverilog -g2005 -o {{NAME}}_tb {{NAME}}_tb.v {{NAME}}.v && vvp {{NAME}}_tb

module {{NAME}}_tb;
    localparam FRAME_WORDS = {{FRAME_WORDS}};
    localparam INPUT_WORDS = {{FRAMES}} * FRAME_WORDS;
    localparam RESULT_WORDS = {{RESULT_WORDS}};
    localparam PATIENCE = {{PATIENCE}};

    reg [{{BUS_WIDTH}}-1:0] frames [0:INPUT_WORDS-1];
    reg [32:0] results [0:RESULT_WORDS-1];  // tlast, then tdata
    initial $readmemh("{{NAME}}_tb_frames.hex", frames);
    initial $readmemh("{{NAME}}_tb_results.hex", results);

    reg clk = 0, rst = 1, running = 0;
    always #5 clk = !clk;

    integer sent = 0, received = 0, quiet = 0, seed = 1;
    reg in_valid = 0, out_ready = 0;
    wire in_ready, out_valid, out_last;
    wire [31:0] out_data;
{{LOAD}}
    {{NAME}} core (
        .clk(clk), .rst(rst),{{REGISTER_PORTS}}
        .s_axis_tdata(frames[sent % INPUT_WORDS]), .s_axis_tlast(sent % FRAME_WORDS == FRAME_WORDS - 1),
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
        if (taken) sent <= sent + 1;
        if (!in_valid || taken) in_valid <= sent + taken < INPUT_WORDS && ($random(seed) & 3) != 0;
        out_ready <= ($random(seed) & 3) != 0;

        quiet <= taken ? 0 : quiet + 1;
        if (quiet > PATIENCE) $fatal(1, "FAIL: the core hung at result word %0d", received);
        if (out_valid && out_ready) begin
            if ({out_last, out_data} !== results[received])
                $fatal(1, "FAIL: result word %0d is %h, not %h", received, {out_last, out_data}, results[received]);
            quiet <= 0;
            received <= received + 1;
            if (received + 1 == RESULT_WORDS) begin
                $display("PASS: {{FRAMES}} frames, %0d result words", RESULT_WORDS);
                $finish;
            end
        end
    end
endmodule
