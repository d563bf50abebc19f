    // Without --dma there is no way to memory.
    assign {source, to_fetch, target, to_store, reply, request, done, failed, fetched, stored} = 145'd0;
    wire unused_dma = &{1'b0, resetting, set_source, set_fetch, set_target, set_store, takes_two, ends_result};
