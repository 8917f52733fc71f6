interface link; wor t, f; wand ack; modport src(output t, f, input ack); endinterface
module one(link.src o); assign o.t = 1; assign o.f = 0; endmodule
module tb; link l(); one u(l); initial #1 $display("%b%b", l.t, l.f); endmodule
