
    reg psel = 0, penable = 0, pwrite = 0;
    reg [5:0] paddr = 0;
    reg [31:0] pwdata = 0, answer;
    wire [31:0] prdata;
    wire pready, pslverr;

    task transfer(input write, input [5:0] address, input [31:0] value);
        begin
            {psel, pwrite, paddr, pwdata} = {1'b1, write, address, value};
            @(negedge clk) penable = 1;
            for (quiet = 0; pready !== 1'b1 && quiet < PATIENCE; quiet = quiet + 1) @(negedge clk);
            if (pready !== 1'b1 || pslverr) $fatal(1, "FAIL: the core refused register %0d", address);
            answer = prdata;
            @(negedge clk) {psel, penable} = 0;
        end
    endtask

    reg [63:0] words [0:{{WORDS}}-1];
    integer word;

    task prepare_table;
        begin
            if ({{WRITABLE}}) begin
                {{READS}}
                transfer(1, {{ADDRESS}}, 0);  // ADDRESS
                for (word = 0; word < {{WORDS}}; word = word + 1) begin
                    transfer(1, {{DATA_LOW}}, words[word][31:0]);  // DATA_LOW
                    transfer(1, {{DATA_HIGH}}, words[word][63:32]);  // DATA_HIGH
                end
                transfer(1, {{RULE}}, 32'h{{RULE_VALUE}});  // RULE
            end
            transfer(0, {{CHECKSUM}}, 0);  // CHECKSUM
            if (answer !== 32'h{{CHECKSUM_VALUE}}) $fatal(1, "FAIL: the table's checksum is %h", answer);
        end
    endtask
