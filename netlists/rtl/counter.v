// An up/down counter with load and enable. Try: nclsim synth netlists/rtl/counter.v
module counter #(parameter WIDTH = 8) (
  input clk, rst, enable, down, load,
  input [WIDTH-1:0] value,
  output reg [WIDTH-1:0] count,
  output zero
);
  assign zero = count == 0;

  always @(posedge clk)
    if (rst) count <= 1;
    else if (enable) count <= load && zero ? value : down ? count - 1 : count + 1;
endmodule
