// Misuses a self-contained walker in RAM, with rows of three bytes and three totals. After each misuse the core
// must again give the answers of its own testbench. WORDS and RULE describe table.hex.
`timescale 1ns / 1ps

module misuse;
    reg clk = 0, rst = 1, valid = 0, last = 0, psel = 0, penable = 0, pwrite = 0;
    reg [7:0] data = 0;
    reg [5:0] paddr = 0;
    reg [31:0] pwdata = 0;
    wire ready, out_valid, pready;
    wire [127:0] out_data;
    always #5 clk = !clk;

    glyphwalk core (
        .clk(clk), .rst(rst), .s_axis_tdata(data), .s_axis_tvalid(valid), .s_axis_tready(ready), .s_axis_tlast(last),
        .m_axis_tdata(out_data), .m_axis_tvalid(out_valid), .m_axis_tready(1'b1), .m_axis_tlast(),
        .s_apb_psel(psel), .s_apb_penable(penable), .s_apb_pwrite(pwrite), .s_apb_paddr(paddr),
        .s_apb_pwdata(pwdata), .s_apb_prdata(), .s_apb_pready(pready), .s_apb_pslverr()
    );

    reg [63:0] words [0:`WORDS-1];
    reg [7:0] rows [0:359];
    reg [128:0] due [0:119];
    reg [127:0] results [0:63];
    integer count = 0, seed = 1, round, word, row, refused = 0;
    always @(posedge clk) if (out_valid) begin
        results[count] <= out_data;
        count <= count + 1;
    end

    task send(input [7:0] value, input is_last);
        begin
            {valid, data, last} = {1'b1, value, is_last};
            while (ready !== 1'b1) @(negedge clk);
            @(negedge clk) valid = 0;
        end
    endtask

    task send_row(input integer index);
        for (word = 0; word < 3; word = word + 1) send(rows[3 * index + word], word == 2);
    endtask

    task write(input [5:0] address, input [31:0] value);
        begin
            {psel, pwrite, paddr, pwdata} = {2'b11, address, value};
            @(negedge clk) penable = 1;
            while (pready !== 1'b1) @(negedge clk);
            @(negedge clk) {psel, penable} = 0;
        end
    endtask

    // One word in `rarity` is noise, or none if that is 0.
    task load(input integer rarity);
        begin
            write(6'h24, 0);
            for (word = 0; word < `WORDS; word = word + 1) begin
                write(6'h28, rarity != 0 && $random(seed) % rarity == 0 ? $random(seed) : words[word][31:0]);
                write(6'h2c, words[word][63:32]);
            end
            write(6'h20, `RULE);
        end
    endtask

    task await(input integer wanted);
        begin
            while (count < wanted) @(negedge clk);
            repeat (20) @(negedge clk);
            if (count != wanted) $fatal(1, "%0d results, not %0d", count, wanted);
            count = 0;
        end
    endtask

    task check_status(input integer place, input [1:0] status);
        if (results[place][17:16] !== status || ^results[place] === 1'bx)
            $fatal(1, "result %0d is %h, and should have status %0d", place, results[place], status);
    endtask

    task check_row(input integer place, input integer index);
        if (results[place] !== due[index][127:0]) $fatal(1, "row %0d gave %h", index, results[place]);
    endtask

    task check_sound;
        begin
            for (row = 0; row < 20; row = row + 1) send_row(row);
            await(20);
            for (row = 0; row < 20; row = row + 1) check_row(row, row);
        end
    endtask

    initial #1000000 $fatal(1, "the core hung");
    initial begin
        $readmemh("table.hex", words);
        $readmemh("glyphwalk_tb_frames.hex", rows);
        $readmemh("glyphwalk_tb_results.hex", due);
        @(negedge clk) rst = 0;
        send_row(0);
        await(1);
        check_status(0, 3);
        load(0);

        // A short row and a long one, between good ones.
        send_row(1);
        send(0, 1);
        send_row(2);
        for (row = 0; row < 4; row = row + 1) send(0, row == 3);
        send_row(3);
        await(6);
        check_row(0, 1);
        check_status(1, 2);
        check_row(2, 2);
        check_status(3, 2);
        check_status(4, 2);
        check_row(5, 3);

        for (round = 0; round < 60; round = round + 3) begin
            send_row(4);
            send_row(5);
            send(0, 0);
            repeat (round) @(negedge clk);
            rst = 1;
            @(negedge clk) {rst, count} = 0;
            send_row(6);
            send_row(7);
            await(2);
            check_row(0, 6);
            check_row(1, 7);
        end
        check_sound;

        for (round = 1; round <= 8; round = round * 2) begin
            load(round);
            for (row = 0; row < 8; row = row + 1) send_row(row);
            await(8);
            for (row = 0; row < 8; row = row + 1) refused = refused + (results[row][17:16] === 3);
        end
        if (refused == 0) $fatal(1, "no bad link was reported");
        load(0);
        check_sound;
        $display("PASS");
        $finish;
    end
endmodule
