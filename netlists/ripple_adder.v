// An NCL ripple adder. Its latency follows the longest carry of each sum. ripple_adder_clocked.v is its twin.
//   nclsim run netlists/ripple_adder.v --vectors netlists/ripple_adder.csv --vcd waves/ripple_adder.vcd
module ripple_adder #(parameter N = 8) (
  input          rst,
  input  [N-1:0] a_0, a_1, b_0, b_1,
  input          cin_0, cin_1,
  output         ko,
  output [N:0]   sum_0, sum_1,
  input          ki
);
  wire [N:0] c_0, c_1, s_0, s_1, has, all;

  assign {c_0[0], c_1[0]} = {cin_0, cin_1};
  assign {s_0[N], s_1[N]} = {c_0[N], c_1[N]};
  assign all[0] = has[0];

  genvar i;
  for (i = 0; i < N; i = i + 1) begin : adder
    TH23   carry0 (c_0[i+1], a_0[i], b_0[i], c_0[i]);
    TH23   carry1 (c_1[i+1], a_1[i], b_1[i], c_1[i]);
    TH34W2 sum0   (s_0[i], c_1[i+1], a_0[i], b_0[i], c_0[i]);
    TH34W2 sum1   (s_1[i], c_0[i+1], a_1[i], b_1[i], c_1[i]);
    TH22   so_far (all[i+1], all[i], has[i+1]);
  end

  for (i = 0; i <= N; i = i + 1) begin : register
    TH22N rail0   (sum_0[i], s_0[i], ki, rst);
    TH22N rail1   (sum_1[i], s_1[i], ki, rst);
    TH12  is_data (has[i], sum_0[i], sum_1[i]);
  end

  INV request (ko, all[N]);
endmodule
