// Textbook faults of NCL pipelines and rings, each beside its sound twin.

module hold (input x_0, x_1, ki, rst, output y_0, y_1, ko);
  TH22N zero (y_0, x_0, ki, rst);
  TH22N one  (y_1, x_1, ki, rst);
  TH12B done (ko, y_0, y_1);
endmodule

module hold_zero (input x_0, x_1, ki, rst, output y_0, y_1, ko);
  TH22D zero (y_0, x_0, ki, rst);
  TH22N one  (y_1, x_1, ki, rst);
  TH12B done (ko, y_0, y_1);
endmodule

// FAULT 1: the logic is input-incomplete. 2: ko leaves out one bit. 3: a register has no reset. 4: ki is not read.
module pipeline #(parameter FAULT = 0) (input rst, a_0, a_1, b_0, b_1, ki, output ko, z_0, z_1);
  wire p_0, p_1, q_0, q_1, r_0, r_1, kp, kq, kr;
  hold p (a_0, a_1, kr, rst, p_0, p_1, kp);
  hold q (b_0, b_1, kr, rst, q_0, q_1, kq);
  if (FAULT == 2) BUF both (ko, kp);
  else TH22 both (ko, kp, kq);

  if (FAULT == 1) TH12 zero (r_0, p_0, q_0);
  else THAND0 zero (r_0, p_0, q_0, p_1, q_1);
  TH22 one (r_1, p_1, q_1);

  if (FAULT == 3) begin : r
    TH22  zero (z_0, r_0, ki);
    TH22  one  (z_1, r_1, ki);
    TH12B done (kr, z_0, z_1);
  end else hold r (r_0, r_1, FAULT == 4 ? kr : ki, rst, z_0, z_1, kr);
endmodule

module ring_of_three (input rst);
  hold_zero a (c_1, c_0, kb, rst, a_0, a_1, ka);
  hold      b (a_0, a_1, kc, rst, b_0, b_1, kb);
  hold      c (b_0, b_1, ka, rst, c_0, c_1, kc);
endmodule

module ring_of_two (input rst);
  hold_zero a (b_1, b_0, kb, rst, a_0, a_1, ka);
  hold      b (a_0, a_1, ka, rst, b_0, b_1, kb);
endmodule

module ring_without_token (input rst);
  hold a (c_1, c_0, kb, rst, a_0, a_1, ka);
  hold b (a_0, a_1, kc, rst, b_0, b_1, kb);
  hold c (b_0, b_1, ka, rst, c_0, c_1, kc);
endmodule

// Both rails of b are wired to a_0.
module ring_with_illegal_code (input rst);
  hold_zero a (c_1, c_0, kb, rst, a_0, a_1, ka);
  hold      b (a_0, a_0, kc, rst, b_0, b_1, kb);
  hold      c (b_0, b_1, ka, rst, c_0, c_1, kc);
endmodule
