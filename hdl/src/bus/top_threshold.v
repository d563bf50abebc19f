    // The class is 1 if the second class's lead is above THRESHOLD. At 0 that is the core's own rule.
    localparam LEAD_BITS = {{LEAD_BITS}}, LIMIT_BITS = {{LIMIT_BITS}};
    reg signed [LIMIT_BITS-1:0] limit;
    wire signed [LEAD_BITS-1:0] lead = {{LEAD}};
    wire [32-LIMIT_BITS:0] signs = write_data[31:LIMIT_BITS-1];

    always @(posedge clk) begin
        if (set_threshold) limit <= write_data[LIMIT_BITS-1:0];
        if (rst) limit <= {LIMIT_BITS{1'b0}};
    end

    assign is_threshold = &signs || ~|signs;
    assign threshold = {{(33 - LIMIT_BITS){limit[LIMIT_BITS-1]}}, limit[LIMIT_BITS-2:0]};
    assign out_data = {core_data[{{RESULT_BITS}}-1:1], lead > {{LIMIT}} && !core_data[17]};
    wire unused_totals = &{1'b0, core_data};
