// RTL for Yosys to map: arithmetic, selection, and flip-flops with and without reset.
module alu (input clk, input rst, input [7:0] a, input [7:0] b, input [1:0] op, output reg [7:0] y, output reg [7:0] total);
  reg [7:0] left, right;
  reg [1:0] which;
  always @(posedge clk) begin
    left <= a;
    right <= b;
    which <= op;
    case (which)
      0: y <= left + right;
      1: y <= left - right;
      2: y <= left[3:0] * right[3:0];
      default: y <= left < right ? left ^ right : left & ~right;
    endcase
  end
  always @(posedge clk or posedge rst)
    if (rst) total <= 0;
    else total <= total + y;
endmodule
