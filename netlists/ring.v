// One token circles three registers, and is inverted each time round by a swap of its rails.
//   nclsim run netlists/ring.v --until 5ns --vcd waves/ring.vcd
module ring (input rst);
  wire a_0, a_1, b_0, b_1, c_0, c_1, a_ko, b_ko, c_ko;

  TH22N a0 (a_0, c_1, b_ko, rst);
  TH22N a1 (a_1, c_0, b_ko, rst);
  TH12B ak (a_ko, a_0, a_1);

  // D resets a rail high, so b starts with DATA 0.
  TH22D b0 (b_0, a_0, c_ko, rst);
  TH22N b1 (b_1, a_1, c_ko, rst);
  TH12B bk (b_ko, b_0, b_1);

  TH22N c0 (c_0, b_0, a_ko, rst);
  TH22N c1 (c_1, b_1, a_ko, rst);
  TH12B ck (c_ko, c_0, c_1);
endmodule
