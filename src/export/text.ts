/** Those of SystemVerilog too, and Icarus's own, so that any tool reads the output in any mode. */
const KEYWORDS = new Set(
  `accept_on alias always always_comb always_ff always_latch and assert assign assume automatic before begin bind bins
  binsof bit bool break buf bufif0 bufif1 byte case casex casez cell chandle checker class clocking cmos config const
  constraint context continue cover covergroup coverpoint cross deassign default defparam design disable dist do edge
  else end endcase endchecker endclass endclocking endconfig endfunction endgenerate endgroup endinterface endmodule
  endpackage endprimitive endprogram endproperty endsequence endspecify endtable endtask enum event eventually expect
  export extends extern final first_match for force foreach forever fork forkjoin function generate genvar global highz0
  highz1 if iff ifnone ignore_bins illegal_bins implements implies import incdir include initial inout input inside
  instance int integer interconnect interface intersect join join_any join_none large let liblist library local
  localparam logic longint macromodule matches medium modport module nand negedge nettype new nexttime nmos nor
  noshowcancelled not notif0 notif1 null or output package packed parameter pmos posedge primitive priority program
  property protected pull0 pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase
  randsequence rcmos real realtime ref reg reject_on release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1
  s_always s_eventually s_nexttime s_until s_until_with scalared sequence shortint shortreal showcancelled signed small
  soft solve specify specparam static string strong strong0 strong1 struct super supply0 supply1 sync_accept_on
  sync_reject_on table tagged task this throughout time timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand
  trior trireg type typedef union unique unique0 unsigned until until_with untyped use uwire var vectored virtual void
  wait wait_order wand weak weak0 weak1 while wildcard wire with within wone wor wreal xnor xor`.split(/\s+/),
);

/** A name without the characters that could end a comment, a string or an escaped identifier. */
export const plainName = (name: string): string => name.replace(/[^\w$.[\]-]/g, '_') || '_';

/** A name fit for a file, and for a shell without quotes. */
export const fileStem = (name: string): string => name.replace(/\W/g, '_') || '_';

export function identifier(name: string): string {
  const plain = plainName(name);
  return /^[a-z_][\w$]*$/i.test(plain) && !KEYWORDS.has(plain) ? plain : `\\${plain} `;
}

/** Hands out names that differ from one another. */
export class Namespace {
  private readonly repeats = new Map<string, number>();

  constructor(taken: Iterable<string> = []) {
    for (const name of taken) this.repeats.set(name, 1);
  }

  /** The name itself if it is free, and else one with a suffix that is not taken for a rail's. */
  take(wanted: string): string {
    const name = plainName(wanted);
    const count = (this.repeats.get(name) ?? 0) + 1;
    this.repeats.set(name, count);
    return count === 1 ? name : this.take(`${name}_v${count}`);
  }

  identifier(wanted: string): string {
    return identifier(this.take(wanted));
  }
}

/** What stands between `wire` and the name. */
export const range = (width: number): string => (width > 1 ? `[${width - 1}:0] ` : '');

const LINE_WIDTH = 116;

/** `head`, the items between commas, and `tail`, on as many lines as they need. */
export function wrapList(indent: string, head: string, items: readonly string[], tail: string): string {
  const lines = [indent + head];
  for (const [i, item] of items.entries()) {
    const piece = i < items.length - 1 ? `${item},` : item;
    const last = lines.length - 1;
    if (i > 0 && lines[last].length + piece.length >= LINE_WIDTH) lines.push(`${indent}    ${piece}`);
    else lines[last] += i > 0 ? ` ${piece}` : piece;
  }
  return `${lines.join('\n')}${tail}\n`;
}

/** The directive under which a delay of 1 is one tick. */
export function timescale(tickFs: number): string {
  const exponent = Math.round(Math.log10(tickFs));
  const tick = `${10 ** (exponent % 3)}${['fs', 'ps', 'ns', 'us', 'ms', 's'][Math.floor(exponent / 3)]}`;
  return `\`timescale ${tick} / ${tick}\n`;
}
