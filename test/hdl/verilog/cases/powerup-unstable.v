`timescale 1ns/1ps
primitive inverting_c(q, a, b); output q; reg q; input a, b;
  table 0 0 : ? : 1; 1 1 : ? : 0; 0 1 : ? : -; 1 0 : ? : -; endtable
endprimitive
module tb;
  reg hold = 1, go = 0;
  wire a = go & ~hold;
  not #0.01 (n, a);
  inverting_c #0.05 first (m, n, n);
  inverting_c #0.05 second (w, m, m);
  assign y = w;
  initial begin #10 hold = 0; #1 $display("y=%b", y); go = 1; #1 $display("y=%b", y); end
endmodule
