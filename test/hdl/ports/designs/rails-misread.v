module pick(input [1:0] s0, s1, output [1:0] z);
  THXOR0 g0(z[0], s0[0], s1[0], s0[1], s1[1]);
  THXOR0 g1(z[1], s0[0], s1[1], s0[1], s1[0]);
endmodule
