// Written by glyphwalk 0.1.0. glyphwalk.md is the datasheet.

`default_nettype none

module glyphwalk #(
    parameter NODES_FILE = "glyphwalk_nodes.hex"
) (
    input  wire clk,
    input  wire rst,
    input  wire [31:0] s_axis_tdata,
    input  wire s_axis_tvalid,
    output wire s_axis_tready,
    input  wire s_axis_tlast,
    output wire [31:0] m_axis_tdata,
    output wire m_axis_tvalid,
    input  wire m_axis_tready,
    output wire m_axis_tlast
);
    // Registers start at 0, as an FPGA's do.
    wire loader_ready;
    wire loader_store0;
    wire loader_completes;
    reg  [4:0] loader_count = 5'd0;
    reg  loader_at_end = 1'd0;
    reg  [1:0] loader_refused = 2'd0;
    wire loader_offered;
    wire lane0_idle;
    wire [8:0] lane0_frames_write_address;
    wire [31:0] lane0_frames_data;
    wire lane0_walker_offer;
    wire [3:0] lane0_walker_offer_slot;
    wire [1:0] lane0_walker_offer_tree;
    wire [4:0] lane0_walker_offer_walk;
    wire [3:0] lane0_walker_offer_shift;
    wire [8:0] lane0_walker_word_address;
    wire lane0_walker_ends;
    wire lane0_walker_shifted;
    wire [6:0] lane0_walker_leaf;
    wire [1:0] lane0_walker_vote;
    wire [3:0] lane0_walker_watched0;
    wire [3:0] lane0_walker_watched1;
    wire lane0_walker_busy0;
    wire lane0_walker_busy1;
    reg  lane0_walker_valid0 = 1'd0;
    reg  lane0_walker_valid1 = 1'd0;
    reg  lane0_walker_valid2 = 1'd0;
    reg  lane0_walker_valid3 = 1'd0;
    reg  lane0_walker_valid4 = 1'd0;
    reg  lane0_walker_valid5 = 1'd0;
    reg  [3:0] lane0_walker_slot0 = 4'd0;
    reg  [3:0] lane0_walker_slot1 = 4'd0;
    reg  [3:0] lane0_walker_slot2 = 4'd0;
    reg  [3:0] lane0_walker_slot3 = 4'd0;
    reg  [3:0] lane0_walker_slot4 = 4'd0;
    reg  [3:0] lane0_walker_slot5 = 4'd0;
    reg  [4:0] lane0_walker_walk0 = 5'd0;
    reg  [4:0] lane0_walker_walk1 = 5'd0;
    reg  [4:0] lane0_walker_walk2 = 5'd0;
    reg  [4:0] lane0_walker_walk3 = 5'd0;
    reg  [4:0] lane0_walker_walk4 = 5'd0;
    reg  [4:0] lane0_walker_walk5 = 5'd0;
    reg  [3:0] lane0_walker_shift0 = 4'd0;
    reg  [3:0] lane0_walker_shift1 = 4'd0;
    reg  [3:0] lane0_walker_shift2 = 4'd0;
    reg  [3:0] lane0_walker_shift3 = 4'd0;
    reg  [3:0] lane0_walker_shift4 = 4'd0;
    reg  [3:0] lane0_walker_shift5 = 4'd0;
    reg  [4:0] lane0_walker_address0 = 5'd0;
    reg  [4:0] lane0_walker_address1 = 5'd0;
    reg  [4:0] lane0_walker_address2 = 5'd0;
    reg  [4:0] lane0_walker_address3 = 5'd0;
    reg  [4:0] lane0_walker_address4 = 5'd0;
    reg  [4:0] lane0_walker_address5 = 5'd0;
    reg  [11:0] lane0_walker_offset2 = 12'd0;
    reg  lane0_walker_leftward2 = 1'd0;
    reg  lane0_walker_rightward2 = 1'd0;
    wire [9:0] lane0_walker_pixel2;
    wire [11:0] lane0_walker_target2;
    wire [4:0] lane0_walker_word2;
    reg  [11:0] lane0_walker_target3 = 12'd0;
    reg  lane0_walker_off_side3 = 1'd0;
    reg  [8:0] lane0_walker_branches3 = 9'd0;
    wire [1:0] lane0_walker_quarter3;
    wire [4:0] lane0_walker_link3;
    wire lane0_walker_two_nodes3;
    reg  [7:0] lane0_walker_quarter4 = 8'd0;
    reg  [2:0] lane0_walker_bit4 = 3'd0;
    reg  lane0_walker_inside4 = 1'd0;
    reg  lane0_walker_bad_link4 = 1'd0;
    reg  [8:0] lane0_walker_branches4 = 9'd0;
    wire lane0_walker_black4;
    wire lane0_walker_at_leaf4;
    reg  lane0_walker_black5 = 1'd0;
    reg  lane0_walker_second_child5 = 1'd0;
    reg  lane0_walker_vote_in_link5 = 1'd0;
    reg  lane0_walker_bad_link5 = 1'd0;
    reg  lane0_walker_vacant5 = 1'd0;
    reg  [4:0] lane0_walker_link5 = 5'd0;
    reg  [1:0] lane0_walker_vote5 = 2'd0;
    wire lane0_judge_votes_now;
    wire [1:0] lane0_judge_vote_tree;
    wire [3:0] lane0_judge_verdict_slot;
    wire [5:0] lane0_judge_votes_write_address;
    wire [5:0] lane0_judge_votes_read_address;
    wire [1:0] lane0_judge_votes_data;
    wire [3:0] lane0_judge_verdicts_write_address;
    wire [1:0] lane0_judge_verdicts_write_data;
    wire [1:0] lane0_judge_verdicts_data;
    reg  [4:0] lane0_judge_place = 5'd0;
    reg  [1:0] lane0_judge_tree = 2'd0;
    reg  [4:0] lane0_judge_walk = 5'd0;
    reg  [2:0] lane0_judge_shift = 3'd0;
    reg  lane0_judge_seeking = 1'd0;
    reg  lane0_judge_reading = 1'd0;
    reg  lane0_judge_counting = 1'd0;
    reg  lane0_judge_ruling = 1'd0;
    reg  lane0_judge_retrying = 1'd0;
    reg  [1:0] lane0_judge_favourite = 2'd0;
    reg  [1:0] lane0_judge_agreeing = 2'd0;
    reg  lane0_judge_conflict = 1'd0;
    wire lane0_judge_at_last_tree;
    wire lane0_judge_decided;
    wire lane0_judge_finished;
    wire lane0_emitter_idle;
    wire [8:0] lane0_emitter_leaves_write_address;
    wire [8:0] lane0_emitter_leaves_read_address;
    wire [6:0] lane0_emitter_leaves_data;
    reg  [4:0] lane0_emitter_place = 5'd0;
    reg  [4:0] lane0_emitter_walk = 5'd0;
    reg  lane0_emitter_reading = 1'd0;
    reg  lane0_emitter_closing = 1'd0;
    reg  lane0_emitter_known = 1'd0;
    reg  [1:0] lane0_emitter_class = 2'd0;
    reg  lane0_emitter_decided = 1'd0;
    reg  lane0_emitter_has_leaf = 1'd0;
    reg  lane0_emitter_has_verdict = 1'd0;
    reg  lane0_emitter_faulty = 1'd0;
    reg  [17:0] lane0_emitter_word = 18'd0;
    reg  lane0_emitter_word_valid = 1'd0;
    reg  lane0_emitter_word_last = 1'd0;
    wire lane0_emitter_moves;
    wire lane0_emitter_at_last_leaf;
    wire [5:0] lane0_emitter_leaf_number;
    reg  [4:0] lane0_loaded = 5'd0;
    reg  [4:0] lane0_started = 5'd0;
    reg  [1:0] lane0_tree = 2'd0;
    reg  lane0_room = 1'd0;
    reg  lane0_empty = 1'd0;
    reg  lane0_waiting = 1'd0;
    wire [4:0] lane0_loaded_next;
    wire [4:0] lane0_started_next;
    wire [4:0] lane0_limit;
    wire lane0_starts;
    wire collector_reported;
    reg  collector_reporting = 1'd0;
    reg  [17:0] collector_word = 18'd0;
    reg  collector_word_valid = 1'd0;
    reg  collector_word_last = 1'd0;
    wire collector_moves;
    wire [20:0] nodes_memory_data0;
    reg  [20:0] nodes_word0 = 21'd0;

    // ---- ports
    assign s_axis_tready = loader_ready;
    assign m_axis_tdata = {14'd0, collector_word};
    assign m_axis_tvalid = collector_word_valid;
    assign m_axis_tlast = collector_word_last;

    // ---- loader
    assign loader_ready = lane0_room & !loader_refused[1];
    assign loader_store0 = lane0_room & loader_offered;
    assign loader_completes = loader_at_end & s_axis_tlast;
    always @(posedge clk)
        if (rst) loader_count <= 5'd0;
        else if (s_axis_tvalid & loader_ready) loader_count <= (loader_at_end | s_axis_tlast) ? 5'd0 : (loader_count + 5'd1);
    always @(posedge clk)
        if (rst) loader_at_end <= 1'b0;
        else if (s_axis_tvalid & loader_ready) loader_at_end <= (loader_at_end | s_axis_tlast) ? 1'b0 : (({1'b0, loader_count} + 6'd1) == 6'd29);
    always @(posedge clk)
        if (rst) loader_refused <= 2'd0;
        else if (collector_reported) loader_refused <= 2'd0;
        else if (s_axis_tvalid & loader_ready) loader_refused <= loader_completes ? loader_refused : ((loader_at_end != s_axis_tlast) ? 2'd2 : (s_axis_tlast ? 2'd3 : loader_refused));
    assign loader_offered = s_axis_tvalid & !loader_refused[1];

    // ---- lane0
    assign lane0_idle = lane0_empty & lane0_emitter_idle;
    assign lane0_frames_write_address = {lane0_loaded[3:0], loader_count};
    assign lane0_walker_offer = lane0_judge_retrying ? 1'b1 : lane0_waiting;
    assign lane0_walker_offer_slot = lane0_judge_retrying ? lane0_judge_place[3:0] : lane0_started[3:0];
    assign lane0_walker_offer_tree = lane0_judge_retrying ? lane0_judge_tree : lane0_tree;
    assign lane0_walker_offer_walk = lane0_judge_retrying ? lane0_judge_walk : {3'd0, lane0_tree};
    assign lane0_walker_offer_shift = lane0_judge_retrying ? (4'd8 | {1'b0, lane0_judge_shift}) : 4'd0;
    assign lane0_walker_watched0 = lane0_judge_place[3:0];
    assign lane0_walker_watched1 = lane0_emitter_place[3:0];
    assign lane0_judge_votes_now = lane0_walker_ends & !lane0_walker_shifted;
    assign lane0_judge_vote_tree = lane0_walker_walk5[1:0];
    assign lane0_judge_verdict_slot = lane0_emitter_place[3:0];
    always @(posedge clk)
        if (rst) lane0_loaded <= 5'd0;
        else if (loader_store0 & loader_completes) lane0_loaded <= lane0_loaded_next;
    always @(posedge clk)
        if (rst) lane0_started <= 5'd0;
        else if (lane0_starts & (lane0_tree >= 2'd2)) lane0_started <= lane0_started_next;
    always @(posedge clk)
        if (rst) lane0_tree <= 2'd0;
        else if (lane0_starts) lane0_tree <= (lane0_tree >= 2'd2) ? 2'd0 : (lane0_tree + 2'd1);
    always @(posedge clk)
        if (rst) lane0_room <= 1'b0;
        else if (loader_store0 & loader_completes) lane0_room <= lane0_loaded_next != lane0_limit;
        else lane0_room <= lane0_loaded != lane0_limit;
    always @(posedge clk) lane0_empty <= lane0_loaded == lane0_emitter_place;
    always @(posedge clk)
        if (rst) lane0_waiting <= 1'b0;
        else if (lane0_starts & (lane0_tree >= 2'd2)) lane0_waiting <= lane0_started_next != lane0_loaded;
        else lane0_waiting <= lane0_started != lane0_loaded;
    assign lane0_loaded_next = lane0_loaded + 5'd1;
    assign lane0_started_next = lane0_started + 5'd1;
    assign lane0_limit = lane0_emitter_place ^ 5'd16;
    assign lane0_starts = lane0_judge_retrying ? 1'b0 : (lane0_walker_vacant5 & lane0_waiting);

    // ---- lane0_frames
    (* no_rw_check *) reg [31:0] lane0_frames_cells [0:511];
    reg [31:0] lane0_frames_q;
    always @(posedge clk) begin
        if (loader_store0) lane0_frames_cells[lane0_frames_write_address] <= s_axis_tdata;
        if (1'b1) lane0_frames_q <= lane0_frames_cells[lane0_walker_word_address];
    end
    assign lane0_frames_data = lane0_frames_q;

    // ---- lane0_walker
    assign lane0_walker_word_address = {lane0_walker_slot2, lane0_walker_word2};
    assign lane0_walker_ends = lane0_walker_valid5 & lane0_walker_vacant5;
    assign lane0_walker_shifted = lane0_walker_shift5[3];
    assign lane0_walker_leaf = {lane0_walker_bad_link5, {lane0_walker_address5, lane0_walker_black5}};
    assign lane0_walker_vote = lane0_walker_vote_in_link5 ? lane0_walker_link5[1:0] : lane0_walker_vote5;
    assign lane0_walker_busy0 = (lane0_walker_valid0 & (lane0_walker_slot0 == lane0_walker_watched0)) | (lane0_walker_valid1 & (lane0_walker_slot1 == lane0_walker_watched0)) | (lane0_walker_valid2 & (lane0_walker_slot2 == lane0_walker_watched0)) | (lane0_walker_valid3 & (lane0_walker_slot3 == lane0_walker_watched0)) | (lane0_walker_valid4 & (lane0_walker_slot4 == lane0_walker_watched0)) | (lane0_walker_valid5 & (lane0_walker_slot5 == lane0_walker_watched0));
    assign lane0_walker_busy1 = (lane0_walker_valid0 & (lane0_walker_slot0 == lane0_walker_watched1)) | (lane0_walker_valid1 & (lane0_walker_slot1 == lane0_walker_watched1)) | (lane0_walker_valid2 & (lane0_walker_slot2 == lane0_walker_watched1)) | (lane0_walker_valid3 & (lane0_walker_slot3 == lane0_walker_watched1)) | (lane0_walker_valid4 & (lane0_walker_slot4 == lane0_walker_watched1)) | (lane0_walker_valid5 & (lane0_walker_slot5 == lane0_walker_watched1));
    always @(posedge clk)
        if (lane0_walker_vacant5) lane0_walker_valid0 <= lane0_walker_offer & !rst;
        else lane0_walker_valid0 <= !rst;
    always @(posedge clk) lane0_walker_valid1 <= lane0_walker_valid0 & !rst;
    always @(posedge clk) lane0_walker_valid2 <= lane0_walker_valid1 & !rst;
    always @(posedge clk) lane0_walker_valid3 <= lane0_walker_valid2 & !rst;
    always @(posedge clk) lane0_walker_valid4 <= lane0_walker_valid3 & !rst;
    always @(posedge clk) lane0_walker_valid5 <= lane0_walker_valid4 & !rst;
    always @(posedge clk)
        if (lane0_walker_vacant5) lane0_walker_slot0 <= lane0_walker_offer_slot;
        else lane0_walker_slot0 <= lane0_walker_slot5;
    always @(posedge clk) lane0_walker_slot1 <= lane0_walker_slot0;
    always @(posedge clk) lane0_walker_slot2 <= lane0_walker_slot1;
    always @(posedge clk) lane0_walker_slot3 <= lane0_walker_slot2;
    always @(posedge clk) lane0_walker_slot4 <= lane0_walker_slot3;
    always @(posedge clk) lane0_walker_slot5 <= lane0_walker_slot4;
    always @(posedge clk)
        if (lane0_walker_vacant5) lane0_walker_walk0 <= lane0_walker_offer_walk;
        else lane0_walker_walk0 <= lane0_walker_walk5;
    always @(posedge clk) lane0_walker_walk1 <= lane0_walker_walk0;
    always @(posedge clk) lane0_walker_walk2 <= lane0_walker_walk1;
    always @(posedge clk) lane0_walker_walk3 <= lane0_walker_walk2;
    always @(posedge clk) lane0_walker_walk4 <= lane0_walker_walk3;
    always @(posedge clk) lane0_walker_walk5 <= lane0_walker_walk4;
    always @(posedge clk)
        if (lane0_walker_vacant5) lane0_walker_shift0 <= lane0_walker_offer_shift;
        else lane0_walker_shift0 <= lane0_walker_shift5;
    always @(posedge clk) lane0_walker_shift1 <= lane0_walker_shift0;
    always @(posedge clk) lane0_walker_shift2 <= lane0_walker_shift1;
    always @(posedge clk) lane0_walker_shift3 <= lane0_walker_shift2;
    always @(posedge clk) lane0_walker_shift4 <= lane0_walker_shift3;
    always @(posedge clk) lane0_walker_shift5 <= lane0_walker_shift4;
    always @(posedge clk)
        if (lane0_walker_vacant5) lane0_walker_address0 <= {3'd0, lane0_walker_offer_tree};
        else lane0_walker_address0 <= lane0_walker_link5 + {4'd0, lane0_walker_second_child5};
    always @(posedge clk) lane0_walker_address1 <= lane0_walker_address0;
    always @(posedge clk) lane0_walker_address2 <= lane0_walker_address1;
    always @(posedge clk) lane0_walker_address3 <= lane0_walker_address2;
    always @(posedge clk) lane0_walker_address4 <= lane0_walker_address3;
    always @(posedge clk) lane0_walker_address5 <= lane0_walker_address4;
    always @(posedge clk)
        if (lane0_walker_shift1 == 4'd15) lane0_walker_offset2 <= 12'd25;
        else if (lane0_walker_shift1 == 4'd14) lane0_walker_offset2 <= 12'd24;
        else if (lane0_walker_shift1 == 4'd13) lane0_walker_offset2 <= 12'd23;
        else if (lane0_walker_shift1 == 4'd12) lane0_walker_offset2 <= 12'd1;
        else if (lane0_walker_shift1 == 4'd11) lane0_walker_offset2 <= 12'd4095;
        else if (lane0_walker_shift1 == 4'd10) lane0_walker_offset2 <= 12'd4073;
        else if (lane0_walker_shift1 == 4'd9) lane0_walker_offset2 <= 12'd4072;
        else if (lane0_walker_shift1 == 4'd8) lane0_walker_offset2 <= 12'd4071;
        else lane0_walker_offset2 <= 12'd0;
    always @(posedge clk)
        if (lane0_walker_shift1 == 4'd15) lane0_walker_leftward2 <= 1'b0;
        else if (lane0_walker_shift1 == 4'd14) lane0_walker_leftward2 <= 1'b0;
        else if (lane0_walker_shift1 == 4'd13) lane0_walker_leftward2 <= 1'b1;
        else if (lane0_walker_shift1 == 4'd12) lane0_walker_leftward2 <= 1'b0;
        else if (lane0_walker_shift1 == 4'd11) lane0_walker_leftward2 <= 1'b1;
        else if (lane0_walker_shift1 == 4'd10) lane0_walker_leftward2 <= 1'b0;
        else if (lane0_walker_shift1 == 4'd9) lane0_walker_leftward2 <= 1'b0;
        else lane0_walker_leftward2 <= lane0_walker_shift1 == 4'd8;
    always @(posedge clk)
        if (lane0_walker_shift1 == 4'd15) lane0_walker_rightward2 <= 1'b1;
        else if (lane0_walker_shift1 == 4'd14) lane0_walker_rightward2 <= 1'b0;
        else if (lane0_walker_shift1 == 4'd13) lane0_walker_rightward2 <= 1'b0;
        else if (lane0_walker_shift1 == 4'd12) lane0_walker_rightward2 <= 1'b1;
        else if (lane0_walker_shift1 == 4'd11) lane0_walker_rightward2 <= 1'b0;
        else lane0_walker_rightward2 <= lane0_walker_shift1 == 4'd10;
    assign lane0_walker_pixel2 = nodes_word0[9:0];
    assign lane0_walker_target2 = {2'd0, lane0_walker_pixel2} + lane0_walker_offset2;
    assign lane0_walker_word2 = lane0_walker_target2[9:5];
    always @(posedge clk) lane0_walker_target3 <= lane0_walker_target2;
    always @(posedge clk) lane0_walker_off_side3 <= (lane0_walker_leftward2 & nodes_word0[10]) | (lane0_walker_rightward2 & nodes_word0[11]);
    always @(posedge clk) lane0_walker_branches3 <= nodes_word0[20:12];
    assign lane0_walker_quarter3 = lane0_walker_target3[4:3];
    assign lane0_walker_link3 = lane0_walker_branches3[6:2];
    assign lane0_walker_two_nodes3 = lane0_walker_branches3[1:0] == 2'd0;
    always @(posedge clk) lane0_walker_quarter4 <= lane0_frames_data[{lane0_walker_quarter3, 3'd0} +: 8];
    always @(posedge clk) lane0_walker_bit4 <= lane0_walker_target3[2:0];
    always @(posedge clk) lane0_walker_inside4 <= (lane0_walker_target3 < 12'd960) & !lane0_walker_off_side3;
    always @(posedge clk) lane0_walker_bad_link4 <= (lane0_walker_address3 >= lane0_walker_link3) | (6'd58 < {lane0_walker_link3, lane0_walker_two_nodes3});
    always @(posedge clk) lane0_walker_branches4 <= lane0_walker_branches3;
    assign lane0_walker_black4 = lane0_walker_inside4 & lane0_walker_quarter4[lane0_walker_bit4];
    assign lane0_walker_at_leaf4 = lane0_walker_black4 ? lane0_walker_branches4[1] : lane0_walker_branches4[0];
    always @(posedge clk) lane0_walker_black5 <= lane0_walker_black4;
    always @(posedge clk) lane0_walker_second_child5 <= lane0_walker_black4 & !lane0_walker_branches4[0];
    always @(posedge clk) lane0_walker_vote_in_link5 <= !lane0_walker_black4 & lane0_walker_branches4[1];
    always @(posedge clk) lane0_walker_bad_link5 <= lane0_walker_bad_link4 & !lane0_walker_at_leaf4;
    always @(posedge clk) lane0_walker_vacant5 <= lane0_walker_at_leaf4 | lane0_walker_bad_link4 | !lane0_walker_valid4 | rst;
    always @(posedge clk) lane0_walker_link5 <= lane0_walker_branches4[6:2];
    always @(posedge clk) lane0_walker_vote5 <= lane0_walker_branches4[8:7];

    // ---- lane0_judge
    assign lane0_judge_votes_write_address = {lane0_walker_slot5, lane0_judge_vote_tree};
    assign lane0_judge_votes_read_address = {lane0_judge_place[3:0], lane0_judge_tree};
    assign lane0_judge_verdicts_write_address = lane0_judge_place[3:0];
    assign lane0_judge_verdicts_write_data = lane0_judge_decided ? lane0_judge_favourite : 2'd0;
    always @(posedge clk)
        if (rst) lane0_judge_place <= 5'd0;
        else if (lane0_judge_finished) lane0_judge_place <= lane0_judge_place + 5'd1;
    always @(posedge clk)
        if (lane0_judge_seeking) lane0_judge_tree <= 2'd0;
        else if (lane0_judge_reading | (lane0_judge_retrying & lane0_walker_vacant5)) lane0_judge_tree <= lane0_judge_at_last_tree ? 2'd0 : (lane0_judge_tree + 2'd1);
    always @(posedge clk)
        if (lane0_judge_seeking) lane0_judge_walk <= 5'd0;
        else if (lane0_judge_reading | (lane0_judge_retrying & lane0_walker_vacant5)) lane0_judge_walk <= lane0_judge_walk + 5'd1;
    always @(posedge clk)
        if (lane0_judge_seeking) lane0_judge_shift <= 3'd0;
        else if ((lane0_judge_reading | (lane0_judge_retrying & lane0_walker_vacant5)) & lane0_judge_at_last_tree) lane0_judge_shift <= lane0_judge_shift + {2'd0, lane0_judge_retrying};
    always @(posedge clk)
        if (rst) lane0_judge_seeking <= 1'b1;
        else if (lane0_judge_finished) lane0_judge_seeking <= 1'b1;
        else if ((lane0_judge_seeking & (lane0_judge_place != lane0_started)) & !lane0_walker_busy0) lane0_judge_seeking <= 1'b0;
    always @(posedge clk)
        if (rst) lane0_judge_reading <= 1'b0;
        else if ((lane0_judge_seeking & (lane0_judge_place != lane0_started)) & !lane0_walker_busy0) lane0_judge_reading <= 1'b1;
        else lane0_judge_reading <= lane0_judge_reading & !lane0_judge_at_last_tree;
    always @(posedge clk)
        if (rst) lane0_judge_counting <= 1'b0;
        else lane0_judge_counting <= lane0_judge_reading;
    always @(posedge clk)
        if (rst) lane0_judge_ruling <= 1'b0;
        else lane0_judge_ruling <= lane0_judge_counting & !lane0_judge_reading;
    always @(posedge clk)
        if (rst) lane0_judge_retrying <= 1'b0;
        else lane0_judge_retrying <= (lane0_judge_ruling | lane0_judge_retrying) & !lane0_judge_finished;
    always @(posedge clk) if (lane0_judge_counting & (lane0_judge_votes_data != 2'd0)) lane0_judge_favourite <= lane0_judge_votes_data;
    always @(posedge clk)
        if (lane0_judge_seeking) lane0_judge_agreeing <= 2'd0;
        else if (lane0_judge_counting & (lane0_judge_votes_data != 2'd0)) lane0_judge_agreeing <= lane0_judge_agreeing + 2'd1;
    always @(posedge clk)
        if (lane0_judge_seeking) lane0_judge_conflict <= 1'b0;
        else if ((lane0_judge_counting & (lane0_judge_votes_data != 2'd0)) & ((lane0_judge_agreeing != 2'd0) & (lane0_judge_votes_data != lane0_judge_favourite))) lane0_judge_conflict <= 1'b1;
    assign lane0_judge_at_last_tree = lane0_judge_tree >= 2'd2;
    assign lane0_judge_decided = !lane0_judge_conflict & (lane0_judge_agreeing >= 2'd3);
    assign lane0_judge_finished = (lane0_judge_ruling & lane0_judge_decided) | (((lane0_judge_retrying & lane0_walker_vacant5) & lane0_judge_at_last_tree) & (lane0_judge_shift == 3'd7));

    // ---- lane0_judge_votes
    (* no_rw_check *) reg [1:0] lane0_judge_votes_cells [0:63];
    reg [1:0] lane0_judge_votes_q;
    always @(posedge clk) begin
        if (lane0_judge_votes_now) lane0_judge_votes_cells[lane0_judge_votes_write_address] <= lane0_walker_vote;
        if (1'b1) lane0_judge_votes_q <= lane0_judge_votes_cells[lane0_judge_votes_read_address];
    end
    assign lane0_judge_votes_data = lane0_judge_votes_q;

    // ---- lane0_judge_verdicts
    (* no_rw_check *) reg [1:0] lane0_judge_verdicts_cells [0:15];
    reg [1:0] lane0_judge_verdicts_q;
    always @(posedge clk) begin
        if (lane0_judge_ruling) lane0_judge_verdicts_cells[lane0_judge_verdicts_write_address] <= lane0_judge_verdicts_write_data;
        if (1'b1) lane0_judge_verdicts_q <= lane0_judge_verdicts_cells[lane0_judge_verdict_slot];
    end
    assign lane0_judge_verdicts_data = lane0_judge_verdicts_q;

    // ---- lane0_emitter
    assign lane0_emitter_idle = !lane0_emitter_has_verdict & !lane0_emitter_word_valid;
    assign lane0_emitter_leaves_write_address = {lane0_walker_slot5, lane0_walker_walk5};
    assign lane0_emitter_leaves_read_address = {lane0_emitter_place[3:0], lane0_emitter_walk};
    always @(posedge clk)
        if (rst) lane0_emitter_place <= 5'd0;
        else if (lane0_emitter_moves) lane0_emitter_place <= lane0_emitter_place + {4'd0, lane0_emitter_closing};
    always @(posedge clk) if (lane0_emitter_moves) lane0_emitter_walk <= lane0_emitter_reading ? (lane0_emitter_walk + 5'd1) : 5'd0;
    always @(posedge clk)
        if (rst) lane0_emitter_reading <= 1'b0;
        else if (lane0_emitter_moves) lane0_emitter_reading <= lane0_emitter_reading ? !lane0_emitter_at_last_leaf : (lane0_emitter_known ? 1'b1 : lane0_emitter_reading);
    always @(posedge clk)
        if (rst) lane0_emitter_closing <= 1'b0;
        else if (lane0_emitter_moves) lane0_emitter_closing <= lane0_emitter_reading & lane0_emitter_at_last_leaf;
    always @(posedge clk)
        if (rst) lane0_emitter_known <= 1'b0;
        else if (lane0_emitter_moves & lane0_emitter_known) lane0_emitter_known <= 1'b0;
        else if ((!lane0_emitter_reading & !lane0_emitter_closing) & !lane0_emitter_known) lane0_emitter_known <= (lane0_emitter_place != lane0_judge_place) & !lane0_walker_busy1;
    always @(posedge clk) if (lane0_emitter_moves & lane0_emitter_known) lane0_emitter_class <= lane0_judge_verdicts_data + 2'd3;
    always @(posedge clk) if (lane0_emitter_moves & lane0_emitter_known) lane0_emitter_decided <= lane0_judge_verdicts_data != 2'd0;
    always @(posedge clk)
        if (rst) lane0_emitter_has_leaf <= 1'b0;
        else if (lane0_emitter_moves) lane0_emitter_has_leaf <= lane0_emitter_reading;
    always @(posedge clk)
        if (rst) lane0_emitter_has_verdict <= 1'b0;
        else if (lane0_emitter_moves) lane0_emitter_has_verdict <= lane0_emitter_closing;
    always @(posedge clk) if (lane0_emitter_moves) lane0_emitter_faulty <= lane0_emitter_has_leaf & (lane0_emitter_faulty | lane0_emitter_leaves_data[6]);
    always @(posedge clk) if (lane0_emitter_moves) lane0_emitter_word <= lane0_emitter_has_leaf ? {12'd0, lane0_emitter_leaf_number} : (lane0_emitter_faulty ? 18'h30000 : {1'b0, (lane0_emitter_decided ? {15'd0, lane0_emitter_class} : 17'h10000)});
    always @(posedge clk)
        if (rst) lane0_emitter_word_valid <= 1'b0;
        else if (lane0_emitter_moves) lane0_emitter_word_valid <= lane0_emitter_has_leaf | lane0_emitter_has_verdict;
    always @(posedge clk) if (lane0_emitter_moves) lane0_emitter_word_last <= lane0_emitter_has_verdict;
    assign lane0_emitter_moves = collector_moves | !lane0_emitter_word_valid;
    assign lane0_emitter_at_last_leaf = lane0_emitter_decided ? (lane0_emitter_walk == 5'd2) : (lane0_emitter_walk == 5'd26);
    assign lane0_emitter_leaf_number = lane0_emitter_leaves_data[5:0];

    // ---- lane0_emitter_leaves
    (* no_rw_check *) reg [6:0] lane0_emitter_leaves_cells [0:511];
    reg [6:0] lane0_emitter_leaves_q;
    always @(posedge clk) begin
        if (lane0_walker_ends) lane0_emitter_leaves_cells[lane0_emitter_leaves_write_address] <= lane0_walker_leaf;
        if (lane0_emitter_moves) lane0_emitter_leaves_q <= lane0_emitter_leaves_cells[lane0_emitter_leaves_read_address];
    end
    assign lane0_emitter_leaves_data = lane0_emitter_leaves_q;

    // ---- collector
    assign collector_reported = collector_reporting & collector_moves;
    always @(posedge clk)
        if (rst) collector_reporting <= 1'b0;
        else collector_reporting <= (loader_refused[1] & lane0_idle) & !collector_reported;
    always @(posedge clk)
        if (collector_reported) collector_word <= {loader_refused, 16'd0};
        else if (collector_moves) collector_word <= lane0_emitter_word;
    always @(posedge clk)
        if (rst) collector_word_valid <= 1'b0;
        else if (collector_reported) collector_word_valid <= 1'b1;
        else if (collector_moves) collector_word_valid <= lane0_emitter_word_valid;
    always @(posedge clk)
        if (collector_reported) collector_word_last <= 1'b1;
        else if (collector_moves) collector_word_last <= lane0_emitter_word_last;
    assign collector_moves = m_axis_tready | !collector_word_valid;

    // ---- nodes_memory
    reg [20:0] nodes_memory_copy0 [0:29];
    initial $readmemh(NODES_FILE, nodes_memory_copy0);
    reg [20:0] nodes_memory_q0;
    always @(posedge clk)
        nodes_memory_q0 <= nodes_memory_copy0[lane0_walker_address0];
    assign nodes_memory_data0 = nodes_memory_q0;
    `ifdef GLYPHWALK_FORMAL
    always @(*) assert (lane0_walker_address0 <= 29);
    `endif

    // ---- nodes
    always @(posedge clk) nodes_word0 <= nodes_memory_data0;
endmodule

`default_nettype wire
