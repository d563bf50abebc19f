// Sends {{PICTURES}} pictures through {{NAME}}, some of them malformed, and checks every character that comes out.
// The sink is ready for the first {{READY_STEPS}} steps, in which the source must never be stalled, and then stalls at random.
// The expected characters come from glyphwalk's software. In this folder:
//
//     iverilog -g2005 -o {{NAME}}_tb {{NAME}}_tb.v {{SOURCES}} && vvp {{NAME}}_tb

`timescale 1ns / 1ps

module {{NAME}}_tb;
    localparam STEPS = {{STEPS}}, READY_STEPS = {{READY_STEPS}}, CHARACTERS = {{CHARACTERS}}, PATIENCE = {{PATIENCE}};
    // A step offers a beat, waits for some clocks, or writes a register.
    localparam BEAT = 0, IDLE = 1, WRITE = 4;

    reg [39:0] steps [0:STEPS-1];            // the kind; tlast and tuser, or the register; the value
    reg [33:0] characters [0:CHARACTERS-1];  // tlast, tuser, tdata
    initial $readmemh("{{NAME}}_tb_frames.hex", steps);
    initial $readmemh("{{NAME}}_tb_results.hex", characters);

    reg clk = 0, rst = 1, out_ready = 1;
    always #5 clk = !clk;

    integer done = 0, idled = 0, received = 0, quiet = 0, seed = 1;
    wire [39:0] step = done < STEPS && !rst ? steps[done] : ~40'd0;
    wire in_valid = step[39:36] == BEAT, write = step[39:36] == WRITE;
    wire in_ready, out_valid, written;
    wire [33:0] beat;

    {{TOP}} core (
        .clk(clk), .rst(rst),{{REGISTER_PORTS}}
        .s_axis_tdata(step[{{BUS_WIDTH}}-1:0]), .s_axis_tuser(step[32]), .s_axis_tlast(step[33]),
        .s_axis_tvalid(in_valid), .s_axis_tready(in_ready),
        .m_axis_tdata(beat[31:0]), .m_axis_tuser(beat[32]), .m_axis_tlast(beat[33]),
        .m_axis_tvalid(out_valid), .m_axis_tready(out_ready)
    );

    initial begin
        repeat (2) @(negedge clk);
        rst = 0;
    end

    wire steps_on = in_valid ? in_ready : write ? written : step[39:36] == IDLE && idled + 1 >= step[31:0];
    always @(posedge clk) if (!rst) begin
        if (^{in_ready, out_valid} === 1'bx) $fatal(1, "FAIL: a handshake signal of the core is unknown");
        if (done < READY_STEPS && !in_ready) $fatal(1, "FAIL: the core stalled the source at step %0d", done);
        done <= done + steps_on;
        idled <= steps_on ? 0 : idled + 1;
        out_ready <= done < READY_STEPS || ($random(seed) & 3) == 0;

        quiet <= steps_on || step[39:36] == IDLE ? 0 : quiet + out_ready;
        if (out_valid && out_ready) begin
            if (received == CHARACTERS || beat !== characters[received])
                $fatal(1, "FAIL: character %0d is %h, not %h", received, beat, characters[received]);
            quiet <= 0;
            received <= received + 1;
        end
        if (quiet > PATIENCE) begin
            if (done < STEPS || received < CHARACTERS) $fatal(1, "FAIL: the core hung at character %0d", received);
            $display("PASS: {{PICTURES}} pictures, %0d characters", CHARACTERS);
            $finish;
        end
    end
endmodule
