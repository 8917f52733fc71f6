// RAMs for both styles. Written by `nclsim export --library`: do not edit.
`timescale 1ps / 1ps

// A handshaking RAM. Each pin holds all ports side by side, port 0 in the lowest bits. A request is address, write
// and, for a write, dataIn. ko falls when the request is taken, and rises when request and answer are NULL again.
// A read answers once ki is high, and returns to NULL once ki is low and the request is NULL.
module NCL_RAM #(
  parameter PORTS = 1, WIDTH = 8, DEPTH = 2, ADDRESS_BITS = 1,
  parameter NULL_COLUMN = 0,  // 1: a zero word answers on isNull alone
  parameter IMAGE = "",       // a file for $readmemh
  parameter CONTENTS = 0,     // or the words themselves, the first in the lowest bits
  parameter [PORTS-1:0] WRITABLE = 0,  // the ports that have write and dataIn
  parameter ACKNOWLEDGE = 150, READ = 748, READ_RETURN = 748, READ_CYCLE = 1649, NULL_READ = 748,
      NULL_READ_RETURN = 748, NULL_READ_CYCLE = 1649, WRITE = 775, WRITE_CYCLE = 1334
) (
  output reg [PORTS*WIDTH-1:0] dataOut_0 = 0,
  output reg [PORTS*WIDTH-1:0] dataOut_1 = 0,
  output reg [PORTS-1:0] isNull_0 = 0,
  output reg [PORTS-1:0] isNull_1 = 0,
  output reg [PORTS-1:0] ko = {PORTS{1'b1}},
  input [PORTS*ADDRESS_BITS-1:0] address_0, address_1,
  input [PORTS-1:0] write_0, write_1,
  input [PORTS*WIDTH-1:0] dataIn_0, dataIn_1,
  input [PORTS-1:0] ki,
  input rst
);
  reg [WIDTH-1:0] words [0:DEPTH-1];
  integer i;
  initial begin
    for (i = 0; i < DEPTH; i = i + 1) words[i] = CONTENTS >> i * WIDTH;
    if (IMAGE != "") $readmemh(IMAGE, words);
  end

  genvar p;
  for (p = 0; p < PORTS; p = p + 1) begin : port
    wire [ADDRESS_BITS-1:0] addressed = address_0[p*ADDRESS_BITS +: ADDRESS_BITS] | address_1[p*ADDRESS_BITS +: ADDRESS_BITS];
    wire [WIDTH-1:0] given = dataIn_0[p*WIDTH +: WIDTH] | dataIn_1[p*WIDTH +: WIDTH];
    wire asked = &addressed & (!WRITABLE[p] | write_0[p] | write_1[p] & (&given));
    wire empty = !(|addressed | (|given) | write_0[p] | write_1[p]);
    reg [ADDRESS_BITS-1:0] address;
    reg [WIDTH-1:0] word;
    reg isNull;
    time readyAt;

    always begin
      wait (asked && !rst);
      address = address_1[p*ADDRESS_BITS +: ADDRESS_BITS];
      if (write_1[p]) begin
        word = dataIn_1[p*WIDTH +: WIDTH];
        readyAt = $time + WRITE_CYCLE;
        #WRITE if (address < DEPTH) words[address] = word;
        ko[p] <= 0;
        wait (empty);
        #ACKNOWLEDGE;
      end else begin
        word = address < DEPTH ? words[address] : 0;
        isNull = NULL_COLUMN && word == 0;
        readyAt = $time + (isNull ? NULL_READ_CYCLE : READ_CYCLE);
        ko[p] <= #ACKNOWLEDGE 0;
        #(isNull ? NULL_READ : READ);
        // ki is read once the gates of this instant have switched, so that no simulator's order of events matters.
        #0 if (!ki[p]) wait (ki[p]) #ACKNOWLEDGE;
        if (NULL_COLUMN) {isNull_1[p], isNull_0[p]} <= {isNull, !isNull};
        if (!isNull) {dataOut_1[p*WIDTH +: WIDTH], dataOut_0[p*WIDTH +: WIDTH]} <= {word, ~word};
        wait (empty && !ki[p]);
        #(isNull ? NULL_READ_RETURN : READ_RETURN);
        {isNull_1[p], isNull_0[p], dataOut_1[p*WIDTH +: WIDTH], dataOut_0[p*WIDTH +: WIDTH]} <= 0;
      end
      if ($time < readyAt) #(readyAt - $time);
      ko[p] <= 1;
    end
  end
endmodule

// A synchronous RAM. Each pin holds all ports side by side, port 0 in the lowest bits. A read at the edge of another
// port's write gives the old word. The outputs keep their levels until the next read.
module SYNC_RAM #(
  parameter PORTS = 1, WIDTH = 8, DEPTH = 2, ADDRESS_BITS = 1,
  parameter NULL_COLUMN = 0,  // 1: a zero word answers on isNull alone
  parameter IMAGE = "",       // a file for $readmemh
  parameter CONTENTS = 0,     // or the words themselves, the first in the lowest bits
  parameter READ = 748, NULL_READ = 748
) (
  output reg [PORTS*WIDTH-1:0] dataOut = 0,
  output reg [PORTS-1:0] isNull = 0,
  input [PORTS-1:0] clock, enable,
  input [PORTS*ADDRESS_BITS-1:0] address,
  input [PORTS-1:0] write,
  input [PORTS*WIDTH-1:0] dataIn,
  input rst
);
  reg [WIDTH-1:0] words [0:DEPTH-1];
  integer i;
  initial begin
    for (i = 0; i < DEPTH; i = i + 1) words[i] = CONTENTS >> i * WIDTH;
    if (IMAGE != "") $readmemh(IMAGE, words);
  end

  genvar p;
  for (p = 0; p < PORTS; p = p + 1) begin : port
    reg [ADDRESS_BITS-1:0] at;
    reg [WIDTH-1:0] word;

    always @(posedge clock[p]) if (enable[p] && !rst) begin
      at = address[p*ADDRESS_BITS +: ADDRESS_BITS];
      word = at < DEPTH ? words[at] : 0;
      if (write[p]) begin
        if (at < DEPTH) words[at] <= dataIn[p*WIDTH +: WIDTH];
      end else if (NULL_COLUMN && word == 0) isNull[p] <= #NULL_READ 1;
      else {isNull[p], dataOut[p*WIDTH +: WIDTH]} <= #READ {1'b0, word};
    end
  end
endmodule
