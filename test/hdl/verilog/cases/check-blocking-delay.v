module both(input a, b, output reg z);
  always @(a or b) if (a == b) #2 z <= a;
endmodule
module top(input p_0, p_1, q_0, q_1, output r_0, r_1);
  both g0(p_0, q_0, m0), g1(p_0, q_1, m1), g2(p_1, q_0, m2), g3(p_1, q_1, r_1);
  TH13 o(r_0, m0, m1, m2);
endmodule
