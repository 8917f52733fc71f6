import { toTicks } from '../support/time.ts';
import type { RamShape } from '../technology/ram-cost.ts';
import { ramAcknowledgePs, ramNullLatencyPs, ramReadCost, ramWriteCost } from '../technology/ram-cost.ts';
import type { Corner, Technology } from '../technology/technology.ts';
import { wrapList } from './text.ts';

/** What the delays of a macro's model come from. */
export interface MacroTiming {
  readonly technology: Technology;
  readonly corner: Corner;
  readonly tickFs: number;
}

export type MacroDelays = Readonly<Record<string, number>>;

const inTicks = (delaysPs: MacroDelays, tickFs: number): MacroDelays =>
  Object.fromEntries(Object.entries(delaysPs).map(([name, ps]) => [name, Math.max(1, toTicks(ps, tickFs))]));

export const mutexDelays = ({ technology, corner, tickFs }: MacroTiming): MacroDelays =>
  inTicks({ DELAY: technology.mutex.delayPs * corner.delay }, tickFs);

export function clockedRamDelays({ technology, corner, tickFs }: MacroTiming, shape: RamShape): MacroDelays {
  const [READ, NULL_READ] = [false, true].map((isNull) => ramReadCost(technology, corner, shape, isNull).latencyPs);
  return inTicks({ READ, NULL_READ }, tickFs);
}

/** Every write takes as long as one of random data. */
export function nclRamDelays({ technology, corner, tickFs }: MacroTiming, shape: RamShape): MacroDelays {
  const [read, nullRead] = [false, true].map((isNull) => ramReadCost(technology, corner, shape, isNull));
  const effect = { bitsChanged: shape.width / 2, wasNull: false, becomesNull: false };
  const write = ramWriteCost(technology, corner, shape, effect);
  const delaysPs = {
    ACKNOWLEDGE: Math.min(ramAcknowledgePs(technology, corner), read.latencyPs, nullRead.latencyPs),
    READ: read.latencyPs,
    READ_RETURN: ramNullLatencyPs(read),
    READ_CYCLE: read.cyclePs,
    NULL_READ: nullRead.latencyPs,
    NULL_READ_RETURN: ramNullLatencyPs(nullRead),
    NULL_READ_CYCLE: nullRead.cyclePs,
    WRITE: write.latencyPs,
    WRITE_CYCLE: write.cyclePs,
  };
  return inTicks(delaysPs, tickFs);
}

const declare = (delays: MacroDelays) =>
  wrapList(
    '  ',
    'parameter ',
    Object.entries(delays).map(([name, ticks]) => `${name} = ${ticks}`),
    '',
  );

const bankOf = ({ technology: { sram } }: MacroTiming): RamShape => ({
  width: sram.bankBits,
  depth: sram.bankWords,
  nullColumn: false,
});

const RAM_PARAMETERS = `  parameter PORTS = 1, WIDTH = 8, DEPTH = 2, ADDRESS_BITS = 1,
  parameter NULL_COLUMN = 0,  // 1: a zero word answers on isNull alone
  parameter IMAGE = "",       // a file for $readmemh
  parameter CONTENTS = 0,     // or the words themselves, the first in the lowest bits`;

const KEY_PARAMETER =
  '  parameter KEY_BITS = 0      // above 0: a ternary CAM, whose rows hold a mask and a value above the word';

const RAM_WORDS = `  localparam STORED = WIDTH + 2 * KEY_BITS;
  reg [STORED-1:0] words [0:DEPTH-1];
  integer i;
  initial begin
    for (i = 0; i < DEPTH; i = i + 1) words[i] = CONTENTS >> i * STORED;
    if (IMAGE != "") $readmemh(IMAGE, words);
  end

  // In a CAM the address is a key, and the word is that of the first row which is in use and matches.
  function automatic [WIDTH-1:0] wordAt(input [ADDRESS_BITS-1:0] at);
    integer row;
    reg [STORED-1:0] stored;
    begin
      wordAt = KEY_BITS == 0 && at < DEPTH ? words[at] : 0;
      if (KEY_BITS > 0) for (row = DEPTH - 1; row >= 0; row = row - 1) begin
        stored = words[row];
        if (stored[WIDTH-1] && ((stored >> WIDTH ^ at) & stored >> WIDTH + KEY_BITS) == 0) wordAt = stored;
      end
    end
  endfunction

  // In a CAM the word names its row, and the address is the mask and value that go above it.
  function [63:0] rowFor(input [ADDRESS_BITS-1:0] at, input [WIDTH-1:0] word);
    rowFor = KEY_BITS > 0 ? word % (64'd1 << WIDTH - 1) : at;
  endfunction`;

export const nclRamModule = (timing: MacroTiming): string => `\
// A handshaking RAM. Each pin holds all ports side by side, port 0 in the lowest bits. A request is address, write
// and, for a write, dataIn. ko falls when the request is taken, and rises when request and answer are NULL again.
// A read answers once ki is high, and returns to NULL once ki is low and the request is NULL.
module NCL_RAM #(
${RAM_PARAMETERS}
  parameter [PORTS-1:0] WRITABLE = 0,  // the ports that have write and dataIn
${declare(nclRamDelays(timing, bankOf(timing))).trimEnd()},
${KEY_PARAMETER}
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
${RAM_WORDS}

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
        #WRITE if (rowFor(address, word) < DEPTH) words[rowFor(address, word)] = {address, word};
        ko[p] <= 0;
        wait (empty);
        #ACKNOWLEDGE;
      end else begin
        word = wordAt(address);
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
`;

export const clockedRamModule = (timing: MacroTiming): string => `\
// A synchronous RAM. Each pin holds all ports side by side, port 0 in the lowest bits. A read at the edge of another
// port's write gives the old word. The outputs keep their levels until the next read.
module SYNC_RAM #(
${RAM_PARAMETERS}
${declare(clockedRamDelays(timing, bankOf(timing))).trimEnd()},
${KEY_PARAMETER}
) (
  output reg [PORTS*WIDTH-1:0] dataOut = 0,
  output reg [PORTS-1:0] isNull = 0,
  input [PORTS-1:0] clock, enable,
  input [PORTS*ADDRESS_BITS-1:0] address,
  input [PORTS-1:0] write,
  input [PORTS*WIDTH-1:0] dataIn,
  input rst
);
${RAM_WORDS}

  genvar p;
  for (p = 0; p < PORTS; p = p + 1) begin : port
    reg [ADDRESS_BITS-1:0] at;
    reg [WIDTH-1:0] word;

    always @(posedge clock[p]) if (enable[p] && !rst) begin
      at = address[p*ADDRESS_BITS +: ADDRESS_BITS];
      word = write[p] ? dataIn[p*WIDTH +: WIDTH] : wordAt(at);
      if (write[p]) begin
        if (rowFor(at, word) < DEPTH) words[rowFor(at, word)] <= {at, word};
      end else if (NULL_COLUMN && word == 0) isNull[p] <= #NULL_READ 1;
      else {isNull[p], dataOut[p*WIDTH +: WIDTH]} <= #READ {1'b0, word};
    end
  end
endmodule
`;

export const mutexModule = (timing: MacroTiming): string => `\
// Grants the earlier request, R1 in a tie, and holds the grant until that request falls. It is never metastable.
module MUTEX #(
${declare(mutexDelays(timing))}) (output reg G1 = 0, output reg G2 = 0, input R1, R2);
  // Copied at the end of an instant, so that a tie is seen as one.
  reg [2:1] asked = 0;
  always @(R1, R2) asked <= {R2 === 1'b1, R1 === 1'b1};

  always begin
    wait (asked != 0);
    if (asked[1]) begin
      #DELAY G1 <= asked[1];
      wait (!asked[1]);
      #DELAY G1 <= 0;
    end else begin
      #DELAY G2 <= asked[2];
      wait (!asked[2]);
      #DELAY G2 <= 0;
    end
  end
endmodule
`;
