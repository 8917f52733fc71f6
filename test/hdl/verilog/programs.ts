/** Benches that print the same in Icarus. `flags` are for iverilog. */
export const PROGRAMS = {
  'x and z in formats, tests, indices and edges': `module tb; reg [7:0] v = 8'b01xz_zzzz, m [0:1]; reg c; integer n; wire [3:0] w;
      always @(posedge c) $write("up "); always @(negedge c) $write("down ");
      initial begin
        $display("%b %o %h %d %0d %0h", v, v, v, v, n, 12'h0x1, w, m[1], m[n], v[9:6], 1 / 0);
        if (c) $write("yes"); else $write("no"); m[0] = 1; m[n] = 2; repeat (n) $write("never"); $display(m[0]);
        casez (v[5:2]) 4'b1???: $write("a"); 4'bx101: $write("b"); endcase
        casex (v[7:4]) 4'b0111: $write("c"); endcase
        case (w[0]) 1'bx: $write("d"); 1'bz: $write("e"); endcase
        #1 c = 0; #1 c = 1'bz; #1 c = 1'bx; #1 c = 1; #1 c = 1'bx; #1 $display;
      end endmodule`,
  'cells that meet x': `primitive mux (z, s, a, b); output z; input s, a, b;
      table 0 0 ? : 0; 0 1 ? : 1; 1 ? 0 : 0; 1 ? 1 : 1; ? 1 1 : 1; endtable endprimitive
    module cells (input s, a, b, output reg held, chosen, flop, output naive, same, by_table);
      always @* if (a == b) held <= #1 a;
      always @* casez ({s, a}) 2'b1?: chosen = b; 2'b00: chosen = 1'bz; default: chosen = 1'bx; endcase
      always @(posedge s) flop <= #1 ~b;
      assign naive = s & a | ~s & a, same = a === b; mux (by_table, s, a, b);
    endmodule
    module tb; reg [2:0] in; wire [5:0] out; cells u (in[0], in[1], in[2], out[0], out[1], out[2], out[3], out[4], out[5]);
      initial repeat (200) begin #5 $display("%b %b", in, out); in[{$random} % 3] = 8'b0101_xz01 >> {$random} % 8; end endmodule`,
  'the initial value of a primitive': `primitive c (z, a, b); output z; reg z; input a, b; initial z = 0;
      table 0 0 : ? : 0; 1 1 : ? : 1; 0 1 : ? : -; 1 0 : ? : -; endtable endprimitive
    module tb; reg open, low = 0; c #30 (a, open, open), (b, a, open), (e, low, open); c (d, open, open);
      initial $monitor("%0d", $time, a, b, e, d); endmodule`,
  'force, release and procedural assign': `module inner (input a, output reg q, output z); always @* q = a; not (z, a); endmodule
    module tb; reg a = 0, b = 1; reg [3:0] v = 0, from = 7; wire [1:0] w = {a, a}; wire copy = a; inner u (a, q, z);
      initial $monitor("%0d %b %b %b %b %b %b", $time, a, v, w, copy, q, z);
      initial begin
        #1 force w[1] = 1'b1; force copy = b; force u.q = 1; force u.z = 1'bz; #1 b = 0; #1 a = 1; #1 a = 0;
        #1 release w[1]; release copy; release u.q; release u.z; #1 a = 1;
        #1 assign v = from; #1 v = 5; from = 1; #1 force v = 9; from = 2; #1 deassign v; from = 3; release v; v = 6; #1 v = 3;
      end endmodule`,
  'nets driven from elsewhere, and open inputs that are pulled': `\`unconnected_drive pull1
    module inner (input a, open); wire [1:0] far; endmodule
    \`nounconnected_drive
    module tb; reg [1:0] r = 2; reg clk = 0, late; inner u (.a(1'b0), .open()); assign u.far = r; always #2 clk = !clk;
      initial begin late <= repeat (2) @(posedge clk) r[1]; r = 1; repeat (4) #3 $display(u.far, u.open, late); $finish; end endmodule`,
  'assignments that wait for an event, and a vector on the pin of a gate': `module tb; reg clk = 0, q = 0, r, x = 0, y = 0; event e;
      wire [1:0] two = {q, r}; not (low, two); always @(posedge clk) r <= q;
      initial begin
        q <= @(posedge clk) 1; x <= repeat (2) @e 1; y <= repeat (x) @e 1;
        -> e; $display(x, y); -> e; $display(x, y); #1 clk = 1; $display(q); #1 $display(r, y, low);
      end endmodule`,
  'binary files': `module tb; integer f; reg [11:0] v, m [3:0];
      initial begin
        f = $fopen("bytes", "wb"); $fwrite(f, "%u%c", 40'h12_3456_789a, 8'h7); $fclose(f); f = $fopen("bytes", "rb");
        $display($fread(v, f), $fread(m, f, 1, 2), $feof(f), $fread(m, f), $feof(f), " %h %h %h %h %h", v, m[0], m[1], m[2], m[3]);
      end endmodule`,
  'enumerations and two-state types': {
    flags: ['-g2012'],
    text: `module tb; typedef enum logic [2:0] { IDLE, BUSY = 4, DONE } state; state s; enum { A = -1, B } e; int i; bit [1:0] two;
      initial begin $display(s, e, i, two); s = DONE; two = 2'b1x; $display(s, IDLE, BUSY, A, two, 3'(4'd13 + 1'b1)); end endmodule`,
  },
  'non-blocking assignments, #0 and $strobe': `module tb; reg a = 0, b = 1; reg [3:0] n = 0;
    initial begin
      a <= b; b <= a; $strobe("strobe %b %b", a, b); $display("now %b %b", a, b);
      #0 $display("inactive %b %b", a, b);
      #1 n <= #3 1; n <= #1 2; n <= 7; n <= 8;
      n = #5 n + 3; #1 $monitoroff; n = 9; #1 $monitoron;
    end
    initial $monitor("%0t n=%0d", $time, n);
    endmodule`,
  'a clocked pipeline': `module stage (input clk, rst_n, input [7:0] d, output reg [7:0] q);
      always @(posedge clk or negedge rst_n) if (!rst_n) q <= 8'h5a; else q <= d + 1;
    endmodule
    module tb; reg clk = 0, rst_n = 0; reg [7:0] d = 0; wire [7:0] q1, q2;
      stage a (clk, rst_n, d, q1), b (clk, rst_n, q1, q2);
      always #5 clk = ~clk;
      always @(posedge clk) begin d <= $random; $display("%0d %h %h %h", $time, d, q1, q2); end
      initial begin #12 rst_n = 1; #60 $finish; end
    endmodule`,
  'flip-flops behind a clock tree with no delay': `module ff (input ck, d, output reg q);
      initial q = 0; always @(posedge ck) q <= d;
    endmodule
    module tb; reg ck = 0, d = 1; wire late, a, b, c, e;
      not (a, ck); not (b, a); buf (late, b);
      ff one (ck, d, c), two (late, c, e);
      initial repeat (3) begin #5 ck = 1; #5 ck = 0; d = 0; $display(c, e); end
    endmodule`,
  'tasks and functions': `module tb; integer r; reg [7:0] hi, lo;
      function automatic integer fib (input integer n); fib = n < 2 ? n : fib(n - 1) + fib(n - 2); endfunction
      function [3:0] ones; input [7:0] v; integer i;
        begin ones = 0; for (i = 0; i < 8; i = i + 1) ones = ones + v[i]; end
      endfunction
      task split; input [15:0] v; output [7:0] h, l; #2 {h, l} = v; endtask
      task automatic tick (input integer n, inout integer total); begin #n total = total + n; $display("%m %0d", $time); end endtask
      localparam BITS = fib(6); wire [BITS-1:0] w = ones(lo);
      initial begin r = 0; split(16'hbe7f, hi, lo); #1 $display(hi, lo, w, fib(12)); fork tick(5, r); tick(3, r); join $display(r); end
    endmodule`,
  'fork, disable, events and wait': `module tb; event go; reg done = 0; integer i;
      initial begin
        fork : race
          begin @go $display("go %0d", $time); wait (done) $display("done %0d", $time); disable race; end
          #100 $display("timeout");
        join
        $display("after %0d", $time);
        begin : search for (i = 0; i < 9; i = i + 1) begin : turn if (i == 1) disable turn; if (i == 3) disable search; $display(i); end end
        #7 disable ticker;
      end
      initial begin : ticker forever #3 $display("tick %0d", $time); end
      initial begin #4 -> go; #4 done = 1; end
    endmodule`,
  'case statements': `module tb; reg [3:0] v; integer i;
      initial for (i = 0; i < 16; i = i + 3) begin v = i;
        casez (v) 4'b1??1: $write("a"); 4'b0z1?, 4'd0: $write("b"); default $write("c"); endcase
        casex (v) 4'bxx00: $write("d"); 4'b1xxx: $write("e"); endcase
        case (v) 4'b00x0: $write("never"); 3, 6: $write("f"); default: ; endcase
        $display(v === 4'bx, v !== 4'bz);
      end
    endmodule`,
  memories: `module tb; reg [7:0] m [2:5]; reg [3:0] grid [0:1][2:0]; integer i; reg [1:0] at = 0;
      wire [7:0] fixed = m[3], moving = m[at + 2];
      initial begin
        for (i = 0; i < 9; i = i + 1) m[i] = i * 17;
        grid[1][2] = 9; grid[0][2] = 4; grid[1][2][1] = 1; m[3][7 -: 4] = 15;
        #1 $display(fixed, moving, grid[1][2], grid[0][2]); at = 3; m[5] <= 1; #1 $display(moving);
      end
    endmodule`,
  formats: `\`timescale 1ns/10ps
    module tb; reg [39:0] s = "ab"; reg signed [11:0] n = -300; real x = 2.5; reg [8*12:1] text; time t;
      initial begin #1.237 t = $time;
        $display("%s|%0s|%d|%6d|%06d|%h|%5h|%0h|%-5d|%o|%b|%c|%%|%m", s, s, n, n, n, n, n, n, n, n, n, 65);
        $display("%e %f %g %8.3f %0d %g", x, x, x * 1e7, x / 3, x, x / 1e5); $display(n,, x, " ", t, $realtime);
        $display("%t %0t", $time, $realtime); $timeformat(-9, 2, " ns", 12); $display("%t", $realtime);
        $displayh(n); $writeb(n[2:0], "\\t\\101\\n"); $sformat(text, "v%0d", 12); $display("%0s", text);
        n = x; $display(n, $rtoi(x), $clog2(33), $bits(s) + 8'd0, 2 ** 10, -7 / 2, -7 % 2);
      end
    endmodule`,
  'random numbers': `module tb; integer seed = 7;
      initial repeat (4) $display($random,, $random(seed),, $urandom,, $urandom_range(90, 3),, $dist_uniform(seed, -5, 500),, {$random} % 10);
    endmodule`,
  'the preprocessor': `\`define W 4
    \`define MAX(a, b) ((a) > (b) ? (a) : (b)) // a comment
    \`define SHOW(x, label="value") \\
      $display("%s %0d", label, x)
    \`ifdef NOTHING not Verilog at all ' \`ifdef W \`endif
    \`elsif W
    module tb; (* keep *) reg [\`W-1:0] v = \`W'd9;
    \`else nor this
    \`endif
      initial begin \`SHOW(\`MAX(v, {2'd1, 2'd3})); \`SHOW(\`MAX(1, \`MAX(5, 2)), "x, y"); end
    \`undef W
    \`ifndef W initial #1 $display("gone"); \`endif
    endmodule`,
  'a timescale for each module': `module slow (output reg z); initial begin z = 0; #1 z = 1; end endmodule
    \`timescale 1ms/100us
    module mid (output z, input a); buf #1.26 (z, a); endmodule
    \`timescale 10us/1us
    module tb; slow s (a); mid m (b, a); always @(posedge b) $display($time, $realtime); endmodule`,
  'generate blocks, parameters and hierarchical names': `module leaf #(parameter N = 1, parameter [3:0] K = 2) (output [N-1:0] z);
      localparam L = N * K; assign z = L; initial #(N) $display("%m %0d %0d", L, tb.marker);
    endmodule
    module tree #(parameter D = 2) (output [7:0] n);
      if (D == 0) assign n = 1;
      else begin : sub wire [7:0] l, r; tree #(D - 1) a (l), b (r); assign n = l + r; end
    endmodule
    module tb; genvar i, j; reg [3:0] marker = 5; wire [7:0] count; wire [1:0] grid [1:0];
      generate for (i = 0; i < 2; i = i + 1) begin : row
        for (j = 0; j < 2; j = j + 1) begin : col assign grid[i][j] = i > j; wire [3:0] own = 2 * i + j; end
      end endgenerate
      case (3) 1: leaf no (); 3: begin : yes leaf #(5, 19) l (); end endcase
      leaf #(.N(7)) other (); defparam other.K = 9; tree #(3) t (count);
      wire [3:0] seen = other.z[3:0] + row[1].col[1].own;
      initial #9 $display(grid[1], grid[0], count, t.sub.a.n, seen, later, \\odd.name[0] );
      wire later = 1; wire \\odd.name[0] = later;
    endmodule`,
  'ports of other widths, open ports and instance arrays': `module pass (z, a); output [3:0] z; input [3:0] a; wire [3:0] z = a; endmodule
    module tb; reg [7:0] v = 8'ha7; wire [7:0] both, wide; wire [1:0] narrow; wire [3:0] sum;
      pass two [0:1] (both, {v[3:0], v[7:4]}); pass p (wide, v), q (.z(narrow), .a(v[2:0])), r (.z(), .a(4'd1)), s (sum, v[3:0] + 3);
      initial #1 $display("%h %h %h %h %h", both, wide, narrow, sum, two[0].a);
    endmodule`,
  'switches, pulls and wired nets': `module tb; reg a, b, en; integer i; supply1 vdd; supply0 gnd; wor any; wand all; tri1 bus; wire inv, open; wire #2 slow = a;
      assign any = a; assign any = b; assign all = a; and (all, b, vdd);
      pmos (inv, vdd, a); nmos (inv, gnd, a); assign bus = en ? a : 1'bz; pulldown (open); bufif0 (open, b, en);
      initial for (i = 0; i < 8; i = i + 1) begin {en, b, a} = i; #3 $display(any, all, inv, bus, open, slow); end
    endmodule`,
  'a mutex of transistors': `module mx (output g1, g2, input r1, r2);
      nand #3 (x, r1, y); nand #2 (y, r2, x);
      pmos #1 (g1, y, x), (g2, x, y); nmos #1 (g1, 1'b0, x), (g2, 1'b0, y);
    endmodule
    module tb; reg r1 = 0, r2 = 0; mx m (g1, g2, r1, r2);
      initial begin #20 $monitor($time, g1, g2); r1 = 1; #9 r2 = 1; #9 r1 = 0; #9 r2 = 0; #9 {r1, r2} = 3; #9 r2 = 0; end
    endmodule`,
  'an edge of an expression as it leaves x': `module tb; reg init = 1; wire ack; buf #30 (ack, 1'b0);
      always @(negedge ack & !init) $display("first word at %0d", $time);
      initial #100 init = 0;
    endmodule`,
  'a delay line and a deaf block': `module line (input a, output reg z); always @(a) z <= #10 a; endmodule
    module deaf (input a, b, output reg z); always @(a or b) #10 z = a & b; endmodule
    module tb; reg a = 0, b = 1; line l (a, y); deaf d (a, b, z);
      initial begin #20 $monitor($time, y, z); a = 1; #2 a = 0; #2 a = 1; end
    endmodule`,
  'a latch, a decoder and an incomplete list': `module latch (input g, d, output reg q); always @(g or d) if (g) q = d; endmodule
    module decode (input [1:0] s, output reg [3:0] y); always @* begin y = 0; case (s) 0: y[0] = 1; 2, 3: y[3:2] = s; endcase end endmodule
    module partial (input a, b, output reg z); always @(a) z = a ^ b; endmodule
    module tb; reg g = 1, d = 0; wire [3:0] y; latch l (g, d, q); decode c ({g, d}, y); partial p (g, d, z);
      initial repeat (12) begin #1 if ($random & 1) g = ~g; else d = ~d; #1 $display(q, y, z); end
    endmodule`,
  'conditional and edge paths': {
    flags: ['-gspecify'],
    text: `module x (output z, input a, b); xor (z, a, b);
        specify specparam T = 5; if (b) (a => z) = (T, 7); if (!b) (a => z) = 11; (b *> z) = (13, 17); endspecify
      endmodule
      module inner (output z, input a); not #4 (z, a); specify (a -=> z) = 9; endspecify endmodule
      module ff (output reg q, input ck, d); initial q = 0; always @(posedge ck) q <= d;
        specify (posedge ck => (q +: d)) = (3, 6); endspecify
      endmodule
      module tb; reg a = 0, b = 0; x g (z, a, b); inner i (y, a); ff f (q, a, b);
        initial begin #50 $monitor($time, z, y, q); repeat (14) #30 if ($random & 2) a = ~a; else b = ~b; end
      endmodule`,
  },
  'packed structs of rails, and SystemVerilog statements': {
    flags: ['-g2012'],
    text: `package ncl; typedef struct packed { logic rail1; logic rail0; } dual; endpackage
      import ncl::*;
      module invert (input dual a, output dual z); assign z.rail1 = a.rail0; assign z.rail0 = a.rail1; endmodule
      module tb; dual a, z; dual [1:0] pair; logic [1:0][3:0] nibbles = 8'h5c; logic odd; int total = 0;
        invert i (.*); always_comb odd = ^nibbles;
        initial begin a = '0; a.rail1 = 1; pair = '1; pair[0] = a;
          for (int k = 0; k < 4; k++) total += k;
          do total--; while (total > 4);
          #1 $display("%b %b %h %b %0d", z, pair, nibbles[1], odd, total);
        end
      endmodule`,
  },
  plusargs: {
    plusargs: ['count=12', 'name=ring', 'mask=ff', 'verbose'],
    text: `module tb; integer n, m; reg [63:0] s;
      initial if ($value$plusargs("count=%d", n) && $value$plusargs("name=%s", s) && $value$plusargs("mask=%h", m))
        $display("%0d %0s %0d", n, s, m, $test$plusargs("verb"), $test$plusargs("quiet"), $value$plusargs("none=%d", n));
    endmodule`,
  },
  files: `module tb; integer f, n, a, c; reg [7:0] b; reg [79:0] line; reg [7:0] m [0:3]; real x;
      initial begin
        f = $fopen("data.txt", "w"); $fdisplay(f, "12 ab,1.5"); $fwrite(f, "-3 7,2\\nlast line\\n"); $fclose(f);
        f = $fopen("data.txt", "a"); $fwrite(f, "z"); $fclose(f);
        f = $fopen("data.txt", "r");
        repeat (2) begin n = $fscanf(f, "%d %h,%f\\n", a, b, x); $display(n, a, b, x); end
        n = $fgets(line, f); c = $fgetc(f); $display(n, " %s", line, c, $feof(f)); c = $fgetc(f); $display(c, $feof(f), $fscanf(f, "%d", a));
        n = $rewind(f); n = $fscanf(f, "%d %d", a, c); $display(n, $sscanf("101 x", "%b", b), b);
        f = $fopen("m.hex"); $fdisplay(f | 1, "// words\\n1f 2_0 /* gap */ @3 ff\\n@2 7"); $fclose(f);
        $readmemh("m.hex", m); $writememb("m.bin", m); $readmemb("m.bin", m, 3, 0); $display(m[0], m[1], m[2], m[3]);
      end
    endmodule`,
  $stop: `module tb; initial begin #5 $display("this"); $stop; end initial #5 $display("not this"); endmodule`,
  'a monitor in the tick of $stop': `module tb; reg a = 0; initial begin $monitor($time, a); #5 a = 1; $strobe("no"); $stop; end endmodule`,
  'constant strings, joined and chosen': `module tb; parameter N = "adder";
      initial begin $display({"sum=%0d ", "carry=%0d"}, 3, 1); $display({N, " done", {2{"!"}}}); $display(N == "adder" ? "PASS" : "FAIL"); end
    endmodule`,
  'a signed output on a wider net': `module c (output signed [3:0] s, output [3:0] u); assign s = -7, u = -7; endmodule
    module tb; wire [7:0] s, u; c i (s, u); initial #1 $display("%b %b", s, u); endmodule`,
  'delays that are variables': `module tb; reg a = 0; integer d = 2; wire #(d) x = a; assign #(d, 2 * tb.d) y = a;
      always @(x, y) if ($time > 9) $display($time, x, y);
      initial begin #10 d = 7; #1 a = 1; #20 d = 3; #1 a = 0; end
    endmodule`,
  'ports that are expressions': `module sub (.a({\\a[1] , \\a[0] }), .z({low, v[2]}), v[1:0], .same(same), .low(other));
      input \\a[1] , \\a[0] , same, other; output low; output [2:0] v;
      assign low = \\a[0] , v = {\\a[1] , same, other};
    endmodule
    module tb; reg [3:0] in; wire [1:0] named, z, v; sub n (.z(named), .a(in[1:0]), .same(1'b0), .low(1'b0)), p (in[1:0], z, v, in[2], in[3]);
      initial repeat (8) begin in = $random; #1 $display("%b %b %b %b", in, named, z, v); end
    endmodule`,
  'a notifier left open': `primitive latch (q, d, g, n); output q; reg q; input d, g, n;
      table 0 1 ? : ? : 0; 1 1 ? : ? : 1; ? 0 ? : ? : -; ? ? * : ? : x; endtable
    endprimitive
    module tb; reg d, g; latch u (q, d, g, ); initial begin #1 d = 1; g = 1; #1 $display(q); end endmodule`,
  'a latch and a mutex with no delay': `module mutex (input r1, r2, output reg g1, g2); always @* g1 = r1 && !g2; always @* g2 = r2 && !g1; endmodule
    module tb; reg s = 0, r = 0, both = 0; nor (q, r, qn), (qn, s, q); mutex m (both, both, g, h);
      initial begin #1 r = 1; #1 r = 0; #1 $display(q, qn); s = 1; #1 s = 0; both = 1; #1 $display(q, qn, g ^ h); end
    endmodule`,
  'three-state cells with paths on one bus': {
    flags: ['-gspecify'],
    text: `module tbuf (output y, input a, en); bufif1 (y, a, en); specify (a => y) = 1; (en => y) = (4, 5, 2); endspecify endmodule
    module tb; reg s = 0, a = 0; tri0 y; tbuf one (y, a, ~s), two (y, 1'b1, s);
      always @(y) if ($time > 9) $display($time, y);
      initial begin #10 a = 1; #10 s = 1; #10 a = 0; #10 s = 0; end
    endmodule`,
  },
  'a transistor behind a weak driver that has lost': `module tb; reg up = 0; supply1 vdd; supply0 gnd; tri1 y;
      rnmos (x, gnd, vdd); pmos (x, vdd, up); nmos (y, x, vdd);
      initial begin #1 $display(x, y); up = 1; #1 $display(x); end
    endmodule`,
  'a concatenation is written all at once': `module tb; reg a = 0, b = 1;
      always @(negedge (a | b)) $display("NULL at %0d", $time);
      initial begin #5 {a, b} = 2'b10; #5 {a, b} = 2'b01; #5 {a, b} = 0; end
    endmodule`,
  'inputs that change in one tick, one of them through a gate': {
    flags: ['-gspecify'],
    text: `module c (output z, input a, b); or (z, a, b); specify (a => z) = 5; (b => z) = 2; endspecify endmodule
    module tb; reg a = 0; buf (b, a); c u (z, a, b);
      always @(z) if ($time > 9) $display($time, z);
      initial begin #20 a = 1; #20 a = 0; end
    endmodule`,
  },
  'a clock through a path of no delay': {
    flags: ['-gspecify'],
    text: `module ff (output reg q = 0, input d, ck); always @(posedge ck) q <= d; endmodule
    module gate (output z, input a, e); and (z, a, e); specify (a => z) = 0; (e => z) = 1; endspecify endmodule
    module tb; reg ck = 0; gate g (c1, ck, 1'b1), h (c2, c1, 1'b1); ff a (q0, 1'b1, ck), b (q1, q0, c2);
      initial repeat (2) begin #5 ck = 1; #5 ck = 0; $display(q0, q1); end
    endmodule`,
  },
  'a type that is never used': {
    flags: ['-g2012'],
    text: `typedef struct packed { logic t, f; } rails; typedef rails list []; module tb; initial $display("ok"); endmodule`,
  },
  'the end of a run': `module tb; reg n;
      initial begin #5 $finish; $display("not this"); end
      initial begin #5 $display("this"); $display("nor this"); end
      initial #6 $display("nor later");
    endmodule`,
};
