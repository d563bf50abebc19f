    {{MODULE}}_slave memory (
        .clk(clk), .rst(rst),
{{MEMORY_WIRES}},
        .access(memory_access), .write(), .index(), .write_data(), .is_whole(),
        .read_data(sample[32*memory_word +: 32]), .refused(1'b0)
    );
