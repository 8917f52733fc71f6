// Adds 1 modulo 3. With FAULT, a 2 raises two rails.
module next3 #(parameter FAULT = 0) (input rst, a_0, a_1, a_2, ki, output z_0, z_1, z_2, ko);
  TH12 either (b_1, a_1, FAULT ? a_2 : a_1);
  TH22N r0 (z_0, a_2, ki, rst), r1 (z_1, a_0, ki, rst), r2 (z_2, b_1, ki, rst);
  TH13B done (ko, z_0, z_1, z_2);
endmodule

// One-of-four in, dual-rail out.
module encode (input [3:0] q, output [1:0] z_0, z_1);
  TH12 g0 (z_0[0], q[0], q[2]), g1 (z_1[0], q[1], q[3]), g2 (z_0[1], q[0], q[1]), g3 (z_1[1], q[2], q[3]);
endmodule

// Each bit is a register with its own acknowledge, but the upper one listens to that of the lower.
module crossed (input rst, input [1:0] a_t, a_f, z_ack, output [1:0] a_ack, z_t, z_f);
  INV n (want, z_ack[0]);
  TH22N t [1:0] (z_t, a_t, want, rst), f [1:0] (z_f, a_f, want, rst);
  TH12 d [1:0] (a_ack, z_t, z_f);
endmodule

// A register that passes nothing until `enable` is high.
module gated (input rst, enable, a_0, a_1, ki, output z_0, z_1, ko);
  AND2 both (go, ki, enable);
  TH22N r0 (z_0, a_0, go, rst), r1 (z_1, a_1, go, rst);
  TH12B done (ko, z_0, z_1);
endmodule
