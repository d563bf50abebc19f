    // The core's class stands, since there is no threshold to move.
    assign {out_data, threshold, is_threshold} = {core_data, 33'd0};
    wire unused_threshold = set_threshold;
