// A user's test bench, written against the ports of the first release. It runs
// input.txt through the core, with gaps and back-pressure, and prints each
// decision with its LLRs. With +load it first makes the writes in writes.txt.

module bench;
  localparam FIELDS = `PER_CLOCK * `CODES;

  reg clk = 0, rst = 0, in_valid = 0, out_ready = 0, cfg_write = 0;
  reg [4:0] cfg_address = 0;
  reg [18:0] cfg_data = 0;
  reg [8*FIELDS-1:0] in_data = 0;
  wire in_ready, out_valid;
  wire [8*`PER_CLOCK-1:0] out_data;
  wire [8*`PER_CLOCK*`LLRS-1:0] out_llr;

  `CORE core (
`ifdef SOFT
    .m_axis_tuser(out_llr),
`endif
`ifdef LOADABLE
    .cfg_write(cfg_write), .cfg_address(cfg_address), .cfg_data(cfg_data),
`endif
    .clk(clk), .rst(rst),
    .s_axis_tdata(in_data), .s_axis_tvalid(in_valid), .s_axis_tready(in_ready),
    .m_axis_tdata(out_data), .m_axis_tvalid(out_valid), .m_axis_tready(out_ready)
  );

  task tick;
    begin
      #1 clk = 1;
      #1 clk = 0;
    end
  endtask

  integer seed = 1, sets, writes, count, sent, received, clocks, code, status, i, j;
  reg taken;

  initial begin
    sets = $fopen("input.txt", "r");
    while ($fscanf(sets, "%d", count) == 1) begin
      {rst, in_valid} = 2'b10;
      tick;
      rst = 0;
      tick;
      if ($test$plusargs("load")) begin
        writes = $fopen("writes.txt", "r");
        cfg_write = 1;
        while ($fscanf(writes, "%d %h", cfg_address, cfg_data) == 2) tick;
        cfg_write = 0;
        $fclose(writes);
      end

      sent = 0;
      received = 0;
      for (clocks = 0; received < count / `CODES && clocks < 4 * count + 1000; clocks = clocks + 1) begin
        if (!in_valid && sent < count && $random(seed) % 8 != 0) begin
          for (i = 0; i < FIELDS; i = i + 1) begin
            code = 0;
            if (sent + i < count) status = $fscanf(sets, "%d", code);
            in_data[8*i+:8] = code;
          end
          sent = sent + FIELDS;
          in_valid = 1;
        end
        out_ready = $random(seed) % 8 != 0;
        #1 taken = in_valid && in_ready;
        for (i = 0; out_valid && out_ready && i < `PER_CLOCK && received < count / `CODES; i = i + 1) begin
          $write("%0d", out_data[8*i+:8]);
          for (j = 0; j < `LLRS; j = j + 1) $write(" %0d", $signed(out_llr[8*(i*`LLRS+j)+:8]));
          $write("\n");
          received = received + 1;
        end
        tick;
        if (taken) in_valid = 0;
      end
    end
  end
endmodule
