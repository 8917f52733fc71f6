module inv_x1 (input A, output Y, inout VPWR, inout VGND);
  assign Y = ~A;
endmodule

module celem (output q, output qn, input A, input B);
  assign q = (A & B) | (q & (A | B));
  assign qn = ~q;
endmodule

module NAND2 (output Y, input A, input B);
  nand (Y, A, B);
endmodule
