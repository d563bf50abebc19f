    // The way to memory.
    wire request_write;
    wire [29:0] request_address;

    {{MODULE}}_dma dma (
        .clk(clk), .rst(core_rst), .stop(resetting), .value(write_data),
        .set_source(set_source), .set_fetch(set_fetch), .set_target(set_target), .set_store(set_store),
        .source(source), .to_fetch(to_fetch), .target(target), .to_store(to_store),
        .takes_two(takes_two), .fetched(fetched),
        .result_valid(result_valid), .ends_result(ends_result), .stored(stored),
        .request(request), .request_write(request_write), .request_address(request_address),
        .done(done), .failed(failed)
    );

    {{MODULE}}_master master (
        .clk(clk), .rst(rst),
{{MASTER_WIRES}},
        .request(request), .request_write(request_write), .request_address(request_address),
        .request_data(request_write ? result_word : 32'd0), .done(done), .failed(failed), .reply(reply)
    );
