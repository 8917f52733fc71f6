typedef struct packed { logic hi; logic lo; } pair;
module top(input a_0, a_1, b_0, b_1, output z_0, z_1);
  pair [1:0] p;
  TH22 g0(p[1].lo, a_0, b_0);
  TH22 g1(p[1].hi, a_1, b_1);
  TH12 g2(z_0, p[1].lo, p[1].lo);
  TH12 g3(z_1, p[1].hi, p[1].hi);
endmodule
