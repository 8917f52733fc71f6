module keep(output z, input a, s); assign #2 z = ~s & (a | z); endmodule
module stage(input rst, a_0, a_1, sleep_in, ki, output z_0, z_1, ko, sleep_out);
  reg seen = 0;
  assign #2 full = ~sleep_in & (a_0 | a_1);
  always @* if (rst) seen <= #2 0; else if (full == ki) seen <= #2 full;
  assign #1 ko = ~seen;
  assign sleep_out = ko;
  keep r0(z_0, a_0, ko), r1(z_1, a_1, ko);
endmodule
`ifdef BENCH
module tb;
  reg rst = 1, a_0 = 0, a_1 = 0, s = 1, ki = 1; integer i;
  stage u(rst, a_0, a_1, s, ki, z_0, z_1, ko, so);
  initial begin #20 rst = 0;
    for (i = 0; i < 2; i = i + 1) begin
      s = 0; {a_1, a_0} = i ? 2 : 1; wait (z_0 | z_1); $display("%0d -> %b", i, z_1);
      s = 1; {a_1, a_0} = 0; ki = 0; wait (ko & ~z_0 & ~z_1); ki = 1;
    end end
endmodule
`endif
