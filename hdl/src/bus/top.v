// The core {{NAME}} behind {{PROTOCOL}}. {{NAME}}.md describes the registers.
module {{MODULE}} {{PARAMETERS}}(
    input  wire        clk,
    input  wire        rst,  // synchronous, active high
    output wire        irq,  // high while a bit is set in both STATUS and INTERRUPTS
{{PORTS}}
);
    wire clear;
    wire core_rst = rst || clear;

    // The bus and the registers.
    wire access, write, is_whole, refused, push, pop, resetting;
    wire [3:0] index;
    wire [31:0] write_data, read_data;
    wire is_full, takes_two, takes_sample;
    wire starts_beat, is_last_beat, ends_result, result_valid;
    wire [31:0] result_word;
    wire set_source, set_fetch, set_target, set_store, request, done, failed, fetched, stored;
    wire [29:0] source, target;
    wire [23:0] to_fetch, to_store;
    wire [31:0] reply, table_data;
    wire set_table_data, start_table, table_busy, table_failed;
    wire set_threshold, is_threshold;
    wire [31:0] threshold;

    {{MODULE}}_slave slave (
        .clk(clk), .rst(rst),
{{SLAVE_WIRES}},
        .access(access), .write(write), .index(index), .write_data(write_data), .is_whole(is_whole),
        .read_data(read_data), .refused(refused)
    );

    {{MODULE}}_registers #(
        .MODEL_CHECKSUM(32'h{{CHECKSUM}}), .SAMPLE_WORDS(24'd{{SAMPLE_WORDS}}),
        .HAS_DMA(1'b{{HAS_DMA}}), .HAS_TABLE(1'b{{HAS_TABLE}}), .HAS_THRESHOLD(1'b{{HAS_THRESHOLD}})
    ) registers (
        .clk(clk), .rst(rst), .irq(irq), .clear(clear),
        .access(access), .write(write), .index(index), .write_data(write_data), .is_whole(is_whole),
        .read_data(read_data), .refused(refused),
        .push(push), .is_full(is_full), .takes_sample(takes_sample),
        .pop(pop), .result_word(result_word), .starts_beat(starts_beat), .is_last_beat(is_last_beat),
        .result_valid(result_valid),
        .resetting(resetting), .set_source(set_source), .set_fetch(set_fetch), .set_target(set_target),
        .set_store(set_store), .source(source), .to_fetch(to_fetch), .target(target), .to_store(to_store),
        .transferring(request), .memory_failed(done && failed),
        .set_table_data(set_table_data), .start_table(start_table), .table_data(table_data),
        .table_busy(table_busy), .table_failed(table_failed),
        .set_threshold(set_threshold), .threshold(threshold), .is_threshold(is_threshold)
    );

{{DMA}}

{{TABLE}}

    // From words to the core's input stream.
    wire [31:0] word;
    wire [{{GROUP_BITS}}-1:0] group;
    wire [{{BEAT_BITS}}-1:0] beat;
    wire word_valid, word_ready, in_last, in_valid, in_ready;

    {{MODULE}}_queue #(.ADDRESS_BITS({{QUEUE_BITS}}), .ROOM_LIMIT({{ROOM_LIMIT}})) queue (
        .clk(clk), .rst(core_rst),
        .push(push || fetched), .in_word(fetched ? reply : write_data),
        .is_full(is_full), .takes_two(takes_two), .takes_sample(takes_sample),
        .out_word(word), .out_valid(word_valid), .out_ready(word_ready)
    );

    {{MODULE}}_packer #(
        {{PACKER}}
    ) packer (
        .clk(clk), .rst(core_rst),
        .in_word(word), .in_valid(word_valid), .in_ready(word_ready),
        .group(group), .beat(beat), .out_last(in_last), .out_valid(in_valid), .out_ready(in_ready)
    );

    // In memory a feature takes a whole element, and on the stream only the bits of its type.
    wire [{{PACKED_BITS}}-1:0] beats = {{PACKED}};
    wire unused_bits = &{1'b0, group};

    // From the core's output stream to words.
    wire [{{CORE_RESULT_BITS}}-1:0] core_data;
    wire [{{RESULT_BITS}}-1:0] out_data;
    wire out_last, out_valid, out_ready;

{{THRESHOLD}}

    {{MODULE}}_unpacker #({{UNPACKER}}) unpacker (
        .clk(clk), .rst(core_rst),
        .in_data(out_data), .in_last(out_last), .in_valid(out_valid), .in_ready(out_ready),
        .out_word(result_word), .starts_beat(starts_beat), .is_last_beat(is_last_beat),
        .ends_result(ends_result), .out_valid(result_valid), .pop(pop || stored)
    );

    {{NAME}} {{OVERRIDES}}core (
        .clk(clk), .rst(core_rst),{{APB_WIRES}}
        .s_axis_tdata(beats[{{BUS_WIDTH}}*beat +: {{BUS_WIDTH}}]), .s_axis_tlast(in_last),
        .s_axis_tvalid(in_valid), .s_axis_tready(in_ready),
        .m_axis_tdata(core_data), .m_axis_tlast(out_last),
        .m_axis_tvalid(out_valid), .m_axis_tready(out_ready)
    );
endmodule
