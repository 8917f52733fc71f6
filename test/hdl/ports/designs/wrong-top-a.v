module main(input a_0, a_1, b_0, b_1, output z_0, z_1);
  TH12 g0(z_0, a_0, b_0);
  TH22 g1(z_1, a_1, b_1);
endmodule
