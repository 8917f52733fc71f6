module bits(input rst, input [1:0] a_t, a_f, output [1:0] a_ack, output [1:0] z_t, z_f, input [1:0] z_ack);
  for (genvar i = 0; i < 2; i = i + 1) begin : b
    not #1 (want, z_ack[i]);
    TH22N t(z_t[i], a_t[i], want, rst);
    TH22N f(z_f[i], a_f[i], want, rst);
    TH12 d(a_ack[i], z_t[i], z_f[i]);
  end
endmodule
