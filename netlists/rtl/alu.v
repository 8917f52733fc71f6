// A combinational ALU. Try: nclsim synth netlists/rtl/alu.v --param WIDTH=32 --stages 3
module alu #(parameter WIDTH = 16) (
  input [3:0] op,
  input [WIDTH-1:0] a, b,
  output reg [WIDTH-1:0] y,
  output reg carry,
  output zero
);
  wire [$clog2(WIDTH)-1:0] distance = b;
  assign zero = y == 0;

  always @* begin
    carry = 0;
    case (op)
      0: {carry, y} = a + b;
      1: {carry, y} = a - b;
      2: y = a & b;
      3: y = a | b;
      4: y = a ^ b;
      5: y = a << distance;
      6: y = a >> distance;
      7: y = $signed(a) >>> distance;
      8: y = a < b;
      9: y = $signed(a) < $signed(b);
      default: y = ~a;
    endcase
  end
endmodule
