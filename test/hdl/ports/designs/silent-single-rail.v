module stage(input clk, rst, input [1:0] a_t, a_f, z_ack, output [1:0] a_ack, z_t, z_f);
  for (genvar i = 0; i < 2; i = i + 1) begin : b
    INV n(want, z_ack[i]);
    latch t(z_t[i], a_t[i], want, rst, clk), f(z_f[i], a_f[i], want, rst, clk);
    TH12 d(a_ack[i], z_t[i], z_f[i]);
  end
endmodule
// `g` is there for a timing tool only.
module latch(output q, input a, b, rst, g); table_c #1 c(q, a, b, rst, g); endmodule
primitive table_c(q, a, b, r, g); output q; reg q; input a, b, r, g;
  table ? ? 1 ? : ? : 0; 0 0 0 ? : ? : 0; 1 1 0 ? : ? : 1; 0 1 0 ? : ? : -; 1 0 0 ? : ? : -; endtable
endprimitive
