`timescale 1ps/1ps
module register (input click, rst, input [3:0] d, output reg [3:0] q);
  always @(posedge click or posedge rst) if (rst) q <= #20 0; else q <= #20 d;
endmodule

module click (input rst, in_req, out_ack, input [3:0] in_data, output in_ack, out_req, output [3:0] out_data);
  reg phase;
  wire fire;
  assign #10 fire = in_req & ~phase & ~out_ack | ~in_req & phase & out_ack;
  always @(posedge fire or posedge rst) if (rst) phase <= #20 0; else phase <= #20 ~phase;
  register held (fire, rst, in_data, out_data);
  assign in_ack = phase, out_req = phase;
endmodule

// Two stages in two phases. The logic between them takes 100 ps, and the request MATCH and then 10 to fire.
module clicks #(parameter MATCH = 120) (
  input rst, in_req, out_ack, input [3:0] a, output in_ack, out_req, output [3:0] z
);
  wire [3:0] x, y;
  click first (rst, in_req, ack, a, in_ack, req, x);
  not #100 logic_ [3:0] (y, x);
  buf #MATCH (late_req, req);
  click second (rst, late_req, out_ack, y, ack, out_req, z);
endmodule

module latch (input open, input [3:0] d, output [3:0] q);
  for (genvar i = 0; i < 4; i = i + 1) assign #30 q[i] = open ? d[i] : q[i];
endmodule

// A stage in four phases, whose latch is open while the C-element is high. Its data takes 30 ps, and its request MATCH.
module muller #(parameter MATCH = 45) (input rst_n, Rin, Aout, input [3:0] din, output Ain, Rout, output [3:0] dout);
  not #5 (rst, rst_n), (want, Aout);
  TH22N #10 c (Ain, Rin, want, rst);
  latch held (Ain, din, dout);
  buf #MATCH (Rout, Ain);
endmodule

module mousetrap (input reset, req_in, ack_in, input [3:0] data_in, output ack_out, output reg req_out, output [3:0] data_out);
  xnor #15 (open, req_out, ack_in);
  always @* if (reset) req_out <= #30 0; else if (open) req_out <= #30 req_in;
  latch held (open, data_in, data_out);
  assign ack_out = req_out;
endmodule

// One handshake for operands and result.
module unit #(parameter MATCH = 60) (input req, input [3:0] a, b, output ack, output [3:0] z);
  xor #50 logic_ [3:0] (z, a, b);
  buf #MATCH (ack, req);
endmodule

// Odd words go one way and even ones the other.
module steer (input in_req, odd_ack, even_ack, input [3:0] in_data, output in_ack, odd_req, even_req, output [3:0] odd_data, even_data);
  buf #20 (go, in_req);
  assign #10 odd_req = go & in_data[0], even_req = go & ~in_data[0], in_ack = odd_ack | even_ack;
  assign odd_data = in_data, even_data = in_data;
endmodule

// A click stage whose adder is too wide for a table, and so runs as a process.
module sum #(parameter LAG = 5) (input rst, in_req, out_ack, input [15:0] a, b, output reg in_ack, output out_req, output reg [15:0] z);
  wire #5 fire = in_req != in_ack && out_ack == in_ack;
  always @(posedge fire or posedge rst) if (rst) in_ack <= 0; else in_ack <= #10 !in_ack;
  always @(posedge fire) z <= #LAG a * b;
  assign out_req = in_ack;
endmodule
