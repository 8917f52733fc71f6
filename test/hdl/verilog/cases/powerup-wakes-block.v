module hold(input rst, input a, output reg q);
  always @* if (rst) q <= #1 1; else if (a) q <= #1 1;
endmodule
module tb;
  reg rst = 0, a = 0, copy, done;
  wire q;
  hold h(rst, a, q);
  always @* copy = #1 q;
  always @* done = #20 !copy;
  initial begin #10 rst = 1; #22; #0 $strobe("%0d done=%b", $time, done); end
endmodule
