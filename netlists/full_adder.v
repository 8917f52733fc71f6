// A dual-rail full adder and its output register: the smallest whole NCL stage.
//   nclsim run netlists/full_adder.v --tokens 12 --vcd waves/full_adder.vcd
module full_adder (
  input  rst,
  input  a_0, a_1, b_0, b_1, c_0, c_1,
  output ko,
  output sum_0, sum_1, carry_0, carry_1,
  input  ki
);
  wire m_0, m_1, s_0, s_1, has_sum, has_carry;

  // A cell takes its output first.
  TH23   majority0 (m_0, a_0, b_0, c_0);
  TH23   majority1 (m_1, a_1, b_1, c_1);
  TH34W2 parity0   (s_0, m_1, a_0, b_0, c_0);
  TH34W2 parity1   (s_1, m_0, a_1, b_1, c_1);

  // The register passes DATA while ki is high, and NULL while it is low.
  TH22N r0 (sum_0,   s_0, ki, rst);
  TH22N r1 (sum_1,   s_1, ki, rst);
  TH22N r2 (carry_0, m_0, ki, rst);
  TH22N r3 (carry_1, m_1, ki, rst);

  TH12  d0   (has_sum,   sum_0,   sum_1);
  TH12  d1   (has_carry, carry_0, carry_1);
  TH22B done (ko, has_sum, has_carry);
endmodule
