module rails; supply1 hi; endmodule
module pull_up(inout d, input g, inout s); pmos (d, s, g); endmodule
module tb;
  wire y;
  pull_up p(.d(y), .g(1'b0), .s(rails.hi));
  initial #1 $display(y);
endmodule
