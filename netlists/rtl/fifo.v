// A first-word-fall-through queue. Its memory becomes a handshaking RAM.
module fifo #(parameter WIDTH = 8, ADDRESS_BITS = 3) (
  input clk, rst, push, pop,
  input [WIDTH-1:0] data,
  output [WIDTH-1:0] head,
  output full, empty
);
  reg [WIDTH-1:0] words [0:2**ADDRESS_BITS-1];
  reg [ADDRESS_BITS:0] written, taken;
  wire [ADDRESS_BITS-1:0] tail = written, front = taken;

  assign empty = written == taken;
  assign full = !empty && tail == front;
  assign head = empty ? 0 : words[front];

  always @(posedge clk)
    if (rst) {written, taken} <= 0;
    else begin
      if (push && !full) begin
        words[tail] <= data;
        written <= written + 1;
      end
      if (pop && !empty) taken <= taken + 1;
    end
endmodule
