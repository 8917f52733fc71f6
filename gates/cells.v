// The built-in cells, each with its output first. Written by `nclsim export --library`: do not edit.
`timescale 1ps / 1ps

// Rises on A + B, falls when all inputs are low.
module TH12 #(parameter RISE = 42, FALL = 44) (output Z, input A, B);
  TH12_table #(RISE, FALL) gate (Z, A, B);
endmodule
primitive TH12_table (Z, A, B);
  output Z;
  input A, B;
  table
    ? 1 : 1;
    1 ? : 1;
    0 0 : 0;
  endtable
endprimitive

// Rises on AB, falls when all inputs are low.
module TH22 #(parameter RISE = 56, FALL = 54) (output Z, input A, B);
  TH22_table #(RISE, FALL) gate (Z, A, B);
endmodule
primitive TH22_table (Z, A, B);
  output Z; reg Z;
  input A, B;
  table
    ? 1 : 1 : 1;
    1 ? : 1 : 1;
    1 1 : ? : 1;
    ? 0 : 0 : 0;
    0 ? : 0 : 0;
    0 0 : ? : 0;
  endtable
endprimitive

// Rises on A + B + C, falls when all inputs are low.
module TH13 #(parameter RISE = 44, FALL = 50) (output Z, input A, B, C);
  TH13_table #(RISE, FALL) gate (Z, A, B, C);
endmodule
primitive TH13_table (Z, A, B, C);
  output Z;
  input A, B, C;
  table
    ? ? 1 : 1;
    ? 1 ? : 1;
    1 ? ? : 1;
    0 0 0 : 0;
  endtable
endprimitive

// Rises on AB + AC + BC, falls when all inputs are low.
module TH23 #(parameter RISE = 64, FALL = 68) (output Z, input A, B, C);
  TH23_table #(RISE, FALL) gate (Z, A, B, C);
endmodule
primitive TH23_table (Z, A, B, C);
  output Z; reg Z;
  input A, B, C;
  table
    ? ? 1 : 1 : 1;
    ? 1 ? : 1 : 1;
    1 ? ? : 1 : 1;
    ? 1 1 : ? : 1;
    1 ? 1 : ? : 1;
    1 1 ? : ? : 1;
    ? 0 0 : 0 : 0;
    0 ? 0 : 0 : 0;
    0 0 ? : 0 : 0;
    0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on ABC, falls when all inputs are low.
module TH33 #(parameter RISE = 63, FALL = 65) (output Z, input A, B, C);
  TH33_table #(RISE, FALL) gate (Z, A, B, C);
endmodule
primitive TH33_table (Z, A, B, C);
  output Z; reg Z;
  input A, B, C;
  table
    ? ? 1 : 1 : 1;
    ? 1 ? : 1 : 1;
    1 ? ? : 1 : 1;
    1 1 1 : ? : 1;
    ? ? 0 : 0 : 0;
    ? 0 ? : 0 : 0;
    0 ? ? : 0 : 0;
    0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on A + BC, falls when all inputs are low.
module TH23W2 #(parameter RISE = 57, FALL = 60) (output Z, input A, B, C);
  TH23W2_table #(RISE, FALL) gate (Z, A, B, C);
endmodule
primitive TH23W2_table (Z, A, B, C);
  output Z; reg Z;
  input A, B, C;
  table
    ? ? 1 : 1 : 1;
    ? 1 ? : 1 : 1;
    ? 1 1 : ? : 1;
    1 ? ? : ? : 1;
    0 ? 0 : 0 : 0;
    0 0 ? : 0 : 0;
    0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on AB + AC, falls when all inputs are low.
module TH33W2 #(parameter RISE = 52, FALL = 55) (output Z, input A, B, C);
  TH33W2_table #(RISE, FALL) gate (Z, A, B, C);
endmodule
primitive TH33W2_table (Z, A, B, C);
  output Z; reg Z;
  input A, B, C;
  table
    ? ? 1 : 1 : 1;
    ? 1 ? : 1 : 1;
    1 ? ? : 1 : 1;
    1 ? 1 : ? : 1;
    1 1 ? : ? : 1;
    ? 0 0 : 0 : 0;
    0 ? ? : 0 : 0;
    0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on A + B + C + D, falls when all inputs are low.
module TH14 #(parameter RISE = 46, FALL = 57) (output Z, input A, B, C, D);
  TH14_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH14_table (Z, A, B, C, D);
  output Z;
  input A, B, C, D;
  table
    ? ? ? 1 : 1;
    ? ? 1 ? : 1;
    ? 1 ? ? : 1;
    1 ? ? ? : 1;
    0 0 0 0 : 0;
  endtable
endprimitive

// Rises on AB + AC + AD + BC + BD + CD, falls when all inputs are low.
module TH24 #(parameter RISE = 79, FALL = 85) (output Z, input A, B, C, D);
  TH24_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH24_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    ? ? ? 1 : 1 : 1;
    ? ? 1 ? : 1 : 1;
    ? 1 ? ? : 1 : 1;
    1 ? ? ? : 1 : 1;
    ? ? 1 1 : ? : 1;
    ? 1 ? 1 : ? : 1;
    1 ? ? 1 : ? : 1;
    ? 1 1 ? : ? : 1;
    1 ? 1 ? : ? : 1;
    1 1 ? ? : ? : 1;
    ? 0 0 0 : 0 : 0;
    0 ? 0 0 : 0 : 0;
    0 0 ? 0 : 0 : 0;
    0 0 0 ? : 0 : 0;
    0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on ABC + ABD + ACD + BCD, falls when all inputs are low.
module TH34 #(parameter RISE = 75, FALL = 81) (output Z, input A, B, C, D);
  TH34_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH34_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    ? ? ? 1 : 1 : 1;
    ? ? 1 ? : 1 : 1;
    ? 1 ? ? : 1 : 1;
    1 ? ? ? : 1 : 1;
    ? 1 1 1 : ? : 1;
    1 ? 1 1 : ? : 1;
    1 1 ? 1 : ? : 1;
    1 1 1 ? : ? : 1;
    ? ? 0 0 : 0 : 0;
    ? 0 ? 0 : 0 : 0;
    0 ? ? 0 : 0 : 0;
    ? 0 0 ? : 0 : 0;
    0 ? 0 ? : 0 : 0;
    0 0 ? ? : 0 : 0;
    0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on ABCD, falls when all inputs are low.
module TH44 #(parameter RISE = 66, FALL = 66) (output Z, input A, B, C, D);
  TH44_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH44_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    ? ? ? 1 : 1 : 1;
    ? ? 1 ? : 1 : 1;
    ? 1 ? ? : 1 : 1;
    1 ? ? ? : 1 : 1;
    1 1 1 1 : ? : 1;
    ? ? ? 0 : 0 : 0;
    ? ? 0 ? : 0 : 0;
    ? 0 ? ? : 0 : 0;
    0 ? ? ? : 0 : 0;
    0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on A + BC + BD + CD, falls when all inputs are low.
module TH24W2 #(parameter RISE = 68, FALL = 73) (output Z, input A, B, C, D);
  TH24W2_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH24W2_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    ? ? ? 1 : 1 : 1;
    ? ? 1 ? : 1 : 1;
    ? 1 ? ? : 1 : 1;
    ? ? 1 1 : ? : 1;
    ? 1 ? 1 : ? : 1;
    ? 1 1 ? : ? : 1;
    1 ? ? ? : ? : 1;
    0 ? 0 0 : 0 : 0;
    0 0 ? 0 : 0 : 0;
    0 0 0 ? : 0 : 0;
    0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on AB + AC + AD + BCD, falls when all inputs are low.
module TH34W2 #(parameter RISE = 72, FALL = 77) (output Z, input A, B, C, D);
  TH34W2_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH34W2_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    ? ? ? 1 : 1 : 1;
    ? ? 1 ? : 1 : 1;
    ? 1 ? ? : 1 : 1;
    1 ? ? ? : 1 : 1;
    ? 1 1 1 : ? : 1;
    1 ? ? 1 : ? : 1;
    1 ? 1 ? : ? : 1;
    1 1 ? ? : ? : 1;
    ? 0 0 0 : 0 : 0;
    0 ? ? 0 : 0 : 0;
    0 ? 0 ? : 0 : 0;
    0 0 ? ? : 0 : 0;
    0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on ABC + ABD + ACD, falls when all inputs are low.
module TH44W2 #(parameter RISE = 73, FALL = 79) (output Z, input A, B, C, D);
  TH44W2_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH44W2_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    ? ? ? 1 : 1 : 1;
    ? ? 1 ? : 1 : 1;
    ? 1 ? ? : 1 : 1;
    1 ? ? ? : 1 : 1;
    1 ? 1 1 : ? : 1;
    1 1 ? 1 : ? : 1;
    1 1 1 ? : ? : 1;
    ? ? 0 0 : 0 : 0;
    ? 0 ? 0 : 0 : 0;
    ? 0 0 ? : 0 : 0;
    0 ? ? ? : 0 : 0;
    0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on A + BCD, falls when all inputs are low.
module TH34W3 #(parameter RISE = 64, FALL = 68) (output Z, input A, B, C, D);
  TH34W3_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH34W3_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    ? ? ? 1 : 1 : 1;
    ? ? 1 ? : 1 : 1;
    ? 1 ? ? : 1 : 1;
    ? 1 1 1 : ? : 1;
    1 ? ? ? : ? : 1;
    0 ? ? 0 : 0 : 0;
    0 ? 0 ? : 0 : 0;
    0 0 ? ? : 0 : 0;
    0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on AB + AC + AD, falls when all inputs are low.
module TH44W3 #(parameter RISE = 60, FALL = 64) (output Z, input A, B, C, D);
  TH44W3_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH44W3_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    ? ? ? 1 : 1 : 1;
    ? ? 1 ? : 1 : 1;
    ? 1 ? ? : 1 : 1;
    1 ? ? ? : 1 : 1;
    1 ? ? 1 : ? : 1;
    1 ? 1 ? : ? : 1;
    1 1 ? ? : ? : 1;
    ? 0 0 0 : 0 : 0;
    0 ? ? ? : 0 : 0;
    0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on A + B + CD, falls when all inputs are low.
module TH24W22 #(parameter RISE = 60, FALL = 64) (output Z, input A, B, C, D);
  TH24W22_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH24W22_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    ? ? ? 1 : 1 : 1;
    ? ? 1 ? : 1 : 1;
    ? ? 1 1 : ? : 1;
    ? 1 ? ? : ? : 1;
    1 ? ? ? : ? : 1;
    0 0 ? 0 : 0 : 0;
    0 0 0 ? : 0 : 0;
    0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on AB + AC + AD + BC + BD, falls when all inputs are low.
module TH34W22 #(parameter RISE = 72, FALL = 77) (output Z, input A, B, C, D);
  TH34W22_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH34W22_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    ? ? ? 1 : 1 : 1;
    ? ? 1 ? : 1 : 1;
    ? 1 ? ? : 1 : 1;
    1 ? ? ? : 1 : 1;
    ? 1 ? 1 : ? : 1;
    1 ? ? 1 : ? : 1;
    ? 1 1 ? : ? : 1;
    1 ? 1 ? : ? : 1;
    1 1 ? ? : ? : 1;
    ? 0 0 0 : 0 : 0;
    0 ? 0 0 : 0 : 0;
    0 0 ? ? : 0 : 0;
    0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on AB + ACD + BCD, falls when all inputs are low.
module TH44W22 #(parameter RISE = 72, FALL = 77) (output Z, input A, B, C, D);
  TH44W22_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH44W22_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    ? ? ? 1 : 1 : 1;
    ? ? 1 ? : 1 : 1;
    ? 1 ? ? : 1 : 1;
    1 ? ? ? : 1 : 1;
    ? 1 1 1 : ? : 1;
    1 ? 1 1 : ? : 1;
    1 1 ? ? : ? : 1;
    ? 0 ? 0 : 0 : 0;
    0 ? ? 0 : 0 : 0;
    ? 0 0 ? : 0 : 0;
    0 ? 0 ? : 0 : 0;
    0 0 ? ? : 0 : 0;
    0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on ABC + ABD, falls when all inputs are low.
module TH54W22 #(parameter RISE = 64, FALL = 68) (output Z, input A, B, C, D);
  TH54W22_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH54W22_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    ? ? ? 1 : 1 : 1;
    ? ? 1 ? : 1 : 1;
    ? 1 ? ? : 1 : 1;
    1 ? ? ? : 1 : 1;
    1 1 ? 1 : ? : 1;
    1 1 1 ? : ? : 1;
    ? ? 0 0 : 0 : 0;
    ? 0 ? ? : 0 : 0;
    0 ? ? ? : 0 : 0;
    0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on A + BC + BD, falls when all inputs are low.
module TH34W32 #(parameter RISE = 62, FALL = 66) (output Z, input A, B, C, D);
  TH34W32_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH34W32_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    ? ? ? 1 : 1 : 1;
    ? ? 1 ? : 1 : 1;
    ? 1 ? ? : 1 : 1;
    ? 1 ? 1 : ? : 1;
    ? 1 1 ? : ? : 1;
    1 ? ? ? : ? : 1;
    0 ? 0 0 : 0 : 0;
    0 0 ? ? : 0 : 0;
    0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on AB + ACD, falls when all inputs are low.
module TH54W32 #(parameter RISE = 68, FALL = 73) (output Z, input A, B, C, D);
  TH54W32_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH54W32_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    ? ? ? 1 : 1 : 1;
    ? ? 1 ? : 1 : 1;
    ? 1 ? ? : 1 : 1;
    1 ? ? ? : 1 : 1;
    1 ? 1 1 : ? : 1;
    1 1 ? ? : ? : 1;
    ? 0 ? 0 : 0 : 0;
    ? 0 0 ? : 0 : 0;
    0 ? ? ? : 0 : 0;
    0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on AB + AC + AD + BC, falls when all inputs are low.
module TH44W322 #(parameter RISE = 68, FALL = 73) (output Z, input A, B, C, D);
  TH44W322_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH44W322_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    ? ? ? 1 : 1 : 1;
    ? ? 1 ? : 1 : 1;
    ? 1 ? ? : 1 : 1;
    1 ? ? ? : 1 : 1;
    1 ? ? 1 : ? : 1;
    ? 1 1 ? : ? : 1;
    1 ? 1 ? : ? : 1;
    1 1 ? ? : ? : 1;
    ? 0 0 0 : 0 : 0;
    0 ? 0 ? : 0 : 0;
    0 0 ? ? : 0 : 0;
    0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on AB + AC + BCD, falls when all inputs are low.
module TH54W322 #(parameter RISE = 70, FALL = 75) (output Z, input A, B, C, D);
  TH54W322_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH54W322_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    ? ? ? 1 : 1 : 1;
    ? ? 1 ? : 1 : 1;
    ? 1 ? ? : 1 : 1;
    1 ? ? ? : 1 : 1;
    ? 1 1 1 : ? : 1;
    1 ? 1 ? : ? : 1;
    1 1 ? ? : ? : 1;
    0 ? ? 0 : 0 : 0;
    ? 0 0 ? : 0 : 0;
    0 ? 0 ? : 0 : 0;
    0 0 ? ? : 0 : 0;
    0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on AB + CD, falls when all inputs are low.
module THXOR0 #(parameter RISE = 84, FALL = 92) (output Z, input A, B, C, D);
  THXOR0_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive THXOR0_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    ? ? ? 1 : 1 : 1;
    ? ? 1 ? : 1 : 1;
    ? 1 ? ? : 1 : 1;
    1 ? ? ? : 1 : 1;
    ? ? 1 1 : ? : 1;
    1 1 ? ? : ? : 1;
    ? 0 ? 0 : 0 : 0;
    0 ? ? 0 : 0 : 0;
    ? 0 0 ? : 0 : 0;
    0 ? 0 ? : 0 : 0;
    0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on AB + BC + AD, falls when all inputs are low.
module THAND0 #(parameter RISE = 66, FALL = 71) (output Z, input A, B, C, D);
  THAND0_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive THAND0_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    ? ? ? 1 : 1 : 1;
    ? ? 1 ? : 1 : 1;
    ? 1 ? ? : 1 : 1;
    1 ? ? ? : 1 : 1;
    1 ? ? 1 : ? : 1;
    ? 1 1 ? : ? : 1;
    1 1 ? ? : ? : 1;
    ? 0 ? 0 : 0 : 0;
    0 ? 0 ? : 0 : 0;
    0 0 ? ? : 0 : 0;
    0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on AC + BC + AD + BD, falls when all inputs are low.
module TH24COMP #(parameter RISE = 66, FALL = 81) (output Z, input A, B, C, D);
  TH24COMP_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH24COMP_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    ? ? ? 1 : 1 : 1;
    ? ? 1 ? : 1 : 1;
    ? 1 ? ? : 1 : 1;
    1 ? ? ? : 1 : 1;
    ? 1 ? 1 : ? : 1;
    1 ? ? 1 : ? : 1;
    ? 1 1 ? : ? : 1;
    1 ? 1 ? : ? : 1;
    ? ? 0 0 : 0 : 0;
    0 0 ? ? : 0 : 0;
    0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on A + B, falls when all inputs are low, and rst forces it to 0.
module TH12N #(parameter RISE = 55, FALL = 47) (output Z, input A, B, rst);
  TH12N_table #(RISE, FALL) gate (Z, A, B, rst);
endmodule
primitive TH12N_table (Z, A, B, rst);
  output Z;
  input A, B, rst;
  table
    ? 1 0 : 1;
    1 ? 0 : 1;
    ? ? 1 : 0;
    0 0 ? : 0;
  endtable
endprimitive

// Rises on AB, falls when all inputs are low, and rst forces it to 0.
module TH22N #(parameter RISE = 69, FALL = 57) (output Z, input A, B, rst);
  TH22N_table #(RISE, FALL) gate (Z, A, B, rst);
endmodule
primitive TH22N_table (Z, A, B, rst);
  output Z; reg Z;
  input A, B, rst;
  table
    ? 1 0 : 1 : 1;
    1 ? 0 : 1 : 1;
    1 1 0 : ? : 1;
    ? 0 ? : 0 : 0;
    0 ? ? : 0 : 0;
    ? ? 1 : ? : 0;
    0 0 ? : ? : 0;
  endtable
endprimitive

// Rises on A + B + C, falls when all inputs are low, and rst forces it to 0.
module TH13N #(parameter RISE = 57, FALL = 53) (output Z, input A, B, C, rst);
  TH13N_table #(RISE, FALL) gate (Z, A, B, C, rst);
endmodule
primitive TH13N_table (Z, A, B, C, rst);
  output Z;
  input A, B, C, rst;
  table
    ? ? 1 0 : 1;
    ? 1 ? 0 : 1;
    1 ? ? 0 : 1;
    ? ? ? 1 : 0;
    0 0 0 ? : 0;
  endtable
endprimitive

// Rises on AB + AC + BC, falls when all inputs are low, and rst forces it to 0.
module TH23N #(parameter RISE = 77, FALL = 71) (output Z, input A, B, C, rst);
  TH23N_table #(RISE, FALL) gate (Z, A, B, C, rst);
endmodule
primitive TH23N_table (Z, A, B, C, rst);
  output Z; reg Z;
  input A, B, C, rst;
  table
    ? ? 1 0 : 1 : 1;
    ? 1 ? 0 : 1 : 1;
    1 ? ? 0 : 1 : 1;
    ? 1 1 0 : ? : 1;
    1 ? 1 0 : ? : 1;
    1 1 ? 0 : ? : 1;
    ? 0 0 ? : 0 : 0;
    0 ? 0 ? : 0 : 0;
    0 0 ? ? : 0 : 0;
    ? ? ? 1 : ? : 0;
    0 0 0 ? : ? : 0;
  endtable
endprimitive

// Rises on ABC, falls when all inputs are low, and rst forces it to 0.
module TH33N #(parameter RISE = 76, FALL = 68) (output Z, input A, B, C, rst);
  TH33N_table #(RISE, FALL) gate (Z, A, B, C, rst);
endmodule
primitive TH33N_table (Z, A, B, C, rst);
  output Z; reg Z;
  input A, B, C, rst;
  table
    ? ? 1 0 : 1 : 1;
    ? 1 ? 0 : 1 : 1;
    1 ? ? 0 : 1 : 1;
    1 1 1 0 : ? : 1;
    ? ? 0 ? : 0 : 0;
    ? 0 ? ? : 0 : 0;
    0 ? ? ? : 0 : 0;
    ? ? ? 1 : ? : 0;
    0 0 0 ? : ? : 0;
  endtable
endprimitive

// Rises on A + BC, falls when all inputs are low, and rst forces it to 0.
module TH23W2N #(parameter RISE = 70, FALL = 63) (output Z, input A, B, C, rst);
  TH23W2N_table #(RISE, FALL) gate (Z, A, B, C, rst);
endmodule
primitive TH23W2N_table (Z, A, B, C, rst);
  output Z; reg Z;
  input A, B, C, rst;
  table
    ? ? 1 0 : 1 : 1;
    ? 1 ? 0 : 1 : 1;
    ? 1 1 0 : ? : 1;
    1 ? ? 0 : ? : 1;
    0 ? 0 ? : 0 : 0;
    0 0 ? ? : 0 : 0;
    ? ? ? 1 : ? : 0;
    0 0 0 ? : ? : 0;
  endtable
endprimitive

// Rises on AB + AC, falls when all inputs are low, and rst forces it to 0.
module TH33W2N #(parameter RISE = 65, FALL = 58) (output Z, input A, B, C, rst);
  TH33W2N_table #(RISE, FALL) gate (Z, A, B, C, rst);
endmodule
primitive TH33W2N_table (Z, A, B, C, rst);
  output Z; reg Z;
  input A, B, C, rst;
  table
    ? ? 1 0 : 1 : 1;
    ? 1 ? 0 : 1 : 1;
    1 ? ? 0 : 1 : 1;
    1 ? 1 0 : ? : 1;
    1 1 ? 0 : ? : 1;
    ? 0 0 ? : 0 : 0;
    0 ? ? ? : 0 : 0;
    ? ? ? 1 : ? : 0;
    0 0 0 ? : ? : 0;
  endtable
endprimitive

// Rises on A + B + C + D, falls when all inputs are low, and rst forces it to 0.
module TH14N #(parameter RISE = 59, FALL = 60) (output Z, input A, B, C, D, rst);
  TH14N_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH14N_table (Z, A, B, C, D, rst);
  output Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 0 : 1;
    ? ? 1 ? 0 : 1;
    ? 1 ? ? 0 : 1;
    1 ? ? ? 0 : 1;
    ? ? ? ? 1 : 0;
    0 0 0 0 ? : 0;
  endtable
endprimitive

// Rises on AB + AC + AD + BC + BD + CD, falls when all inputs are low, and rst forces it to 0.
module TH24N #(parameter RISE = 92, FALL = 88) (output Z, input A, B, C, D, rst);
  TH24N_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH24N_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 0 : 1 : 1;
    ? ? 1 ? 0 : 1 : 1;
    ? 1 ? ? 0 : 1 : 1;
    1 ? ? ? 0 : 1 : 1;
    ? ? 1 1 0 : ? : 1;
    ? 1 ? 1 0 : ? : 1;
    1 ? ? 1 0 : ? : 1;
    ? 1 1 ? 0 : ? : 1;
    1 ? 1 ? 0 : ? : 1;
    1 1 ? ? 0 : ? : 1;
    ? 0 0 0 ? : 0 : 0;
    0 ? 0 0 ? : 0 : 0;
    0 0 ? 0 ? : 0 : 0;
    0 0 0 ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    0 0 0 0 ? : ? : 0;
  endtable
endprimitive

// Rises on ABC + ABD + ACD + BCD, falls when all inputs are low, and rst forces it to 0.
module TH34N #(parameter RISE = 88, FALL = 84) (output Z, input A, B, C, D, rst);
  TH34N_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH34N_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 0 : 1 : 1;
    ? ? 1 ? 0 : 1 : 1;
    ? 1 ? ? 0 : 1 : 1;
    1 ? ? ? 0 : 1 : 1;
    ? 1 1 1 0 : ? : 1;
    1 ? 1 1 0 : ? : 1;
    1 1 ? 1 0 : ? : 1;
    1 1 1 ? 0 : ? : 1;
    ? ? 0 0 ? : 0 : 0;
    ? 0 ? 0 ? : 0 : 0;
    0 ? ? 0 ? : 0 : 0;
    ? 0 0 ? ? : 0 : 0;
    0 ? 0 ? ? : 0 : 0;
    0 0 ? ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    0 0 0 0 ? : ? : 0;
  endtable
endprimitive

// Rises on ABCD, falls when all inputs are low, and rst forces it to 0.
module TH44N #(parameter RISE = 79, FALL = 69) (output Z, input A, B, C, D, rst);
  TH44N_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH44N_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 0 : 1 : 1;
    ? ? 1 ? 0 : 1 : 1;
    ? 1 ? ? 0 : 1 : 1;
    1 ? ? ? 0 : 1 : 1;
    1 1 1 1 0 : ? : 1;
    ? ? ? 0 ? : 0 : 0;
    ? ? 0 ? ? : 0 : 0;
    ? 0 ? ? ? : 0 : 0;
    0 ? ? ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    0 0 0 0 ? : ? : 0;
  endtable
endprimitive

// Rises on A + BC + BD + CD, falls when all inputs are low, and rst forces it to 0.
module TH24W2N #(parameter RISE = 81, FALL = 76) (output Z, input A, B, C, D, rst);
  TH24W2N_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH24W2N_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 0 : 1 : 1;
    ? ? 1 ? 0 : 1 : 1;
    ? 1 ? ? 0 : 1 : 1;
    ? ? 1 1 0 : ? : 1;
    ? 1 ? 1 0 : ? : 1;
    ? 1 1 ? 0 : ? : 1;
    1 ? ? ? 0 : ? : 1;
    0 ? 0 0 ? : 0 : 0;
    0 0 ? 0 ? : 0 : 0;
    0 0 0 ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    0 0 0 0 ? : ? : 0;
  endtable
endprimitive

// Rises on AB + AC + AD + BCD, falls when all inputs are low, and rst forces it to 0.
module TH34W2N #(parameter RISE = 85, FALL = 80) (output Z, input A, B, C, D, rst);
  TH34W2N_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH34W2N_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 0 : 1 : 1;
    ? ? 1 ? 0 : 1 : 1;
    ? 1 ? ? 0 : 1 : 1;
    1 ? ? ? 0 : 1 : 1;
    ? 1 1 1 0 : ? : 1;
    1 ? ? 1 0 : ? : 1;
    1 ? 1 ? 0 : ? : 1;
    1 1 ? ? 0 : ? : 1;
    ? 0 0 0 ? : 0 : 0;
    0 ? ? 0 ? : 0 : 0;
    0 ? 0 ? ? : 0 : 0;
    0 0 ? ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    0 0 0 0 ? : ? : 0;
  endtable
endprimitive

// Rises on ABC + ABD + ACD, falls when all inputs are low, and rst forces it to 0.
module TH44W2N #(parameter RISE = 86, FALL = 82) (output Z, input A, B, C, D, rst);
  TH44W2N_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH44W2N_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 0 : 1 : 1;
    ? ? 1 ? 0 : 1 : 1;
    ? 1 ? ? 0 : 1 : 1;
    1 ? ? ? 0 : 1 : 1;
    1 ? 1 1 0 : ? : 1;
    1 1 ? 1 0 : ? : 1;
    1 1 1 ? 0 : ? : 1;
    ? ? 0 0 ? : 0 : 0;
    ? 0 ? 0 ? : 0 : 0;
    ? 0 0 ? ? : 0 : 0;
    0 ? ? ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    0 0 0 0 ? : ? : 0;
  endtable
endprimitive

// Rises on A + BCD, falls when all inputs are low, and rst forces it to 0.
module TH34W3N #(parameter RISE = 77, FALL = 71) (output Z, input A, B, C, D, rst);
  TH34W3N_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH34W3N_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 0 : 1 : 1;
    ? ? 1 ? 0 : 1 : 1;
    ? 1 ? ? 0 : 1 : 1;
    ? 1 1 1 0 : ? : 1;
    1 ? ? ? 0 : ? : 1;
    0 ? ? 0 ? : 0 : 0;
    0 ? 0 ? ? : 0 : 0;
    0 0 ? ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    0 0 0 0 ? : ? : 0;
  endtable
endprimitive

// Rises on AB + AC + AD, falls when all inputs are low, and rst forces it to 0.
module TH44W3N #(parameter RISE = 73, FALL = 67) (output Z, input A, B, C, D, rst);
  TH44W3N_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH44W3N_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 0 : 1 : 1;
    ? ? 1 ? 0 : 1 : 1;
    ? 1 ? ? 0 : 1 : 1;
    1 ? ? ? 0 : 1 : 1;
    1 ? ? 1 0 : ? : 1;
    1 ? 1 ? 0 : ? : 1;
    1 1 ? ? 0 : ? : 1;
    ? 0 0 0 ? : 0 : 0;
    0 ? ? ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    0 0 0 0 ? : ? : 0;
  endtable
endprimitive

// Rises on A + B + CD, falls when all inputs are low, and rst forces it to 0.
module TH24W22N #(parameter RISE = 73, FALL = 67) (output Z, input A, B, C, D, rst);
  TH24W22N_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH24W22N_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 0 : 1 : 1;
    ? ? 1 ? 0 : 1 : 1;
    ? ? 1 1 0 : ? : 1;
    ? 1 ? ? 0 : ? : 1;
    1 ? ? ? 0 : ? : 1;
    0 0 ? 0 ? : 0 : 0;
    0 0 0 ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    0 0 0 0 ? : ? : 0;
  endtable
endprimitive

// Rises on AB + AC + AD + BC + BD, falls when all inputs are low, and rst forces it to 0.
module TH34W22N #(parameter RISE = 85, FALL = 80) (output Z, input A, B, C, D, rst);
  TH34W22N_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH34W22N_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 0 : 1 : 1;
    ? ? 1 ? 0 : 1 : 1;
    ? 1 ? ? 0 : 1 : 1;
    1 ? ? ? 0 : 1 : 1;
    ? 1 ? 1 0 : ? : 1;
    1 ? ? 1 0 : ? : 1;
    ? 1 1 ? 0 : ? : 1;
    1 ? 1 ? 0 : ? : 1;
    1 1 ? ? 0 : ? : 1;
    ? 0 0 0 ? : 0 : 0;
    0 ? 0 0 ? : 0 : 0;
    0 0 ? ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    0 0 0 0 ? : ? : 0;
  endtable
endprimitive

// Rises on AB + ACD + BCD, falls when all inputs are low, and rst forces it to 0.
module TH44W22N #(parameter RISE = 85, FALL = 80) (output Z, input A, B, C, D, rst);
  TH44W22N_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH44W22N_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 0 : 1 : 1;
    ? ? 1 ? 0 : 1 : 1;
    ? 1 ? ? 0 : 1 : 1;
    1 ? ? ? 0 : 1 : 1;
    ? 1 1 1 0 : ? : 1;
    1 ? 1 1 0 : ? : 1;
    1 1 ? ? 0 : ? : 1;
    ? 0 ? 0 ? : 0 : 0;
    0 ? ? 0 ? : 0 : 0;
    ? 0 0 ? ? : 0 : 0;
    0 ? 0 ? ? : 0 : 0;
    0 0 ? ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    0 0 0 0 ? : ? : 0;
  endtable
endprimitive

// Rises on ABC + ABD, falls when all inputs are low, and rst forces it to 0.
module TH54W22N #(parameter RISE = 77, FALL = 71) (output Z, input A, B, C, D, rst);
  TH54W22N_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH54W22N_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 0 : 1 : 1;
    ? ? 1 ? 0 : 1 : 1;
    ? 1 ? ? 0 : 1 : 1;
    1 ? ? ? 0 : 1 : 1;
    1 1 ? 1 0 : ? : 1;
    1 1 1 ? 0 : ? : 1;
    ? ? 0 0 ? : 0 : 0;
    ? 0 ? ? ? : 0 : 0;
    0 ? ? ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    0 0 0 0 ? : ? : 0;
  endtable
endprimitive

// Rises on A + BC + BD, falls when all inputs are low, and rst forces it to 0.
module TH34W32N #(parameter RISE = 75, FALL = 69) (output Z, input A, B, C, D, rst);
  TH34W32N_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH34W32N_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 0 : 1 : 1;
    ? ? 1 ? 0 : 1 : 1;
    ? 1 ? ? 0 : 1 : 1;
    ? 1 ? 1 0 : ? : 1;
    ? 1 1 ? 0 : ? : 1;
    1 ? ? ? 0 : ? : 1;
    0 ? 0 0 ? : 0 : 0;
    0 0 ? ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    0 0 0 0 ? : ? : 0;
  endtable
endprimitive

// Rises on AB + ACD, falls when all inputs are low, and rst forces it to 0.
module TH54W32N #(parameter RISE = 81, FALL = 76) (output Z, input A, B, C, D, rst);
  TH54W32N_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH54W32N_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 0 : 1 : 1;
    ? ? 1 ? 0 : 1 : 1;
    ? 1 ? ? 0 : 1 : 1;
    1 ? ? ? 0 : 1 : 1;
    1 ? 1 1 0 : ? : 1;
    1 1 ? ? 0 : ? : 1;
    ? 0 ? 0 ? : 0 : 0;
    ? 0 0 ? ? : 0 : 0;
    0 ? ? ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    0 0 0 0 ? : ? : 0;
  endtable
endprimitive

// Rises on AB + AC + AD + BC, falls when all inputs are low, and rst forces it to 0.
module TH44W322N #(parameter RISE = 81, FALL = 76) (output Z, input A, B, C, D, rst);
  TH44W322N_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH44W322N_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 0 : 1 : 1;
    ? ? 1 ? 0 : 1 : 1;
    ? 1 ? ? 0 : 1 : 1;
    1 ? ? ? 0 : 1 : 1;
    1 ? ? 1 0 : ? : 1;
    ? 1 1 ? 0 : ? : 1;
    1 ? 1 ? 0 : ? : 1;
    1 1 ? ? 0 : ? : 1;
    ? 0 0 0 ? : 0 : 0;
    0 ? 0 ? ? : 0 : 0;
    0 0 ? ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    0 0 0 0 ? : ? : 0;
  endtable
endprimitive

// Rises on AB + AC + BCD, falls when all inputs are low, and rst forces it to 0.
module TH54W322N #(parameter RISE = 83, FALL = 78) (output Z, input A, B, C, D, rst);
  TH54W322N_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH54W322N_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 0 : 1 : 1;
    ? ? 1 ? 0 : 1 : 1;
    ? 1 ? ? 0 : 1 : 1;
    1 ? ? ? 0 : 1 : 1;
    ? 1 1 1 0 : ? : 1;
    1 ? 1 ? 0 : ? : 1;
    1 1 ? ? 0 : ? : 1;
    0 ? ? 0 ? : 0 : 0;
    ? 0 0 ? ? : 0 : 0;
    0 ? 0 ? ? : 0 : 0;
    0 0 ? ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    0 0 0 0 ? : ? : 0;
  endtable
endprimitive

// Rises on AB + CD, falls when all inputs are low, and rst forces it to 0.
module THXOR0N #(parameter RISE = 97, FALL = 95) (output Z, input A, B, C, D, rst);
  THXOR0N_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive THXOR0N_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 0 : 1 : 1;
    ? ? 1 ? 0 : 1 : 1;
    ? 1 ? ? 0 : 1 : 1;
    1 ? ? ? 0 : 1 : 1;
    ? ? 1 1 0 : ? : 1;
    1 1 ? ? 0 : ? : 1;
    ? 0 ? 0 ? : 0 : 0;
    0 ? ? 0 ? : 0 : 0;
    ? 0 0 ? ? : 0 : 0;
    0 ? 0 ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    0 0 0 0 ? : ? : 0;
  endtable
endprimitive

// Rises on AB + BC + AD, falls when all inputs are low, and rst forces it to 0.
module THAND0N #(parameter RISE = 79, FALL = 74) (output Z, input A, B, C, D, rst);
  THAND0N_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive THAND0N_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 0 : 1 : 1;
    ? ? 1 ? 0 : 1 : 1;
    ? 1 ? ? 0 : 1 : 1;
    1 ? ? ? 0 : 1 : 1;
    1 ? ? 1 0 : ? : 1;
    ? 1 1 ? 0 : ? : 1;
    1 1 ? ? 0 : ? : 1;
    ? 0 ? 0 ? : 0 : 0;
    0 ? 0 ? ? : 0 : 0;
    0 0 ? ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    0 0 0 0 ? : ? : 0;
  endtable
endprimitive

// Rises on AC + BC + AD + BD, falls when all inputs are low, and rst forces it to 0.
module TH24COMPN #(parameter RISE = 79, FALL = 84) (output Z, input A, B, C, D, rst);
  TH24COMPN_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH24COMPN_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 0 : 1 : 1;
    ? ? 1 ? 0 : 1 : 1;
    ? 1 ? ? 0 : 1 : 1;
    1 ? ? ? 0 : 1 : 1;
    ? 1 ? 1 0 : ? : 1;
    1 ? ? 1 0 : ? : 1;
    ? 1 1 ? 0 : ? : 1;
    1 ? 1 ? 0 : ? : 1;
    ? ? 0 0 ? : 0 : 0;
    0 0 ? ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    0 0 0 0 ? : ? : 0;
  endtable
endprimitive

// Rises on A + B, falls when all inputs are low, and rst forces it to 1.
module TH12D #(parameter RISE = 55, FALL = 47) (output Z, input A, B, rst);
  TH12D_table #(RISE, FALL) gate (Z, A, B, rst);
endmodule
primitive TH12D_table (Z, A, B, rst);
  output Z;
  input A, B, rst;
  table
    ? ? 1 : 1;
    ? 1 ? : 1;
    1 ? ? : 1;
    0 0 0 : 0;
  endtable
endprimitive

// Rises on AB, falls when all inputs are low, and rst forces it to 1.
module TH22D #(parameter RISE = 69, FALL = 57) (output Z, input A, B, rst);
  TH22D_table #(RISE, FALL) gate (Z, A, B, rst);
endmodule
primitive TH22D_table (Z, A, B, rst);
  output Z; reg Z;
  input A, B, rst;
  table
    ? 1 ? : 1 : 1;
    1 ? ? : 1 : 1;
    ? ? 1 : ? : 1;
    1 1 ? : ? : 1;
    ? 0 0 : 0 : 0;
    0 ? 0 : 0 : 0;
    0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on A + B + C, falls when all inputs are low, and rst forces it to 1.
module TH13D #(parameter RISE = 57, FALL = 53) (output Z, input A, B, C, rst);
  TH13D_table #(RISE, FALL) gate (Z, A, B, C, rst);
endmodule
primitive TH13D_table (Z, A, B, C, rst);
  output Z;
  input A, B, C, rst;
  table
    ? ? ? 1 : 1;
    ? ? 1 ? : 1;
    ? 1 ? ? : 1;
    1 ? ? ? : 1;
    0 0 0 0 : 0;
  endtable
endprimitive

// Rises on AB + AC + BC, falls when all inputs are low, and rst forces it to 1.
module TH23D #(parameter RISE = 77, FALL = 71) (output Z, input A, B, C, rst);
  TH23D_table #(RISE, FALL) gate (Z, A, B, C, rst);
endmodule
primitive TH23D_table (Z, A, B, C, rst);
  output Z; reg Z;
  input A, B, C, rst;
  table
    ? ? 1 ? : 1 : 1;
    ? 1 ? ? : 1 : 1;
    1 ? ? ? : 1 : 1;
    ? ? ? 1 : ? : 1;
    ? 1 1 ? : ? : 1;
    1 ? 1 ? : ? : 1;
    1 1 ? ? : ? : 1;
    ? 0 0 0 : 0 : 0;
    0 ? 0 0 : 0 : 0;
    0 0 ? 0 : 0 : 0;
    0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on ABC, falls when all inputs are low, and rst forces it to 1.
module TH33D #(parameter RISE = 76, FALL = 68) (output Z, input A, B, C, rst);
  TH33D_table #(RISE, FALL) gate (Z, A, B, C, rst);
endmodule
primitive TH33D_table (Z, A, B, C, rst);
  output Z; reg Z;
  input A, B, C, rst;
  table
    ? ? 1 ? : 1 : 1;
    ? 1 ? ? : 1 : 1;
    1 ? ? ? : 1 : 1;
    ? ? ? 1 : ? : 1;
    1 1 1 ? : ? : 1;
    ? ? 0 0 : 0 : 0;
    ? 0 ? 0 : 0 : 0;
    0 ? ? 0 : 0 : 0;
    0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on A + BC, falls when all inputs are low, and rst forces it to 1.
module TH23W2D #(parameter RISE = 70, FALL = 63) (output Z, input A, B, C, rst);
  TH23W2D_table #(RISE, FALL) gate (Z, A, B, C, rst);
endmodule
primitive TH23W2D_table (Z, A, B, C, rst);
  output Z; reg Z;
  input A, B, C, rst;
  table
    ? ? 1 ? : 1 : 1;
    ? 1 ? ? : 1 : 1;
    ? ? ? 1 : ? : 1;
    ? 1 1 ? : ? : 1;
    1 ? ? ? : ? : 1;
    0 ? 0 0 : 0 : 0;
    0 0 ? 0 : 0 : 0;
    0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on AB + AC, falls when all inputs are low, and rst forces it to 1.
module TH33W2D #(parameter RISE = 65, FALL = 58) (output Z, input A, B, C, rst);
  TH33W2D_table #(RISE, FALL) gate (Z, A, B, C, rst);
endmodule
primitive TH33W2D_table (Z, A, B, C, rst);
  output Z; reg Z;
  input A, B, C, rst;
  table
    ? ? 1 ? : 1 : 1;
    ? 1 ? ? : 1 : 1;
    1 ? ? ? : 1 : 1;
    ? ? ? 1 : ? : 1;
    1 ? 1 ? : ? : 1;
    1 1 ? ? : ? : 1;
    ? 0 0 0 : 0 : 0;
    0 ? ? 0 : 0 : 0;
    0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on A + B + C + D, falls when all inputs are low, and rst forces it to 1.
module TH14D #(parameter RISE = 59, FALL = 60) (output Z, input A, B, C, D, rst);
  TH14D_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH14D_table (Z, A, B, C, D, rst);
  output Z;
  input A, B, C, D, rst;
  table
    ? ? ? ? 1 : 1;
    ? ? ? 1 ? : 1;
    ? ? 1 ? ? : 1;
    ? 1 ? ? ? : 1;
    1 ? ? ? ? : 1;
    0 0 0 0 0 : 0;
  endtable
endprimitive

// Rises on AB + AC + AD + BC + BD + CD, falls when all inputs are low, and rst forces it to 1.
module TH24D #(parameter RISE = 92, FALL = 88) (output Z, input A, B, C, D, rst);
  TH24D_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH24D_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 ? : 1 : 1;
    ? ? 1 ? ? : 1 : 1;
    ? 1 ? ? ? : 1 : 1;
    1 ? ? ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    ? ? 1 1 ? : ? : 1;
    ? 1 ? 1 ? : ? : 1;
    1 ? ? 1 ? : ? : 1;
    ? 1 1 ? ? : ? : 1;
    1 ? 1 ? ? : ? : 1;
    1 1 ? ? ? : ? : 1;
    ? 0 0 0 0 : 0 : 0;
    0 ? 0 0 0 : 0 : 0;
    0 0 ? 0 0 : 0 : 0;
    0 0 0 ? 0 : 0 : 0;
    0 0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on ABC + ABD + ACD + BCD, falls when all inputs are low, and rst forces it to 1.
module TH34D #(parameter RISE = 88, FALL = 84) (output Z, input A, B, C, D, rst);
  TH34D_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH34D_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 ? : 1 : 1;
    ? ? 1 ? ? : 1 : 1;
    ? 1 ? ? ? : 1 : 1;
    1 ? ? ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    ? 1 1 1 ? : ? : 1;
    1 ? 1 1 ? : ? : 1;
    1 1 ? 1 ? : ? : 1;
    1 1 1 ? ? : ? : 1;
    ? ? 0 0 0 : 0 : 0;
    ? 0 ? 0 0 : 0 : 0;
    0 ? ? 0 0 : 0 : 0;
    ? 0 0 ? 0 : 0 : 0;
    0 ? 0 ? 0 : 0 : 0;
    0 0 ? ? 0 : 0 : 0;
    0 0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on ABCD, falls when all inputs are low, and rst forces it to 1.
module TH44D #(parameter RISE = 79, FALL = 69) (output Z, input A, B, C, D, rst);
  TH44D_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH44D_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 ? : 1 : 1;
    ? ? 1 ? ? : 1 : 1;
    ? 1 ? ? ? : 1 : 1;
    1 ? ? ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    1 1 1 1 ? : ? : 1;
    ? ? ? 0 0 : 0 : 0;
    ? ? 0 ? 0 : 0 : 0;
    ? 0 ? ? 0 : 0 : 0;
    0 ? ? ? 0 : 0 : 0;
    0 0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on A + BC + BD + CD, falls when all inputs are low, and rst forces it to 1.
module TH24W2D #(parameter RISE = 81, FALL = 76) (output Z, input A, B, C, D, rst);
  TH24W2D_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH24W2D_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 ? : 1 : 1;
    ? ? 1 ? ? : 1 : 1;
    ? 1 ? ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    ? ? 1 1 ? : ? : 1;
    ? 1 ? 1 ? : ? : 1;
    ? 1 1 ? ? : ? : 1;
    1 ? ? ? ? : ? : 1;
    0 ? 0 0 0 : 0 : 0;
    0 0 ? 0 0 : 0 : 0;
    0 0 0 ? 0 : 0 : 0;
    0 0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on AB + AC + AD + BCD, falls when all inputs are low, and rst forces it to 1.
module TH34W2D #(parameter RISE = 85, FALL = 80) (output Z, input A, B, C, D, rst);
  TH34W2D_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH34W2D_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 ? : 1 : 1;
    ? ? 1 ? ? : 1 : 1;
    ? 1 ? ? ? : 1 : 1;
    1 ? ? ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    ? 1 1 1 ? : ? : 1;
    1 ? ? 1 ? : ? : 1;
    1 ? 1 ? ? : ? : 1;
    1 1 ? ? ? : ? : 1;
    ? 0 0 0 0 : 0 : 0;
    0 ? ? 0 0 : 0 : 0;
    0 ? 0 ? 0 : 0 : 0;
    0 0 ? ? 0 : 0 : 0;
    0 0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on ABC + ABD + ACD, falls when all inputs are low, and rst forces it to 1.
module TH44W2D #(parameter RISE = 86, FALL = 82) (output Z, input A, B, C, D, rst);
  TH44W2D_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH44W2D_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 ? : 1 : 1;
    ? ? 1 ? ? : 1 : 1;
    ? 1 ? ? ? : 1 : 1;
    1 ? ? ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    1 ? 1 1 ? : ? : 1;
    1 1 ? 1 ? : ? : 1;
    1 1 1 ? ? : ? : 1;
    ? ? 0 0 0 : 0 : 0;
    ? 0 ? 0 0 : 0 : 0;
    ? 0 0 ? 0 : 0 : 0;
    0 ? ? ? 0 : 0 : 0;
    0 0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on A + BCD, falls when all inputs are low, and rst forces it to 1.
module TH34W3D #(parameter RISE = 77, FALL = 71) (output Z, input A, B, C, D, rst);
  TH34W3D_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH34W3D_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 ? : 1 : 1;
    ? ? 1 ? ? : 1 : 1;
    ? 1 ? ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    ? 1 1 1 ? : ? : 1;
    1 ? ? ? ? : ? : 1;
    0 ? ? 0 0 : 0 : 0;
    0 ? 0 ? 0 : 0 : 0;
    0 0 ? ? 0 : 0 : 0;
    0 0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on AB + AC + AD, falls when all inputs are low, and rst forces it to 1.
module TH44W3D #(parameter RISE = 73, FALL = 67) (output Z, input A, B, C, D, rst);
  TH44W3D_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH44W3D_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 ? : 1 : 1;
    ? ? 1 ? ? : 1 : 1;
    ? 1 ? ? ? : 1 : 1;
    1 ? ? ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    1 ? ? 1 ? : ? : 1;
    1 ? 1 ? ? : ? : 1;
    1 1 ? ? ? : ? : 1;
    ? 0 0 0 0 : 0 : 0;
    0 ? ? ? 0 : 0 : 0;
    0 0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on A + B + CD, falls when all inputs are low, and rst forces it to 1.
module TH24W22D #(parameter RISE = 73, FALL = 67) (output Z, input A, B, C, D, rst);
  TH24W22D_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH24W22D_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 ? : 1 : 1;
    ? ? 1 ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    ? ? 1 1 ? : ? : 1;
    ? 1 ? ? ? : ? : 1;
    1 ? ? ? ? : ? : 1;
    0 0 ? 0 0 : 0 : 0;
    0 0 0 ? 0 : 0 : 0;
    0 0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on AB + AC + AD + BC + BD, falls when all inputs are low, and rst forces it to 1.
module TH34W22D #(parameter RISE = 85, FALL = 80) (output Z, input A, B, C, D, rst);
  TH34W22D_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH34W22D_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 ? : 1 : 1;
    ? ? 1 ? ? : 1 : 1;
    ? 1 ? ? ? : 1 : 1;
    1 ? ? ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    ? 1 ? 1 ? : ? : 1;
    1 ? ? 1 ? : ? : 1;
    ? 1 1 ? ? : ? : 1;
    1 ? 1 ? ? : ? : 1;
    1 1 ? ? ? : ? : 1;
    ? 0 0 0 0 : 0 : 0;
    0 ? 0 0 0 : 0 : 0;
    0 0 ? ? 0 : 0 : 0;
    0 0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on AB + ACD + BCD, falls when all inputs are low, and rst forces it to 1.
module TH44W22D #(parameter RISE = 85, FALL = 80) (output Z, input A, B, C, D, rst);
  TH44W22D_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH44W22D_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 ? : 1 : 1;
    ? ? 1 ? ? : 1 : 1;
    ? 1 ? ? ? : 1 : 1;
    1 ? ? ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    ? 1 1 1 ? : ? : 1;
    1 ? 1 1 ? : ? : 1;
    1 1 ? ? ? : ? : 1;
    ? 0 ? 0 0 : 0 : 0;
    0 ? ? 0 0 : 0 : 0;
    ? 0 0 ? 0 : 0 : 0;
    0 ? 0 ? 0 : 0 : 0;
    0 0 ? ? 0 : 0 : 0;
    0 0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on ABC + ABD, falls when all inputs are low, and rst forces it to 1.
module TH54W22D #(parameter RISE = 77, FALL = 71) (output Z, input A, B, C, D, rst);
  TH54W22D_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH54W22D_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 ? : 1 : 1;
    ? ? 1 ? ? : 1 : 1;
    ? 1 ? ? ? : 1 : 1;
    1 ? ? ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    1 1 ? 1 ? : ? : 1;
    1 1 1 ? ? : ? : 1;
    ? ? 0 0 0 : 0 : 0;
    ? 0 ? ? 0 : 0 : 0;
    0 ? ? ? 0 : 0 : 0;
    0 0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on A + BC + BD, falls when all inputs are low, and rst forces it to 1.
module TH34W32D #(parameter RISE = 75, FALL = 69) (output Z, input A, B, C, D, rst);
  TH34W32D_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH34W32D_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 ? : 1 : 1;
    ? ? 1 ? ? : 1 : 1;
    ? 1 ? ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    ? 1 ? 1 ? : ? : 1;
    ? 1 1 ? ? : ? : 1;
    1 ? ? ? ? : ? : 1;
    0 ? 0 0 0 : 0 : 0;
    0 0 ? ? 0 : 0 : 0;
    0 0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on AB + ACD, falls when all inputs are low, and rst forces it to 1.
module TH54W32D #(parameter RISE = 81, FALL = 76) (output Z, input A, B, C, D, rst);
  TH54W32D_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH54W32D_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 ? : 1 : 1;
    ? ? 1 ? ? : 1 : 1;
    ? 1 ? ? ? : 1 : 1;
    1 ? ? ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    1 ? 1 1 ? : ? : 1;
    1 1 ? ? ? : ? : 1;
    ? 0 ? 0 0 : 0 : 0;
    ? 0 0 ? 0 : 0 : 0;
    0 ? ? ? 0 : 0 : 0;
    0 0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on AB + AC + AD + BC, falls when all inputs are low, and rst forces it to 1.
module TH44W322D #(parameter RISE = 81, FALL = 76) (output Z, input A, B, C, D, rst);
  TH44W322D_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH44W322D_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 ? : 1 : 1;
    ? ? 1 ? ? : 1 : 1;
    ? 1 ? ? ? : 1 : 1;
    1 ? ? ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    1 ? ? 1 ? : ? : 1;
    ? 1 1 ? ? : ? : 1;
    1 ? 1 ? ? : ? : 1;
    1 1 ? ? ? : ? : 1;
    ? 0 0 0 0 : 0 : 0;
    0 ? 0 ? 0 : 0 : 0;
    0 0 ? ? 0 : 0 : 0;
    0 0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on AB + AC + BCD, falls when all inputs are low, and rst forces it to 1.
module TH54W322D #(parameter RISE = 83, FALL = 78) (output Z, input A, B, C, D, rst);
  TH54W322D_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH54W322D_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 ? : 1 : 1;
    ? ? 1 ? ? : 1 : 1;
    ? 1 ? ? ? : 1 : 1;
    1 ? ? ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    ? 1 1 1 ? : ? : 1;
    1 ? 1 ? ? : ? : 1;
    1 1 ? ? ? : ? : 1;
    0 ? ? 0 0 : 0 : 0;
    ? 0 0 ? 0 : 0 : 0;
    0 ? 0 ? 0 : 0 : 0;
    0 0 ? ? 0 : 0 : 0;
    0 0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on AB + CD, falls when all inputs are low, and rst forces it to 1.
module THXOR0D #(parameter RISE = 97, FALL = 95) (output Z, input A, B, C, D, rst);
  THXOR0D_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive THXOR0D_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 ? : 1 : 1;
    ? ? 1 ? ? : 1 : 1;
    ? 1 ? ? ? : 1 : 1;
    1 ? ? ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    ? ? 1 1 ? : ? : 1;
    1 1 ? ? ? : ? : 1;
    ? 0 ? 0 0 : 0 : 0;
    0 ? ? 0 0 : 0 : 0;
    ? 0 0 ? 0 : 0 : 0;
    0 ? 0 ? 0 : 0 : 0;
    0 0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on AB + BC + AD, falls when all inputs are low, and rst forces it to 1.
module THAND0D #(parameter RISE = 79, FALL = 74) (output Z, input A, B, C, D, rst);
  THAND0D_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive THAND0D_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 ? : 1 : 1;
    ? ? 1 ? ? : 1 : 1;
    ? 1 ? ? ? : 1 : 1;
    1 ? ? ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    1 ? ? 1 ? : ? : 1;
    ? 1 1 ? ? : ? : 1;
    1 1 ? ? ? : ? : 1;
    ? 0 ? 0 0 : 0 : 0;
    0 ? 0 ? 0 : 0 : 0;
    0 0 ? ? 0 : 0 : 0;
    0 0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on AC + BC + AD + BD, falls when all inputs are low, and rst forces it to 1.
module TH24COMPD #(parameter RISE = 79, FALL = 84) (output Z, input A, B, C, D, rst);
  TH24COMPD_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH24COMPD_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 1 ? : 1 : 1;
    ? ? 1 ? ? : 1 : 1;
    ? 1 ? ? ? : 1 : 1;
    1 ? ? ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    ? 1 ? 1 ? : ? : 1;
    1 ? ? 1 ? : ? : 1;
    ? 1 1 ? ? : ? : 1;
    1 ? 1 ? ? : ? : 1;
    ? ? 0 0 0 : 0 : 0;
    0 0 ? ? 0 : 0 : 0;
    0 0 0 0 0 : ? : 0;
  endtable
endprimitive

// Rises on A + B, falls when all inputs are low. The output is then inverted.
module TH12B #(parameter RISE = 52, FALL = 50) (output Z, input A, B);
  TH12B_table #(RISE, FALL) gate (Z, A, B);
endmodule
primitive TH12B_table (Z, A, B);
  output Z;
  input A, B;
  table
    0 0 : 1;
    ? 1 : 0;
    1 ? : 0;
  endtable
endprimitive

// Rises on AB, falls when all inputs are low. The output is then inverted.
module TH22B #(parameter RISE = 62, FALL = 64) (output Z, input A, B);
  TH22B_table #(RISE, FALL) gate (Z, A, B);
endmodule
primitive TH22B_table (Z, A, B);
  output Z; reg Z;
  input A, B;
  table
    ? 0 : 1 : 1;
    0 ? : 1 : 1;
    0 0 : ? : 1;
    ? 1 : 0 : 0;
    1 ? : 0 : 0;
    1 1 : ? : 0;
  endtable
endprimitive

// Rises on A + B + C, falls when all inputs are low. The output is then inverted.
module TH13B #(parameter RISE = 58, FALL = 52) (output Z, input A, B, C);
  TH13B_table #(RISE, FALL) gate (Z, A, B, C);
endmodule
primitive TH13B_table (Z, A, B, C);
  output Z;
  input A, B, C;
  table
    0 0 0 : 1;
    ? ? 1 : 0;
    ? 1 ? : 0;
    1 ? ? : 0;
  endtable
endprimitive

// Rises on AB + AC + BC, falls when all inputs are low. The output is then inverted.
module TH23B #(parameter RISE = 76, FALL = 72) (output Z, input A, B, C);
  TH23B_table #(RISE, FALL) gate (Z, A, B, C);
endmodule
primitive TH23B_table (Z, A, B, C);
  output Z; reg Z;
  input A, B, C;
  table
    ? 0 0 : 1 : 1;
    0 ? 0 : 1 : 1;
    0 0 ? : 1 : 1;
    0 0 0 : ? : 1;
    ? ? 1 : 0 : 0;
    ? 1 ? : 0 : 0;
    1 ? ? : 0 : 0;
    ? 1 1 : ? : 0;
    1 ? 1 : ? : 0;
    1 1 ? : ? : 0;
  endtable
endprimitive

// Rises on ABC, falls when all inputs are low. The output is then inverted.
module TH33B #(parameter RISE = 73, FALL = 71) (output Z, input A, B, C);
  TH33B_table #(RISE, FALL) gate (Z, A, B, C);
endmodule
primitive TH33B_table (Z, A, B, C);
  output Z; reg Z;
  input A, B, C;
  table
    ? ? 0 : 1 : 1;
    ? 0 ? : 1 : 1;
    0 ? ? : 1 : 1;
    0 0 0 : ? : 1;
    ? ? 1 : 0 : 0;
    ? 1 ? : 0 : 0;
    1 ? ? : 0 : 0;
    1 1 1 : ? : 0;
  endtable
endprimitive

// Rises on A + BC, falls when all inputs are low. The output is then inverted.
module TH23W2B #(parameter RISE = 68, FALL = 65) (output Z, input A, B, C);
  TH23W2B_table #(RISE, FALL) gate (Z, A, B, C);
endmodule
primitive TH23W2B_table (Z, A, B, C);
  output Z; reg Z;
  input A, B, C;
  table
    0 ? 0 : 1 : 1;
    0 0 ? : 1 : 1;
    0 0 0 : ? : 1;
    ? ? 1 : 0 : 0;
    ? 1 ? : 0 : 0;
    ? 1 1 : ? : 0;
    1 ? ? : ? : 0;
  endtable
endprimitive

// Rises on AB + AC, falls when all inputs are low. The output is then inverted.
module TH33W2B #(parameter RISE = 63, FALL = 60) (output Z, input A, B, C);
  TH33W2B_table #(RISE, FALL) gate (Z, A, B, C);
endmodule
primitive TH33W2B_table (Z, A, B, C);
  output Z; reg Z;
  input A, B, C;
  table
    ? 0 0 : 1 : 1;
    0 ? ? : 1 : 1;
    0 0 0 : ? : 1;
    ? ? 1 : 0 : 0;
    ? 1 ? : 0 : 0;
    1 ? ? : 0 : 0;
    1 ? 1 : ? : 0;
    1 1 ? : ? : 0;
  endtable
endprimitive

// Rises on A + B + C + D, falls when all inputs are low. The output is then inverted.
module TH14B #(parameter RISE = 65, FALL = 54) (output Z, input A, B, C, D);
  TH14B_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH14B_table (Z, A, B, C, D);
  output Z;
  input A, B, C, D;
  table
    0 0 0 0 : 1;
    ? ? ? 1 : 0;
    ? ? 1 ? : 0;
    ? 1 ? ? : 0;
    1 ? ? ? : 0;
  endtable
endprimitive

// Rises on AB + AC + AD + BC + BD + CD, falls when all inputs are low. The output is then inverted.
module TH24B #(parameter RISE = 93, FALL = 87) (output Z, input A, B, C, D);
  TH24B_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH24B_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    ? 0 0 0 : 1 : 1;
    0 ? 0 0 : 1 : 1;
    0 0 ? 0 : 1 : 1;
    0 0 0 ? : 1 : 1;
    0 0 0 0 : ? : 1;
    ? ? ? 1 : 0 : 0;
    ? ? 1 ? : 0 : 0;
    ? 1 ? ? : 0 : 0;
    1 ? ? ? : 0 : 0;
    ? ? 1 1 : ? : 0;
    ? 1 ? 1 : ? : 0;
    1 ? ? 1 : ? : 0;
    ? 1 1 ? : ? : 0;
    1 ? 1 ? : ? : 0;
    1 1 ? ? : ? : 0;
  endtable
endprimitive

// Rises on ABC + ABD + ACD + BCD, falls when all inputs are low. The output is then inverted.
module TH34B #(parameter RISE = 89, FALL = 83) (output Z, input A, B, C, D);
  TH34B_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH34B_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    ? ? 0 0 : 1 : 1;
    ? 0 ? 0 : 1 : 1;
    0 ? ? 0 : 1 : 1;
    ? 0 0 ? : 1 : 1;
    0 ? 0 ? : 1 : 1;
    0 0 ? ? : 1 : 1;
    0 0 0 0 : ? : 1;
    ? ? ? 1 : 0 : 0;
    ? ? 1 ? : 0 : 0;
    ? 1 ? ? : 0 : 0;
    1 ? ? ? : 0 : 0;
    ? 1 1 1 : ? : 0;
    1 ? 1 1 : ? : 0;
    1 1 ? 1 : ? : 0;
    1 1 1 ? : ? : 0;
  endtable
endprimitive

// Rises on ABCD, falls when all inputs are low. The output is then inverted.
module TH44B #(parameter RISE = 74, FALL = 74) (output Z, input A, B, C, D);
  TH44B_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH44B_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    ? ? ? 0 : 1 : 1;
    ? ? 0 ? : 1 : 1;
    ? 0 ? ? : 1 : 1;
    0 ? ? ? : 1 : 1;
    0 0 0 0 : ? : 1;
    ? ? ? 1 : 0 : 0;
    ? ? 1 ? : 0 : 0;
    ? 1 ? ? : 0 : 0;
    1 ? ? ? : 0 : 0;
    1 1 1 1 : ? : 0;
  endtable
endprimitive

// Rises on A + BC + BD + CD, falls when all inputs are low. The output is then inverted.
module TH24W2B #(parameter RISE = 81, FALL = 76) (output Z, input A, B, C, D);
  TH24W2B_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH24W2B_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    0 ? 0 0 : 1 : 1;
    0 0 ? 0 : 1 : 1;
    0 0 0 ? : 1 : 1;
    0 0 0 0 : ? : 1;
    ? ? ? 1 : 0 : 0;
    ? ? 1 ? : 0 : 0;
    ? 1 ? ? : 0 : 0;
    ? ? 1 1 : ? : 0;
    ? 1 ? 1 : ? : 0;
    ? 1 1 ? : ? : 0;
    1 ? ? ? : ? : 0;
  endtable
endprimitive

// Rises on AB + AC + AD + BCD, falls when all inputs are low. The output is then inverted.
module TH34W2B #(parameter RISE = 85, FALL = 80) (output Z, input A, B, C, D);
  TH34W2B_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH34W2B_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    ? 0 0 0 : 1 : 1;
    0 ? ? 0 : 1 : 1;
    0 ? 0 ? : 1 : 1;
    0 0 ? ? : 1 : 1;
    0 0 0 0 : ? : 1;
    ? ? ? 1 : 0 : 0;
    ? ? 1 ? : 0 : 0;
    ? 1 ? ? : 0 : 0;
    1 ? ? ? : 0 : 0;
    ? 1 1 1 : ? : 0;
    1 ? ? 1 : ? : 0;
    1 ? 1 ? : ? : 0;
    1 1 ? ? : ? : 0;
  endtable
endprimitive

// Rises on ABC + ABD + ACD, falls when all inputs are low. The output is then inverted.
module TH44W2B #(parameter RISE = 87, FALL = 81) (output Z, input A, B, C, D);
  TH44W2B_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH44W2B_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    ? ? 0 0 : 1 : 1;
    ? 0 ? 0 : 1 : 1;
    ? 0 0 ? : 1 : 1;
    0 ? ? ? : 1 : 1;
    0 0 0 0 : ? : 1;
    ? ? ? 1 : 0 : 0;
    ? ? 1 ? : 0 : 0;
    ? 1 ? ? : 0 : 0;
    1 ? ? ? : 0 : 0;
    1 ? 1 1 : ? : 0;
    1 1 ? 1 : ? : 0;
    1 1 1 ? : ? : 0;
  endtable
endprimitive

// Rises on A + BCD, falls when all inputs are low. The output is then inverted.
module TH34W3B #(parameter RISE = 76, FALL = 72) (output Z, input A, B, C, D);
  TH34W3B_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH34W3B_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    0 ? ? 0 : 1 : 1;
    0 ? 0 ? : 1 : 1;
    0 0 ? ? : 1 : 1;
    0 0 0 0 : ? : 1;
    ? ? ? 1 : 0 : 0;
    ? ? 1 ? : 0 : 0;
    ? 1 ? ? : 0 : 0;
    ? 1 1 1 : ? : 0;
    1 ? ? ? : ? : 0;
  endtable
endprimitive

// Rises on AB + AC + AD, falls when all inputs are low. The output is then inverted.
module TH44W3B #(parameter RISE = 72, FALL = 68) (output Z, input A, B, C, D);
  TH44W3B_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH44W3B_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    ? 0 0 0 : 1 : 1;
    0 ? ? ? : 1 : 1;
    0 0 0 0 : ? : 1;
    ? ? ? 1 : 0 : 0;
    ? ? 1 ? : 0 : 0;
    ? 1 ? ? : 0 : 0;
    1 ? ? ? : 0 : 0;
    1 ? ? 1 : ? : 0;
    1 ? 1 ? : ? : 0;
    1 1 ? ? : ? : 0;
  endtable
endprimitive

// Rises on A + B + CD, falls when all inputs are low. The output is then inverted.
module TH24W22B #(parameter RISE = 72, FALL = 68) (output Z, input A, B, C, D);
  TH24W22B_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH24W22B_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    0 0 ? 0 : 1 : 1;
    0 0 0 ? : 1 : 1;
    0 0 0 0 : ? : 1;
    ? ? ? 1 : 0 : 0;
    ? ? 1 ? : 0 : 0;
    ? ? 1 1 : ? : 0;
    ? 1 ? ? : ? : 0;
    1 ? ? ? : ? : 0;
  endtable
endprimitive

// Rises on AB + AC + AD + BC + BD, falls when all inputs are low. The output is then inverted.
module TH34W22B #(parameter RISE = 85, FALL = 80) (output Z, input A, B, C, D);
  TH34W22B_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH34W22B_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    ? 0 0 0 : 1 : 1;
    0 ? 0 0 : 1 : 1;
    0 0 ? ? : 1 : 1;
    0 0 0 0 : ? : 1;
    ? ? ? 1 : 0 : 0;
    ? ? 1 ? : 0 : 0;
    ? 1 ? ? : 0 : 0;
    1 ? ? ? : 0 : 0;
    ? 1 ? 1 : ? : 0;
    1 ? ? 1 : ? : 0;
    ? 1 1 ? : ? : 0;
    1 ? 1 ? : ? : 0;
    1 1 ? ? : ? : 0;
  endtable
endprimitive

// Rises on AB + ACD + BCD, falls when all inputs are low. The output is then inverted.
module TH44W22B #(parameter RISE = 85, FALL = 80) (output Z, input A, B, C, D);
  TH44W22B_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH44W22B_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    ? 0 ? 0 : 1 : 1;
    0 ? ? 0 : 1 : 1;
    ? 0 0 ? : 1 : 1;
    0 ? 0 ? : 1 : 1;
    0 0 ? ? : 1 : 1;
    0 0 0 0 : ? : 1;
    ? ? ? 1 : 0 : 0;
    ? ? 1 ? : 0 : 0;
    ? 1 ? ? : 0 : 0;
    1 ? ? ? : 0 : 0;
    ? 1 1 1 : ? : 0;
    1 ? 1 1 : ? : 0;
    1 1 ? ? : ? : 0;
  endtable
endprimitive

// Rises on ABC + ABD, falls when all inputs are low. The output is then inverted.
module TH54W22B #(parameter RISE = 76, FALL = 72) (output Z, input A, B, C, D);
  TH54W22B_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH54W22B_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    ? ? 0 0 : 1 : 1;
    ? 0 ? ? : 1 : 1;
    0 ? ? ? : 1 : 1;
    0 0 0 0 : ? : 1;
    ? ? ? 1 : 0 : 0;
    ? ? 1 ? : 0 : 0;
    ? 1 ? ? : 0 : 0;
    1 ? ? ? : 0 : 0;
    1 1 ? 1 : ? : 0;
    1 1 1 ? : ? : 0;
  endtable
endprimitive

// Rises on A + BC + BD, falls when all inputs are low. The output is then inverted.
module TH34W32B #(parameter RISE = 74, FALL = 70) (output Z, input A, B, C, D);
  TH34W32B_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH34W32B_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    0 ? 0 0 : 1 : 1;
    0 0 ? ? : 1 : 1;
    0 0 0 0 : ? : 1;
    ? ? ? 1 : 0 : 0;
    ? ? 1 ? : 0 : 0;
    ? 1 ? ? : 0 : 0;
    ? 1 ? 1 : ? : 0;
    ? 1 1 ? : ? : 0;
    1 ? ? ? : ? : 0;
  endtable
endprimitive

// Rises on AB + ACD, falls when all inputs are low. The output is then inverted.
module TH54W32B #(parameter RISE = 81, FALL = 76) (output Z, input A, B, C, D);
  TH54W32B_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH54W32B_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    ? 0 ? 0 : 1 : 1;
    ? 0 0 ? : 1 : 1;
    0 ? ? ? : 1 : 1;
    0 0 0 0 : ? : 1;
    ? ? ? 1 : 0 : 0;
    ? ? 1 ? : 0 : 0;
    ? 1 ? ? : 0 : 0;
    1 ? ? ? : 0 : 0;
    1 ? 1 1 : ? : 0;
    1 1 ? ? : ? : 0;
  endtable
endprimitive

// Rises on AB + AC + AD + BC, falls when all inputs are low. The output is then inverted.
module TH44W322B #(parameter RISE = 81, FALL = 76) (output Z, input A, B, C, D);
  TH44W322B_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH44W322B_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    ? 0 0 0 : 1 : 1;
    0 ? 0 ? : 1 : 1;
    0 0 ? ? : 1 : 1;
    0 0 0 0 : ? : 1;
    ? ? ? 1 : 0 : 0;
    ? ? 1 ? : 0 : 0;
    ? 1 ? ? : 0 : 0;
    1 ? ? ? : 0 : 0;
    1 ? ? 1 : ? : 0;
    ? 1 1 ? : ? : 0;
    1 ? 1 ? : ? : 0;
    1 1 ? ? : ? : 0;
  endtable
endprimitive

// Rises on AB + AC + BCD, falls when all inputs are low. The output is then inverted.
module TH54W322B #(parameter RISE = 83, FALL = 78) (output Z, input A, B, C, D);
  TH54W322B_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH54W322B_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    0 ? ? 0 : 1 : 1;
    ? 0 0 ? : 1 : 1;
    0 ? 0 ? : 1 : 1;
    0 0 ? ? : 1 : 1;
    0 0 0 0 : ? : 1;
    ? ? ? 1 : 0 : 0;
    ? ? 1 ? : 0 : 0;
    ? 1 ? ? : 0 : 0;
    1 ? ? ? : 0 : 0;
    ? 1 1 1 : ? : 0;
    1 ? 1 ? : ? : 0;
    1 1 ? ? : ? : 0;
  endtable
endprimitive

// Rises on AB + CD, falls when all inputs are low. The output is then inverted.
module THXOR0B #(parameter RISE = 100, FALL = 92) (output Z, input A, B, C, D);
  THXOR0B_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive THXOR0B_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    ? 0 ? 0 : 1 : 1;
    0 ? ? 0 : 1 : 1;
    ? 0 0 ? : 1 : 1;
    0 ? 0 ? : 1 : 1;
    0 0 0 0 : ? : 1;
    ? ? ? 1 : 0 : 0;
    ? ? 1 ? : 0 : 0;
    ? 1 ? ? : 0 : 0;
    1 ? ? ? : 0 : 0;
    ? ? 1 1 : ? : 0;
    1 1 ? ? : ? : 0;
  endtable
endprimitive

// Rises on AB + BC + AD, falls when all inputs are low. The output is then inverted.
module THAND0B #(parameter RISE = 79, FALL = 74) (output Z, input A, B, C, D);
  THAND0B_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive THAND0B_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    ? 0 ? 0 : 1 : 1;
    0 ? 0 ? : 1 : 1;
    0 0 ? ? : 1 : 1;
    0 0 0 0 : ? : 1;
    ? ? ? 1 : 0 : 0;
    ? ? 1 ? : 0 : 0;
    ? 1 ? ? : 0 : 0;
    1 ? ? ? : 0 : 0;
    1 ? ? 1 : ? : 0;
    ? 1 1 ? : ? : 0;
    1 1 ? ? : ? : 0;
  endtable
endprimitive

// Rises on AC + BC + AD + BD, falls when all inputs are low. The output is then inverted.
module TH24COMPB #(parameter RISE = 89, FALL = 74) (output Z, input A, B, C, D);
  TH24COMPB_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive TH24COMPB_table (Z, A, B, C, D);
  output Z; reg Z;
  input A, B, C, D;
  table
    ? ? 0 0 : 1 : 1;
    0 0 ? ? : 1 : 1;
    0 0 0 0 : ? : 1;
    ? ? ? 1 : 0 : 0;
    ? ? 1 ? : 0 : 0;
    ? 1 ? ? : 0 : 0;
    1 ? ? ? : 0 : 0;
    ? 1 ? 1 : ? : 0;
    1 ? ? 1 : ? : 0;
    ? 1 1 ? : ? : 0;
    1 ? 1 ? : ? : 0;
  endtable
endprimitive

// Rises on A + B, falls when all inputs are low, and rst forces it to 0. The output is then inverted.
module TH12NB #(parameter RISE = 65, FALL = 53) (output Z, input A, B, rst);
  TH12NB_table #(RISE, FALL) gate (Z, A, B, rst);
endmodule
primitive TH12NB_table (Z, A, B, rst);
  output Z;
  input A, B, rst;
  table
    ? ? 1 : 1;
    0 0 ? : 1;
    ? 1 0 : 0;
    1 ? 0 : 0;
  endtable
endprimitive

// Rises on AB, falls when all inputs are low, and rst forces it to 0. The output is then inverted.
module TH22NB #(parameter RISE = 75, FALL = 67) (output Z, input A, B, rst);
  TH22NB_table #(RISE, FALL) gate (Z, A, B, rst);
endmodule
primitive TH22NB_table (Z, A, B, rst);
  output Z; reg Z;
  input A, B, rst;
  table
    ? 0 ? : 1 : 1;
    0 ? ? : 1 : 1;
    ? ? 1 : ? : 1;
    0 0 ? : ? : 1;
    ? 1 0 : 0 : 0;
    1 ? 0 : 0 : 0;
    1 1 0 : ? : 0;
  endtable
endprimitive

// Rises on A + B + C, falls when all inputs are low, and rst forces it to 0. The output is then inverted.
module TH13NB #(parameter RISE = 71, FALL = 55) (output Z, input A, B, C, rst);
  TH13NB_table #(RISE, FALL) gate (Z, A, B, C, rst);
endmodule
primitive TH13NB_table (Z, A, B, C, rst);
  output Z;
  input A, B, C, rst;
  table
    ? ? ? 1 : 1;
    0 0 0 ? : 1;
    ? ? 1 0 : 0;
    ? 1 ? 0 : 0;
    1 ? ? 0 : 0;
  endtable
endprimitive

// Rises on AB + AC + BC, falls when all inputs are low, and rst forces it to 0. The output is then inverted.
module TH23NB #(parameter RISE = 89, FALL = 75) (output Z, input A, B, C, rst);
  TH23NB_table #(RISE, FALL) gate (Z, A, B, C, rst);
endmodule
primitive TH23NB_table (Z, A, B, C, rst);
  output Z; reg Z;
  input A, B, C, rst;
  table
    ? 0 0 ? : 1 : 1;
    0 ? 0 ? : 1 : 1;
    0 0 ? ? : 1 : 1;
    ? ? ? 1 : ? : 1;
    0 0 0 ? : ? : 1;
    ? ? 1 0 : 0 : 0;
    ? 1 ? 0 : 0 : 0;
    1 ? ? 0 : 0 : 0;
    ? 1 1 0 : ? : 0;
    1 ? 1 0 : ? : 0;
    1 1 ? 0 : ? : 0;
  endtable
endprimitive

// Rises on ABC, falls when all inputs are low, and rst forces it to 0. The output is then inverted.
module TH33NB #(parameter RISE = 86, FALL = 74) (output Z, input A, B, C, rst);
  TH33NB_table #(RISE, FALL) gate (Z, A, B, C, rst);
endmodule
primitive TH33NB_table (Z, A, B, C, rst);
  output Z; reg Z;
  input A, B, C, rst;
  table
    ? ? 0 ? : 1 : 1;
    ? 0 ? ? : 1 : 1;
    0 ? ? ? : 1 : 1;
    ? ? ? 1 : ? : 1;
    0 0 0 ? : ? : 1;
    ? ? 1 0 : 0 : 0;
    ? 1 ? 0 : 0 : 0;
    1 ? ? 0 : 0 : 0;
    1 1 1 0 : ? : 0;
  endtable
endprimitive

// Rises on A + BC, falls when all inputs are low, and rst forces it to 0. The output is then inverted.
module TH23W2NB #(parameter RISE = 81, FALL = 68) (output Z, input A, B, C, rst);
  TH23W2NB_table #(RISE, FALL) gate (Z, A, B, C, rst);
endmodule
primitive TH23W2NB_table (Z, A, B, C, rst);
  output Z; reg Z;
  input A, B, C, rst;
  table
    0 ? 0 ? : 1 : 1;
    0 0 ? ? : 1 : 1;
    ? ? ? 1 : ? : 1;
    0 0 0 ? : ? : 1;
    ? ? 1 0 : 0 : 0;
    ? 1 ? 0 : 0 : 0;
    ? 1 1 0 : ? : 0;
    1 ? ? 0 : ? : 0;
  endtable
endprimitive

// Rises on AB + AC, falls when all inputs are low, and rst forces it to 0. The output is then inverted.
module TH33W2NB #(parameter RISE = 76, FALL = 63) (output Z, input A, B, C, rst);
  TH33W2NB_table #(RISE, FALL) gate (Z, A, B, C, rst);
endmodule
primitive TH33W2NB_table (Z, A, B, C, rst);
  output Z; reg Z;
  input A, B, C, rst;
  table
    ? 0 0 ? : 1 : 1;
    0 ? ? ? : 1 : 1;
    ? ? ? 1 : ? : 1;
    0 0 0 ? : ? : 1;
    ? ? 1 0 : 0 : 0;
    ? 1 ? 0 : 0 : 0;
    1 ? ? 0 : 0 : 0;
    1 ? 1 0 : ? : 0;
    1 1 ? 0 : ? : 0;
  endtable
endprimitive

// Rises on A + B + C + D, falls when all inputs are low, and rst forces it to 0. The output is then inverted.
module TH14NB #(parameter RISE = 78, FALL = 57) (output Z, input A, B, C, D, rst);
  TH14NB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH14NB_table (Z, A, B, C, D, rst);
  output Z;
  input A, B, C, D, rst;
  table
    ? ? ? ? 1 : 1;
    0 0 0 0 ? : 1;
    ? ? ? 1 0 : 0;
    ? ? 1 ? 0 : 0;
    ? 1 ? ? 0 : 0;
    1 ? ? ? 0 : 0;
  endtable
endprimitive

// Rises on AB + AC + AD + BC + BD + CD, falls when all inputs are low, and rst forces it to 0. The output is then inverted.
module TH24NB #(parameter RISE = 106, FALL = 90) (output Z, input A, B, C, D, rst);
  TH24NB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH24NB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? 0 0 0 ? : 1 : 1;
    0 ? 0 0 ? : 1 : 1;
    0 0 ? 0 ? : 1 : 1;
    0 0 0 ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    0 0 0 0 ? : ? : 1;
    ? ? ? 1 0 : 0 : 0;
    ? ? 1 ? 0 : 0 : 0;
    ? 1 ? ? 0 : 0 : 0;
    1 ? ? ? 0 : 0 : 0;
    ? ? 1 1 0 : ? : 0;
    ? 1 ? 1 0 : ? : 0;
    1 ? ? 1 0 : ? : 0;
    ? 1 1 ? 0 : ? : 0;
    1 ? 1 ? 0 : ? : 0;
    1 1 ? ? 0 : ? : 0;
  endtable
endprimitive

// Rises on ABC + ABD + ACD + BCD, falls when all inputs are low, and rst forces it to 0. The output is then inverted.
module TH34NB #(parameter RISE = 102, FALL = 86) (output Z, input A, B, C, D, rst);
  TH34NB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH34NB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? 0 0 ? : 1 : 1;
    ? 0 ? 0 ? : 1 : 1;
    0 ? ? 0 ? : 1 : 1;
    ? 0 0 ? ? : 1 : 1;
    0 ? 0 ? ? : 1 : 1;
    0 0 ? ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    0 0 0 0 ? : ? : 1;
    ? ? ? 1 0 : 0 : 0;
    ? ? 1 ? 0 : 0 : 0;
    ? 1 ? ? 0 : 0 : 0;
    1 ? ? ? 0 : 0 : 0;
    ? 1 1 1 0 : ? : 0;
    1 ? 1 1 0 : ? : 0;
    1 1 ? 1 0 : ? : 0;
    1 1 1 ? 0 : ? : 0;
  endtable
endprimitive

// Rises on ABCD, falls when all inputs are low, and rst forces it to 0. The output is then inverted.
module TH44NB #(parameter RISE = 87, FALL = 77) (output Z, input A, B, C, D, rst);
  TH44NB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH44NB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 0 ? : 1 : 1;
    ? ? 0 ? ? : 1 : 1;
    ? 0 ? ? ? : 1 : 1;
    0 ? ? ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    0 0 0 0 ? : ? : 1;
    ? ? ? 1 0 : 0 : 0;
    ? ? 1 ? 0 : 0 : 0;
    ? 1 ? ? 0 : 0 : 0;
    1 ? ? ? 0 : 0 : 0;
    1 1 1 1 0 : ? : 0;
  endtable
endprimitive

// Rises on A + BC + BD + CD, falls when all inputs are low, and rst forces it to 0. The output is then inverted.
module TH24W2NB #(parameter RISE = 94, FALL = 79) (output Z, input A, B, C, D, rst);
  TH24W2NB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH24W2NB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    0 ? 0 0 ? : 1 : 1;
    0 0 ? 0 ? : 1 : 1;
    0 0 0 ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    0 0 0 0 ? : ? : 1;
    ? ? ? 1 0 : 0 : 0;
    ? ? 1 ? 0 : 0 : 0;
    ? 1 ? ? 0 : 0 : 0;
    ? ? 1 1 0 : ? : 0;
    ? 1 ? 1 0 : ? : 0;
    ? 1 1 ? 0 : ? : 0;
    1 ? ? ? 0 : ? : 0;
  endtable
endprimitive

// Rises on AB + AC + AD + BCD, falls when all inputs are low, and rst forces it to 0. The output is then inverted.
module TH34W2NB #(parameter RISE = 98, FALL = 83) (output Z, input A, B, C, D, rst);
  TH34W2NB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH34W2NB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? 0 0 0 ? : 1 : 1;
    0 ? ? 0 ? : 1 : 1;
    0 ? 0 ? ? : 1 : 1;
    0 0 ? ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    0 0 0 0 ? : ? : 1;
    ? ? ? 1 0 : 0 : 0;
    ? ? 1 ? 0 : 0 : 0;
    ? 1 ? ? 0 : 0 : 0;
    1 ? ? ? 0 : 0 : 0;
    ? 1 1 1 0 : ? : 0;
    1 ? ? 1 0 : ? : 0;
    1 ? 1 ? 0 : ? : 0;
    1 1 ? ? 0 : ? : 0;
  endtable
endprimitive

// Rises on ABC + ABD + ACD, falls when all inputs are low, and rst forces it to 0. The output is then inverted.
module TH44W2NB #(parameter RISE = 100, FALL = 84) (output Z, input A, B, C, D, rst);
  TH44W2NB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH44W2NB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? 0 0 ? : 1 : 1;
    ? 0 ? 0 ? : 1 : 1;
    ? 0 0 ? ? : 1 : 1;
    0 ? ? ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    0 0 0 0 ? : ? : 1;
    ? ? ? 1 0 : 0 : 0;
    ? ? 1 ? 0 : 0 : 0;
    ? 1 ? ? 0 : 0 : 0;
    1 ? ? ? 0 : 0 : 0;
    1 ? 1 1 0 : ? : 0;
    1 1 ? 1 0 : ? : 0;
    1 1 1 ? 0 : ? : 0;
  endtable
endprimitive

// Rises on A + BCD, falls when all inputs are low, and rst forces it to 0. The output is then inverted.
module TH34W3NB #(parameter RISE = 89, FALL = 75) (output Z, input A, B, C, D, rst);
  TH34W3NB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH34W3NB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    0 ? ? 0 ? : 1 : 1;
    0 ? 0 ? ? : 1 : 1;
    0 0 ? ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    0 0 0 0 ? : ? : 1;
    ? ? ? 1 0 : 0 : 0;
    ? ? 1 ? 0 : 0 : 0;
    ? 1 ? ? 0 : 0 : 0;
    ? 1 1 1 0 : ? : 0;
    1 ? ? ? 0 : ? : 0;
  endtable
endprimitive

// Rises on AB + AC + AD, falls when all inputs are low, and rst forces it to 0. The output is then inverted.
module TH44W3NB #(parameter RISE = 85, FALL = 71) (output Z, input A, B, C, D, rst);
  TH44W3NB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH44W3NB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? 0 0 0 ? : 1 : 1;
    0 ? ? ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    0 0 0 0 ? : ? : 1;
    ? ? ? 1 0 : 0 : 0;
    ? ? 1 ? 0 : 0 : 0;
    ? 1 ? ? 0 : 0 : 0;
    1 ? ? ? 0 : 0 : 0;
    1 ? ? 1 0 : ? : 0;
    1 ? 1 ? 0 : ? : 0;
    1 1 ? ? 0 : ? : 0;
  endtable
endprimitive

// Rises on A + B + CD, falls when all inputs are low, and rst forces it to 0. The output is then inverted.
module TH24W22NB #(parameter RISE = 85, FALL = 71) (output Z, input A, B, C, D, rst);
  TH24W22NB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH24W22NB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    0 0 ? 0 ? : 1 : 1;
    0 0 0 ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    0 0 0 0 ? : ? : 1;
    ? ? ? 1 0 : 0 : 0;
    ? ? 1 ? 0 : 0 : 0;
    ? ? 1 1 0 : ? : 0;
    ? 1 ? ? 0 : ? : 0;
    1 ? ? ? 0 : ? : 0;
  endtable
endprimitive

// Rises on AB + AC + AD + BC + BD, falls when all inputs are low, and rst forces it to 0. The output is then inverted.
module TH34W22NB #(parameter RISE = 98, FALL = 83) (output Z, input A, B, C, D, rst);
  TH34W22NB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH34W22NB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? 0 0 0 ? : 1 : 1;
    0 ? 0 0 ? : 1 : 1;
    0 0 ? ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    0 0 0 0 ? : ? : 1;
    ? ? ? 1 0 : 0 : 0;
    ? ? 1 ? 0 : 0 : 0;
    ? 1 ? ? 0 : 0 : 0;
    1 ? ? ? 0 : 0 : 0;
    ? 1 ? 1 0 : ? : 0;
    1 ? ? 1 0 : ? : 0;
    ? 1 1 ? 0 : ? : 0;
    1 ? 1 ? 0 : ? : 0;
    1 1 ? ? 0 : ? : 0;
  endtable
endprimitive

// Rises on AB + ACD + BCD, falls when all inputs are low, and rst forces it to 0. The output is then inverted.
module TH44W22NB #(parameter RISE = 98, FALL = 83) (output Z, input A, B, C, D, rst);
  TH44W22NB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH44W22NB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? 0 ? 0 ? : 1 : 1;
    0 ? ? 0 ? : 1 : 1;
    ? 0 0 ? ? : 1 : 1;
    0 ? 0 ? ? : 1 : 1;
    0 0 ? ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    0 0 0 0 ? : ? : 1;
    ? ? ? 1 0 : 0 : 0;
    ? ? 1 ? 0 : 0 : 0;
    ? 1 ? ? 0 : 0 : 0;
    1 ? ? ? 0 : 0 : 0;
    ? 1 1 1 0 : ? : 0;
    1 ? 1 1 0 : ? : 0;
    1 1 ? ? 0 : ? : 0;
  endtable
endprimitive

// Rises on ABC + ABD, falls when all inputs are low, and rst forces it to 0. The output is then inverted.
module TH54W22NB #(parameter RISE = 89, FALL = 75) (output Z, input A, B, C, D, rst);
  TH54W22NB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH54W22NB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? 0 0 ? : 1 : 1;
    ? 0 ? ? ? : 1 : 1;
    0 ? ? ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    0 0 0 0 ? : ? : 1;
    ? ? ? 1 0 : 0 : 0;
    ? ? 1 ? 0 : 0 : 0;
    ? 1 ? ? 0 : 0 : 0;
    1 ? ? ? 0 : 0 : 0;
    1 1 ? 1 0 : ? : 0;
    1 1 1 ? 0 : ? : 0;
  endtable
endprimitive

// Rises on A + BC + BD, falls when all inputs are low, and rst forces it to 0. The output is then inverted.
module TH34W32NB #(parameter RISE = 87, FALL = 73) (output Z, input A, B, C, D, rst);
  TH34W32NB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH34W32NB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    0 ? 0 0 ? : 1 : 1;
    0 0 ? ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    0 0 0 0 ? : ? : 1;
    ? ? ? 1 0 : 0 : 0;
    ? ? 1 ? 0 : 0 : 0;
    ? 1 ? ? 0 : 0 : 0;
    ? 1 ? 1 0 : ? : 0;
    ? 1 1 ? 0 : ? : 0;
    1 ? ? ? 0 : ? : 0;
  endtable
endprimitive

// Rises on AB + ACD, falls when all inputs are low, and rst forces it to 0. The output is then inverted.
module TH54W32NB #(parameter RISE = 94, FALL = 79) (output Z, input A, B, C, D, rst);
  TH54W32NB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH54W32NB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? 0 ? 0 ? : 1 : 1;
    ? 0 0 ? ? : 1 : 1;
    0 ? ? ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    0 0 0 0 ? : ? : 1;
    ? ? ? 1 0 : 0 : 0;
    ? ? 1 ? 0 : 0 : 0;
    ? 1 ? ? 0 : 0 : 0;
    1 ? ? ? 0 : 0 : 0;
    1 ? 1 1 0 : ? : 0;
    1 1 ? ? 0 : ? : 0;
  endtable
endprimitive

// Rises on AB + AC + AD + BC, falls when all inputs are low, and rst forces it to 0. The output is then inverted.
module TH44W322NB #(parameter RISE = 94, FALL = 79) (output Z, input A, B, C, D, rst);
  TH44W322NB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH44W322NB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? 0 0 0 ? : 1 : 1;
    0 ? 0 ? ? : 1 : 1;
    0 0 ? ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    0 0 0 0 ? : ? : 1;
    ? ? ? 1 0 : 0 : 0;
    ? ? 1 ? 0 : 0 : 0;
    ? 1 ? ? 0 : 0 : 0;
    1 ? ? ? 0 : 0 : 0;
    1 ? ? 1 0 : ? : 0;
    ? 1 1 ? 0 : ? : 0;
    1 ? 1 ? 0 : ? : 0;
    1 1 ? ? 0 : ? : 0;
  endtable
endprimitive

// Rises on AB + AC + BCD, falls when all inputs are low, and rst forces it to 0. The output is then inverted.
module TH54W322NB #(parameter RISE = 96, FALL = 81) (output Z, input A, B, C, D, rst);
  TH54W322NB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH54W322NB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    0 ? ? 0 ? : 1 : 1;
    ? 0 0 ? ? : 1 : 1;
    0 ? 0 ? ? : 1 : 1;
    0 0 ? ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    0 0 0 0 ? : ? : 1;
    ? ? ? 1 0 : 0 : 0;
    ? ? 1 ? 0 : 0 : 0;
    ? 1 ? ? 0 : 0 : 0;
    1 ? ? ? 0 : 0 : 0;
    ? 1 1 1 0 : ? : 0;
    1 ? 1 ? 0 : ? : 0;
    1 1 ? ? 0 : ? : 0;
  endtable
endprimitive

// Rises on AB + CD, falls when all inputs are low, and rst forces it to 0. The output is then inverted.
module THXOR0NB #(parameter RISE = 113, FALL = 95) (output Z, input A, B, C, D, rst);
  THXOR0NB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive THXOR0NB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? 0 ? 0 ? : 1 : 1;
    0 ? ? 0 ? : 1 : 1;
    ? 0 0 ? ? : 1 : 1;
    0 ? 0 ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    0 0 0 0 ? : ? : 1;
    ? ? ? 1 0 : 0 : 0;
    ? ? 1 ? 0 : 0 : 0;
    ? 1 ? ? 0 : 0 : 0;
    1 ? ? ? 0 : 0 : 0;
    ? ? 1 1 0 : ? : 0;
    1 1 ? ? 0 : ? : 0;
  endtable
endprimitive

// Rises on AB + BC + AD, falls when all inputs are low, and rst forces it to 0. The output is then inverted.
module THAND0NB #(parameter RISE = 92, FALL = 77) (output Z, input A, B, C, D, rst);
  THAND0NB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive THAND0NB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? 0 ? 0 ? : 1 : 1;
    0 ? 0 ? ? : 1 : 1;
    0 0 ? ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    0 0 0 0 ? : ? : 1;
    ? ? ? 1 0 : 0 : 0;
    ? ? 1 ? 0 : 0 : 0;
    ? 1 ? ? 0 : 0 : 0;
    1 ? ? ? 0 : 0 : 0;
    1 ? ? 1 0 : ? : 0;
    ? 1 1 ? 0 : ? : 0;
    1 1 ? ? 0 : ? : 0;
  endtable
endprimitive

// Rises on AC + BC + AD + BD, falls when all inputs are low, and rst forces it to 0. The output is then inverted.
module TH24COMPNB #(parameter RISE = 102, FALL = 77) (output Z, input A, B, C, D, rst);
  TH24COMPNB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH24COMPNB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? 0 0 ? : 1 : 1;
    0 0 ? ? ? : 1 : 1;
    ? ? ? ? 1 : ? : 1;
    0 0 0 0 ? : ? : 1;
    ? ? ? 1 0 : 0 : 0;
    ? ? 1 ? 0 : 0 : 0;
    ? 1 ? ? 0 : 0 : 0;
    1 ? ? ? 0 : 0 : 0;
    ? 1 ? 1 0 : ? : 0;
    1 ? ? 1 0 : ? : 0;
    ? 1 1 ? 0 : ? : 0;
    1 ? 1 ? 0 : ? : 0;
  endtable
endprimitive

// Rises on A + B, falls when all inputs are low, and rst forces it to 1. The output is then inverted.
module TH12DB #(parameter RISE = 65, FALL = 53) (output Z, input A, B, rst);
  TH12DB_table #(RISE, FALL) gate (Z, A, B, rst);
endmodule
primitive TH12DB_table (Z, A, B, rst);
  output Z;
  input A, B, rst;
  table
    0 0 0 : 1;
    ? ? 1 : 0;
    ? 1 ? : 0;
    1 ? ? : 0;
  endtable
endprimitive

// Rises on AB, falls when all inputs are low, and rst forces it to 1. The output is then inverted.
module TH22DB #(parameter RISE = 75, FALL = 67) (output Z, input A, B, rst);
  TH22DB_table #(RISE, FALL) gate (Z, A, B, rst);
endmodule
primitive TH22DB_table (Z, A, B, rst);
  output Z; reg Z;
  input A, B, rst;
  table
    ? 0 0 : 1 : 1;
    0 ? 0 : 1 : 1;
    0 0 0 : ? : 1;
    ? 1 ? : 0 : 0;
    1 ? ? : 0 : 0;
    ? ? 1 : ? : 0;
    1 1 ? : ? : 0;
  endtable
endprimitive

// Rises on A + B + C, falls when all inputs are low, and rst forces it to 1. The output is then inverted.
module TH13DB #(parameter RISE = 71, FALL = 55) (output Z, input A, B, C, rst);
  TH13DB_table #(RISE, FALL) gate (Z, A, B, C, rst);
endmodule
primitive TH13DB_table (Z, A, B, C, rst);
  output Z;
  input A, B, C, rst;
  table
    0 0 0 0 : 1;
    ? ? ? 1 : 0;
    ? ? 1 ? : 0;
    ? 1 ? ? : 0;
    1 ? ? ? : 0;
  endtable
endprimitive

// Rises on AB + AC + BC, falls when all inputs are low, and rst forces it to 1. The output is then inverted.
module TH23DB #(parameter RISE = 89, FALL = 75) (output Z, input A, B, C, rst);
  TH23DB_table #(RISE, FALL) gate (Z, A, B, C, rst);
endmodule
primitive TH23DB_table (Z, A, B, C, rst);
  output Z; reg Z;
  input A, B, C, rst;
  table
    ? 0 0 0 : 1 : 1;
    0 ? 0 0 : 1 : 1;
    0 0 ? 0 : 1 : 1;
    0 0 0 0 : ? : 1;
    ? ? 1 ? : 0 : 0;
    ? 1 ? ? : 0 : 0;
    1 ? ? ? : 0 : 0;
    ? ? ? 1 : ? : 0;
    ? 1 1 ? : ? : 0;
    1 ? 1 ? : ? : 0;
    1 1 ? ? : ? : 0;
  endtable
endprimitive

// Rises on ABC, falls when all inputs are low, and rst forces it to 1. The output is then inverted.
module TH33DB #(parameter RISE = 86, FALL = 74) (output Z, input A, B, C, rst);
  TH33DB_table #(RISE, FALL) gate (Z, A, B, C, rst);
endmodule
primitive TH33DB_table (Z, A, B, C, rst);
  output Z; reg Z;
  input A, B, C, rst;
  table
    ? ? 0 0 : 1 : 1;
    ? 0 ? 0 : 1 : 1;
    0 ? ? 0 : 1 : 1;
    0 0 0 0 : ? : 1;
    ? ? 1 ? : 0 : 0;
    ? 1 ? ? : 0 : 0;
    1 ? ? ? : 0 : 0;
    ? ? ? 1 : ? : 0;
    1 1 1 ? : ? : 0;
  endtable
endprimitive

// Rises on A + BC, falls when all inputs are low, and rst forces it to 1. The output is then inverted.
module TH23W2DB #(parameter RISE = 81, FALL = 68) (output Z, input A, B, C, rst);
  TH23W2DB_table #(RISE, FALL) gate (Z, A, B, C, rst);
endmodule
primitive TH23W2DB_table (Z, A, B, C, rst);
  output Z; reg Z;
  input A, B, C, rst;
  table
    0 ? 0 0 : 1 : 1;
    0 0 ? 0 : 1 : 1;
    0 0 0 0 : ? : 1;
    ? ? 1 ? : 0 : 0;
    ? 1 ? ? : 0 : 0;
    ? ? ? 1 : ? : 0;
    ? 1 1 ? : ? : 0;
    1 ? ? ? : ? : 0;
  endtable
endprimitive

// Rises on AB + AC, falls when all inputs are low, and rst forces it to 1. The output is then inverted.
module TH33W2DB #(parameter RISE = 76, FALL = 63) (output Z, input A, B, C, rst);
  TH33W2DB_table #(RISE, FALL) gate (Z, A, B, C, rst);
endmodule
primitive TH33W2DB_table (Z, A, B, C, rst);
  output Z; reg Z;
  input A, B, C, rst;
  table
    ? 0 0 0 : 1 : 1;
    0 ? ? 0 : 1 : 1;
    0 0 0 0 : ? : 1;
    ? ? 1 ? : 0 : 0;
    ? 1 ? ? : 0 : 0;
    1 ? ? ? : 0 : 0;
    ? ? ? 1 : ? : 0;
    1 ? 1 ? : ? : 0;
    1 1 ? ? : ? : 0;
  endtable
endprimitive

// Rises on A + B + C + D, falls when all inputs are low, and rst forces it to 1. The output is then inverted.
module TH14DB #(parameter RISE = 78, FALL = 57) (output Z, input A, B, C, D, rst);
  TH14DB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH14DB_table (Z, A, B, C, D, rst);
  output Z;
  input A, B, C, D, rst;
  table
    0 0 0 0 0 : 1;
    ? ? ? ? 1 : 0;
    ? ? ? 1 ? : 0;
    ? ? 1 ? ? : 0;
    ? 1 ? ? ? : 0;
    1 ? ? ? ? : 0;
  endtable
endprimitive

// Rises on AB + AC + AD + BC + BD + CD, falls when all inputs are low, and rst forces it to 1. The output is then inverted.
module TH24DB #(parameter RISE = 106, FALL = 90) (output Z, input A, B, C, D, rst);
  TH24DB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH24DB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? 0 0 0 0 : 1 : 1;
    0 ? 0 0 0 : 1 : 1;
    0 0 ? 0 0 : 1 : 1;
    0 0 0 ? 0 : 1 : 1;
    0 0 0 0 0 : ? : 1;
    ? ? ? 1 ? : 0 : 0;
    ? ? 1 ? ? : 0 : 0;
    ? 1 ? ? ? : 0 : 0;
    1 ? ? ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    ? ? 1 1 ? : ? : 0;
    ? 1 ? 1 ? : ? : 0;
    1 ? ? 1 ? : ? : 0;
    ? 1 1 ? ? : ? : 0;
    1 ? 1 ? ? : ? : 0;
    1 1 ? ? ? : ? : 0;
  endtable
endprimitive

// Rises on ABC + ABD + ACD + BCD, falls when all inputs are low, and rst forces it to 1. The output is then inverted.
module TH34DB #(parameter RISE = 102, FALL = 86) (output Z, input A, B, C, D, rst);
  TH34DB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH34DB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? 0 0 0 : 1 : 1;
    ? 0 ? 0 0 : 1 : 1;
    0 ? ? 0 0 : 1 : 1;
    ? 0 0 ? 0 : 1 : 1;
    0 ? 0 ? 0 : 1 : 1;
    0 0 ? ? 0 : 1 : 1;
    0 0 0 0 0 : ? : 1;
    ? ? ? 1 ? : 0 : 0;
    ? ? 1 ? ? : 0 : 0;
    ? 1 ? ? ? : 0 : 0;
    1 ? ? ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    ? 1 1 1 ? : ? : 0;
    1 ? 1 1 ? : ? : 0;
    1 1 ? 1 ? : ? : 0;
    1 1 1 ? ? : ? : 0;
  endtable
endprimitive

// Rises on ABCD, falls when all inputs are low, and rst forces it to 1. The output is then inverted.
module TH44DB #(parameter RISE = 87, FALL = 77) (output Z, input A, B, C, D, rst);
  TH44DB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH44DB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? ? 0 0 : 1 : 1;
    ? ? 0 ? 0 : 1 : 1;
    ? 0 ? ? 0 : 1 : 1;
    0 ? ? ? 0 : 1 : 1;
    0 0 0 0 0 : ? : 1;
    ? ? ? 1 ? : 0 : 0;
    ? ? 1 ? ? : 0 : 0;
    ? 1 ? ? ? : 0 : 0;
    1 ? ? ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    1 1 1 1 ? : ? : 0;
  endtable
endprimitive

// Rises on A + BC + BD + CD, falls when all inputs are low, and rst forces it to 1. The output is then inverted.
module TH24W2DB #(parameter RISE = 94, FALL = 79) (output Z, input A, B, C, D, rst);
  TH24W2DB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH24W2DB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    0 ? 0 0 0 : 1 : 1;
    0 0 ? 0 0 : 1 : 1;
    0 0 0 ? 0 : 1 : 1;
    0 0 0 0 0 : ? : 1;
    ? ? ? 1 ? : 0 : 0;
    ? ? 1 ? ? : 0 : 0;
    ? 1 ? ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    ? ? 1 1 ? : ? : 0;
    ? 1 ? 1 ? : ? : 0;
    ? 1 1 ? ? : ? : 0;
    1 ? ? ? ? : ? : 0;
  endtable
endprimitive

// Rises on AB + AC + AD + BCD, falls when all inputs are low, and rst forces it to 1. The output is then inverted.
module TH34W2DB #(parameter RISE = 98, FALL = 83) (output Z, input A, B, C, D, rst);
  TH34W2DB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH34W2DB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? 0 0 0 0 : 1 : 1;
    0 ? ? 0 0 : 1 : 1;
    0 ? 0 ? 0 : 1 : 1;
    0 0 ? ? 0 : 1 : 1;
    0 0 0 0 0 : ? : 1;
    ? ? ? 1 ? : 0 : 0;
    ? ? 1 ? ? : 0 : 0;
    ? 1 ? ? ? : 0 : 0;
    1 ? ? ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    ? 1 1 1 ? : ? : 0;
    1 ? ? 1 ? : ? : 0;
    1 ? 1 ? ? : ? : 0;
    1 1 ? ? ? : ? : 0;
  endtable
endprimitive

// Rises on ABC + ABD + ACD, falls when all inputs are low, and rst forces it to 1. The output is then inverted.
module TH44W2DB #(parameter RISE = 100, FALL = 84) (output Z, input A, B, C, D, rst);
  TH44W2DB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH44W2DB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? 0 0 0 : 1 : 1;
    ? 0 ? 0 0 : 1 : 1;
    ? 0 0 ? 0 : 1 : 1;
    0 ? ? ? 0 : 1 : 1;
    0 0 0 0 0 : ? : 1;
    ? ? ? 1 ? : 0 : 0;
    ? ? 1 ? ? : 0 : 0;
    ? 1 ? ? ? : 0 : 0;
    1 ? ? ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    1 ? 1 1 ? : ? : 0;
    1 1 ? 1 ? : ? : 0;
    1 1 1 ? ? : ? : 0;
  endtable
endprimitive

// Rises on A + BCD, falls when all inputs are low, and rst forces it to 1. The output is then inverted.
module TH34W3DB #(parameter RISE = 89, FALL = 75) (output Z, input A, B, C, D, rst);
  TH34W3DB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH34W3DB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    0 ? ? 0 0 : 1 : 1;
    0 ? 0 ? 0 : 1 : 1;
    0 0 ? ? 0 : 1 : 1;
    0 0 0 0 0 : ? : 1;
    ? ? ? 1 ? : 0 : 0;
    ? ? 1 ? ? : 0 : 0;
    ? 1 ? ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    ? 1 1 1 ? : ? : 0;
    1 ? ? ? ? : ? : 0;
  endtable
endprimitive

// Rises on AB + AC + AD, falls when all inputs are low, and rst forces it to 1. The output is then inverted.
module TH44W3DB #(parameter RISE = 85, FALL = 71) (output Z, input A, B, C, D, rst);
  TH44W3DB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH44W3DB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? 0 0 0 0 : 1 : 1;
    0 ? ? ? 0 : 1 : 1;
    0 0 0 0 0 : ? : 1;
    ? ? ? 1 ? : 0 : 0;
    ? ? 1 ? ? : 0 : 0;
    ? 1 ? ? ? : 0 : 0;
    1 ? ? ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    1 ? ? 1 ? : ? : 0;
    1 ? 1 ? ? : ? : 0;
    1 1 ? ? ? : ? : 0;
  endtable
endprimitive

// Rises on A + B + CD, falls when all inputs are low, and rst forces it to 1. The output is then inverted.
module TH24W22DB #(parameter RISE = 85, FALL = 71) (output Z, input A, B, C, D, rst);
  TH24W22DB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH24W22DB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    0 0 ? 0 0 : 1 : 1;
    0 0 0 ? 0 : 1 : 1;
    0 0 0 0 0 : ? : 1;
    ? ? ? 1 ? : 0 : 0;
    ? ? 1 ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    ? ? 1 1 ? : ? : 0;
    ? 1 ? ? ? : ? : 0;
    1 ? ? ? ? : ? : 0;
  endtable
endprimitive

// Rises on AB + AC + AD + BC + BD, falls when all inputs are low, and rst forces it to 1. The output is then inverted.
module TH34W22DB #(parameter RISE = 98, FALL = 83) (output Z, input A, B, C, D, rst);
  TH34W22DB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH34W22DB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? 0 0 0 0 : 1 : 1;
    0 ? 0 0 0 : 1 : 1;
    0 0 ? ? 0 : 1 : 1;
    0 0 0 0 0 : ? : 1;
    ? ? ? 1 ? : 0 : 0;
    ? ? 1 ? ? : 0 : 0;
    ? 1 ? ? ? : 0 : 0;
    1 ? ? ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    ? 1 ? 1 ? : ? : 0;
    1 ? ? 1 ? : ? : 0;
    ? 1 1 ? ? : ? : 0;
    1 ? 1 ? ? : ? : 0;
    1 1 ? ? ? : ? : 0;
  endtable
endprimitive

// Rises on AB + ACD + BCD, falls when all inputs are low, and rst forces it to 1. The output is then inverted.
module TH44W22DB #(parameter RISE = 98, FALL = 83) (output Z, input A, B, C, D, rst);
  TH44W22DB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH44W22DB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? 0 ? 0 0 : 1 : 1;
    0 ? ? 0 0 : 1 : 1;
    ? 0 0 ? 0 : 1 : 1;
    0 ? 0 ? 0 : 1 : 1;
    0 0 ? ? 0 : 1 : 1;
    0 0 0 0 0 : ? : 1;
    ? ? ? 1 ? : 0 : 0;
    ? ? 1 ? ? : 0 : 0;
    ? 1 ? ? ? : 0 : 0;
    1 ? ? ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    ? 1 1 1 ? : ? : 0;
    1 ? 1 1 ? : ? : 0;
    1 1 ? ? ? : ? : 0;
  endtable
endprimitive

// Rises on ABC + ABD, falls when all inputs are low, and rst forces it to 1. The output is then inverted.
module TH54W22DB #(parameter RISE = 89, FALL = 75) (output Z, input A, B, C, D, rst);
  TH54W22DB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH54W22DB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? 0 0 0 : 1 : 1;
    ? 0 ? ? 0 : 1 : 1;
    0 ? ? ? 0 : 1 : 1;
    0 0 0 0 0 : ? : 1;
    ? ? ? 1 ? : 0 : 0;
    ? ? 1 ? ? : 0 : 0;
    ? 1 ? ? ? : 0 : 0;
    1 ? ? ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    1 1 ? 1 ? : ? : 0;
    1 1 1 ? ? : ? : 0;
  endtable
endprimitive

// Rises on A + BC + BD, falls when all inputs are low, and rst forces it to 1. The output is then inverted.
module TH34W32DB #(parameter RISE = 87, FALL = 73) (output Z, input A, B, C, D, rst);
  TH34W32DB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH34W32DB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    0 ? 0 0 0 : 1 : 1;
    0 0 ? ? 0 : 1 : 1;
    0 0 0 0 0 : ? : 1;
    ? ? ? 1 ? : 0 : 0;
    ? ? 1 ? ? : 0 : 0;
    ? 1 ? ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    ? 1 ? 1 ? : ? : 0;
    ? 1 1 ? ? : ? : 0;
    1 ? ? ? ? : ? : 0;
  endtable
endprimitive

// Rises on AB + ACD, falls when all inputs are low, and rst forces it to 1. The output is then inverted.
module TH54W32DB #(parameter RISE = 94, FALL = 79) (output Z, input A, B, C, D, rst);
  TH54W32DB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH54W32DB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? 0 ? 0 0 : 1 : 1;
    ? 0 0 ? 0 : 1 : 1;
    0 ? ? ? 0 : 1 : 1;
    0 0 0 0 0 : ? : 1;
    ? ? ? 1 ? : 0 : 0;
    ? ? 1 ? ? : 0 : 0;
    ? 1 ? ? ? : 0 : 0;
    1 ? ? ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    1 ? 1 1 ? : ? : 0;
    1 1 ? ? ? : ? : 0;
  endtable
endprimitive

// Rises on AB + AC + AD + BC, falls when all inputs are low, and rst forces it to 1. The output is then inverted.
module TH44W322DB #(parameter RISE = 94, FALL = 79) (output Z, input A, B, C, D, rst);
  TH44W322DB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH44W322DB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? 0 0 0 0 : 1 : 1;
    0 ? 0 ? 0 : 1 : 1;
    0 0 ? ? 0 : 1 : 1;
    0 0 0 0 0 : ? : 1;
    ? ? ? 1 ? : 0 : 0;
    ? ? 1 ? ? : 0 : 0;
    ? 1 ? ? ? : 0 : 0;
    1 ? ? ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    1 ? ? 1 ? : ? : 0;
    ? 1 1 ? ? : ? : 0;
    1 ? 1 ? ? : ? : 0;
    1 1 ? ? ? : ? : 0;
  endtable
endprimitive

// Rises on AB + AC + BCD, falls when all inputs are low, and rst forces it to 1. The output is then inverted.
module TH54W322DB #(parameter RISE = 96, FALL = 81) (output Z, input A, B, C, D, rst);
  TH54W322DB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH54W322DB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    0 ? ? 0 0 : 1 : 1;
    ? 0 0 ? 0 : 1 : 1;
    0 ? 0 ? 0 : 1 : 1;
    0 0 ? ? 0 : 1 : 1;
    0 0 0 0 0 : ? : 1;
    ? ? ? 1 ? : 0 : 0;
    ? ? 1 ? ? : 0 : 0;
    ? 1 ? ? ? : 0 : 0;
    1 ? ? ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    ? 1 1 1 ? : ? : 0;
    1 ? 1 ? ? : ? : 0;
    1 1 ? ? ? : ? : 0;
  endtable
endprimitive

// Rises on AB + CD, falls when all inputs are low, and rst forces it to 1. The output is then inverted.
module THXOR0DB #(parameter RISE = 113, FALL = 95) (output Z, input A, B, C, D, rst);
  THXOR0DB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive THXOR0DB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? 0 ? 0 0 : 1 : 1;
    0 ? ? 0 0 : 1 : 1;
    ? 0 0 ? 0 : 1 : 1;
    0 ? 0 ? 0 : 1 : 1;
    0 0 0 0 0 : ? : 1;
    ? ? ? 1 ? : 0 : 0;
    ? ? 1 ? ? : 0 : 0;
    ? 1 ? ? ? : 0 : 0;
    1 ? ? ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    ? ? 1 1 ? : ? : 0;
    1 1 ? ? ? : ? : 0;
  endtable
endprimitive

// Rises on AB + BC + AD, falls when all inputs are low, and rst forces it to 1. The output is then inverted.
module THAND0DB #(parameter RISE = 92, FALL = 77) (output Z, input A, B, C, D, rst);
  THAND0DB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive THAND0DB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? 0 ? 0 0 : 1 : 1;
    0 ? 0 ? 0 : 1 : 1;
    0 0 ? ? 0 : 1 : 1;
    0 0 0 0 0 : ? : 1;
    ? ? ? 1 ? : 0 : 0;
    ? ? 1 ? ? : 0 : 0;
    ? 1 ? ? ? : 0 : 0;
    1 ? ? ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    1 ? ? 1 ? : ? : 0;
    ? 1 1 ? ? : ? : 0;
    1 1 ? ? ? : ? : 0;
  endtable
endprimitive

// Rises on AC + BC + AD + BD, falls when all inputs are low, and rst forces it to 1. The output is then inverted.
module TH24COMPDB #(parameter RISE = 102, FALL = 77) (output Z, input A, B, C, D, rst);
  TH24COMPDB_table #(RISE, FALL) gate (Z, A, B, C, D, rst);
endmodule
primitive TH24COMPDB_table (Z, A, B, C, D, rst);
  output Z; reg Z;
  input A, B, C, D, rst;
  table
    ? ? 0 0 0 : 1 : 1;
    0 0 ? ? 0 : 1 : 1;
    0 0 0 0 0 : ? : 1;
    ? ? ? 1 ? : 0 : 0;
    ? ? 1 ? ? : 0 : 0;
    ? 1 ? ? ? : 0 : 0;
    1 ? ? ? ? : 0 : 0;
    ? ? ? ? 1 : ? : 0;
    ? 1 ? 1 ? : ? : 0;
    1 ? ? 1 ? : ? : 0;
    ? 1 1 ? ? : ? : 0;
    1 ? 1 ? ? : ? : 0;
  endtable
endprimitive

module TIE0 #(parameter RISE = 0, FALL = 0) (output Z);
  assign Z = 1'b0;
endmodule

module TIE1 #(parameter RISE = 0, FALL = 0) (output Z);
  assign Z = 1'b1;
endmodule

module BUF #(parameter RISE = 30, FALL = 30) (output Z, input A);
  BUF_table #(RISE, FALL) gate (Z, A);
endmodule
primitive BUF_table (Z, A);
  output Z;
  input A;
  table
    1 : 1;
    0 : 0;
  endtable
endprimitive

module INV #(parameter RISE = 19, FALL = 16) (output Z, input A);
  INV_table #(RISE, FALL) gate (Z, A);
endmodule
primitive INV_table (Z, A);
  output Z;
  input A;
  table
    0 : 1;
    1 : 0;
  endtable
endprimitive

module AND2 #(parameter RISE = 38, FALL = 36) (output Z, input A, B);
  AND2_table #(RISE, FALL) gate (Z, A, B);
endmodule
primitive AND2_table (Z, A, B);
  output Z;
  input A, B;
  table
    1 1 : 1;
    ? 0 : 0;
    0 ? : 0;
  endtable
endprimitive

module NAND2 #(parameter RISE = 22, FALL = 22) (output Z, input A, B);
  NAND2_table #(RISE, FALL) gate (Z, A, B);
endmodule
primitive NAND2_table (Z, A, B);
  output Z;
  input A, B;
  table
    ? 0 : 1;
    0 ? : 1;
    1 1 : 0;
  endtable
endprimitive

module OR2 #(parameter RISE = 42, FALL = 44) (output Z, input A, B);
  OR2_table #(RISE, FALL) gate (Z, A, B);
endmodule
primitive OR2_table (Z, A, B);
  output Z;
  input A, B;
  table
    ? 1 : 1;
    1 ? : 1;
    0 0 : 0;
  endtable
endprimitive

module NOR2 #(parameter RISE = 28, FALL = 20) (output Z, input A, B);
  NOR2_table #(RISE, FALL) gate (Z, A, B);
endmodule
primitive NOR2_table (Z, A, B);
  output Z;
  input A, B;
  table
    0 0 : 1;
    ? 1 : 0;
    1 ? : 0;
  endtable
endprimitive

module AND3 #(parameter RISE = 44, FALL = 39) (output Z, input A, B, C);
  AND3_table #(RISE, FALL) gate (Z, A, B, C);
endmodule
primitive AND3_table (Z, A, B, C);
  output Z;
  input A, B, C;
  table
    1 1 1 : 1;
    ? ? 0 : 0;
    ? 0 ? : 0;
    0 ? ? : 0;
  endtable
endprimitive

module NAND3 #(parameter RISE = 26, FALL = 29) (output Z, input A, B, C);
  NAND3_table #(RISE, FALL) gate (Z, A, B, C);
endmodule
primitive NAND3_table (Z, A, B, C);
  output Z;
  input A, B, C;
  table
    ? ? 0 : 1;
    ? 0 ? : 1;
    0 ? ? : 1;
    1 1 1 : 0;
  endtable
endprimitive

module OR3 #(parameter RISE = 44, FALL = 50) (output Z, input A, B, C);
  OR3_table #(RISE, FALL) gate (Z, A, B, C);
endmodule
primitive OR3_table (Z, A, B, C);
  output Z;
  input A, B, C;
  table
    ? ? 1 : 1;
    ? 1 ? : 1;
    1 ? ? : 1;
    0 0 0 : 0;
  endtable
endprimitive

module NOR3 #(parameter RISE = 38, FALL = 22) (output Z, input A, B, C);
  NOR3_table #(RISE, FALL) gate (Z, A, B, C);
endmodule
primitive NOR3_table (Z, A, B, C);
  output Z;
  input A, B, C;
  table
    0 0 0 : 1;
    ? ? 1 : 0;
    ? 1 ? : 0;
    1 ? ? : 0;
  endtable
endprimitive

module AND4 #(parameter RISE = 50, FALL = 42) (output Z, input A, B, C, D);
  AND4_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive AND4_table (Z, A, B, C, D);
  output Z;
  input A, B, C, D;
  table
    1 1 1 1 : 1;
    ? ? ? 0 : 0;
    ? ? 0 ? : 0;
    ? 0 ? ? : 0;
    0 ? ? ? : 0;
  endtable
endprimitive

module NAND4 #(parameter RISE = 30, FALL = 37) (output Z, input A, B, C, D);
  NAND4_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive NAND4_table (Z, A, B, C, D);
  output Z;
  input A, B, C, D;
  table
    ? ? ? 0 : 1;
    ? ? 0 ? : 1;
    ? 0 ? ? : 1;
    0 ? ? ? : 1;
    1 1 1 1 : 0;
  endtable
endprimitive

module OR4 #(parameter RISE = 46, FALL = 57) (output Z, input A, B, C, D);
  OR4_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive OR4_table (Z, A, B, C, D);
  output Z;
  input A, B, C, D;
  table
    ? ? ? 1 : 1;
    ? ? 1 ? : 1;
    ? 1 ? ? : 1;
    1 ? ? ? : 1;
    0 0 0 0 : 0;
  endtable
endprimitive

module NOR4 #(parameter RISE = 49, FALL = 24) (output Z, input A, B, C, D);
  NOR4_table #(RISE, FALL) gate (Z, A, B, C, D);
endmodule
primitive NOR4_table (Z, A, B, C, D);
  output Z;
  input A, B, C, D;
  table
    0 0 0 0 : 1;
    ? ? ? 1 : 0;
    ? ? 1 ? : 0;
    ? 1 ? ? : 0;
    1 ? ? ? : 0;
  endtable
endprimitive

module ANDN2 #(parameter RISE = 38, FALL = 38) (output Z, input A, B);
  ANDN2_table #(RISE, FALL) gate (Z, A, B);
endmodule
primitive ANDN2_table (Z, A, B);
  output Z;
  input A, B;
  table
    1 0 : 1;
    ? 1 : 0;
    0 ? : 0;
  endtable
endprimitive

module XOR2 #(parameter RISE = 50, FALL = 50) (output Z, input A, B);
  XOR2_table #(RISE, FALL) gate (Z, A, B);
endmodule
primitive XOR2_table (Z, A, B);
  output Z;
  input A, B;
  table
    1 0 : 1;
    0 1 : 1;
    0 0 : 0;
    1 1 : 0;
  endtable
endprimitive

module XNOR2 #(parameter RISE = 50, FALL = 50) (output Z, input A, B);
  XNOR2_table #(RISE, FALL) gate (Z, A, B);
endmodule
primitive XNOR2_table (Z, A, B);
  output Z;
  input A, B;
  table
    0 0 : 1;
    1 1 : 1;
    1 0 : 0;
    0 1 : 0;
  endtable
endprimitive

module XOR3 #(parameter RISE = 85, FALL = 85) (output Z, input A, B, C);
  XOR3_table #(RISE, FALL) gate (Z, A, B, C);
endmodule
primitive XOR3_table (Z, A, B, C);
  output Z;
  input A, B, C;
  table
    1 0 0 : 1;
    0 1 0 : 1;
    0 0 1 : 1;
    1 1 1 : 1;
    0 0 0 : 0;
    1 1 0 : 0;
    1 0 1 : 0;
    0 1 1 : 0;
  endtable
endprimitive

module MAJ3 #(parameter RISE = 55, FALL = 58) (output Z, input A, B, C);
  MAJ3_table #(RISE, FALL) gate (Z, A, B, C);
endmodule
primitive MAJ3_table (Z, A, B, C);
  output Z;
  input A, B, C;
  table
    ? 1 1 : 1;
    1 ? 1 : 1;
    1 1 ? : 1;
    ? 0 0 : 0;
    0 ? 0 : 0;
    0 0 ? : 0;
  endtable
endprimitive

module MUX2 #(parameter RISE = 52, FALL = 54) (output Z, input A, B, S);
  MUX2_table #(RISE, FALL) gate (Z, A, B, S);
endmodule
primitive MUX2_table (Z, A, B, S);
  output Z;
  input A, B, S;
  table
    1 ? 0 : 1;
    ? 1 1 : 1;
    1 1 ? : 1;
    0 ? 0 : 0;
    ? 0 1 : 0;
    0 0 ? : 0;
  endtable
endprimitive

module C2 #(parameter RISE = 56, FALL = 54) (output Z, input A, B);
  C2_table #(RISE, FALL) gate (Z, A, B);
endmodule
primitive C2_table (Z, A, B);
  output Z; reg Z;
  input A, B;
  initial Z = 1'b0;
  table
    b 1 : 1 : 1;
    1 b : 1 : 1;
    1 1 : ? : 1;
    b 0 : 0 : 0;
    0 b : 0 : 0;
    0 0 : ? : 0;
    x ? : ? : -;
    ? x : ? : -;
  endtable
endprimitive

module C3 #(parameter RISE = 63, FALL = 65) (output Z, input A, B, C);
  C3_table #(RISE, FALL) gate (Z, A, B, C);
endmodule
primitive C3_table (Z, A, B, C);
  output Z; reg Z;
  input A, B, C;
  initial Z = 1'b0;
  table
    b b 1 : 1 : 1;
    b 1 b : 1 : 1;
    1 b b : 1 : 1;
    1 1 1 : ? : 1;
    b b 0 : 0 : 0;
    b 0 b : 0 : 0;
    0 b b : 0 : 0;
    0 0 0 : ? : 0;
    x ? ? : ? : -;
    ? x ? : ? : -;
    ? ? x : ? : -;
  endtable
endprimitive

module LATCH #(parameter RISE = 62, FALL = 64) (output Z, input D, G);
  LATCH_table #(RISE, FALL) gate (Z, D, G);
endmodule
primitive LATCH_table (Z, D, G);
  output Z; reg Z;
  input D, G;
  initial Z = 1'b0;
  table
    b 0 : 1 : 1;
    1 b : 1 : 1;
    1 1 : ? : 1;
    b 0 : 0 : 0;
    0 b : 0 : 0;
    0 1 : ? : 0;
    x ? : ? : -;
    ? x : ? : -;
  endtable
endprimitive

module DFF #(parameter RISE = 85, FALL = 88) (output Z, input D, CK);
  DFF_table #(RISE, FALL) gate (Z, D, CK);
endmodule
primitive DFF_table (Z, D, CK);
  output Z; reg Z;
  input D, CK;
  initial Z = 1'b0;
  table
    0 (01) : ? : 0;
    1 (01) : ? : 1;
    ? (?0) : ? : -;
    * ? : ? : -;
  endtable
endprimitive

module DFFN #(parameter RISE = 92, FALL = 95) (output Z, input D, CK, rst);
  DFFN_table #(RISE, FALL) gate (Z, D, CK, rst);
endmodule
primitive DFFN_table (Z, D, CK, rst);
  output Z; reg Z;
  input D, CK, rst;
  table
    0 (01) 0 : ? : 0;
    1 (01) 0 : ? : 1;
    ? (?0) ? : ? : -;
    * ? ? : ? : -;
    ? ? 1 : ? : 0;
    ? ? (?0) : ? : -;
  endtable
endprimitive

module DFFD #(parameter RISE = 92, FALL = 95) (output Z, input D, CK, rst);
  DFFD_table #(RISE, FALL) gate (Z, D, CK, rst);
endmodule
primitive DFFD_table (Z, D, CK, rst);
  output Z; reg Z;
  input D, CK, rst;
  table
    0 (01) 0 : ? : 0;
    1 (01) 0 : ? : 1;
    ? (?0) ? : ? : -;
    * ? ? : ? : -;
    ? ? 1 : ? : 1;
    ? ? (?0) : ? : -;
  endtable
endprimitive

module CLKGATE #(parameter RISE = 36, FALL = 34) (output Z, input E, CK);
  CLKGATE_table #(RISE, FALL) gate (Z, E, CK);
endmodule
primitive CLKGATE_table (Z, E, CK);
  output Z; reg Z;
  input E, CK;
  initial Z = 1'b0;
  table
    0 (01) : ? : 0;
    1 (01) : ? : 1;
    ? 0 : ? : 0;
    * 1 : ? : -;
  endtable
endprimitive

module TH12CO #(parameter RISE = 34, FALL = 29) (output Z, input A, B);
  TH12CO_table #(RISE, FALL) gate (Z, A, B);
endmodule
primitive TH12CO_table (Z, A, B);
  output Z;
  input A, B;
  table
    0 0 : 1;
    ? 1 : 0;
    1 ? : 0;
  endtable
endprimitive

module TH22CO #(parameter RISE = 44, FALL = 43) (output Z, input A, B, ZNIN);
  TH22CO_table #(RISE, FALL) gate (Z, A, B, ZNIN);
endmodule
primitive TH22CO_table (Z, A, B, ZNIN);
  output Z;
  input A, B, ZNIN;
  table
    ? 0 0 : 1;
    0 ? 0 : 1;
    0 0 ? : 1;
    ? 1 1 : 0;
    1 ? 1 : 0;
    1 1 ? : 0;
  endtable
endprimitive

module TH33CO #(parameter RISE = 57, FALL = 52) (output Z, input A, B, C, ZNIN);
  TH33CO_table #(RISE, FALL) gate (Z, A, B, C, ZNIN);
endmodule
primitive TH33CO_table (Z, A, B, C, ZNIN);
  output Z;
  input A, B, C, ZNIN;
  table
    ? ? 0 0 : 1;
    ? 0 ? 0 : 1;
    0 ? ? 0 : 1;
    0 0 0 ? : 1;
    ? ? 1 1 : 0;
    ? 1 ? 1 : 0;
    1 ? ? 1 : 0;
    1 1 1 ? : 0;
  endtable
endprimitive

module TH44CO #(parameter RISE = 60, FALL = 57) (output Z, input A, B, C, D, ZNIN);
  TH44CO_table #(RISE, FALL) gate (Z, A, B, C, D, ZNIN);
endmodule
primitive TH44CO_table (Z, A, B, C, D, ZNIN);
  output Z;
  input A, B, C, D, ZNIN;
  table
    ? ? ? 0 0 : 1;
    ? ? 0 ? 0 : 1;
    ? 0 ? ? 0 : 1;
    0 ? ? ? 0 : 1;
    0 0 0 0 ? : 1;
    ? ? ? 1 1 : 0;
    ? ? 1 ? 1 : 0;
    ? 1 ? ? 1 : 0;
    1 ? ? ? 1 : 0;
    1 1 1 1 ? : 0;
  endtable
endprimitive

module THC4D #(parameter RISE = 60, FALL = 55) (output Z, input A0, A1, B0, B1, C0, C1, D0, D1, ZNIN);
  THC4D_table #(RISE, FALL) gate (Z, A0, A1, B0, B1, C0, C1, D0, D1, ZNIN);
endmodule
primitive THC4D_table (Z, A0, A1, B0, B1, C0, C1, D0, D1, ZNIN);
  output Z;
  input A0, A1, B0, B1, C0, C1, D0, D1, ZNIN;
  table
    ? ? ? ? ? ? 0 0 0 : 1;
    ? ? ? ? 0 0 ? ? 0 : 1;
    ? ? 0 0 ? ? ? ? 0 : 1;
    0 0 ? ? ? ? ? ? 0 : 1;
    0 0 0 0 0 0 0 0 ? : 1;
    ? ? ? ? ? ? ? 1 1 : 0;
    ? ? ? ? ? ? 1 ? 1 : 0;
    ? ? ? ? ? 1 ? ? 1 : 0;
    ? ? ? ? 1 ? ? ? 1 : 0;
    ? ? ? 1 ? ? ? ? 1 : 0;
    ? ? 1 ? ? ? ? ? 1 : 0;
    ? 1 ? ? ? ? ? ? 1 : 0;
    1 ? ? ? ? ? ? ? 1 : 0;
    ? 1 ? 1 ? 1 ? 1 ? : 0;
    1 ? ? 1 ? 1 ? 1 ? : 0;
    ? 1 1 ? ? 1 ? 1 ? : 0;
    1 ? 1 ? ? 1 ? 1 ? : 0;
    ? 1 ? 1 1 ? ? 1 ? : 0;
    1 ? ? 1 1 ? ? 1 ? : 0;
    ? 1 1 ? 1 ? ? 1 ? : 0;
    1 ? 1 ? 1 ? ? 1 ? : 0;
    ? 1 ? 1 ? 1 1 ? ? : 0;
    1 ? ? 1 ? 1 1 ? ? : 0;
    ? 1 1 ? ? 1 1 ? ? : 0;
    1 ? 1 ? ? 1 1 ? ? : 0;
    ? 1 ? 1 1 ? 1 ? ? : 0;
    1 ? ? 1 1 ? 1 ? ? : 0;
    ? 1 1 ? 1 ? 1 ? ? : 0;
    1 ? 1 ? 1 ? 1 ? ? : 0;
  endtable
endprimitive

module SRAM6T #(parameter RISE = 40, FALL = 40) (output Z, input WL, W0, W1);
  SRAM6T_table #(RISE, FALL) gate (Z, WL, W0, W1);
endmodule
primitive SRAM6T_table (Z, WL, W0, W1);
  output Z; reg Z;
  input WL, W0, W1;
  initial Z = 1'b0;
  table
    b b 1 : 1 : 1;
    b 0 b : 1 : 1;
    0 b b : 1 : 1;
    1 0 1 : ? : 1;
    b b 0 : 0 : 0;
    b 1 b : 0 : 0;
    0 b b : 0 : 0;
    1 1 0 : ? : 0;
    x ? ? : ? : -;
    ? x ? : ? : -;
    ? ? x : ? : -;
  endtable
endprimitive

module SRAMPASS0 #(parameter RISE = 20, FALL = 20) (output Z, input WL0, Q0, WL1, Q1, WL2, Q2, WL3, Q3);
  SRAMPASS0_table #(RISE, FALL) gate (Z, WL0, Q0, WL1, Q1, WL2, Q2, WL3, Q3);
endmodule
primitive SRAMPASS0_table (Z, WL0, Q0, WL1, Q1, WL2, Q2, WL3, Q3);
  output Z;
  input WL0, Q0, WL1, Q1, WL2, Q2, WL3, Q3;
  table
    ? ? ? ? ? ? 1 0 : 1;
    ? ? ? ? 1 0 ? ? : 1;
    ? ? 1 0 ? ? ? ? : 1;
    1 0 ? ? ? ? ? ? : 1;
    ? 1 ? 1 ? 1 ? 1 : 0;
    0 ? ? 1 ? 1 ? 1 : 0;
    ? 1 0 ? ? 1 ? 1 : 0;
    0 ? 0 ? ? 1 ? 1 : 0;
    ? 1 ? 1 0 ? ? 1 : 0;
    0 ? ? 1 0 ? ? 1 : 0;
    ? 1 0 ? 0 ? ? 1 : 0;
    0 ? 0 ? 0 ? ? 1 : 0;
    ? 1 ? 1 ? 1 0 ? : 0;
    0 ? ? 1 ? 1 0 ? : 0;
    ? 1 0 ? ? 1 0 ? : 0;
    0 ? 0 ? ? 1 0 ? : 0;
    ? 1 ? 1 0 ? 0 ? : 0;
    0 ? ? 1 0 ? 0 ? : 0;
    ? 1 0 ? 0 ? 0 ? : 0;
    0 ? 0 ? 0 ? 0 ? : 0;
  endtable
endprimitive

module SRAMPASS1 #(parameter RISE = 20, FALL = 20) (output Z, input WL0, Q0, WL1, Q1, WL2, Q2, WL3, Q3);
  SRAMPASS1_table #(RISE, FALL) gate (Z, WL0, Q0, WL1, Q1, WL2, Q2, WL3, Q3);
endmodule
primitive SRAMPASS1_table (Z, WL0, Q0, WL1, Q1, WL2, Q2, WL3, Q3);
  output Z;
  input WL0, Q0, WL1, Q1, WL2, Q2, WL3, Q3;
  table
    ? ? ? ? ? ? 1 1 : 1;
    ? ? ? ? 1 1 ? ? : 1;
    ? ? 1 1 ? ? ? ? : 1;
    1 1 ? ? ? ? ? ? : 1;
    ? 0 ? 0 ? 0 ? 0 : 0;
    0 ? ? 0 ? 0 ? 0 : 0;
    ? 0 0 ? ? 0 ? 0 : 0;
    0 ? 0 ? ? 0 ? 0 : 0;
    ? 0 ? 0 0 ? ? 0 : 0;
    0 ? ? 0 0 ? ? 0 : 0;
    ? 0 0 ? 0 ? ? 0 : 0;
    0 ? 0 ? 0 ? ? 0 : 0;
    ? 0 ? 0 ? 0 0 ? : 0;
    0 ? ? 0 ? 0 0 ? : 0;
    ? 0 0 ? ? 0 0 ? : 0;
    0 ? 0 ? ? 0 0 ? : 0;
    ? 0 ? 0 0 ? 0 ? : 0;
    0 ? ? 0 0 ? 0 ? : 0;
    ? 0 0 ? 0 ? 0 ? : 0;
    0 ? 0 ? 0 ? 0 ? : 0;
  endtable
endprimitive

module SRAMLINE #(parameter RISE = 54, FALL = 84) (output Z, input A, B, C, D, E, F, G, H);
  SRAMLINE_table #(RISE, FALL) gate (Z, A, B, C, D, E, F, G, H);
endmodule
primitive SRAMLINE_table (Z, A, B, C, D, E, F, G, H);
  output Z;
  input A, B, C, D, E, F, G, H;
  table
    0 0 0 0 0 0 0 0 : 1;
    ? ? ? ? ? ? ? 1 : 0;
    ? ? ? ? ? ? 1 ? : 0;
    ? ? ? ? ? 1 ? ? : 0;
    ? ? ? ? 1 ? ? ? : 0;
    ? ? ? 1 ? ? ? ? : 0;
    ? ? 1 ? ? ? ? ? : 0;
    ? 1 ? ? ? ? ? ? : 0;
    1 ? ? ? ? ? ? ? : 0;
  endtable
endprimitive

module WRCMPLT #(parameter RISE = 55, FALL = 55) (output Z, input DIN0n, BL0n, DIN1n, BL1n);
  WRCMPLT_table #(RISE, FALL) gate (Z, DIN0n, BL0n, DIN1n, BL1n);
endmodule
primitive WRCMPLT_table (Z, DIN0n, BL0n, DIN1n, BL1n);
  output Z;
  input DIN0n, BL0n, DIN1n, BL1n;
  table
    1 1 0 0 : 1;
    0 0 1 1 : 1;
    ? ? 1 0 : 0;
    ? 0 ? 0 : 0;
    0 ? ? 0 : 0;
    ? ? 0 1 : 0;
    ? 1 ? 1 : 0;
    1 ? ? 1 : 0;
    ? 0 0 ? : 0;
    0 ? 0 ? : 0;
    ? 1 1 ? : 0;
    1 ? 1 ? : 0;
    1 0 ? ? : 0;
    0 1 ? ? : 0;
  endtable
endprimitive

module WRINCMPLT #(parameter RISE = 55, FALL = 55) (output Z, input DIN0n, BL0n, DIN1n, BL1n);
  WRINCMPLT_table #(RISE, FALL) gate (Z, DIN0n, BL0n, DIN1n, BL1n);
endmodule
primitive WRINCMPLT_table (Z, DIN0n, BL0n, DIN1n, BL1n);
  output Z;
  input DIN0n, BL0n, DIN1n, BL1n;
  table
    0 1 1 0 : 1;
    1 0 0 1 : 1;
    ? ? 0 0 : 0;
    ? 0 ? 0 : 0;
    1 ? ? 0 : 0;
    ? ? 1 1 : 0;
    ? 1 ? 1 : 0;
    0 ? ? 1 : 0;
    ? 1 0 ? : 0;
    0 ? 0 ? : 0;
    ? 0 1 ? : 0;
    1 ? 1 ? : 0;
    0 0 ? ? : 0;
    1 1 ? ? : 0;
  endtable
endprimitive
