// Textbook faults of combinational NCL, each beside its sound twin.

// When a is 0, z does not wait for b.
module and_incomplete (input a_0, a_1, b_0, b_1, output z_0, z_1);
  TH12 zero (z_0, a_0, b_0);
  TH22 one  (z_1, a_1, b_1);
endmodule

module and_complete (input a_0, a_1, b_0, b_1, output z_0, z_1);
  THAND0 zero (z_0, a_0, b_0, a_1, b_1);
  TH22   one  (z_1, a_1, b_1);
endmodule

// Without hysteresis, z is NULL as soon as one input is.
module xor_without_hysteresis (input a_0, a_1, b_0, b_1, output z_0, z_1);
  AND2 m00 (p00, a_0, b_0);
  AND2 m01 (p01, a_0, b_1);
  AND2 m10 (p10, a_1, b_0);
  AND2 m11 (p11, a_1, b_1);
  TH12 zero (z_0, p00, p11);
  TH12 one  (z_1, p01, p10);
endmodule

module xor_minterms (input a_0, a_1, b_0, b_1, output z_0, z_1);
  TH22 m00 (p00, a_0, b_0);
  TH22 m01 (p01, a_0, b_1);
  TH22 m10 (p10, a_1, b_0);
  TH22 m11 (p11, a_1, b_1);
  TH12 zero (z_0, p00, p11);
  TH12 one  (z_1, p01, p10);
endmodule

// Input-complete, but "either" also rises when a and b are both 0, and then nothing waits for it.
module xor_orphan (input a_0, a_1, b_0, b_1, output z_0, z_1);
  TH12   either (e, a_0, b_0);
  TH33W2 one    (z_1, e, a_1, b_1);
  THXOR0 zero   (z_0, a_0, b_0, a_1, b_1);
endmodule

module xor_observable (input a_0, a_1, b_0, b_1, output z_0, z_1);
  THXOR0 one  (z_1, a_0, b_1, a_1, b_0);
  THXOR0 zero (z_0, a_0, b_0, a_1, b_1);
endmodule

// Both rails rise for a = 1, b = 1.
module xor_crossed (input a_0, a_1, b_0, b_1, output z_0, z_1);
  THAND0 one  (z_1, a_1, b_1, a_0, b_0);
  THXOR0 zero (z_0, a_0, b_0, a_1, b_1);
endmodule

// Neither rail rises for a = 1, b = 1.
module xor_missing_term (input a_0, a_1, b_0, b_1, output z_0, z_1);
  THXOR0 one  (z_1, a_0, b_1, a_1, b_0);
  TH22   zero (z_0, a_0, b_0);
endmodule

// A rise of a_1 sets "pulse" going, and the inverter then calls it off.
module glitch (input a_0, a_1, output z_0, z_1);
  INV  invert (n, a_1);
  AND2 pulse  (p, a_1, n);
  TH12 one    (z_1, a_1, p);
  BUF  zero   (z_0, a_0);
endmodule

// z tells which input came first.
module first_come (input a_0, a_1, b_0, b_1, output z_0, z_1);
  TH12  has_a (a, a_0, a_1);
  TH12  has_b (b, b_0, b_1);
  LATCH first (f, a, nb);
  INV   no_b  (nb, b);
  INV   not_f (nf, f);
  TH22  both  (d, a, b);
  AND2  one   (z_1, d, f);
  AND2  zero  (z_0, d, nf);
endmodule

module undriven (input a_0, a_1, b_0, b_1, output z_0, z_1);
  wire b0;
  THAND0 zero (z_0, a_0, b0, a_1, b_1);
  TH22   one  (z_1, a_1, b_1);
endmodule

module doubly_driven (input a_0, a_1, b_0, b_1, output z_0, z_1);
  THAND0 zero (z_0, a_0, b_0, a_1, b_1);
  TH22   one  (z_0, a_1, b_1);
endmodule
