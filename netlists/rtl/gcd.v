// Euclid's algorithm as a state machine. `done` is high for one cycle, with the answer in `result`.
module gcd #(parameter WIDTH = 8) (
  input clk, rst, start,
  input [WIDTH-1:0] a, b,
  output busy, done,
  output [WIDTH-1:0] result
);
  localparam IDLE = 0, RUN = 1, DONE = 2;
  reg [1:0] state;
  reg [WIDTH-1:0] x, y;

  assign busy = state != IDLE;
  assign done = state == DONE;
  assign result = x;

  always @(posedge clk)
    if (rst) {state, x, y} <= 0;
    else case (state)
      IDLE: if (start) {state, x, y} <= {RUN[1:0], a, b};
      RUN:
        if (y == 0) state <= DONE;
        else if (x < y) {x, y} <= {y, x};
        else x <= x - y;
      default: state <= IDLE;
    endcase
endmodule
