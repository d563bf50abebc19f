// Fills a core whose output is stalled, counts the samples that it takes, and then drains it. Every MISFRAMED-th
// sample ends early or lacks tlast. Each result must carry the tuser of its sample's last beat.
`timescale 1ns / 1ps

module in_flight;
    reg clk = 0, rst = 1, filling = 1;
    always #5 clk = !clk;

    integer beat = 0, sent = 0, answered = 0, quiet = 0, seed = 1;
    reg [`BUS_WIDTH-1:0] data = 0;
    wire is_misframed = `MISFRAMED && sent % `MISFRAMED == `MISFRAMED - 1;
    wire ends_early = is_misframed && sent % 2 && `BEATS > 1;
    wire ends = ends_early || beat == `BEATS - 1;
    wire ready, valid, last;
    wire [69:0] user;

    glyphwalk core (
        .clk(clk), .rst(rst),
        .s_axis_tdata(data), .s_axis_tlast(ends && (ends_early || !is_misframed)), .s_axis_tvalid(filling && !rst),
        .s_axis_tready(ready), .s_axis_tuser(ends ? {sent[5:0], 32'd0, sent} : ~70'd0),
        .m_axis_tdata(), .m_axis_tlast(last), .m_axis_tvalid(valid), .m_axis_tready(!filling), .m_axis_tuser(user)
    );

    always @(posedge clk) begin
        rst <= 0;
        quiet <= quiet + 1;
        if (!rst && filling && ready) begin
            {beat, sent, quiet} <= {ends ? 32'd0 : beat + 32'd1, sent + ends, 32'd0};
            data <= {8{$random(seed)}};
        end
        if (!rst && valid && user !== {answered[5:0], 32'd0, answered}) $fatal(1, "result %0d has %h", answered, user);
        if (!filling && valid) {answered, quiet} <= {answered + last, 32'd0};
        if (quiet == 600) begin
            {filling, quiet} <= 0;
            if (!filling) $display("took %0d answered %0d", sent, answered);
            if (!filling) $finish;
        end
    end
endmodule
