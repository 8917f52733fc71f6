// Multiplies and accumulates signed numbers, with an asynchronous reset that is active low.
module accumulator #(parameter WIDTH = 8) (
  input clk, rst_n, enable,
  input signed [WIDTH-1:0] a, b,
  output reg signed [2*WIDTH+3:0] total
);
  always @(posedge clk or negedge rst_n)
    if (!rst_n) total <= -1;
    else if (enable) total <= total + a * b;
endmodule
