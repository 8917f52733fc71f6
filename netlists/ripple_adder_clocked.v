// The clocked twin of ripple_adder.v. Its period must allow for the longest carry of any sum.
//   nclsim run netlists/ripple_adder_clocked.v --vectors netlists/ripple_adder.csv --vcd waves/ripple_adder_clocked.vcd
module ripple_adder_clocked #(parameter N = 8) (
  input          clk, rst,
  input          in_valid,
  input  [N-1:0] a, b,
  input          cin,
  output         out_valid,
  output [N:0]   sum
);
  wire [N:0]   c;
  wire [N-1:0] s;

  assign c[0] = cin;

  genvar i;
  for (i = 0; i < N; i = i + 1) begin : adder
    MAJ3 carry    (c[i+1], a[i], b[i], c[i]);
    XOR3 parity   (s[i], a[i], b[i], c[i]);
    DFF  register (sum[i], s[i], clk);
  end

  DFF  carry_out (sum[N], c[N], clk);
  DFFN valid     (out_valid, in_valid, clk, rst);
endmodule
