// A single-cycle processor with a program ROM, four registers and a data memory.
// Its program keeps the last eight inputs, and shows their sum and the largest of them in turn.
module processor (
  input clk, rst,
  input [7:0] port_in,
  output reg [7:0] port_out,
  output reg [4:0] pc
);
  localparam [3:0] SET = 0, ADD = 1, ADDI = 2, ANDI = 3, LOAD = 4, STORE = 5, IN = 6, OUT = 7, BNZ = 8, BLT = 9;
  localparam [1:0] I = 0, X = 1, SUM = 2, MAX = 3;

  reg [15:0] code [0:31];
  reg [7:0] registers [0:3];
  reg [7:0] memory [0:15];

  function [15:0] op(input [3:0] kind, input [1:0] d, s, input [7:0] k);
    op = {kind, d, s, k};
  endfunction

  integer i;
  initial begin
    for (i = 0; i < 16; i = i + 1) memory[i] = 0;
    for (i = 0; i < 4; i = i + 1) registers[i] = 0;
    for (i = 0; i < 32; i = i + 1) code[i] = 0;
    code[0] = op(LOAD, X, I, 8);  // I is 0 here, and word 8 says where the next input goes
    code[1] = op(IN, SUM, 0, 0);
    code[2] = op(STORE, SUM, X, 0);
    code[3] = op(ADDI, X, X, 1);
    code[4] = op(ANDI, X, X, 7);
    code[5] = op(STORE, X, I, 8);
    code[6] = op(SET, SUM, 0, 0);
    code[7] = op(SET, MAX, 0, 0);
    code[8] = op(SET, I, 0, 8);
    code[9] = op(ADDI, I, I, -1);
    code[10] = op(LOAD, X, I, 0);
    code[11] = op(ADD, SUM, X, 0);
    code[12] = op(BLT, X, MAX, 14);
    code[13] = op(ADDI, MAX, X, 0);
    code[14] = op(BNZ, I, 0, 9);
    code[15] = op(OUT, SUM, 0, 0);
    code[16] = op(OUT, MAX, 0, 0);
    code[17] = op(SET, X, 0, 1);
    code[18] = op(BNZ, X, 0, 0);
  end

  wire [3:0] kind;
  wire [1:0] d, s;
  wire [7:0] k;
  assign {kind, d, s, k} = code[pc];
  wire [7:0] a = registers[d], b = registers[s];
  wire [7:0] sum = b + (kind == ADD ? a : k);
  wire [3:0] address = sum;

  reg [7:0] result;
  always @*
    case (kind)
      SET: result = k;
      ANDI: result = b & k;
      LOAD: result = memory[address];
      IN: result = port_in;
      default: result = sum;
    endcase

  always @(posedge clk)
    if (rst) {pc, port_out} <= 0;
    else begin
      pc <= kind == BNZ && a != 0 || kind == BLT && a < b ? k : pc + 1;
      if (kind == STORE) memory[address] <= a;
      else if (kind == OUT) port_out <= a;
      else if (kind <= IN) registers[d] <= result;
    end
endmodule
